/* The orbit from the origin of each (point, frame) pair: tables orbits, spectrum and samples. */
#include <math.h>

#include "dynamics/orbit.h"
#include "studies/orbits/orbits.h"

/* Kept by block, since only the end tells from which block on the orbit was on its attractor. */
typedef struct block_extremes {
    double entropy_min, entropy_max;
    bool limited;
} block_extremes;

typedef struct followed_lane {
    block_extremes blocks[BASIN_ORBIT_BLOCKS];
    basin_rows samples;
} followed_lane;

typedef struct orbit_worker {
    basin_decoder_map *map;
    const basin_orbits_config *config;
    basin_tracker *tracker;
    basin_decoder_view view;
    followed_lane lanes[BASIN_MAX_LANES];
} orbit_worker;

static const block_extremes no_extremes = {INFINITY, -INFINITY, false};

static void widen(block_extremes *extremes, block_extremes more) {
    extremes->entropy_min = fmin(extremes->entropy_min, more.entropy_min);
    extremes->entropy_max = fmax(extremes->entropy_max, more.entropy_max);
    extremes->limited |= more.limited;
}

static basin_status start_orbits(orbit_worker *work, const basin_item *items, size_t count,
                                 basin_error *error) {
    basin_decoder_map *map = work->map;
    double levels[BASIN_MAX_LANES] = {0};
    basin_random streams[BASIN_MAX_LANES] = {0};
    for (size_t lane = 0; lane < count; lane++) {
        levels[lane] = items[lane].task->level;
        streams[lane] =
            basin_random_stream(map->system->seed, BASIN_DRAW_TANGENT, map->order.frame[lane]);
        work->lanes[lane].samples.layout = basin_orbits_tables[BASIN_SAMPLES_TABLE];
        for (size_t block = 0; block < BASIN_ORBIT_BLOCKS; block++)
            work->lanes[lane].blocks[block] = no_extremes;
    }
    basin_decoder_map_start(map, levels);
    return basin_tracker_start(work->tracker, streams, error);
}

static basin_status observe(orbit_worker *work, size_t iteration, bool is_sampled,
                            basin_error *error) {
    basin_decoder_map *map = work->map;
    const basin_decoder_view *view = &work->view;
    basin_decoder_map_view(map, &work->view);
    for (size_t lane = 0; lane < map->order.count; lane++) {
        followed_lane *followed = &work->lanes[lane];
        double entropy = view->posteriors.entropy[lane];
        widen(&followed->blocks[basin_tracker_block(work->tracker)],
              (block_extremes){entropy, entropy, map->limited >> lane & 1});
        basin_cell row[] = {{.integer = (int64_t)map->order.frame[lane]},
                            {.integer = (int64_t)iteration},
                            {.real = entropy},
                            {.integer = view->bit_errors[lane]},
                            {.real = view->posteriors.mean_square[lane]}};
        if (is_sampled)
            BASIN_TRY(basin_rows_append(&followed->samples, row, 1, error));
    }
    return BASIN_OK;
}

static basin_status record_orbit(const orbit_worker *work, size_t lane, basin_rows *tables,
                                 basin_error *error) {
    const followed_lane *followed = &work->lanes[lane];
    basin_orbit orbit;
    block_extremes extremes = no_extremes;
    for (size_t block = basin_tracker_finish(work->tracker, lane, &orbit);
         block < BASIN_ORBIT_BLOCKS; block++)
        widen(&extremes, followed->blocks[block]);
    int64_t attractor = orbit.attractor;
    if (attractor == BASIN_ATTRACTOR_FIXED_POINT && basin_is_unequivocal(&work->view, lane))
        attractor = BASIN_ATTRACTOR_UNEQUIVOCAL;

    basin_cell frame = {.integer = (int64_t)work->map->order.frame[lane]};
    basin_cell row[] = {frame,
                        {.real = orbit.exponents[0].value},
                        {.real = orbit.exponents[0].error},
                        {.integer = attractor},
                        {.integer = (int64_t)orbit.period},
                        {.real = extremes.entropy_min},
                        {.real = extremes.entropy_max},
                        {.integer = work->view.bit_errors[lane]},
                        {.integer = extremes.limited}};
    BASIN_TRY(basin_rows_append(&tables[BASIN_ORBITS_TABLE], row, 1, error));
    for (size_t i = 0; i < work->config->orbit.exponents; i++) {
        basin_cell exponent[] = {frame,
                                 {.integer = (int64_t)i + 1},
                                 {.real = orbit.exponents[i].value},
                                 {.real = orbit.exponents[i].error}};
        BASIN_TRY(basin_rows_append(&tables[BASIN_SPECTRUM_TABLE], exponent, 1, error));
    }
    return basin_rows_append(&tables[BASIN_SAMPLES_TABLE], followed->samples.cells,
                             followed->samples.count, error);
}

static basin_status run_orbits(orbit_worker *work, const basin_item *items, size_t count,
                               basin_error *error) {
    const basin_orbits_config *config = work->config;
    size_t last = config->orbit.transient + config->orbit.iterations;
    BASIN_TRY(start_orbits(work, items, count, error));
    for (size_t iteration = 1; iteration <= last; iteration++) {
        BASIN_TRY(basin_tracker_step(work->tracker, error));
        if (iteration > config->orbit.transient)
            BASIN_TRY(observe(work, iteration, iteration > last - config->samples, error));
    }
    for (size_t lane = 0; lane < count; lane++)
        BASIN_TRY(record_orbit(work, lane, items[lane].unit->result->records, error));
    return BASIN_OK;
}

basin_status basin_orbits_follow(basin_decoder_map *map, const basin_item *items, size_t count,
                                 basin_error *error) {
    orbit_worker work = {.map = map, .config = map->system->config};
    BASIN_TRY(basin_tracker_create(&map->lane_map, &work.config->orbit, &work.tracker, error));
    basin_status status = run_orbits(&work, items, count, error);
    for (size_t lane = 0; lane < count; lane++)
        basin_rows_free(&work.lanes[lane].samples);
    basin_tracker_destroy(work.tracker);
    return status;
}
