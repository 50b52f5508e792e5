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
    double step, span; /* dB; it ends after failing over a whole span */
    bool from_origin;  /* else from the fixed point of the last trial that held */
} descent;

static const descent while_stable = {0.5, 0.5, false}, while_reached = {0.25, 2, true};

typedef struct onset_search {
    basin_settler *settler;
    double worst;                   /* quality */
    double trials[BASIN_MAX_LANES]; /* NaN in a lane that has finished */
    double *fixed_point;            /* of each lane's last trial that held */
} onset_search;

/* Runs the trials; a success lowers `holds_at`. Sets `lanes` to those that took part. */
static basin_status run_trials(onset_search *search, bool from_origin, basin_onset *onsets,
                               basin_slice *lanes, basin_error *error) {
    basin_settler *settler = search->settler;
    const basin_lane_map *map = &settler->map->lane_map;
    double qualities[BASIN_MAX_LANES] = {0};
    *lanes = 0;
    for (size_t lane = 0; lane < settler->map->order.count; lane++) {
        *lanes |= isnan(search->trials[lane]) ? 0 : basin_lane_bit(lane);
        qualities[lane] = fmax(search->trials[lane], search->worst);
    }
    BASIN_TRY(
        basin_settle(settler, *lanes, qualities, from_origin ? NULL : search->fixed_point, error));
    for (size_t lane = 0; lane < settler->map->order.count; lane++) {
        if (!(settler->unequivocal >> lane & 1))
            continue;
        onsets[lane].holds_at = qualities[lane];
        onsets[lane].entropy = settler->entropy[lane];
        basin_copy_strided(search->fixed_point + lane, map->lanes, settler->final_state + lane,
                           map->lanes, map->dimension);
    }
    return BASIN_OK;
}

/* Finds some quality at which the origin leads to the unequivocal fixed point. */
static basin_status ascend(onset_search *search, double start, basin_onset *onsets,
                           basin_error *error) {
    size_t count = search->settler->map->order.count;
    basin_slice lanes = 1;
    for (int step = 0; lanes && start + step * ASCENT_STEP <= BASIN_CLEANEST_QUALITY; step++) {
        for (size_t lane = 0; lane < count; lane++)
            search->trials[lane] = isnan(onsets[lane].holds_at) ? start + step * ASCENT_STEP : NAN;
        BASIN_TRY(run_trials(search, true, onsets, &lanes, error));
    }
    return BASIN_OK;
}

/* `fails_at` stays NaN until the steps are over. */
static double next_trial(const descent *way, double worst, double trial, basin_onset *onset) {
    if (isnan(onset->fails_at)) {
        if (trial > worst && onset->holds_at - trial < way->span)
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

static basin_status descend(onset_search *search, const descent *way, basin_onset *onsets,
                            basin_error *error) {
    size_t count = search->settler->map->order.count;
    double *trials = search->trials;
    for (size_t lane = 0; lane < count; lane++)
        trials[lane] = onsets[lane].holds_at;
    for (basin_slice lanes = 1; lanes;) {
        for (size_t lane = 0; lane < count; lane++)
            if (!isnan(trials[lane]))
                trials[lane] = next_trial(way, search->worst, trials[lane], &onsets[lane]);
        BASIN_TRY(run_trials(search, way->from_origin, onsets, &lanes, error));
    }
    return BASIN_OK;
}

static basin_status find_onsets(onset_search *search, double start, basin_onset *stable,
                                basin_onset *reached, basin_error *error) {
    size_t count = search->settler->map->order.count;
    for (size_t lane = 0; lane < count; lane++)
        reached[lane] = (basin_onset){NAN, NAN, NAN};
    /* Whole numbers keep the trials on one grid, whatever the job's range. */
    BASIN_TRY(ascend(search, ceil(start), reached, error));
    BASIN_TRY(descend(search, &while_reached, reached, error));
    for (size_t lane = 0; lane < count; lane++)
        stable[lane] = (basin_onset){NAN, reached[lane].holds_at, reached[lane].entropy};
    return descend(search, &while_stable, stable, error);
}

basin_status basin_unequivocal_find(basin_settler *settler, double start, basin_onset *stable,
                                    basin_onset *reached, basin_error *error) {
    const basin_lane_map *map = &settler->map->lane_map;
    basin_channel_type channel = settler->map->system->channel.type;
    double worst = channel == BASIN_CHANNEL_BSC   ? basin_quality_from_level(0.5)
                   : channel == BASIN_CHANNEL_BEC ? basin_quality_from_level(1)
                                                  : WORST_QUALITY;
    onset_search search = {.settler = settler,
                           .worst = worst,
                           .fixed_point =
                               basin_allocate_aligned(map->dimension, map->lanes * sizeof(double))};
    if (!search.fixed_point)
        return BASIN_NO_MEMORY(error);
    basin_status status = find_onsets(&search, fmax(start, worst), stable, reached, error);
    free(search.fixed_point);
    return status;
}
