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

/* sign(b) where a is the smaller. Equal operands share it, unless both are 0. */
VECTOR_INLINE vreal boxplus_slope(vreal a, vreal b) {
    vreal share = vselect((vabs(a) == vabs(b)) & (b != 0), vsplat((real)0.5), vsplat(0));
    return vflip(vselect(vabs(a) < vabs(b), vsplat(1), share), (vint)b);
}

#include "codes/polar/propagation_methods.h"

const basin_decoder_methods BASIN_KERNEL(basin_polar_min_sum) = PROPAGATION_METHODS;
