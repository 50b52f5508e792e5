#include "studies/orbits/settle.h"

#include <stdlib.h>

#include "base/memory.h"
#include "dynamics/linear.h"

/* Chaos dips to a low entropy now and then; an orbit that stays this long has arrived. */
#define ARRIVAL_ITERATIONS 50
#define ARRAYS 3

double basin_settler_bytes_per_lane(size_t dimension) {
    return (double)dimension * ARRAYS * sizeof(double);
}

basin_status basin_settler_open(basin_decoder_map *map, size_t budget, basin_settler *settler,
                                basin_error *error) {
    size_t size = basin_size_product(map->lane_map.dimension, map->lane_map.lanes);
    *settler = (basin_settler){.map = map,
                               .budget = budget,
                               .state = basin_allocate_aligned(size, sizeof(double)),
                               .previous = basin_allocate_aligned(size, sizeof(double)),
                               .final_state = basin_allocate_aligned(size, sizeof(double))};
    if (settler->state && settler->previous && settler->final_state)
        return BASIN_OK;
    basin_settler_close(settler);
    return BASIN_NO_MEMORY(error);
}

void basin_settler_close(basin_settler *settler) {
    free(settler->state);
    free(settler->previous);
    free(settler->final_state);
    *settler = (basin_settler){0};
}

static void begin(basin_settler *settler, const double *qualities, const double *start) {
    basin_lane_map *lane_map = &settler->map->lane_map;
    if (start) {
        lane_map->place(lane_map, qualities, start);
    } else {
        double levels[BASIN_MAX_LANES] = {0};
        for (size_t lane = 0; lane < settler->map->order.count; lane++)
            levels[lane] = basin_quality_to_level(qualities[lane]);
        basin_decoder_map_start(settler->map, levels);
    }
    lane_map->get_state(lane_map, settler->state);
    settler->unequivocal = 0;
}

static basin_status advance(basin_settler *settler, basin_decoder_view *view, basin_error *error) {
    basin_lane_map *lane_map = &settler->map->lane_map;
    BASIN_TRY(lane_map->step(lane_map, NULL, 0, error));
    double *previous = settler->state;
    settler->state = settler->previous;
    settler->previous = previous;
    lane_map->get_state(lane_map, settler->state);
    basin_decoder_map_view(settler->map, view);
    return BASIN_OK;
}

static bool is_at_rest(const basin_settler *settler, size_t lane) {
    const basin_lane_map *map = &settler->map->lane_map;
    return basin_distance(settler->state + lane, settler->previous + lane, map->dimension,
                          map->lanes) <= basin_recurrence_tolerance(map);
}

basin_status basin_settle(basin_settler *settler, basin_slice lanes, const double *qualities,
                          const double *start, basin_error *error) {
    const basin_lane_map *map = &settler->map->lane_map;
    size_t stay[BASIN_MAX_LANES] = {0}; /* iterations in a row that were unequivocal */
    size_t long_stay = start ? settler->budget : ARRIVAL_ITERATIONS;
    begin(settler, qualities, start);
    for (size_t iteration = 1; lanes; iteration++) {
        basin_decoder_view view;
        BASIN_TRY(advance(settler, &view, error));
        for (size_t lane = 0; lane < map->lanes; lane++) {
            basin_slice bit = basin_lane_bit(lane);
            if (!(lanes & bit))
                continue;
            stay[lane] = basin_is_unequivocal(&view, lane) ? stay[lane] + 1 : 0;
            bool is_out = !stay[lane] && (start || iteration >= settler->budget);
            if (!is_out && stay[lane] < long_stay && !is_at_rest(settler, lane))
                continue;
            lanes &= (basin_slice)~bit;
            settler->unequivocal |= stay[lane] ? bit : 0;
            settler->entropy[lane] = view.posteriors.entropy[lane];
            basin_copy_strided(settler->final_state + lane, map->lanes, settler->state + lane,
                               map->lanes, map->dimension);
        }
    }
    return BASIN_OK;
}
