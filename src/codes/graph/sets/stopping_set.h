/* Peeling: what message passing leaves of a set of erased bits. */
#ifndef BASIN_CODES_GRAPH_SETS_STOPPING_SET_H
#define BASIN_CODES_GRAPH_SETS_STOPPING_SET_H

#include "codes/graph/matrix/matrix.h"

/* `erased` is 1 or 0 for each column. Reduces it to the largest stopping set within it. */
void basin_peel_erasures(const basin_matrix *matrix, basin_slice *erased);

#endif
