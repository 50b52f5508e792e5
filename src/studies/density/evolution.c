#include "studies/density/evolution.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "studies/density/check_rule.h"

#define MAX_ACCUMULATOR_PASSES 2000

static basin_status allocate_densities(basin_evolution *evolution, basin_error *error) {
    double **densities[] = {&evolution->from_bits,  &evolution->from_parity,
                            &evolution->to_bits,    &evolution->received,
                            evolution->scratch,     &evolution->received_transform,
                            evolution->scratch + 1, &evolution->posterior};
    size_t size = evolution->grid.size;
    double *block = basin_allocate(BASIN_COUNT(densities) * size, sizeof *block);
    if (!block)
        return BASIN_NO_MEMORY(error);
    for (size_t i = 0; i < BASIN_COUNT(densities); i++)
        *densities[i] = block + i * size;
    return BASIN_OK;
}

basin_status basin_evolution_create(const basin_ensemble *ensemble, const basin_channel *channel,
                                    basin_message_model model, size_t bins,
                                    const basin_unit_work *unit_work, basin_evolution **evolution,
                                    basin_error *error) {
    basin_evolution *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    made->ensemble = ensemble;
    made->channel = channel;
    made->unit_work = unit_work;
    basin_profile_read(ensemble->lambda, &made->bits);
    basin_profile_read(ensemble->rho, &made->checks);
    /* With erasures alone all mass is at 0 or infinity, and the smallest grid is exact. */
    basin_status status =
        bins ? basin_grid_open(&made->grid, bins, BASIN_GRID_LIMIT / (double)bins, error)
             : basin_grid_open(&made->grid, 1, 1, error);
    if (status == BASIN_OK)
        status = allocate_densities(made, error);
    if (status == BASIN_OK && basin_has_protograph(ensemble))
        status = basin_protograph_open(&made->protograph, &ensemble->protograph, channel, model,
                                       bins, unit_work, error);
    if (status == BASIN_OK)
        *evolution = made;
    else
        basin_evolution_destroy(made);
    return status;
}

void basin_evolution_destroy(basin_evolution *evolution) {
    if (!evolution)
        return;
    basin_grid_close(&evolution->grid);
    basin_protograph_close(&evolution->protograph);
    free(evolution->from_bits); /* the block of all densities */
    free(evolution);
}

/* The runs of the check rule, some twenty arrays, and a protograph's edges and nodes. */
double basin_evolution_bytes(const basin_ensemble *ensemble, size_t bins) {
    size_t arrays = 20;
    if (basin_has_protograph(ensemble))
        arrays +=
            2 * basin_protograph_edges(&ensemble->protograph) + (size_t)3 * BASIN_MAX_BASE_NODES;
    return (double)(sizeof(basin_evolution) + bins * bins + arrays * bins * sizeof(double));
}

static void copy_mean(const basin_evolution *evolution, const double *mean, double *density) {
    memcpy(density, mean, evolution->protograph.rules.size * sizeof *density);
}

static basin_status copy_means(basin_evolution *evolution) {
    basin_protograph_evolution *graph = &evolution->protograph;
    copy_mean(evolution, basin_protograph_message(graph, &graph->bits), evolution->from_bits);
    copy_mean(evolution, basin_protograph_message(graph, &graph->checks), evolution->to_bits);
    copy_mean(evolution, basin_protograph_posterior(graph), evolution->posterior);
    return BASIN_OK;
}

basin_status basin_evolution_start(basin_evolution *evolution, double level, basin_error *error) {
    basin_grid *grid = &evolution->grid;
    if (basin_has_protograph(evolution->ensemble)) {
        BASIN_TRY(basin_protograph_start(&evolution->protograph, level, error));
        return copy_means(evolution);
    }
    BASIN_TRY(
        basin_density_of_channel(grid, evolution->channel, level, evolution->received, error));
    basin_density_of_erasures(grid, 1, evolution->to_bits);
    basin_density_copy(grid, evolution->from_parity, evolution->received);
    basin_density_copy(grid, evolution->from_bits,
                       basin_sends_bits(evolution->ensemble) ? evolution->received
                                                             : evolution->to_bits);
    return basin_density_transform(grid, evolution->received, evolution->received_transform, error);
}

static void multiply(const basin_grid *grid, double *transform, const double *factor) {
    for (size_t node = 0; node < grid->size; node++)
        transform[node] *= factor[node];
}

