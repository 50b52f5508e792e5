/*
 * The qualities from which the unequivocal fixed point is stable, and is reached from the origin.
 * Its messages often sit at the limit, where the Jacobian is zero, so both are found by iterating.
 */
#ifndef BASIN_STUDIES_ORBITS_UNEQUIVOCAL_H
#define BASIN_STUDIES_ORBITS_UNEQUIVOCAL_H

#include "studies/orbits/settle.h"

#define BASIN_CLEANEST_QUALITY 60.0 /* no search goes further */

/* Something holds at one quality and fails just below it. Either is NaN if there is none. */
typedef struct basin_onset {
    double fails_at, holds_at;
    double entropy; /* where it holds */
} basin_onset;

/* For the map's frames. The search goes up and down from the quality `start` as far as it must. */
basin_status basin_unequivocal_find(basin_settler *settler, double start, basin_onset *stable,
                                    basin_onset *reached, basin_error *error);

#endif
