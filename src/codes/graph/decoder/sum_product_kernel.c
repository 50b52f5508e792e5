/*
 * Sum-product, exact up to rounding. rule.h has the recursion, whose lines (1) to (5) are cited
 * here, and the purpose of each function. In LLRs the check's rule is
 *
 *   a [+] b = ln((1 + e^(a + b)) / (e^a + e^b))
 *
 * This kernel needs neither logarithm nor exponential for it, and only one division an edge, or
 * two in the layered schedule:
 *
 *   a message is the likelihood ratio e^LLR = p0 / p1, so adding LLRs is multiplying ratios;
 *   a term is the pair (p0, p1), known up to a common factor, so that
 *
 *   (1)  Z(n->m) = (e^Z(n), e^L(m->n))                    the division is put off
 *   (2)  a [+] b = (a0 b0 + a1 b1, a0 b1 + a1 b0)         the two bits are equal, or differ
 *   (3)  e^L(m->n) = p0 / p1 of E(m->n)
 *   (4)  e^Z(n) = e^L(n) times the product of e^L(m->n)
 *
 * Nothing is subtracted, so unlike the tanh rule this keeps its relative precision at any LLR.
 */
#include "codes/graph/decoder/rule.h"

#define NEUTRAL 1

/* Posteriors are held within 2^-LARGEST_EXPONENT and its inverse, far beyond any message. */
#define LARGEST_EXPONENT (EXPONENT_BIAS - 2)
#define LARGEST_RATIO ((real)BY_PRECISION(0x1p125, 0x1p1021))

/*
 * A rescaled term's larger weight is near 2^TERM_EXPONENT, as high as lets MOST_TERMS multiply.
 * LEAST_WEIGHT is added to both weights to keep products normal numbers. It is at most a millionth
 * of the smaller weight of a message at the limit.
 */
#define TERM_EXPONENT BY_PRECISION(16, 140)
#define LEAST_WEIGHT ((real)BY_PRECISION(0x1p-62, 0x1p-510))

typedef struct vterm {
    vreal p0, p1;
} vterm;

/* The ratio mantissa * 2^exponent, with the mantissa in [1, 2). */
typedef struct vsum {
    vreal mantissa;
    vint exponent;
} vsum;

/* The magnitude of a term is held as its probability of error, min(p0, p1) = 1 / (1 + e^|LLR|). */
typedef struct vdual {
    vreal error, slope; /* that probability and its derivative */
    vreal tanh;         /* tanh(|LLR| / 2) = 1 - 2 error, kept apart to stay precise near 0 */
} vdual;

VECTOR_INLINE vreal message_from_llr(vreal llr) {
    return vexp(llr);
}

VECTOR_INLINE vreal llr_from_message(vreal message) {
    return vlog(message);
}

/* Cut so that its product with any one message is still a normal number. */
VECTOR_INLINE vreal message_from_channel(const message_rule *rule, vreal llr) {
    return vexp(vlimit(llr, EXP_ARGUMENT_LIMIT - 1 - rule->limit));
}

/* (4) e^(a + b) = e^a e^b */

VECTOR_INLINE vreal add_messages(vreal a, vreal b) {
    return a * b;
}

VECTOR_INLINE vreal posterior_of(vreal a, vreal b) {
    return vclamp(a * b, vsplat(1 / LARGEST_RATIO), vsplat(LARGEST_RATIO));
}

/* Moves the binary exponent of `ratio` out of its bits and into `exponent`. */
VECTOR_INLINE vsum normalised(vreal ratio, vint exponent) {
    vint shift = (vint)((vuint)ratio >> MANTISSA_BITS) - EXPONENT_BIAS;
    return (vsum){(vreal)((vuint)ratio - ((vuint)shift << MANTISSA_BITS)), exponent + shift};
}

VECTOR_INLINE vsum sum_from(vreal message) {
    return normalised(message, (vint){0});
}

VECTOR_INLINE vsum sum_plus(vsum sum, vreal message) {
    return normalised(sum.mantissa * message, sum.exponent);
}

VECTOR_INLINE vsum sum_minus(vsum sum, vreal message) {
    return normalised(sum.mantissa / message, sum.exponent);
}

/* Moves it back, as far as it fits. ROUNDING_SHIFT puts it in the low bits of a lane. */
VECTOR_INLINE vreal posterior_from_sum(vsum sum) {
    vreal exponent = vlimit(vreal_from_int(sum.exponent), LARGEST_EXPONENT);
    return (vreal)((vuint)sum.mantissa + ((vuint)(exponent + ROUNDING_SHIFT) << MANTISSA_BITS));
}

