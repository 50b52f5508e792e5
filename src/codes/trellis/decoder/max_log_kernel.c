/* Max-log BCJR on any trellis. */
#include "codes/trellis/decoder/max_log.h"

#include "codes/trellis/decoder/algorithm.h"

const algorithm BASIN_KERNEL(basin_trellis_max_log) = ALGORITHM_OF_OPERATIONS;
