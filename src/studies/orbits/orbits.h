/* The study orbits: chosen noise realizations, followed across the channel values. */
#ifndef BASIN_STUDIES_ORBITS_ORBITS_H
#define BASIN_STUDIES_ORBITS_ORBITS_H

#include <basin/dynamics.h>

#include "studies/common/item_queue.h"
#include "studies/orbits/decoder_map.h"

typedef struct basin_orbits_config {
    const basin_value *frames; /* an item is a position in this list */
    basin_orbit_settings orbit;
    size_t samples;            /* at most orbit.iterations */
    double noisiest, cleanest; /* qualities at the ends of the job's range */
} basin_orbits_config;

enum {
    BASIN_ORBITS_TABLE,
    BASIN_BIFURCATIONS_TABLE,
    BASIN_SPECTRUM_TABLE,
    BASIN_SAMPLES_TABLE,
    BASIN_ORBITS_TABLE_COUNT
};

extern const basin_table_layout *const basin_orbits_tables[BASIN_ORBITS_TABLE_COUNT];

/* The column `attractor`: those of basin_attractor, its fixed point being the indecisive one. */
enum {
    BASIN_ATTRACTOR_UNEQUIVOCAL = BASIN_ATTRACTOR_INFINITY + 1
};

/* The column `kind`: those of basin_bifurcation_kind, and then these. */
enum {
    BASIN_UNEQUIVOCAL_STABLE = BASIN_NO_FIXED_POINT + 1,
    BASIN_UNEQUIVOCAL_REACHED,
    BASIN_UNEQUIVOCAL_ALWAYS_STABLE,
    BASIN_UNEQUIVOCAL_ALWAYS_REACHED,
    BASIN_UNEQUIVOCAL_NEVER_REACHED
};

/*
 * Both take one item to a lane, of points and of the search respectively, and append each item's
 * records to its unit. `map` must have the items' frames.
 */
basin_status basin_orbits_follow(basin_decoder_map *map, const basin_item *items, size_t count,
                                 basin_error *error);
basin_status basin_orbits_search(basin_decoder_map *map, const basin_item *items, size_t count,
                                 basin_error *error);

double basin_orbits_search_bytes_per_lane(size_t dimension);

#endif
