/* Follows a stable fixed point in each lane of a map to its first bifurcation. */
#ifndef BASIN_DYNAMICS_CONTINUATION_H
#define BASIN_DYNAMICS_CONTINUATION_H

#include "dynamics/lane_map.h"

/*
 * As basin_bifurcation_find, with `state` as [index][lane] and a result for each lane. Lanes
 * outside `wanted` are left as BASIN_NO_FIXED_POINT. Passes on any status of the map's `step`.
 */
basin_status basin_continue_lanes(basin_lane_map *map, const basin_continuation *range,
                                  basin_slice wanted, double *state,
                                  basin_bifurcation *bifurcations, basin_error *error);

double basin_continuation_bytes_per_lane(size_t dimension);

#endif
