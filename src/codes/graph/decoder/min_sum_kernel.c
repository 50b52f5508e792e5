/*
 * Min-sum, normalised and offset. rule.h has the recursion, whose lines (1) to (5) are cited here,
 * and the purpose of each function. Messages and sums are plain LLRs, a term is an LLR's sign and
 * magnitude, and the check's rule is approximate:
 *
 *   (2)  a [+] b = sign(a) sign(b) min(|a|, |b|)
 *   (3)  L(m->n) = sign(E) min(gain max(|E| - offset, 0), limit),  for E = E(m->n)
 */
#include "codes/graph/decoder/rule.h"

#define NEUTRAL 0

typedef vsign_magnitude vterm;
typedef vreal vsum;

typedef struct vdual {
    vreal magnitude, slope;
} vdual;

VECTOR_INLINE vreal message_from_llr(vreal llr) {
    return llr;
}

VECTOR_INLINE vreal llr_from_message(vreal message) {
    return message;
}

VECTOR_INLINE vreal message_from_channel(const message_rule *rule, vreal llr) {
    (void)rule;
    return llr;
}

/* (4) */
VECTOR_INLINE vreal add_messages(vreal a, vreal b) {
    return a + b;
}

VECTOR_INLINE vreal posterior_of(vreal a, vreal b) {
    return a + b;
}

VECTOR_INLINE vsum sum_from(vreal message) {
    return message;
}

VECTOR_INLINE vsum sum_plus(vsum sum, vreal message) {
    return sum + message;
}

VECTOR_INLINE vsum sum_minus(vsum sum, vreal message) {
    return sum - message;
}

VECTOR_INLINE vreal posterior_from_sum(vsum sum) {
    return sum;
}

VECTOR_INLINE vsum sum_select(vint mask, vsum where_set, vsum elsewhere) {
    return vselect(mask, where_set, elsewhere);
}

/* (1) The top bit of a number is its sign. */
VECTOR_INLINE vterm term_without(vreal posterior, vreal message) {
    return (vterm){vabs(posterior - message), (vint)(posterior - message)};
}

VECTOR_INLINE vterm empty_boxplus(const message_rule *rule) {
    return (vterm){rule->limit_magnitude};
}

/* (2) */
VECTOR_INLINE vterm boxplus(vterm a, vterm b) {
    return (vterm){vmin(a.magnitude, b.magnitude), a.sign ^ b.sign};
}

VECTOR_INLINE vterm rescaled(vterm term) {
    return term;
}

VECTOR_INLINE vreal limited_message(const message_rule *rule, vterm term) {
    return vflip(vmin(term.magnitude, rule->limit_magnitude), term.sign);
}

/* gain (magnitude - offset), which may be negative. With a decay, `control` applies the gain. */
VECTOR_INLINE vreal corrected(const message_rule *rule, vreal magnitude) {
    real gain = rule->is_controlled ? 1 : rule->gain;
    return vfma(magnitude, vsplat(gain), vsplat(-gain * rule->offset));
}

/* (3) */
VECTOR_INLINE vreal corrected_message(const message_rule *rule, vterm term) {
    return vflip(vclamp(corrected(rule, term.magnitude), vsplat(0), rule->limit_magnitude),
                 term.sign);
}

VECTOR_INLINE vreal control(const message_rule *rule, vreal message) {
    return vlimit(vcontrol(message, rule->gain, rule->decay), rule->limit);
}

VECTOR_INLINE bool needs_control(const basin_decoder_settings *settings) {
    return settings->decay != 0;
}

/* Tangents. The map is linear in pieces: a minimum has the derivative of its smaller operand. */

VECTOR_INLINE vsign_magnitude sign_magnitude_of(vterm term) {
    return term;
}

VECTOR_INLINE vreal magnitude_from_llr(real llr) {
    return vsplat(llr);
}

VECTOR_INLINE vdual dual_from(vreal magnitude, vreal slope) {
    return (vdual){magnitude, slope};
}

VECTOR_INLINE vdual dual_boxplus(vdual a, vdual b) {
    return (vdual){vmin(a.magnitude, b.magnitude),
                   vselect(a.magnitude < b.magnitude, a.slope, b.slope)};
}

VECTOR_INLINE vreal limited_slope(const message_rule *rule, vdual dual, vint *limited) {
    vint cut = dual.magnitude >= rule->limit_magnitude;
    *limited |= cut;
    return vkeep(~cut, dual.slope);
}

/* (3) is flat below the offset and at the limit. */
VECTOR_INLINE vreal outgoing_slope(const message_rule *rule, vdual dual, vint *limited) {
    vreal llr = corrected(rule, dual.magnitude);
    vint cut = llr >= rule->limit_magnitude;
    if (rule->is_controlled)
        cut |= vcontrol(llr, rule->gain, rule->decay) >= rule->limit_magnitude;
    *limited |= cut;
    return vkeep(~cut & (llr >= 0), dual.slope * vcontrol_slope(llr, rule->gain, rule->decay));
}

#include "codes/graph/decoder/lane_methods.h"
#include "codes/graph/decoder/lifted/real_nodes.h"

#include "codes/graph/decoder/lifted/methods.h"

const basin_graph_kernel BASIN_KERNEL(basin_min_sum) = {create_decoder, create_lifted_decoder};
