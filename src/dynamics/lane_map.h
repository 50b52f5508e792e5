/*
 * What the estimators work on: several copies of one map, stepped together. Arrays are
 * [index][lane]. Lanes never affect one another, here or in any estimator, so a lane's bits do not
 * depend on how many there are. A public basin_map is the case of one lane.
 */
#ifndef BASIN_DYNAMICS_LANE_MAP_H
#define BASIN_DYNAMICS_LANE_MAP_H

#include <basin/dynamics.h>

#include "base/isa.h"

/* Put first in a struct that holds the state. */
typedef struct basin_lane_map {
    size_t dimension, lanes;
    basin_precision precision; /* of the map's own arithmetic */

    /* One parameter for each lane, and the states to go on from. */
    void (*place)(struct basin_lane_map *map, const double *parameters, const double *state);
    void (*get_state)(struct basin_lane_map *map, double *state);
    /* Also multiplies `count` tangents, [vector][index][lane], by the Jacobian. May be 0. */
    basin_status (*step)(struct basin_lane_map *map, double *tangents, size_t count,
                         basin_error *error);
    /* May be NULL. Asked during long work between steps, which ends unless it gives BASIN_OK. */
    basin_status (*poll)(const struct basin_lane_map *map, basin_error *error);
} basin_lane_map;

static inline basin_status basin_lane_map_poll(const basin_lane_map *map, basin_error *error) {
    return map->poll ? map->poll(map, error) : BASIN_OK;
}

/* States this close, by basin_distance, count as the same point of an orbit. */
static inline double basin_recurrence_tolerance(const basin_lane_map *map) {
    return map->precision == BASIN_DOUBLE ? 1e-6 : 1e-4;
}

#endif
