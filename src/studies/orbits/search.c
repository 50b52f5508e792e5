/* The table bifurcations: what happens to each realization's two fixed points, and where. */
#include <math.h>

#include "dynamics/continuation.h"
#include "studies/orbits/orbits.h"
#include "studies/orbits/unequivocal.h"

#define CONTINUATION_STEP 0.25 /* dB */
#define CONTINUATION_TOLERANCE 1e-5

typedef struct search_results {
    basin_bifurcation indecisive[BASIN_MAX_LANES];
    double entropy[BASIN_MAX_LANES];
    basin_onset stable[BASIN_MAX_LANES], reached[BASIN_MAX_LANES];
} search_results;

double basin_orbits_search_bytes_per_lane(size_t dimension) {
    return basin_settler_bytes_per_lane(dimension) + basin_continuation_bytes_per_lane(dimension);
}

/* The indecisive fixed point is the one that the origin leads to at the noisiest channel value. */
static basin_status follow_indecisive(basin_settler *settler, search_results *found,
                                      basin_error *error) {
    basin_decoder_map *map = settler->map;
    basin_lane_map *lane_map = &map->lane_map;
    const basin_orbits_config *config = map->system->config;
    basin_slice lanes = basin_refill_all(map->order.count).lanes;
    double qualities[BASIN_MAX_LANES] = {0};
    for (size_t lane = 0; lane < map->order.count; lane++)
        qualities[lane] = config->noisiest;
    BASIN_TRY(basin_settle(settler, lanes, qualities, NULL, error));

    basin_continuation range = {config->noisiest, config->cleanest, CONTINUATION_STEP,
                                CONTINUATION_TOLERANCE};
    BASIN_TRY(basin_continue_lanes(lane_map, &range, lanes & ~settler->unequivocal,
                                   settler->final_state, found->indecisive, error));

    for (size_t lane = 0; lane < map->order.count; lane++)
        qualities[lane] = fmin(found->indecisive[lane].parameter, config->cleanest);
    lane_map->place(lane_map, qualities, settler->final_state);
    BASIN_TRY(lane_map->step(lane_map, NULL, 0, error));
    basin_decoder_view view;
    basin_decoder_map_view(map, &view);
    for (size_t lane = 0; lane < map->order.count; lane++)
        found->entropy[lane] = found->indecisive[lane].kind == BASIN_NO_FIXED_POINT
                                   ? NAN
                                   : view.posteriors.entropy[lane];
    return BASIN_OK;
}

typedef struct event {
    int kind;
    double quality, entropy;
    basin_eigenvalue eigenvalue;
} event;

static event event_of_onset(basin_onset onset, int kind, int kind_if_always) {
    if (isnan(onset.holds_at))
        return (event){BASIN_UNEQUIVOCAL_NEVER_REACHED, NAN, NAN, {NAN, NAN}};
    if (isnan(onset.fails_at))
        return (event){kind_if_always, NAN, onset.entropy, {NAN, NAN}};
    return (event){kind, onset.holds_at, onset.entropy, {NAN, NAN}};
}

static basin_status record_lane(const basin_decoder_map *map, const search_results *found,
                                size_t lane, basin_rows *table, basin_error *error) {
    const basin_channel *channel = &map->system->channel;
    const basin_bifurcation *indecisive = &found->indecisive[lane];
    event events[] = {
        {indecisive->kind, indecisive->parameter, found->entropy[lane], indecisive->eigenvalue},
        event_of_onset(found->stable[lane], BASIN_UNEQUIVOCAL_STABLE,
                       BASIN_UNEQUIVOCAL_ALWAYS_STABLE),
        event_of_onset(found->reached[lane], BASIN_UNEQUIVOCAL_REACHED,
                       BASIN_UNEQUIVOCAL_ALWAYS_REACHED)};
    size_t count = BASIN_COUNT(events) - (events[1].kind == BASIN_UNEQUIVOCAL_NEVER_REACHED);
    for (const event *at = events; at < events + count; at++) {
        double value =
            isnan(at->quality)
                ? NAN
                : basin_channel_value(channel, channel->unit, basin_quality_to_level(at->quality));
        basin_cell row[] = {{.real = value},
                            {.integer = (int64_t)map->order.frame[lane]},
                            {.integer = at->kind},
                            {.real = at->eigenvalue.real},
                            {.real = at->eigenvalue.imaginary},
                            {.real = at->entropy}};
        BASIN_TRY(basin_rows_append(table, row, 1, error));
    }
    return BASIN_OK;
}

basin_status basin_orbits_search(basin_decoder_map *map, const basin_item *items, size_t count,
                                 basin_error *error) {
    const basin_orbits_config *config = map->system->config;
    basin_settler settler;
    BASIN_TRY(basin_settler_open(map, config->orbit.transient + config->orbit.iterations, &settler,
                                 error));
    search_results found = {0};
    basin_status status = follow_indecisive(&settler, &found, error);
    if (status == BASIN_OK)
        status =
            basin_unequivocal_find(&settler, config->cleanest, found.stable, found.reached, error);
    basin_settler_close(&settler);
    for (size_t lane = 0; status == BASIN_OK && lane < count; lane++)
        status = record_lane(map, &found, lane,
                             &items[lane].unit->result->records[BASIN_BIFURCATIONS_TABLE], error);
    return status;
}
