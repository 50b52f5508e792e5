/* Elementary functions of vectors, good to a few units in the last place and the same everywhere.
 */
#ifndef BASIN_BASE_VECTOR_MATH_H
#define BASIN_BASE_VECTOR_MATH_H

#include "base/vector.h"

#ifdef BASIN_REAL_DOUBLE
#define EXP_ARGUMENT_LIMIT 708
#define BY_PRECISION(single, twice) (twice)
#else
#define EXP_ARGUMENT_LIMIT 87
#define BY_PRECISION(single, twice) (single)
#endif

/* Adding this leaves a small number rounded to an integer in the low bits of the mantissa. */
#define ROUNDING_SHIFT ((real)((lane_uint)3 << (MANTISSA_BITS - 1)))
#define LN2_HIGH ((real)0.693147180559945309417)
#define LN2_LOW ((real)BY_PRECISION(-1.904654299957768e-9, 2.3190468138462996e-17))

/* The first `terms` terms of a power series, by Horner's rule. */
VECTOR_INLINE vreal vseries(vreal x, const double *coefficients, int terms) {
    vreal sum = vsplat((real)coefficients[terms - 1]);
#pragma GCC unroll 16
    for (int i = terms - 2; i >= 0; i--)
        sum = vfma(sum, x, vsplat((real)coefficients[i]));
    return sum;
}

/* Exact for magnitudes below 2^(MANTISSA_BITS - 1). AVX2 cannot convert 64-bit lanes. */
VECTOR_INLINE vreal vreal_from_int(vint n) {
#ifdef BASIN_REAL_DOUBLE
    return (vreal)((vint)vsplat(ROUNDING_SHIFT) + n) - ROUNDING_SHIFT;
#else
    return __builtin_convertvector(n, vreal);
#endif
}

/* Arguments are clamped to +-EXP_ARGUMENT_LIMIT, so the result is always a normal number. */
VECTOR_INLINE vreal vexp(vreal x) {
    static const double taylor[] = {1.0,
                                    1.0,
                                    1.0 / 2,
                                    1.0 / 6,
                                    1.0 / 24,
                                    1.0 / 120,
                                    1.0 / 720,
                                    1.0 / 5040,
                                    1.0 / 40320,
                                    1.0 / 362880,
                                    1.0 / 3628800,
                                    1.0 / 39916800,
                                    1.0 / 479001600,
                                    1.0 / 6227020800};
    x = vclamp(x, vsplat(-EXP_ARGUMENT_LIMIT), vsplat(EXP_ARGUMENT_LIMIT));
    vreal shifted = vfma(x, vsplat((real)1.442695040888963407), vsplat(ROUNDING_SHIFT));
    vreal doublings = shifted - ROUNDING_SHIFT;
    vreal rest = vfma(doublings, vsplat(-LN2_LOW), vfma(doublings, vsplat(-LN2_HIGH), x));
    vreal power = vseries(rest, taylor, BY_PRECISION(8, 14));
    return (vreal)((vuint)power + ((vuint)shifted << MANTISSA_BITS));
}

/* ln((1 + s) / (1 - s)) for |s| <= 3 - 2 sqrt(2). */
VECTOR_INLINE vreal vtwice_atanh(vreal s) {
    static const double series[] = {2.0,      2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                                    2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
    return s * vseries(s * s, series, BY_PRECISION(5, 10));
}

/* For positive normal `x`. */
VECTOR_INLINE vreal vlog(vreal x) {
    const vuint one = (vuint)vsplat(1), root_half = (vuint)vsplat((real)0.70710678118654752440);
    vuint biased_exponent = ((vuint)x + (one - root_half)) >> MANTISSA_BITS;
    vreal mantissa = (vreal)((vuint)x - (biased_exponent << MANTISSA_BITS) + one);
    vreal exponent = vreal_from_int((vint)biased_exponent - EXPONENT_BIAS);
    return vfma(exponent, vsplat(LN2_HIGH), vtwice_atanh((mantissa - 1) / (mantissa + 1)));
}

/* ln(1 + x) for x in [0, 1], accurate also where 1 + x would round x away. */
VECTOR_INLINE vreal vlog1p_unit(vreal x) {
    vint halved = x > (real)0.41421356237309504880;
    vreal s = vselect(halved, x - 1, x) / (x + vselect(halved, vsplat(3), vsplat(2)));
    return vtwice_atanh(s) + (vreal)(halved & (vint)vsplat(LN2_HIGH));
}

/* Of the angle 2 pi `turns`, for |turns| below 2^20. */
VECTOR_INLINE void vsincos_turns(vreal turns, vreal *sine, vreal *cosine) {
    static const double sine_series[] = {1.0,
                                         -1.0 / 6,
                                         1.0 / 120,
                                         -1.0 / 5040,
                                         1.0 / 362880,
                                         -1.0 / 39916800,
                                         1.0 / 6227020800,
                                         -1.0 / 1307674368000,
                                         1.0 / 355687428096000};
    static const double cosine_series[] = {1.0,
                                           -1.0 / 2,
                                           1.0 / 24,
                                           -1.0 / 720,
                                           1.0 / 40320,
                                           -1.0 / 3628800,
                                           1.0 / 479001600,
                                           -1.0 / 87178291200,
                                           1.0 / 20922789888000};
    vreal shifted = vfma(turns, vsplat(4), vsplat(ROUNDING_SHIFT));
    vreal angle = vfma(turns, vsplat(4), ROUNDING_SHIFT - shifted) * (real)1.57079632679489661923;
    vreal near_sine = angle * vseries(angle * angle, sine_series, BY_PRECISION(5, 9));
    vreal near_cosine = vseries(angle * angle, cosine_series, BY_PRECISION(5, 9));

    vuint quadrant = (vuint)shifted;
    vint odd = (vint)(quadrant << (REAL_BITS - 1)), below = (vint)(quadrant << (REAL_BITS - 2));
    *sine = vflip(vselect_by_sign(odd, near_cosine, near_sine), below);
    *cosine = vflip(vselect_by_sign(odd, near_sine, near_cosine), below ^ odd);
}

#endif
