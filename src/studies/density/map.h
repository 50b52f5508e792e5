/*
 * The four one-dimensional approximations of Roumy et al., as maps of the entropy 1 - x of the
 * messages from bits to checks. An accumulator is always taken to its own fixed point.
 * A protograph has no such map: there methods 1 and 2 only choose how its evolution is modelled.
 */
#ifndef BASIN_STUDIES_DENSITY_MAP_H
#define BASIN_STUDIES_DENSITY_MAP_H

#include "studies/density/evolution.h"
#include "studies/density/information.h"

/* Numbered as in the paper. */
typedef enum basin_method {
    BASIN_METHOD_EXACT, /* not a map: density evolution itself */
    BASIN_METHOD_GAUSSIAN_RECIPROCAL,
    BASIN_METHOD_ERASURE_RECIPROCAL,
    BASIN_METHOD_GAUSSIAN_EXIT,
    BASIN_METHOD_ERASURE_EXIT,
    BASIN_METHOD_COUNT
} basin_method;

typedef struct basin_entropy_map {
    basin_method method;
    basin_evolution *evolution;
    basin_spectrum received;
    double received_entropy;
} basin_entropy_map;

/* `ensemble` and `channel` must outlive the map. After a failure there is nothing to close. */
basin_status basin_map_open(basin_entropy_map *map, basin_method method,
                            const basin_ensemble *ensemble, const basin_channel *channel,
                            size_t bins, const basin_unit_work *unit_work, basin_error *error);
void basin_map_close(basin_entropy_map *map);

/* Also starts the evolution, where the method uses it. */
basin_status basin_map_set_level(basin_entropy_map *map, double level, basin_error *error);

/* Messages of one parameter. The Gaussian methods use the mean. */
typedef struct basin_messages {
    double entropy, mean;
} basin_messages;

basin_messages basin_messages_of(double entropy);

/* From the entropy of the messages into the checks, to the messages that they return. */
basin_status basin_map_checks(basin_entropy_map *map, double entropy, basin_messages *to_bits,
                              basin_error *error);

/* The entropy of what a bit of one degree sends, and its mean over lambda. */
double basin_map_bit(const basin_entropy_map *map, basin_messages to_bits, unsigned degree);
double basin_map_bits(const basin_entropy_map *map, basin_messages to_bits);

basin_status basin_map_apply(basin_entropy_map *map, double entropy, double *next,
                             basin_error *error);

/* Entropies at which to examine a map: from 1 at index 0 down to 0, closer together near 0. */
#define BASIN_MAP_SAMPLES 256
static inline double basin_map_sample(size_t index) {
    double root = 1 - (double)index / BASIN_MAP_SAMPLES;
    return root * root;
}

#endif
