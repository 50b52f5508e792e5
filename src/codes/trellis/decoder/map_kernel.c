/* Exact BCJR on any trellis. */
#include "codes/trellis/decoder/probabilities.h"

#include "codes/trellis/decoder/algorithm.h"

const algorithm BASIN_KERNEL(basin_trellis_map) = ALGORITHM_OF_OPERATIONS;
