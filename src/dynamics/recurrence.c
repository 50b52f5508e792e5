#include "dynamics/recurrence.h"

#include <math.h>

/*
 * An orbit that spirals into a fixed point passes close to the anchor after each turn. A true
 * period comes back far closer than any shorter lag does.
 */
#define PERIOD_CONTRAST 1e-3
#define RETURN_SHARE 0.25

void basin_recurrence_anchor(basin_recurrence *recurrence) {
    recurrence->lag = 0;
    recurrence->nearest = INFINITY;
    recurrence->farthest = 0;
}

bool basin_recurrence_add(basin_recurrence *recurrence, double distance, double tolerance) {
    recurrence->lag++;
    bool is_back = distance <= tolerance;
    bool is_due = recurrence->lag == recurrence->period;
    /* A period must hold at every turn, and gives way to a shorter one that the orbit settles on.
     */
    if (is_back && (is_due || distance <= PERIOD_CONTRAST * recurrence->nearest)) {
        recurrence->period = recurrence->lag;
        return true;
    }
    if (is_due)
        recurrence->period = 0;
    recurrence->has_returned |= distance < RETURN_SHARE * recurrence->farthest;
    recurrence->nearest = fmin(recurrence->nearest, distance);
    recurrence->farthest = fmax(recurrence->farthest, distance);
    return false;
}