/* The mixture over degrees of the channel's LLR plus those on all but `left_out` of the edges. */
static basin_status sum_at_bits(basin_evolution *evolution, const double *fractions,
                                unsigned left_out, double *out, basin_error *error) {
    basin_grid *grid = &evolution->grid;
    const basin_profile *bits = &evolution->bits;
    BASIN_TRY(basin_density_transform(grid, evolution->to_bits, out, error));
    uint64_t saved = basin_flush_subnormals();
    for (size_t node = 0; node < grid->size; node++) {
        double sum = 0; /* Horner's rule, over the degrees that occur */
        for (size_t i = bits->count; i-- > 0;) {
            unsigned gap = bits->degree[i] - (i ? bits->degree[i - 1] : left_out);
            sum = (sum + fractions[i]) * basin_whole_power(out[node], gap);
        }
        out[node] = fabs(sum) > 1e-200 ? sum : 0;
    }
    basin_restore_subnormals(saved);
    if (basin_sends_bits(evolution->ensemble))
        multiply(grid, out, evolution->received_transform);
    return basin_density_restore(grid, out, out, error);
}

/* Eq. 11, where `to_parity` is the boxplus of `inputs` and `more`. */
static basin_status update_parity(basin_evolution *evolution, const double *inputs,
                                  const double *more, basin_error *error) {
    basin_grid *grid = &evolution->grid;
    double *parity = evolution->from_parity;
    basin_check_combine(grid->check_rule, inputs, more, parity);
    BASIN_TRY(basin_density_transform(grid, parity, parity, error));
    multiply(grid, parity, evolution->received_transform);
    return basin_density_restore(grid, parity, parity, error);
}

/* The forward and backward passes over an endless accumulator settle to one density. */
static basin_status settle_accumulator(basin_evolution *evolution, const double *inputs,
                                       basin_error *error) {
    double entropy = basin_density_entropy(&evolution->grid, evolution->from_parity);
    for (int pass = 0; pass < MAX_ACCUMULATOR_PASSES; pass++) {
        BASIN_TRY(basin_unit_work_poll(evolution->unit_work, error));
        BASIN_TRY(update_parity(evolution, inputs, evolution->from_parity, error));
        double before = entropy;
        entropy = basin_density_entropy(&evolution->grid, evolution->from_parity);
        if (fabs(before - entropy) <= 1e-8 * entropy + 1e-15)
            break;
    }
    return BASIN_OK;
}

static basin_status pass_accumulator(basin_evolution *evolution, bool turbo, basin_error *error) {
    basin_check_rule *rule = evolution->grid.check_rule;
    double *others = evolution->scratch[0], *all_inputs = evolution->scratch[1];
    basin_check_power(rule, evolution->from_bits, evolution->ensemble->grouping - 1, others);
    if (turbo) {
        basin_check_combine(rule, others, evolution->from_bits, all_inputs);
        BASIN_TRY(settle_accumulator(evolution, all_inputs, error));
    }
    basin_check_combine(rule, others, evolution->from_parity, others);
    basin_check_combine(rule, others, evolution->from_parity, evolution->to_bits);
    return turbo ? BASIN_OK : update_parity(evolution, others, evolution->from_bits, error);
}

static basin_status pass_parity_checks(basin_evolution *evolution, basin_error *error) {
    const basin_grid *grid = &evolution->grid;
    const basin_profile *checks = &evolution->checks;
    double *power = evolution->scratch[0], *further = evolution->scratch[1];
    basin_density_of_erasures(grid, 0, evolution->to_bits);
    basin_check_power(grid->check_rule, evolution->from_bits, checks->degree[0] - 1, power);
    for (size_t i = 0; i < checks->count; i++) {
        BASIN_TRY(basin_unit_work_poll(evolution->unit_work, error));
        if (i > 0) {
            basin_check_power(grid->check_rule, evolution->from_bits,
                              checks->degree[i] - checks->degree[i - 1], further);
            basin_check_combine(grid->check_rule, power, further, power);
        }
        for (size_t node = 0; node < grid->size; node++)
            evolution->to_bits[node] += checks->edges[i] * power[node];
    }
    return BASIN_OK;
}

static basin_status pass_checks(basin_evolution *evolution, bool turbo, basin_error *error) {
    if (basin_has_accumulator(evolution->ensemble))
        return pass_accumulator(evolution, turbo, error);
    return pass_parity_checks(evolution, error);
}

basin_status basin_evolution_step(basin_evolution *evolution, bool turbo, basin_error *error) {
    if (basin_has_protograph(evolution->ensemble)) {
        BASIN_TRY(basin_protograph_step(&evolution->protograph, error));
        return copy_means(evolution);
    }
    BASIN_TRY(pass_checks(evolution, turbo, error));
    return sum_at_bits(evolution, evolution->bits.edges, 1, evolution->from_bits, error);
}

basin_status basin_evolution_checks(basin_evolution *evolution, basin_error *error) {
    basin_density_copy(&evolution->grid, evolution->from_parity, evolution->received);
    return pass_checks(evolution, true, error);
}

basin_status basin_evolution_posterior(basin_evolution *evolution, const double **density,
                                       basin_error *error) {
    *density = evolution->posterior;
    if (basin_has_protograph(evolution->ensemble))
        return BASIN_OK;
    return sum_at_bits(evolution, evolution->bits.nodes, 0, evolution->posterior, error);
}
