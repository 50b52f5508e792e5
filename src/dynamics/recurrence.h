/*
 * The geometry of one orbit, from its states alone: whether it repeats, and whether it keeps
 * going round. It needs no derivative, so it also holds where a map has kinks and jumps.
 */
#ifndef BASIN_DYNAMICS_RECURRENCE_H
#define BASIN_DYNAMICS_RECURRENCE_H

#include <stdbool.h>
#include <stddef.h>

/* Each state is compared with an earlier one, the anchor. Start from {0}. */
typedef struct basin_recurrence {
    size_t period;            /* 0 while the orbit has not come back to the anchor */
    size_t lag;               /* steps since the anchor */
    double nearest, farthest; /* distances from the anchor so far */
    bool has_returned;        /* went away from some anchor and came back most of the way */
} basin_recurrence;

/* Call when the anchor has been moved to the present state. */
void basin_recurrence_anchor(basin_recurrence *recurrence);

/* Takes the next state's distance from the anchor. True: move the anchor to that state. */
bool basin_recurrence_add(basin_recurrence *recurrence, double distance, double tolerance);

#endif
