/* The error events known at the start of a stage, in classes of one size and label. */
#ifndef BASIN_STUDIES_FLOOR_CATALOG_H
#define BASIN_STUDIES_FLOOR_CATALOG_H

#include "studies/floor/trials.h"

/* A tilt on part of an event is valid too, so a support may be cut off here. */
#define BASIN_MAX_SUPPORT 512

typedef struct basin_event_class {
    unsigned size, label;
    unsigned sent; /* positions on the channel that carry an event: its support */
    size_t count;
    uint32_t *supports; /* [count][sent] */
    uint32_t *events;   /* [count]: indices into those offered, and then those found */
    size_t once, twice; /* events with so many sightings */

    /* Sums over its lines: of the chance to cross the boundary, and of that times the statistic. */
    double lines, chance, chance_statistic;
    /* The same over the failures that recent importance sampling put down to it. */
    double mass, mass_statistic;
    double listed_mass, new_mass; /* of recent failures that ended in a known or in a new member */
} basin_event_class;

/* Start from {0}. */
typedef struct basin_catalog {
    const basin_code *code;
    const basin_direction *directions; /* with a modem: which bits share a point */
    const basin_event_list *offered;   /* borrowed */
    basin_event_list found;            /* by earlier items, and not among those offered */
    basin_event_class *classes;        /* by rising size, label and support */
    size_t count, capacity;
    uint32_t *carrier_start, *carriers; /* for each bit of the word, the positions that send it */
} basin_catalog;

/* `records` are those of the earlier stages; masses count from `first_recent_item` on. */
basin_status basin_catalog_build(const basin_trials *trials, const basin_event_list *offered,
                                 const basin_rows *records, uint64_t first_recent_item,
                                 basin_catalog *catalog, basin_error *error);
void basin_catalog_free(basin_catalog *catalog);

/* The positions that send these code bits, but only one in each point of a modem. */
size_t basin_catalog_support(const basin_catalog *catalog, const uint32_t *bits, size_t size,
                             uint32_t support[BASIN_MAX_SUPPORT]);

bool basin_catalog_lists(const basin_catalog *catalog, const basin_event_bits *pattern);

/* The class that the pattern belongs in, or NULL if there is none yet. */
const basin_event_class *basin_catalog_class_of(const basin_catalog *catalog,
                                                const basin_event_bits *pattern);

void basin_catalog_event(const basin_catalog *catalog, const basin_event_class *kind, size_t member,
                         basin_event_bits *pattern);

/*
 * The events that the searches missed (by Chao's estimate) and that sampling does not come upon by
 * itself, for each listed one.
 */
double basin_class_missing_share(const basin_event_class *kind);

#endif
