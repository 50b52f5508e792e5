/*
 * Belief propagation with the min-sum rule; propagation.h has the recursion. Messages are LLRs, and
 *
 *   a [+] b = sign(a) sign(b) min(|a|, |b|)
 */
#include "codes/polar/lanes.h"

#define NEUTRAL 0
#define CERTAIN ((real)1e30)

VECTOR_INLINE vreal message_from_llr(vreal llr) {
    return llr;
}

VECTOR_INLINE vreal llr_from_message(vreal message) {
    return message;
}

VECTOR_INLINE vreal add_messages(vreal a, vreal b) {
    return a + b;
}

VECTOR_INLINE vreal boxplus(vreal a, vreal b) {
    return vmin_sum(a, b);
}

/* The smaller operand's. At a tie either will do, unless both are 0: one may be so for good. */
VECTOR_INLINE vreal boxplus_slope(vreal a, vreal b, vreal a_slope, vreal b_slope) {
    vreal slope = vselect(vabs(a) < vabs(b), vflip(a_slope, (vint)b), vflip(b_slope, (vint)a));
    return vselect((a == 0) & (b == 0), vsplat(0), slope);
}

#include "codes/polar/propagation_methods.h"

const basin_decoder_methods BASIN_KERNEL(basin_polar_min_sum) = PROPAGATION_METHODS;
