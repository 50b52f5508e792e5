/* Importance sampling from the mixture: the part of the FER that lies near the known events. */
#ifndef BASIN_STUDIES_FLOOR_IMPORTANCE_H
#define BASIN_STUDIES_FLOOR_IMPORTANCE_H

#include "studies/floor/mixture.h"

/*
 * Decodes `samples` frames, a multiple of BASIN_MAX_TRIALS, and fills the mixture's columns of a
 * row of `items`. Records what each class accounts for, and the events behind `examined` failures
 * that are picked by weight.
 */
basin_status basin_importance_sample(basin_trials *trials, const basin_catalog *catalog,
                                     basin_mixture *mixture, size_t samples, size_t examined,
                                     basin_cell *item, basin_error *error);

#endif
