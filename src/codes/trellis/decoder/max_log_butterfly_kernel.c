/* Max-log BCJR on a section of butterflies. */
#include "codes/trellis/decoder/max_log.h"

#include "codes/trellis/decoder/butterfly_variants.h"

const butterfly_kernel BASIN_KERNEL(basin_trellis_max_log_butterflies) = {choose_butterflies};
