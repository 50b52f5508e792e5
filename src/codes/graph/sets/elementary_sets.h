/*
 * Every connected elementary trapping set of a graph. An (a, b) set is a bits of which b checks
 * meet an odd number. It is elementary if no check meets more than two.
 */
#ifndef BASIN_CODES_GRAPH_SETS_ELEMENTARY_SETS_H
#define BASIN_CODES_GRAPH_SETS_ELEMENTARY_SETS_H

#include "codes/graph/sets/search_graph.h"

#define BASIN_MAX_SET_BITS 40

typedef struct basin_elementary_set {
    uint32_t bits[BASIN_MAX_SET_BITS]; /* columns, ascending */
    unsigned a, b;
    size_t copies;     /* the different sets among its cyclic shifts, itself included */
    bool is_leafless;  /* every bit has at least two satisfied checks */
    bool is_absorbing; /* every bit has more satisfied checks than unsatisfied ones */
} basin_elementary_set;

typedef struct basin_set_query {
    basin_search_graph graph;
    unsigned max_a, max_b;
    /* Gets the graph's `context`. Anything but BASIN_OK ends the search, and is passed on. */
    basin_status (*found)(void *context, const basin_elementary_set *set, basin_error *error);
} basin_set_query;

typedef struct basin_set_search basin_set_search;

basin_status basin_set_search_create(const basin_set_query *query, basin_set_search **search,
                                     basin_error *error);
void basin_set_search_destroy(basin_set_search *search);

/*
 * One of `parts` shares of the sets whose lowest bit is `root`, the first column of a block. Over
 * all roots and parts, one shift of every set is found once. The search can be used again, however
 * it ends.
 */
basin_status basin_set_search_run(basin_set_search *search, uint32_t root, size_t part,
                                  size_t parts, basin_error *error);

#endif
