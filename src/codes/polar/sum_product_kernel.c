/*
 * Belief propagation with the exact rule; propagation.h has the recursion. A message is the
 * likelihood ratio A = e^a, so an iteration needs neither logarithm nor exponential:
 *
 *   a + b     is   A B
 *   a [+] b   is   (1 + A B) / (A + B)
 */
#include "codes/polar/lanes.h"

#define NEUTRAL 1

/* Beyond any limit, yet its square is finite. */
#define CERTAIN ((real)BY_PRECISION(0x1p63, 0x1p510))

VECTOR_INLINE vreal message_from_llr(vreal llr) {
    return vexp(llr);
}

VECTOR_INLINE vreal llr_from_message(vreal message) {
    return vlog(message);
}

VECTOR_INLINE vreal add_messages(vreal a, vreal b) {
    return a * b;
}

VECTOR_INLINE vreal boxplus(vreal a, vreal b) {
    return (1 + a * b) / (a + b);
}

/* The derivative by a: A (B^2 - 1) / ((A + B) (1 + A B)), in two factors that stay in range. */
VECTOR_INLINE vreal partial_slope(vreal a, vreal b) {
    return a / (a + b) * ((b - 1) * (b + 1) / (1 + a * b));
}

VECTOR_INLINE vreal boxplus_slope(vreal a, vreal b, vreal a_slope, vreal b_slope) {
    return partial_slope(a, b) * a_slope + partial_slope(b, a) * b_slope;
}

#include "codes/polar/propagation_methods.h"

const basin_decoder_methods BASIN_KERNEL(basin_polar_sum_product) = PROPAGATION_METHODS;
