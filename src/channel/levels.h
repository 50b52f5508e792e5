/* A channel value in every unit side by side, since confusing them is a common mistake. */
#ifndef BASIN_CHANNEL_LEVELS_H
#define BASIN_CHANNEL_LEVELS_H

#include "base/table.h"
#include "channel/channel.h"

#define BASIN_LEVEL_COLUMNS 6

extern const basin_table_layout basin_levels_table;

/* `value` is in the channel's unit. What does not apply is NaN. */
void basin_level_cells(const basin_channel *channel, double value,
                       basin_cell row[BASIN_LEVEL_COLUMNS]);

#endif
