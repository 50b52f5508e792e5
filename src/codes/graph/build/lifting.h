/* Chooses the shifts of a quasi-cyclic matrix for a large girth. */
#ifndef BASIN_CODES_GRAPH_BUILD_LIFTING_H
#define BASIN_CODES_GRAPH_BUILD_LIFTING_H

#include "codes/graph/matrix/circulant.h"

/*
 * Sets every shift, in the order of the list, so that the earlier ones have the longer cycles.
 * The lifted matrix must be within the limits, and no block may have more than Z circulants.
 */
basin_status basin_choose_shifts(basin_shift_list *shifts, uint64_t seed, basin_error *error);

#endif
