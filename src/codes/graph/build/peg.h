/* Progressive edge growth: a graph whose short cycles are few, and pass through bits of high
 * degree. */
#ifndef BASIN_CODES_GRAPH_BUILD_PEG_H
#define BASIN_CODES_GRAPH_BUILD_PEG_H

#include "base/random.h"
#include "codes/graph/matrix/matrix.h"

/*
 * Connects the first `bits` columns of an indexed matrix anew, and indexes it again. Every degree
 * stays, and so do the later columns. Those `bits` must be in order of falling degree. Double edges
 * remain where no better choice was found.
 */
basin_status basin_grow_edges(basin_matrix *matrix, size_t bits, basin_random *random,
                              basin_error *error);

#endif
