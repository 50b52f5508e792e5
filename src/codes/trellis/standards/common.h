/* What the turbo codes of the standards share. */
#ifndef BASIN_CODES_TRELLIS_STANDARDS_COMMON_H
#define BASIN_CODES_TRELLIS_STANDARDS_COMMON_H

#include "codes/interleaver/standard.h"
#include "codes/trellis/builder.h"

/* The register of UMTS, LTE and CDMA2000: (1 + D + D^3) / (1 + D^2 + D^3). */
extern const basin_generator basin_3gpp_generator;

/* Fills the permutation, or refuses `code.k` and names the nearest lengths that work. */
basin_status basin_standard_interleave(basin_trellis_code *code, const basin_value *settings,
                                       const basin_standard_interleaver *interleaver,
                                       basin_error *error);

/* Whether `code.rate` is 1 / `denominator`, or that to three digits, as 0.333 is. */
bool basin_rate_is(const basin_value *settings, unsigned denominator);

/* k / `code.rate`, to the nearest bit. */
size_t basin_bits_at_rate(const basin_value *settings);

/*
 * A code of fixed rates. Each bit sent is a letter and a digit: a or b for the encoder, then 0 for
 * its input or the number of a forward polynomial, from 1.
 */
typedef struct basin_rate_plan {
    unsigned denominator;
    unsigned forward_count;
    const char *steps[2]; /* even and odd */
} basin_rate_plan;

/* Picks among plans that end with a zero denominator, or refuses `code.rate`. */
basin_status basin_choose_rate_plan(const basin_value *settings, const basin_rate_plan *plans,
                                    const basin_rate_plan **plan, basin_error *error);

/* Sends steps 0 to `steps` - 1. */
void basin_send_planned(basin_trellis_code *code, const basin_rate_plan *plan, size_t steps);

#endif
