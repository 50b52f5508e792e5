/* A decoder of any family as the lane map that the estimators take, one realization to a lane. */
#ifndef BASIN_STUDIES_ORBITS_DECODER_MAP_H
#define BASIN_STUDIES_ORBITS_DECODER_MAP_H

#include "dynamics/lane_map.h"
#include "studies/common/item_queue.h"
#include "studies/common/simulator.h"

/*
 * The map's parameter is the quality -20 log10(level), which rises as the channel gets better.
 * Where the level is sigma, it differs from every SNR in dB by a constant.
 */
double basin_quality_from_level(double level);
double basin_quality_to_level(double quality);

/* Its `step` returns BASIN_STOPPED when the run is stopping. */
typedef struct basin_decoder_map {
    basin_lane_map lane_map;
    const basin_system *system;
    const basin_item_queue *queue;
    basin_simulator simulator;
    basin_order order;   /* the caller sets `frame` and `count` */
    basin_slice limited; /* by the last step with tangents */
    uint64_t steps;
} basin_decoder_map;

/* After a failure there is nothing to close. */
basin_status basin_decoder_map_open(const basin_system *system, basin_isa isa,
                                    const basin_item_queue *queue, basin_decoder_map *map,
                                    basin_error *error);
void basin_decoder_map_close(basin_decoder_map *map);

/* Starts each lane's frame from the origin, at the lane's level. Call it first for new frames. */
void basin_decoder_map_start(basin_decoder_map *map, const double *levels);

/* The decisions and posteriors of the last step. */
typedef struct basin_decoder_view {
    basin_observation posteriors;
    uint32_t bit_errors[BASIN_MAX_LANES];
} basin_decoder_view;

void basin_decoder_map_view(basin_decoder_map *map, basin_decoder_view *view);

/* Whether the decoder is sure of its decisions, or fairly sure and right. */
bool basin_is_unequivocal(const basin_decoder_view *view, size_t lane);

#endif
