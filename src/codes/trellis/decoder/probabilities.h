/*
 * The operations of exact BCJR: a weight is a probability times a power of two.
 *
 * Scaling by a power of two does not round, and a factor common to a whole row or step cancels in
 * the ratios that leave the decoder. So scaling is free to keep everything in range:
 *   - the weights of inputs and labels are at most 1;
 *   - the largest alpha or beta of a row is near 2^METRIC_LEVEL, which is as high as lets a sum of
 *     products alpha beta stay finite;
 *   - every sum starts from LEAST_WEIGHT, so that none is zero and no ratio is 0 / 0.
 *
 * The templates of this folder use the macros and functions below, and logarithms.h has the same.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_PROBABILITIES_H
#define BASIN_CODES_TRELLIS_DECODER_PROBABILITIES_H

#include "codes/trellis/decoder/siso.h"

#define CHANNEL_RANGE BY_PRECISION(BASIN_MAP_CHANNEL_SINGLE, BASIN_MAP_LIMIT_DOUBLE)
#define NEUTRAL_WEIGHT ((real)1) /* changes no product */
#define NO_WEIGHT 0              /* changes no sum */
#define METRIC_LEVEL BY_PRECISION(56, 504)
#define BEST_METRIC ((real)BY_PRECISION(0x1p56, 0x1p504))
#define LEAST_WEIGHT ((real)BY_PRECISION(0x1p-122, 0x1p-1018))
/* A row's peak is its largest entry. Below this, the factor to METRIC_LEVEL would overflow. */
#define LEAST_PEAK ((real)BY_PRECISION(0x1p-68, 0x1p-516))

/* p1 / p0 = e^-LLR, and back. */
VECTOR_INLINE vreal weight_of(vreal llr) {
    return vexp(-llr);
}

VECTOR_INLINE vreal llr_of(vreal weight) {
    return 0 - vlog(weight);
}

VECTOR_INLINE vreal times(vreal a, vreal b) {
    return a * b;
}

/* The product of two ratios, held where `normalizer` can take it. */
VECTOR_INLINE vreal joint_ratio(vreal a, vreal b) {
    return vmin(a * b, vsplat((real)BY_PRECISION(0x1p124, 0x1p1020)));
}

VECTOR_INLINE vreal over(vreal a, vreal b) {
    return a / b;
}

VECTOR_INLINE vreal plus(vreal a, vreal b) {
    return a + b;
}

/* sum + a b */
VECTOR_INLINE vreal plus_product(vreal sum, vreal a, vreal b) {
    return vfma(a, b, sum);
}

/* a b as the first term of a sum. */
VECTOR_INLINE vreal start_sum(vreal a, vreal b) {
    return vfma(a, b, vsplat(LEAST_WEIGHT));
}

/*
 * The power of two that brings `x` into [2^exponent, 2^(exponent + 1)). That is
 * 2^(exponent - floor(log2 x)), which one subtraction of exponent fields gives.
 */
VECTOR_INLINE vreal factor_to(int exponent, vreal x) {
    const lane_uint field = (lane_uint)(2 * EXPONENT_BIAS + 1) << MANTISSA_BITS;
    return (vreal)(((lane_uint)(2 * EXPONENT_BIAS + exponent) << MANTISSA_BITS) -
                   ((vuint)x & field));
}

/* The factor that brings `largest`, and so all the weights beside it, below 1. */
VECTOR_INLINE vreal normalizer(vreal largest) {
    return factor_to(-1, largest);
}

/* The factor on a row, given its largest entry (or LEAST_PEAK if larger) and that of state 0. */
VECTOR_INLINE vreal rescaling(vreal peak, vreal first) {
    (void)first;
    return factor_to(METRIC_LEVEL, peak);
}

/* Returns the sum S, and replaces each term x by its fraction d ln S / d ln x = x / S. */
VECTOR_INLINE vreal sum_to_fractions(vreal *terms, size_t count) {
    vreal sum = vsplat(LEAST_WEIGHT);
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++)
        sum += terms[i];
    vreal inverse = 1 / sum;
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++)
        terms[i] *= inverse;
    return sum;
}

#endif