VECTOR_INLINE vsum sum_select(vint mask, vsum where_set, vsum elsewhere) {
    return (vsum){vselect(mask, where_set.mantissa, elsewhere.mantissa),
                  (mask & where_set.exponent) | (~mask & elsewhere.exponent)};
}

/*
 * Multiplies both weights by about 2^TERM_EXPONENT / max(p0, p1). The factor need not be exact, and
 * subtracting the bits of a number from those of a power of two inverts it to within an eighth.
 */
VECTOR_INLINE vterm rescaled(vterm term) {
    const lane_uint level = (lane_uint)(2 * EXPONENT_BIAS + TERM_EXPONENT) << MANTISSA_BITS;
    vreal factor = (vreal)(level - (vuint)vmax(term.p0, term.p1));
    return (vterm){vfma(term.p0, factor, vsplat(LEAST_WEIGHT)),
                   vfma(term.p1, factor, vsplat(LEAST_WEIGHT))};
}

/* (1) p0 / p1 = e^Z(n) / e^L(m->n) */

VECTOR_INLINE vterm term_without(vreal posterior, vreal message) {
    return rescaled((vterm){posterior, message});
}

VECTOR_INLINE vterm empty_boxplus(const message_rule *rule) {
    return (vterm){rule->most, vsplat(1)};
}

/* (2) Without FMA: both weights must round alike, or an erasure, p0 = p1, would not stay one. */
VECTOR_INLINE vterm boxplus(vterm a, vterm b) {
    return (vterm){a.p0 * b.p0 + a.p1 * b.p1, a.p0 * b.p1 + a.p1 * b.p0};
}

/* (3) e^L(m->n) = p0 / p1, within e^-limit and e^limit. */

VECTOR_INLINE vreal limited_message(const message_rule *rule, vterm term) {
    return vclamp(term.p0 / term.p1, rule->least, rule->most);
}

VECTOR_INLINE vreal corrected_message(const message_rule *rule, vterm term) {
    return limited_message(rule, term);
}

/* Gain and decay act on the LLR, so they cost a logarithm and an exponential. */
VECTOR_INLINE vreal control(const message_rule *rule, vreal message) {
    return vexp(vlimit(vcontrol(vlog(message), rule->gain, rule->decay), rule->limit));
}

VECTOR_INLINE bool needs_control(const basin_decoder_settings *settings) {
    return controls_messages(settings);
}

/* Tangents. With q for the probability of error, and a prime for a derivative: */

VECTOR_INLINE vsign_magnitude sign_magnitude_of(vterm term) {
    return (vsign_magnitude){vmin(term.p0, term.p1) / (term.p0 + term.p1), term.p0 < term.p1};
}

VECTOR_INLINE vreal magnitude_from_llr(real llr) {
    return 1 / (1 + vexp(vsplat(llr)));
}

VECTOR_INLINE vreal tanh_from_error(vreal error) {
    return vfma(error, vsplat(-2), vsplat(1));
}

/* q' = q (q - 1) |LLR|' */
VECTOR_INLINE vdual dual_from(vreal error, vreal slope) {
    return (vdual){error, error * (error - 1) * slope, tanh_from_error(error)};
}

/* (2) q = qa (1 - 2 qb) + qb, so q' = qa' (1 - 2 qb) + qb' (1 - 2 qa). */
VECTOR_INLINE vdual dual_boxplus(vdual a, vdual b) {
    return (vdual){vfma(a.error, tanh_from_error(b.error), b.error),
                   vfma(a.slope, b.tanh, b.slope * a.tanh), a.tanh * b.tanh};
}

/* (3) |LLR|' = q' / (q (q - 1)), and 0 at the limit, where q is least. */
VECTOR_INLINE vreal limited_slope(const message_rule *rule, vdual dual, vint *limited) {
    vint cut = dual.error <= rule->limit_magnitude;
    vreal error = vmax(dual.error, rule->limit_magnitude);
    *limited |= cut;
    return vkeep(~cut, dual.slope / (error * (error - 1)));
}

/* The chain rule through `control`. */
VECTOR_INLINE vreal outgoing_slope(const message_rule *rule, vdual dual, vint *limited) {
    vreal slope = limited_slope(rule, dual, limited);
    if (!rule->is_controlled)
        return slope;
    vreal llr = vlog(limited_message(rule, (vterm){1 - dual.error, dual.error}));
    vint cut = vcontrol(llr, rule->gain, rule->decay) >= rule->limit;
    *limited |= cut;
    return vkeep(~cut, slope * vcontrol_slope(llr, rule->gain, rule->decay));
}

#include "codes/graph/decoder/lane_methods.h"
#include "codes/graph/decoder/lifted/real_nodes.h"

#include "codes/graph/decoder/lifted/methods.h"

const basin_graph_kernel BASIN_KERNEL(basin_sum_product) = {create_decoder, create_lifted_decoder};
