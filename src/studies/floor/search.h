/* Finds error events, and how far each class lies from failing, through the decoder alone. */
#ifndef BASIN_STUDIES_FLOOR_SEARCH_H
#define BASIN_STUDIES_FLOOR_SEARCH_H

#include "studies/floor/catalog.h"

/*
 * Forces one bit wrong against weak, uneven evidence for all others, and records the light patterns
 * that the decoder ends in. The bits are `first` and those after it, or random if `first` < 0.
 */
basin_status basin_search_impulses(basin_trials *trials, const basin_catalog *catalog,
                                   int64_t first, size_t count, basin_error *error);

/*
 * A line is a frame's noise, with a growing tilt on one event's bits. Bisection finds where on it
 * the decoder starts to fail. Runs a few on each class that has had too few, and records them.
 */
basin_status basin_search_lines(basin_trials *trials, const basin_catalog *catalog,
                                basin_error *error);

#endif
