/* The error events that a code's structure suggests, found once for all threads and points. */
#ifndef BASIN_STUDIES_FLOOR_OFFERED_H
#define BASIN_STUDIES_FLOOR_OFFERED_H

#include <pthread.h>

#include "codes/event_list.h"
#include "studies/common/unit_loop.h"

typedef struct basin_offered_events {
    pthread_mutex_t lock;
    bool is_ready;
    basin_event_list events;
} basin_offered_events;

/* Searches if nobody has yet. Afterwards `offered->events` is only read. */
basin_status basin_offered_events_find(const basin_system *system, const basin_unit_work *unit_work,
                                       basin_offered_events *offered, basin_error *error);

#endif
