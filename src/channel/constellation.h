/*
 * The points that a modulation's labels pick. In a label the first bit sent is the highest. Those
 * made here have a mean symbol energy of 1.
 */
#ifndef BASIN_CHANNEL_CONSTELLATION_H
#define BASIN_CHANNEL_CONSTELLATION_H

#include "base/value.h"
#include "channel/mapping.h"

/* Gray PAM, as in 3GPP TS 38.211, for a symbol that is made of `parts` such levels. */
void basin_constellation_pam(unsigned bits, unsigned parts, basin_mapping *mapping);

/* The label i XOR (i >> 1) is at the angle 2 pi i / 2^bits. */
void basin_constellation_psk(unsigned bits, basin_mapping *mapping);

/* The APSK of DVB-S2, of 4 or 5 bits. `ratios` are the radii of the outer rings over the inner. */
void basin_constellation_apsk(unsigned bits, const double ratios[2], basin_mapping *mapping);

/* The ratios that DVB-S2 uses near this code rate; or, far from all its rates, at the lowest. */
const double *basin_apsk_ratios(unsigned bits, double code_rate);

/* A line for each label in order, with x, or x and y. The points are not scaled. */
basin_status basin_constellation_read(const basin_file *file, basin_mapping *mapping,
                                      basin_error *error);

#endif
