/*
 * The operations of probabilities.h on the logarithms of weights: a product is a sum, and a sum is
 *
 *     ln(e^a + e^b) = max(a, b) + ln(1 + e^-|a - b|).
 *
 * A template: define LOG_CORRECTION(a, b, larger) first. It gives `larger`, which is max(a, b),
 * plus what the algorithm takes for the second term. That must be constant between its jumps, since
 * tangents follow the larger operand alone.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_LOGARITHMS_H
#define BASIN_CODES_TRELLIS_DECODER_LOGARITHMS_H

#ifndef LOG_CORRECTION
#error "define LOG_CORRECTION(a, b, larger) first, as max_log.h does"
#endif

#include "codes/trellis/decoder/siso.h"

#define CHANNEL_RANGE BASIN_LOG_LIMIT
/* Adding minus zero changes nothing, so compilers leave it out. */
#define NEUTRAL_WEIGHT ((real)-0.0)
#define NO_WEIGHT (-INFINITY)
#define BEST_METRIC 0
#define LEAST_WEIGHT ((real)-1e30)
#define LEAST_PEAK LEAST_WEIGHT

VECTOR_INLINE vreal plus(vreal a, vreal b) {
    return LOG_CORRECTION(a, b, vmax(a, b));
}

VECTOR_INLINE vreal weight_of(vreal llr) {
    return -llr;
}

VECTOR_INLINE vreal llr_of(vreal weight) {
    return 0 - weight;
}

VECTOR_INLINE vreal times(vreal a, vreal b) {
    return a + b;
}

VECTOR_INLINE vreal joint_ratio(vreal a, vreal b) {
    return a + b;
}

VECTOR_INLINE vreal over(vreal a, vreal b) {
    return a - b;
}

/*
 * a * 1 + b has the bits of a + b, and leaves free the adders that Zen uses for maxima too.
 * With AVX-512 on Intel all share two ports, and FMA only costs a copy.
 */
VECTOR_INLINE vreal plus_product(vreal sum, vreal a, vreal b) {
#ifdef BASIN_TARGET_AVX2
    if (!__builtin_constant_p(b[0]))
        return plus(sum, vfma(a, vsplat(1), b));
#endif
    return plus(sum, a + b);
}

VECTOR_INLINE vreal start_sum(vreal a, vreal b) {
    return a + b;
}

/* The logarithms of one step cannot overflow. */
VECTOR_INLINE vreal normalizer(vreal largest) {
    (void)largest;
    return vsplat(NEUTRAL_WEIGHT);
}

/* State 0 is possible at every step, and within a few branch weights of the best. */
VECTOR_INLINE vreal rescaling(vreal peak, vreal first) {
    (void)peak;
    return -first;
}

/* The fraction is 1 for the term that last exceeded the running sum, and 0 for the others. */
VECTOR_INLINE vreal sum_to_fractions(vreal *terms, size_t count) {
    vreal sum = vsplat(LEAST_WEIGHT);
    vint largest = {0};
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++) {
        vint is_larger = terms[i] > sum;
        largest = (is_larger & (lane_int)i) | (~is_larger & largest);
        sum = plus(sum, terms[i]);
    }
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++)
        terms[i] = (vreal)((largest == (lane_int)i) & (vint)vsplat(1));
    return sum;
}

#endif
