/* One polar code block of 5G NR's uplink control information: CRC, code and rate matching. */
#ifndef BASIN_CODES_POLAR_NR_UPLINK_H
#define BASIN_CODES_POLAR_NR_UPLINK_H

#include "codes/polar/polar.h"

/* Refuses sizes that have no such block, or sets the code's sizes and CRC. */
basin_status basin_nr_uplink_measure(const basin_value *settings, basin_polar_code *code,
                                     basin_error *error);

/* Then marks the roles of the bits of u that are not frozen, and lists the bits sent. */
basin_status basin_nr_uplink_lay_out(basin_polar_code *code, basin_error *error);

#endif
