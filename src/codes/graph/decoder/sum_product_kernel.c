/*
 * Exact sum-product without logarithms, and with one division an edge. Bits multiply likelihood
 * ratios p0 / p1. Checks add up products of p0 and p1, each known up to a common factor. Nothing is
 * subtracted, so unlike tanh this keeps its relative precision however large the LLR.
 */
#include "codes/graph/decoder/rule.h"

#define NEUTRAL 1

/* Totals are held within 2^-LARGEST_EXPONENT and its inverse, which is far beyond any message. */
#define LARGEST_EXPONENT (EXPONENT_BIAS - 2)
#define LARGEST_RATIO ((real)BY_PRECISION(0x1p125, 0x1p1021))

/*
 * An opinion's larger weight is near 2^OPINION_EXPONENT, as high as lets MOST_COMBINED multiply.
 * LEAST_WEIGHT keeps products normal, and is at most a millionth of the least that a message can
 * express.
 */
#define OPINION_EXPONENT BY_PRECISION(16, 140)
#define LEAST_WEIGHT ((real)BY_PRECISION(0x1p-62, 0x1p-510))

typedef struct vopinion {
    vreal zero, one;
} vopinion;

/* mantissa * 2^exponent, which no degree can overflow. */
typedef struct vbelief {
    vreal mantissa;
    vint exponent;
} vbelief;

typedef struct vdual {
    vreal doubt, slope;
    vreal tanh; /* 1 - 2 doubt, as a product of its own that stays precise near 0 */
} vdual;

VECTOR_INLINE vreal message_from_llr(vreal llr) {
    return vexp(llr);
}

VECTOR_INLINE vreal llr_from_message(vreal message) {
    return vlog(message);
}

/* Leaves room to merge a message with it. */
VECTOR_INLINE vreal message_from_channel(const message_rule *rule, vreal llr) {
    return vexp(vlimit(llr, EXP_ARGUMENT_LIMIT - 1 - rule->limit));
}

/* The sum, in LLRs, of two messages or of one and the channel's. */
VECTOR_INLINE vreal merge(vreal a, vreal b) {
    return a * b;
}

/* The sum of two such sums, as a total. */
VECTOR_INLINE vreal total_of(vreal a, vreal b) {
    return vclamp(a * b, vsplat(1 / LARGEST_RATIO), vsplat(LARGEST_RATIO));
}

VECTOR_INLINE vbelief normalised(vreal ratio, vint exponent) {
    vint shift = (vint)((vuint)ratio >> MANTISSA_BITS) - EXPONENT_BIAS;
    return (vbelief){(vreal)((vuint)ratio - ((vuint)shift << MANTISSA_BITS)), exponent + shift};
}

VECTOR_INLINE vbelief belief_from(vreal message) {
    return normalised(message, (vint){0});
}

VECTOR_INLINE vbelief belief_plus(vbelief belief, vreal message) {
    return normalised(belief.mantissa * message, belief.exponent);
}

VECTOR_INLINE vbelief belief_minus(vbelief belief, vreal message) {
    return normalised(belief.mantissa / message, belief.exponent);
}

VECTOR_INLINE vreal belief_total(vbelief belief) {
    vreal exponent = vlimit(vreal_from_int(belief.exponent), LARGEST_EXPONENT);
    return (vreal)((vuint)belief.mantissa + ((vuint)(exponent + ROUNDING_SHIFT) << MANTISSA_BITS));
}

VECTOR_INLINE vbelief belief_select(vint mask, vbelief where_set, vbelief elsewhere) {
    return (vbelief){vselect(mask, where_set.mantissa, elsewhere.mantissa),
                     (mask & where_set.exponent) | (~mask & elsewhere.exponent)};
}

