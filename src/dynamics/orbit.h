/* Lyapunov exponents and the kind of attractor, for one orbit in each lane of a map. */
#ifndef BASIN_DYNAMICS_ORBIT_H
#define BASIN_DYNAMICS_ORBIT_H

#include "base/random.h"
#include "dynamics/lane_map.h"

/* The measured iterations are cut into this many blocks, whose scatter gives the errors. */
#define BASIN_ORBIT_BLOCKS 16

typedef struct basin_tracker basin_tracker;

/* `map` must outlive the tracker. `settings` must be within their stated ranges. */
basin_status basin_tracker_create(basin_lane_map *map, const basin_orbit_settings *settings,
                                  basin_tracker **tracker, basin_error *error);
void basin_tracker_destroy(basin_tracker *tracker);
double basin_tracker_bytes_per_lane(size_t dimension, size_t exponents);

/* Begins at the map's present states. Each lane draws its tangents from its own stream. */
basin_status basin_tracker_start(basin_tracker *tracker, const basin_random *streams,
                                 basin_error *error);

/* Steps the map. Call it `transient` + `iterations` times. */
basin_status basin_tracker_step(basin_tracker *tracker, basin_error *error);

/* The block that the last step belonged to, once the transient is over. */
size_t basin_tracker_block(const basin_tracker *tracker);

/* Returns the first block that counted: an orbit that became periodic late is measured from then.
 */
size_t basin_tracker_finish(const basin_tracker *tracker, size_t lane, basin_orbit *orbit);

#endif
