#include "studies/density/map.h"

#include <math.h>

#include "studies/density/root.h"

static bool is_gaussian(basin_method method) {
    return method == BASIN_METHOD_GAUSSIAN_RECIPROCAL || method == BASIN_METHOD_GAUSSIAN_EXIT;
}

static bool uses_densities(basin_method method) {
    return method != BASIN_METHOD_GAUSSIAN_RECIPROCAL && method != BASIN_METHOD_ERASURE_RECIPROCAL;
}

basin_status basin_map_open(basin_entropy_map *map, basin_method method,
                            const basin_ensemble *ensemble, const basin_channel *channel,
                            size_t bins, const basin_unit_work *unit_work, basin_error *error) {
    bool only_erasures = channel->type == BASIN_CHANNEL_BEC && !is_gaussian(method);
    basin_message_model model = method == BASIN_METHOD_EXACT && !only_erasures ? BASIN_MODEL_DENSITY
                                : is_gaussian(method) ? BASIN_MODEL_GAUSSIAN
                                                      : BASIN_MODEL_ERASURE;
    bool needs_no_grid =
        basin_has_protograph(ensemble) ? model != BASIN_MODEL_DENSITY : only_erasures;
    *map = (basin_entropy_map){.method = method};
    return basin_evolution_create(ensemble, channel, model, needs_no_grid ? 0 : bins, unit_work,
                                  &map->evolution, error);
}

void basin_map_close(basin_entropy_map *map) {
    basin_evolution_destroy(map->evolution);
    map->evolution = NULL;
}

basin_status basin_map_set_level(basin_entropy_map *map, double level, basin_error *error) {
    map->received = basin_channel_spectrum(map->evolution->channel, level);
    map->received_entropy = basin_entropy_with_gaussian(&map->received, 0);
    return uses_densities(map->method) || basin_has_protograph(map->evolution->ensemble)
               ? basin_evolution_start(map->evolution, level, error)
               : BASIN_OK;
}

basin_messages basin_messages_of(double entropy) {
    return (basin_messages){entropy, basin_gaussian_mean(entropy)};
}

/* Under the reciprocal-channel rule a check adds these means, as a bit adds the plain ones. */
static double reciprocal_mean(double entropy) {
    return basin_gaussian_mean(1 - entropy);
}

static double entropy_of_reciprocal(double mean) {
    return 1 - basin_entropy_with_gaussian(basin_erased_spectrum(), mean);
}

typedef struct parity_balance {
    const basin_spectrum *received;
    double inputs; /* the reciprocal mean of a check's information edges together */
} parity_balance;

static basin_status parity_imbalance(void *context, double entropy, double *imbalance,
                                     basin_error *error) {
    (void)error;
    const parity_balance *balance = context;
    double incoming = entropy_of_reciprocal(balance->inputs + reciprocal_mean(entropy));
    *imbalance =
        basin_entropy_with_gaussian(balance->received, basin_gaussian_mean(incoming)) - entropy;
    return BASIN_OK;
}

static basin_status gaussian_checks(const basin_entropy_map *map, double entropy, double *out,
                                    basin_error *error) {
    const basin_evolution *evolution = map->evolution;
    double mean = reciprocal_mean(entropy);
    *out = 0;
    for (size_t i = 0; i < evolution->checks.count; i++)
        *out += evolution->checks.edges[i] *
                entropy_of_reciprocal((evolution->checks.degree[i] - 1) * mean);
    if (!basin_has_accumulator(evolution->ensemble))
        return BASIN_OK;

    unsigned a = evolution->ensemble->grouping;
    parity_balance balance = {&map->received, a * mean};
    double parity;
    BASIN_TRY(basin_find_root((basin_equation){parity_imbalance, &balance}, 0, 1, 1e-9 * entropy,
                              &parity, error));
    *out = entropy_of_reciprocal((a - 1) * mean + 2 * reciprocal_mean(parity));
    return BASIN_OK;
}

static double erasure_checks(const basin_entropy_map *map, double entropy) {
    const basin_evolution *evolution = map->evolution;
    double known = 1 - entropy, erased = map->received_entropy;
    if (basin_has_accumulator(evolution->ensemble)) {
        double others = basin_whole_power(known, evolution->ensemble->grouping - 1);
        double parity = erased < 1 ? (1 - erased) / (1 - erased * others * known) : 0;
        return 1 - others * parity * parity;
    }
    double out = 0;
    for (size_t i = 0; i < evolution->checks.count; i++)
        out += evolution->checks.edges[i] *
               (1 - basin_whole_power(known, evolution->checks.degree[i] - 1));
    return out;
}

static basin_status exact_checks(basin_entropy_map *map, double entropy, double *out,
                                 basin_error *error) {
    basin_evolution *evolution = map->evolution;
    if (is_gaussian(map->method))
        basin_density_of_gaussian(&evolution->grid, basin_gaussian_mean(entropy),
                                  evolution->from_bits);
    else
        basin_density_of_erasures(&evolution->grid, entropy, evolution->from_bits);
    BASIN_TRY(basin_evolution_checks(evolution, error));
    *out = basin_density_entropy(&evolution->grid, evolution->to_bits);
    return BASIN_OK;
}

basin_status basin_map_checks(basin_entropy_map *map, double entropy, basin_messages *to_bits,
                              basin_error *error) {
    double out;
    if (entropy == 0 && basin_has_accumulator(map->evolution->ensemble))
        out = map->received_entropy < 1 ? 0 : 1; /* a limit that passes reach only slowly */
    else if (uses_densities(map->method))
        BASIN_TRY(exact_checks(map, entropy, &out, error));
    else if (is_gaussian(map->method))
        BASIN_TRY(gaussian_checks(map, entropy, &out, error));
    else
        out = erasure_checks(map, entropy);
    *to_bits = basin_messages_of(out);
    return BASIN_OK;
}

double basin_map_bit(const basin_entropy_map *map, basin_messages to_bits, unsigned degree) {
    bool is_sent = basin_sends_bits(map->evolution->ensemble);
    if (is_gaussian(map->method))
        return basin_entropy_with_gaussian(is_sent ? &map->received : basin_erased_spectrum(),
                                           (degree - 1) * to_bits.mean);
    return (is_sent ? map->received_entropy : 1) * basin_whole_power(to_bits.entropy, degree - 1);
}

double basin_map_bits(const basin_entropy_map *map, basin_messages to_bits) {
    const basin_profile *bits = &map->evolution->bits;
    double entropy = 0;
    for (size_t i = 0; i < bits->count; i++)
        entropy += bits->edges[i] * basin_map_bit(map, to_bits, bits->degree[i]);
    return fmin(entropy, 1);
}

basin_status basin_map_apply(basin_entropy_map *map, double entropy, double *next,
                             basin_error *error) {
    basin_messages to_bits;
    BASIN_TRY(basin_map_checks(map, entropy, &to_bits, error));
    *next = basin_map_bits(map, to_bits);
    return BASIN_OK;
}
