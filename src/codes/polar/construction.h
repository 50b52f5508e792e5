/* A construction ranks the positions of u by their reliability. */
#ifndef BASIN_CODES_POLAR_CONSTRUCTION_H
#define BASIN_CODES_POLAR_CONSTRUCTION_H

#include "codes/polar/polar.h"

/* Resolves to "nr", {design_ebn0_db: X} or {path: FILE}. */
basin_status basin_polar_construction_convert(const basin_value *raw, basin_value **typed,
                                              basin_error *error);

/* Fills [N] `order`, least reliable first, and the code's `construction`. */
basin_status basin_polar_rank(const basin_value *settings, basin_polar_code *code, uint32_t *order,
                              basin_error *error);

#endif