VECTOR_INLINE vopinion rescaled(vopinion opinion) {
    /* Negating its bits inverts a number to within an eighth. */
    const lane_uint level = (lane_uint)(2 * EXPONENT_BIAS + OPINION_EXPONENT) << MANTISSA_BITS;
    vreal factor = (vreal)(level - (vuint)vmax(opinion.zero, opinion.one));
    return (vopinion){vfma(opinion.zero, factor, vsplat(LEAST_WEIGHT)),
                      vfma(opinion.one, factor, vsplat(LEAST_WEIGHT))};
}

/* Of a total without one of its messages. */
VECTOR_INLINE vopinion opinion_without(vreal total, vreal message) {
    return rescaled((vopinion){total, message});
}

VECTOR_INLINE vopinion certain_opinion(const message_rule *rule) {
    return (vopinion){rule->most, vsplat(1)};
}

/* Of the sum of two bits. No FMA: both weights must round alike, or erasures would not stay exact.
 */
VECTOR_INLINE vopinion combine(vopinion a, vopinion b) {
    return (vopinion){a.zero * b.zero + a.one * b.one, a.zero * b.one + a.one * b.zero};
}

/* A strength is a doubt: the probability min(p0, p1) that the sign is wrong. */
VECTOR_INLINE vstance stance_of(vopinion opinion) {
    return (vstance){vmin(opinion.zero, opinion.one) / (opinion.zero + opinion.one),
                     opinion.zero < opinion.one};
}

VECTOR_INLINE vreal strength_from_llr(real llr) {
    return 1 / (1 + vexp(vsplat(llr)));
}

/* With the limit and nothing else. */
VECTOR_INLINE vreal plain_message(const message_rule *rule, vopinion opinion) {
    return vclamp(opinion.zero / opinion.one, rule->least, rule->most);
}

/* A message is `control` of `scaled_message`; the first is left out unless is_controlled. */
VECTOR_INLINE vreal scaled_message(const message_rule *rule, vopinion opinion) {
    return plain_message(rule, opinion);
}

VECTOR_INLINE vreal control(const message_rule *rule, vreal message) {
    return vexp(vlimit(vcontrol(vlog(message), rule->gain, rule->decay), rule->limit));
}

VECTOR_INLINE bool needs_control(const basin_decoder_settings *settings) {
    return controls_messages(settings);
}

VECTOR_INLINE vreal tanh_from_doubt(vreal doubt) {
    return vfma(doubt, vsplat(-2), vsplat(1));
}

/* `slope` is the derivative of the opinion's LLR in magnitude. */
VECTOR_INLINE vdual dual_from(vreal strength, vreal slope) {
    return (vdual){strength, strength * (strength - 1) * slope, tanh_from_doubt(strength)};
}

VECTOR_INLINE vdual dual_combine(vdual a, vdual b) {
    return (vdual){vfma(a.doubt, tanh_from_doubt(b.doubt), b.doubt),
                   vfma(a.slope, b.tanh, b.slope * a.tanh), a.tanh * b.tanh};
}

/* The derivative of the magnitude of plain_message's LLR. Adds the lanes cut to `limited`. */
VECTOR_INLINE vreal plain_slope(const message_rule *rule, vdual dual, vint *limited) {
    vint cut = dual.doubt <= rule->strongest;
    vreal doubt = vmax(dual.doubt, rule->strongest);
    *limited |= cut;
    return vkeep(~cut, dual.slope / (doubt * (doubt - 1)));
}

/* The same for the message that is passed on. */
VECTOR_INLINE vreal passed_slope(const message_rule *rule, vdual dual, vint *limited) {
    vreal slope = plain_slope(rule, dual, limited);
    if (!rule->is_controlled)
        return slope;
    vreal llr = vlog(plain_message(rule, (vopinion){1 - dual.doubt, dual.doubt}));
    vint cut = vcontrol(llr, rule->gain, rule->decay) >= rule->limit;
    *limited |= cut;
    return vkeep(~cut, slope * vcontrol_slope(llr, rule->gain, rule->decay));
}

#include "codes/graph/decoder/lane_methods.h"

const basin_graph_kernel BASIN_KERNEL(basin_sum_product) = {create_decoder};
