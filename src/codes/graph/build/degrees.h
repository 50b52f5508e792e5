/* Degree distributions: fractions of edges, indexed by degree up to BASIN_MAX_DEGREE. */
#ifndef BASIN_CODES_GRAPH_BUILD_DEGREES_H
#define BASIN_CODES_GRAPH_BUILD_DEGREES_H

#include "codes/code.h"

#define BASIN_DISTRIBUTION_FORM "{degree: fraction of edges, ...}"

/* The `convert` of a key that holds a distribution. */
basin_status basin_degrees_convert(const basin_value *raw, basin_value **typed, basin_error *error);

/*
 * Reads one degree from `regular_key` or a distribution, normalised, from `irregular_key`, into
 * zeroed `fractions`. They stay zero if the job has neither; both are refused.
 */
basin_status basin_degrees_read(const basin_value *settings, const char *regular_key,
                                const char *irregular_key, double *fractions, basin_error *error);

/* The reciprocal of the mean degree of a node; 0 for no distribution. */
double basin_nodes_per_edge(const double *fractions);

/* The degrees, highest first, of `count` nodes that follow the distribution. Returns their sum. */
size_t basin_degrees_assign(const double *fractions, size_t count, uint32_t *degrees);

#endif
