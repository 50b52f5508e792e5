#include "channel/levels.h"

static const basin_column columns[BASIN_LEVEL_COLUMNS] = {
    {"ebn0_db", BASIN_CELL_REAL, "dB", "Energy per information bit over N0."},
    {"esn0_db", BASIN_CELL_REAL, "dB", "Energy per symbol, real or complex, over N0."},
    {"sigma", BASIN_CELL_REAL, .help = "Standard deviation of the noise in each real dimension."},
    {"bits_per_symbol", BASIN_CELL_INTEGER, .help = "Code bits in a symbol."},
    {"information_per_symbol", BASIN_CELL_REAL, "bit",
     "Information bits in a symbol: Es/N0 over Eb/N0."},
    {"dimensions", BASIN_CELL_INTEGER, .help = "1 for a real symbol, 2 for a complex one."}};

const basin_table_layout basin_levels_table = {"levels", "Each point's noise in every unit.", 0,
                                               columns, BASIN_LEVEL_COLUMNS};

void basin_level_cells(const basin_channel *channel, double value,
                       basin_cell row[BASIN_LEVEL_COLUMNS]) {
    static const basin_channel_unit units[] = {BASIN_UNIT_EBN0_DB, BASIN_UNIT_ESN0_DB,
                                               BASIN_UNIT_SIGMA};
    double level = basin_channel_level(channel, channel->unit, value);
    for (size_t i = 0; i < BASIN_COUNT(units); i++)
        row[i].real =
            units[i] == channel->unit ? value : basin_channel_value(channel, units[i], level);
    row[3].integer = (int64_t)channel->bits_per_symbol;
    row[4].real = channel->rate;
    row[5].integer = (int64_t)channel->dimensions;
}
