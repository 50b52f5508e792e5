#include "studies/orbits/unequivocal.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "dynamics/linear.h"

#define WORST_QUALITY (-50.0)
#define TOLERANCE 0.01 /* dB; the edge of a basin is fractal, so more digits would mean nothing */
#define ASCENT_STEP 3

/* Steps down from where something holds until it has failed for long enough, and then bisects. */
typedef struct descent {
    double step, patience; /* dB */
    bool from_origin;      /* else from the fixed point of the last trial that held */
} descent;

static const descent holding = {0.5, 0.5, false}, reaching = {0.25, 2, true};

typedef struct walker {
    basin_settler *settler;
    double worst;                   /* quality */
    double trials[BASIN_MAX_LANES]; /* NaN in a lane that has finished */
    double *fixed_point;            /* of each lane's last trial that held */
} walker;

/* Runs the trials; a success lowers `holds_at`. Sets `lanes` to those that took part. */
static basin_status run_trials(walker *walking, bool from_origin, basin_onset *onsets,
                               basin_slice *lanes, basin_error *error) {
    basin_settler *settler = walking->settler;
    const basin_lane_map *map = &settler->map->lane_map;
    double qualities[BASIN_MAX_LANES] = {0};
    *lanes = 0;
    for (size_t lane = 0; lane < settler->map->order.count; lane++) {
        *lanes |= (basin_slice)(!isnan(walking->trials[lane]) << lane);
        qualities[lane] = fmax(walking->trials[lane], walking->worst);
    }
    BASIN_TRY(
        basin_settle(settler, *lanes, qualities, from_origin ? NULL : walking->fixed_point, error));
    for (size_t lane = 0; lane < settler->map->order.count; lane++) {
        if (!(settler->unequivocal >> lane & 1))
            continue;
        onsets[lane].holds_at = qualities[lane];
        onsets[lane].entropy = settler->entropy[lane];
        basin_copy_strided(walking->fixed_point + lane, map->lanes, settler->final_state + lane,
                           map->lanes, map->dimension);
    }
    return BASIN_OK;
}

/* Finds some quality at which the origin leads to the unequivocal fixed point. */
static basin_status ascend(walker *walking, double start, basin_onset *onsets, basin_error *error) {
    size_t count = walking->settler->map->order.count;
    basin_slice lanes = 1;
    for (int rung = 0; lanes && start + rung * ASCENT_STEP <= BASIN_BEST_QUALITY; rung++) {
        for (size_t lane = 0; lane < count; lane++)
            walking->trials[lane] = isnan(onsets[lane].holds_at) ? start + rung * ASCENT_STEP : NAN;
        BASIN_TRY(run_trials(walking, true, onsets, &lanes, error));
    }
    return BASIN_OK;
}

/* `fails_at` stays NaN until the steps are over. */
static double next_trial(const descent *way, double worst, double trial, basin_onset *onset) {
    if (isnan(onset->fails_at)) {
        if (trial > worst && onset->holds_at - trial < way->patience)
            return fmax(trial - way->step, worst);
        if (onset->holds_at == trial)
            return NAN;
        onset->fails_at = fmax(onset->holds_at - way->step, worst);
    } else if (onset->holds_at != trial) {
        onset->fails_at = trial;
    }
    double gap = onset->holds_at - onset->fails_at;
    return gap > TOLERANCE ? onset->fails_at + gap / 2 : NAN;
}

static basin_status descend(walker *walking, const descent *way, basin_onset *onsets,
                            basin_error *error) {
    size_t count = walking->settler->map->order.count;
    double *trials = walking->trials;
    for (size_t lane = 0; lane < count; lane++)
        trials[lane] = onsets[lane].holds_at;
    for (basin_slice lanes = 1; lanes;) {
        for (size_t lane = 0; lane < count; lane++)
            if (!isnan(trials[lane]))
                trials[lane] = next_trial(way, walking->worst, trials[lane], &onsets[lane]);
        BASIN_TRY(run_trials(walking, way->from_origin, onsets, &lanes, error));
    }
    return BASIN_OK;
}

static basin_status find_onsets(walker *walking, double start, basin_onset *stable,
                                basin_onset *reached, basin_error *error) {
    size_t count = walking->settler->map->order.count;
    for (size_t lane = 0; lane < count; lane++)
        reached[lane] = (basin_onset){NAN, NAN, NAN};
    /* Whole numbers keep the trials on one grid, whatever the job's range. */
    BASIN_TRY(ascend(walking, ceil(start), reached, error));
    BASIN_TRY(descend(walking, &reaching, reached, error));
    for (size_t lane = 0; lane < count; lane++)
        stable[lane] = (basin_onset){NAN, reached[lane].holds_at, reached[lane].entropy};
    return descend(walking, &holding, stable, error);
}

basin_status basin_unequivocal_find(basin_settler *settler, double start, basin_onset *stable,
                                    basin_onset *reached, basin_error *error) {
    const basin_lane_map *map = &settler->map->lane_map;
    basin_channel_type channel = settler->map->system->channel.type;
    double worst = channel == BASIN_CHANNEL_BSC   ? basin_quality_from_level(0.5)
                   : channel == BASIN_CHANNEL_BEC ? basin_quality_from_level(1)
                                                  : WORST_QUALITY;
    walker walking = {.settler = settler,
                      .worst = worst,
                      .fixed_point =
                          basin_allocate_aligned(map->dimension, map->lanes * sizeof(double))};
    if (!walking.fixed_point)
        return BASIN_NO_MEMORY(error);
    basin_status status = find_onsets(&walking, fmax(start, worst), stable, reached, error);
    free(walking.fixed_point);
    return status;
}
