/* The girth of a Tanner graph, and the numbers of its short cycles. */
#ifndef BASIN_CODES_GRAPH_SETS_CYCLES_H
#define BASIN_CODES_GRAPH_SETS_CYCLES_H

#include "codes/graph/sets/search_graph.h"

/* A cycle through m bits has length 2 m. */
#define BASIN_MAX_CYCLE_BITS 10

/*
 * A cycle is met in both directions, and from each of its bits in its lowest block. So counts are
 * in this fraction of a cycle, which twice every number of bits up to the limit divides.
 */
#define BASIN_CYCLE_SHARES 5040

typedef struct basin_cycle_search {
    basin_search_graph graph;
    uint32_t *marks; /* [columns + rows], zero between searches; the bits come first */
    uint32_t *queue; /* [columns + rows] */
    size_t since_poll;
} basin_cycle_search;

/* Close it even after a failure. */
basin_status basin_cycle_search_open(const basin_search_graph *graph, basin_cycle_search *search,
                                     basin_error *error);
void basin_cycle_search_close(basin_cycle_search *search);

/*
 * Adds this root's share of the cycles through m bits to shares[m], for m up to `max_bits`. The
 * roots are the first columns of the blocks.
 */
basin_status basin_count_cycles(basin_cycle_search *search, uint32_t root, unsigned max_bits,
                                uint64_t *shares, basin_error *error);

/*
 * A length from the girth up to that of the shortest cycle through `root`, so that the least over
 * all roots is the girth. It is 0 where no such length up to `longest` was met.
 */
size_t basin_girth_from(basin_cycle_search *search, uint32_t root, size_t longest);

/* Roughly, the steps that counting takes over all roots. */
double basin_cycle_count_steps(const basin_search_graph *graph, unsigned max_bits);

#endif
