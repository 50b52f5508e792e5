/* The parts of the density study. */
#ifndef BASIN_STUDIES_DENSITY_DENSITY_H
#define BASIN_STUDIES_DENSITY_DENSITY_H

#include "studies/density/threshold.h"

enum {
    BASIN_DENSITY_THRESHOLD,
    BASIN_DENSITY_OUTCOME,
    BASIN_DENSITY_EVOLUTION,
    BASIN_DENSITY_MAP,
    BASIN_DENSITY_FIXED_POINTS,
    BASIN_DENSITY_TABLE_COUNT
};

extern const basin_table_layout *const basin_density_tables[BASIN_DENSITY_TABLE_COUNT];

/* Records a map, whose level is set, and its fixed points. */
basin_status basin_record_map(basin_entropy_map *map, const basin_unit_work *unit_work,
                              basin_error *error);

#endif
