/*
 * Annealing: sequential Monte Carlo on the set of draws that fail. It needs no knowledge of the
 * code and is right in the waterfall, but can lose events that are rare where it starts.
 */
#ifndef BASIN_STUDIES_FLOOR_ANNEALING_H
#define BASIN_STUDIES_FLOOR_ANNEALING_H

#include "studies/floor/mixture.h"

/* A widening of the noise at which about a tenth of the frames fail. */
basin_status basin_annealing_find_start(basin_trials *trials, double *widening, basin_error *error);

/*
 * One run from `widening` down to the job's noise, which fills the annealing columns of a row of
 * `items` and records new events. Each unit of `effort` doubles its work. It ends with nothing once
 * its estimate falls below `negligible`.
 */
basin_status basin_anneal(basin_trials *trials, const basin_catalog *catalog,
                          basin_mixture *mixture, double widening, unsigned effort,
                          double negligible, basin_cell *item, basin_error *error);

#endif
