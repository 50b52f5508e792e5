/* Columns that the tables of several studies share, and the cells for them. */
#ifndef BASIN_STUDIES_DENSITY_COLUMNS_H
#define BASIN_STUDIES_DENSITY_COLUMNS_H

#include "base/table.h"
#include "channel/channel.h"
#include "studies/common/unit_loop.h"

/* clang-format off */
#define BASIN_METHOD_COLUMN                                                                        \
    {"method", BASIN_CELL_LABEL, .labels = basin_method_names,                                     \
     .help = "Exact density evolution, or one of the four approximations of Roumy et al."}

#define BASIN_THRESHOLD_COLUMNS                                                                    \
    {"ebn0_db", BASIN_CELL_REAL, "dB", "The threshold as Eb/N0.", .optional = true},               \
    {"esn0_db", BASIN_CELL_REAL, "dB", "The threshold as Es/N0.", .optional = true},               \
    {"snr_db", BASIN_CELL_REAL, "dB", "The threshold as 1 / sigma^2.", .optional = true},          \
    {"sigma", BASIN_CELL_REAL, .optional = true,                                                   \
     .help = "The threshold as the noise's standard deviation."},                                  \
    {"p", BASIN_CELL_REAL, .optional = true,                                                       \
     .help = "The threshold as the probability of a flip or erasure."},                            \
    {"rate", BASIN_CELL_REAL, .help = "Information bits per symbol sent."}

#define BASIN_MARGIN_COLUMNS                                                                       \
    {"gap", BASIN_CELL_REAL, "bit", "Capacity at the threshold, less the rate."},                  \
    {"gap_db", BASIN_CELL_REAL, "dB", .optional = true,                                            \
     .help = "Distance from the channel whose capacity is the rate."},                             \
    {"lambda2_limit", BASIN_CELL_REAL,                                                             \
     .help = "At the threshold, zero error is stable while lambda_2 is below this."},              \
    {"stability_limit", BASIN_CELL_REAL, .optional = true,                                         \
     .help = "The sigma or p beyond which zero error is unstable."}
/* clang-format on */

enum {
    BASIN_RATE_CELL = BASIN_UNIT_COUNT,
    BASIN_THRESHOLD_CELLS
};

enum {
    BASIN_GAP_CELL,
    BASIN_GAP_DB_CELL,
    BASIN_LAMBDA2_LIMIT_CELL,
    BASIN_STABILITY_LIMIT_CELL,
    BASIN_MARGIN_CELLS
};

extern const char *const basin_method_names[];

/* In both, `level` may be NaN. Eb/N0 uses the channel's rate where it has one. */
void basin_threshold_cells(const basin_channel *channel, double rate, double level,
                           basin_cell cells[BASIN_THRESHOLD_CELLS]);
basin_status basin_margin_cells(const basin_ensemble *ensemble, const basin_channel *channel,
                                double level, const basin_unit_work *unit_work,
                                basin_cell cells[BASIN_MARGIN_CELLS], basin_error *error);

#endif
