/* Joins bits and checks of given degrees as `code.construction` says, from `code.seed`. */
#ifndef BASIN_CODES_GRAPH_BUILD_RANDOM_GRAPH_H
#define BASIN_CODES_GRAPH_BUILD_RANDOM_GRAPH_H

#include "codes/graph/matrix/matrix.h"

extern const basin_key basin_construction_keys[];

typedef struct basin_sockets {
    size_t bits, checks;
    const uint32_t *bit_degrees, *check_degrees; /* with equal sums; those of the bits fall */
    /*
     * Adds a column for each check, in it and in the next one. Double edges that cannot be avoided
     * are then merged and not refused, since this part alone makes the matrix a code's.
     */
    bool accumulator;
} basin_sockets;

/* Fills a zeroed matrix, which the caller frees after a failure too. */
basin_status basin_construct_graph(const basin_value *settings, const basin_sockets *sockets,
                                   basin_matrix *matrix, basin_error *error);

/* Refuses a graph beyond the limits, and blames the key that gave its length. */
basin_status basin_graph_check_size(const basin_value *settings, const char *length_key,
                                    size_t checks, size_t bits, size_t edges, basin_error *error);

#endif
