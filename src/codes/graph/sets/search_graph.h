/* What the exhaustive searches of a Tanner graph have in common. */
#ifndef BASIN_CODES_GRAPH_SETS_SEARCH_GRAPH_H
#define BASIN_CODES_GRAPH_SETS_SEARCH_GRAPH_H

#include "codes/graph/matrix/matrix.h"

/*
 * A graph without its shortened bits, which are never wrong. Its columns come in blocks of
 * `symmetry`, and a cyclic shift within all blocks at once maps the graph to itself. So a search
 * needs only one root in each block, its first column, and grows into later columns alone.
 */
typedef struct basin_search_graph {
    const basin_matrix *matrix;
    size_t symmetry; /* 1 for none */
    /* May be NULL. Called often; anything but BASIN_OK ends the search, and is passed on. */
    basin_status (*poll)(void *context, basin_error *error);
    void *context;
} basin_search_graph;

/* The matrix's circulant size if its shortened bits fill whole blocks, or else 1. */
static inline size_t basin_matrix_symmetry(const basin_matrix *matrix) {
    size_t size = matrix->circulant ? matrix->circulant : 1;
    for (size_t column = 0; column < matrix->columns; column++)
        if (matrix->shortened[column] != matrix->shortened[column - column % size])
            return 1;
    return size;
}

/* Counts `steps` of work in `since_poll`, and polls when there have been enough. */
static inline basin_status basin_search_poll(const basin_search_graph *graph, size_t steps,
                                             size_t *since_poll, basin_error *error) {
    const size_t steps_between_polls = 1 << 14;
    if ((*since_poll += steps) < steps_between_polls || !graph->poll)
        return BASIN_OK;
    *since_poll = 0;
    return graph->poll(graph->context, error);
}

#endif
