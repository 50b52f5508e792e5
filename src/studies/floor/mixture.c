#include "studies/floor/mixture.h"

#include <math.h>
#include <stdlib.h>

#include "base/elementary.h"
#include "base/memory.h"

#define LEAST_WEIGHT 1e-4
#define ESSENTIAL_WEIGHT 0.02 /* a class this heavy is kept whatever it costs */
#define HARMLESS_CHANCE 1e-9  /* over the cap */
#define OPERATIONS_PER_TERM 6

/* Chernoff's bound exceeds a Gaussian tail by about this. */
#define CHERNOFF_EXCESS 12

static double line_chance(const basin_event_class *kind) {
    return kind->lines ? (double)kind->count * kind->chance / kind->lines : 0;
}

static double cost_of(const basin_event_class *kind) {
    return (double)kind->count * (kind->sent + OPERATIONS_PER_TERM);
}

static int by_falling_worth(const void *a, const void *b) {
    const basin_mixture_class *first = a, *second = b;
    double worth = first->weight / cost_of(first->kind),
           other = second->weight / cost_of(second->kind);
    return worth != other ? (worth < other ? 1 : -1)
                          : (first->kind > second->kind) - (first->kind < second->kind);
}

/*
 * Half the weight follows the failures that sampling has met, and half the lines. Square roots
 * spread each half, since a class that is rated too low costs far more than one rated too high.
 */
static double weigh_classes(const basin_catalog *catalog, const basin_noise *noise,
                            basin_mixture_class *classes) {
    double totals[4] = {0};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t c = 0; c < catalog->count; c++) {
            const basin_event_class *kind = &catalog->classes[c];
            const double ratings[] = {line_chance(kind), sqrt(line_chance(kind)), kind->mass,
                                      sqrt(kind->mass)};
            for (size_t i = 0; i < BASIN_COUNT(ratings); i++) {
                if (pass == 0)
                    totals[i] += ratings[i];
                else if (ratings[i] > 0)
                    classes[c].weight += ratings[i] / totals[i] / 4;
            }
            classes[c].kind = kind;
            if (classes[c].weight > 0)
                classes[c].tilt = basin_noise_tilt_for(
                    noise, kind->mass > 0 ? kind->mass_statistic / kind->mass
                                          : kind->chance_statistic / kind->chance);
        }
    }
    return totals[0] / CHERNOFF_EXCESS;
}

basin_status basin_mixture_build(const basin_trials *trials, const basin_catalog *catalog,
                                 double expected_fer, double cap_over_fer, basin_mixture *mixture,
                                 basin_error *error) {
    const basin_system *system = trials->system;
    const basin_noise *noise = &trials->noise;
    *mixture = (basin_mixture){
        .classes = basin_allocate(catalog->count, sizeof *mixture->classes),
        .statistics = basin_allocate_aligned(noise->bits, BASIN_SAMPLE_GROUP * sizeof(float))};
    if (!mixture->classes || !mixture->statistics)
        return BASIN_NO_MEMORY(error);
    double guess = weigh_classes(catalog, noise, mixture->classes);
    mixture->cap = cap_over_fer * (expected_fer > 0 ? expected_fer : guess);
    qsort(mixture->classes, catalog->count, sizeof *mixture->classes, by_falling_worth);

    /* Evaluating g may cost about half as much as a decoding that fails. */
    double iterations =
        (double)basin_setting_integer(system->settings, "decoder.max_iterations", 1);
    double allowance = fmax(system->traits.operations * iterations / 2, 1e5), total = 0;
    for (size_t c = 0; c < catalog->count && mixture->cap > 0; c++) {
        basin_mixture_class part = mixture->classes[c];
        if (part.weight < LEAST_WEIGHT ||
            (cost_of(part.kind) > allowance && part.weight < ESSENTIAL_WEIGHT))
            continue;
        allowance -= cost_of(part.kind);
        total += part.weight;
        mixture->classes[mixture->count++] = part;
    }
    for (basin_mixture_class *part = mixture->classes; part < mixture->classes + mixture->count;
         part++) {
        part->weight /= total;
        part->tilt = (float)part->tilt; /* as the kernel will have it */
        part->offset =
            (float)(basin_log((double)part->kind->count / part->weight) - basin_log(mixture->cap) +
                    part->kind->sent * basin_noise_cumulant(noise, part->tilt));
    }
    return BASIN_OK;
}

void basin_mixture_free(basin_mixture *mixture) {
    free(mixture->classes);
    free(mixture->statistics);
    *mixture = (basin_mixture){0};
}

void basin_mixture_draw(const basin_mixture *mixture, basin_trials *trials, size_t row,
                        uint64_t stream) {
    basin_random random = basin_random_stream(trials->system->seed, BASIN_DRAW_FLOOR + 2, stream);
    const basin_mixture_class *part = mixture->classes, *last = part + mixture->count - 1;
    for (double left = basin_random_uniform(&random); part < last && left >= part->weight; part++)
        left -= part->weight;
    const basin_event_class *kind = part->kind;
    size_t member = basin_random_below(&random, (uint32_t)kind->count);
    float *draws = basin_trials_draw(trials, row, stream);
    basin_trials_direct(trials, stream);
    basin_noise_tilt(&trials->noise, part->tilt, kind->supports + member * kind->sent, kind->sent,
                     trials->variates, draws);
}

void basin_mixture_evaluate(basin_mixture *mixture, basin_trials *trials, const basin_trial *frames,
                            size_t count, double *capped_ratios) {
    for (size_t i = 0; i < count; i++) {
        capped_ratios[i] = 0;
        basin_trials_direct(trials, frames[i].frame);
        for (size_t bit = 0; mixture->count && bit < trials->noise.bits; bit++)
            mixture->statistics[bit * BASIN_SAMPLE_GROUP + i] =
                basin_noise_statistic(&trials->noise, frames[i].draws, bit);
    }
    for (basin_mixture_class *part = mixture->classes; part < mixture->classes + mixture->count;
         part++) {
        const basin_event_class *kind = part->kind;
        trials->kernel->add_terms(mixture->statistics, kind->supports, kind->count, kind->sent,
                                  (float)part->tilt, part->offset, part->terms, part->moments);
        for (size_t i = 0; i < count; i++)
            capped_ratios[i] += part->terms[i];
    }
}

const basin_event_class *basin_mixture_likeliest(const basin_mixture *mixture, size_t index,
                                                 size_t *member) {
    /* A harmless class can be in the mixture just to cover unknown events. It explains nothing. */
    const basin_mixture_class *best = mixture->classes;
    float best_term = -1;
    for (const basin_mixture_class *part = best; part < mixture->classes + mixture->count; part++) {
        if (line_chance(part->kind) > HARMLESS_CHANCE * mixture->cap &&
            part->terms[index] > best_term) {
            best = part;
            best_term = part->terms[index];
        }
    }
    const basin_event_class *kind = best->kind;
    float largest = -INFINITY;
    *member = 0;
    for (size_t j = 0; j < kind->count; j++) {
        float sum = 0;
        for (size_t i = 0; i < kind->sent; i++)
            sum +=
                mixture
                    ->statistics[(size_t)kind->supports[j * kind->sent + i] * BASIN_SAMPLE_GROUP +
                                 index];
        if (sum > largest) {
            largest = sum;
            *member = j;
        }
    }
    return kind;
}
