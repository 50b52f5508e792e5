#ifndef BASIN_CODES_POLAR_LIGHTEST_WORDS_H
#define BASIN_CODES_POLAR_LIGHTEST_WORDS_H

#include "codes/polar/polar.h"

/* The least weight of a row of G at a message position. No codeword is lighter. */
size_t basin_polar_least_row_weight(const basin_polar_code *code);

/*
 * The family's `likely_events`: the bits sent of every codeword of that weight, whatever its CRC.
 * Lists none where they are too many or too heavy.
 */
basin_status basin_polar_likely_events(const basin_code *code, basin_poll *poll,
                                       const void *context, struct basin_event_list *events,
                                       basin_error *error);

#endif
