/* The light error events of a parallel concatenation, through its actual interleaver. */
#ifndef BASIN_STUDIES_BOUND_EVENTS_H
#define BASIN_STUDIES_BOUND_EVENTS_H

#include "studies/bound/side.h"
#include "studies/common/unit_loop.h"

#define BASIN_MAX_EVENTS 1000000

/*
 * A difference of two messages that is not the sum of two with separate detours in both trellises.
 * Such a sum adds nothing to a union bound: to prefer it, a decoder must prefer one of its parts.
 */
typedef struct basin_error_event {
    uint32_t bits[BASIN_MAX_EVENT_WEIGHT];
    unsigned weight;   /* message bits that differ */
    unsigned distance; /* symbols sent that differ */
} basin_error_event;

typedef struct basin_error_events {
    basin_error_event *items; /* by rising distance, then weight */
    size_t count, capacity;
    unsigned max_distance; /* none up to this is missing, within the weight asked for */
} basin_error_events;

/*
 * With `max_distance` 0, raises it until the events found are many, or the search is slow.
 * Tail-biting paths that never meet state 0 are left out. `unit_work` may be NULL. Free `items`.
 */
basin_status basin_find_events(const basin_side sides[2], unsigned max_weight,
                               unsigned max_distance, const basin_unit_work *unit_work,
                               basin_error_events *events, basin_error *error);

#endif
