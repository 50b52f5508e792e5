#include "studies/orbits/decoder_map.h"

#include <string.h>

#include "base/elementary.h"

/* Decoders that cap their soft outputs, as Chase's does, end on the message well above 0. */
#define CORRECT_ENTROPY 0.5

double basin_quality_from_level(double level) {
    return -20 / BASIN_LN10 * basin_log(level);
}

double basin_quality_to_level(double quality) {
    return basin_exp(-quality * (BASIN_LN10 / 20));
}

static void place(basin_lane_map *lane_map, const double *qualities, const double *state) {
    basin_decoder_map *map = (basin_decoder_map *)lane_map;
    basin_decoder *decoder = map->simulator.decoder;
    basin_refill changed = {0};
    for (size_t lane = 0; lane < map->order.count; lane++) {
        double level = basin_quality_to_level(qualities[lane]);
        if (level == map->order.level[lane])
            continue;
        map->order.level[lane] = level;
        changed.lanes |= basin_lane_bit(lane);
        changed.source[lane] = (uint8_t)lane;
    }
    if (changed.lanes)
        basin_simulator_load(&map->simulator,
                             basin_source_make(map->simulator.source, &map->order, decoder),
                             &changed);
    decoder->methods->set_state(decoder, state, basin_refill_all(decoder->lanes).lanes);
}

static void get_state(basin_lane_map *lane_map, double *state) {
    basin_decoder *decoder = ((basin_decoder_map *)lane_map)->simulator.decoder;
    decoder->methods->get_state(decoder, state);
}

static basin_status poll(const basin_lane_map *lane_map, basin_error *error) {
    return basin_item_queue_check(((const basin_decoder_map *)lane_map)->queue, error);
}

static basin_status step(basin_lane_map *lane_map, double *tangents, size_t count,
                         basin_error *error) {
    basin_decoder_map *map = (basin_decoder_map *)lane_map;
    basin_decoder *decoder = map->simulator.decoder;
    BASIN_TRY(poll(lane_map, error));
    map->steps++;
    if (count)
        return decoder->methods->step_tangents(decoder, tangents, count, &map->limited, error);
    decoder->methods->step(decoder);
    return BASIN_OK;
}

basin_status basin_decoder_map_open(const basin_system *system, basin_isa isa,
                                    const basin_item_queue *queue, basin_decoder_map *map,
                                    basin_error *error) {
    *map = (basin_decoder_map){.system = system, .queue = queue};
    BASIN_TRY(basin_simulator_open(system, isa, &map->simulator, error));
    map->lane_map = (basin_lane_map){.dimension = map->simulator.decoder->state_size,
                                     .lanes = map->simulator.decoder->lanes,
                                     .precision = system->decoder.precision,
                                     .place = place,
                                     .get_state = get_state,
                                     .step = step,
                                     .poll = poll};
    return BASIN_OK;
}

void basin_decoder_map_close(basin_decoder_map *map) {
    basin_simulator_close(&map->simulator);
}

void basin_decoder_map_start(basin_decoder_map *map, const double *levels) {
    memcpy(map->order.level, levels, map->order.count * sizeof *levels);
    basin_simulator_start(&map->simulator, &map->order);
}

void basin_decoder_map_view(basin_decoder_map *map, basin_decoder_view *view) {
    basin_simulator_observe(&map->simulator, &view->posteriors);
    basin_simulator_count_errors(&map->simulator, view->bit_errors);
}

bool basin_is_unequivocal(const basin_decoder_view *view, size_t lane) {
    return view->posteriors.entropy[lane] <
           (view->bit_errors[lane] ? BASIN_CONFIDENT_ENTROPY : CORRECT_ENTROPY);
}
