#include "studies/density/columns.h"

#include <math.h>

#include "studies/density/root.h"
#include "studies/density/threshold.h"

const char *const basin_method_names[] = {"exact", "1", "2", "3", "4", NULL};

void basin_threshold_cells(const basin_channel *channel, double rate, double level,
                           basin_cell cells[BASIN_THRESHOLD_CELLS]) {
    basin_channel rated = *channel;
    if (isnan(rated.rate))
        rated.rate = rate;
    for (basin_channel_unit unit = 0; unit < BASIN_UNIT_COUNT; unit++)
        cells[unit].real = basin_channel_value(&rated, unit, level);
    cells[BASIN_RATE_CELL].real = rate;
}

typedef struct capacity_search {
    const basin_channel *channel;
    double rate;
} capacity_search;

static basin_status spare_capacity(void *context, double quality, double *spare,
                                   basin_error *error) {
    (void)error;
    const capacity_search *search = context;
    *spare = basin_capacity(search->channel, basin_level_of_quality(search->channel, quality)) -
             search->rate;
    return BASIN_OK;
}

basin_status basin_margin_cells(const basin_ensemble *ensemble, const basin_channel *channel,
                                double level, const basin_unit_work *unit_work,
                                basin_cell cells[BASIN_MARGIN_CELLS], basin_error *error) {
    for (size_t i = 0; i < BASIN_MARGIN_CELLS; i++)
        cells[i].real = NAN;
    if (isnan(level))
        return BASIN_OK;
    BASIN_TRY(basin_stability_level(ensemble, channel, unit_work,
                                    &cells[BASIN_STABILITY_LIMIT_CELL].real, error));
    capacity_search search = {channel, ensemble->rate};
    double shannon_limit;
    BASIN_TRY(basin_find_root((basin_equation){spare_capacity, &search}, BASIN_WORST_QUALITY,
                              BASIN_BEST_QUALITY, 1e-10, &shannon_limit, error));
    cells[BASIN_GAP_CELL].real = basin_capacity(channel, level) - ensemble->rate;
    cells[BASIN_GAP_DB_CELL].real =
        basin_channel_value(channel, BASIN_UNIT_SNR_DB, level) - shannon_limit;
    cells[BASIN_LAMBDA2_LIMIT_CELL].real =
        basin_lambda2_limit(ensemble, basin_bhattacharyya(channel, level));
    return BASIN_OK;
}
