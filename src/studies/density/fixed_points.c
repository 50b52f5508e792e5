/* A one-dimensional map as a table, and the points where it crosses the diagonal. */
#include <math.h>

#include "studies/density/density.h"
#include "studies/density/root.h"

#define ROUNDING 1e-11
#define SLOPE_STEP 1e-5

static basin_status displacement(void *map, double entropy, double *moved, basin_error *error) {
    BASIN_TRY(basin_map_apply(map, entropy, moved, error));
    *moved -= entropy;
    return BASIN_OK;
}

static basin_status record_fixed_point(basin_entropy_map *map, double entropy,
                                       const basin_unit_work *unit_work, basin_error *error) {
    double low = fmax(entropy - SLOPE_STEP, 0), high = fmin(entropy + SLOPE_STEP, 1);
    double from_low, from_high;
    BASIN_TRY(basin_map_apply(map, low, &from_low, error));
    BASIN_TRY(basin_map_apply(map, high, &from_high, error));
    double slope = (from_high - from_low) / (high - low);
    basin_cell row[] = {
        {.integer = map->method}, {.real = 1 - entropy}, {.real = slope}, {.integer = slope < 1}};
    return basin_unit_work_record(unit_work, BASIN_DENSITY_FIXED_POINTS, row, error);
}

basin_status basin_record_map(basin_entropy_map *map, const basin_unit_work *unit_work,
                              basin_error *error) {
    double moved_before = 0;
    for (size_t i = 0; i <= BASIN_MAP_SAMPLES; i++) {
        double entropy = basin_map_sample(i), fixed = NAN;
        basin_messages to_bits;
        BASIN_TRY(basin_unit_work_poll(unit_work, error));
        BASIN_TRY(basin_map_checks(map, entropy, &to_bits, error));
        double next = basin_map_bits(map, to_bits);
        basin_cell row[] = {{.integer = map->method},
                            {.real = 1 - entropy},
                            {.real = 1 - to_bits.entropy},
                            {.real = 1 - next}};
        BASIN_TRY(basin_unit_work_record(unit_work, BASIN_DENSITY_MAP, row, error));

        double moved = fabs(next - entropy) > ROUNDING ? next - entropy : 0;
        if (moved == 0)
            fixed = entropy;
        else if (moved * moved_before < 0)
            BASIN_TRY(basin_find_root((basin_equation){displacement, map}, entropy,
                                      basin_map_sample(i - 1), ROUNDING, &fixed, error));
        if (!isnan(fixed))
            BASIN_TRY(record_fixed_point(map, fixed, unit_work, error));
        moved_before = moved;
    }
    return BASIN_OK;
}
