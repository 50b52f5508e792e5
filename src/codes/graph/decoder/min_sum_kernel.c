/* Min-sum on LLRs: a strength is a magnitude. sum_product_kernel.c explains each function. */
#include "codes/graph/decoder/rule.h"

#define NEUTRAL 0

typedef vstance vopinion;
typedef vreal vbelief;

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

VECTOR_INLINE vreal merge(vreal a, vreal b) {
    return a + b;
}

VECTOR_INLINE vreal total_of(vreal a, vreal b) {
    return a + b;
}

VECTOR_INLINE vbelief belief_from(vreal message) {
    return message;
}

VECTOR_INLINE vbelief belief_plus(vbelief belief, vreal message) {
    return belief + message;
}

VECTOR_INLINE vbelief belief_minus(vbelief belief, vreal message) {
    return belief - message;
}

VECTOR_INLINE vreal belief_total(vbelief belief) {
    return belief;
}

VECTOR_INLINE vbelief belief_select(vint mask, vbelief where_set, vbelief elsewhere) {
    return vselect(mask, where_set, elsewhere);
}

VECTOR_INLINE vopinion opinion_without(vreal total, vreal message) {
    return (vopinion){vabs(total - message), (vint)(total - message)};
}

VECTOR_INLINE vopinion certain_opinion(const message_rule *rule) {
    return (vopinion){rule->strongest};
}

VECTOR_INLINE vopinion combine(vopinion a, vopinion b) {
    return (vopinion){vmin(a.strength, b.strength), a.sign ^ b.sign};
}

VECTOR_INLINE vopinion rescaled(vopinion opinion) {
    return opinion;
}

VECTOR_INLINE vstance stance_of(vopinion opinion) {
    return opinion;
}

VECTOR_INLINE vreal strength_from_llr(real llr) {
    return vsplat(llr);
}

VECTOR_INLINE vreal plain_message(const message_rule *rule, vopinion opinion) {
    return vflip(vmin(opinion.strength, rule->strongest), opinion.sign);
}

/* gain * (magnitude - offset), which may be negative. A decay takes the gain with it. */
VECTOR_INLINE vreal corrected(const message_rule *rule, vreal magnitude) {
    real gain = rule->is_controlled ? 1 : rule->gain;
    return vfma(magnitude, vsplat(gain), vsplat(-gain * rule->offset));
}

VECTOR_INLINE vreal scaled_message(const message_rule *rule, vopinion opinion) {
    return vflip(vclamp(corrected(rule, opinion.strength), vsplat(0), rule->strongest),
                 opinion.sign);
}

VECTOR_INLINE vreal control(const message_rule *rule, vreal message) {
    return vlimit(vcontrol(message, rule->gain, rule->decay), rule->limit);
}

VECTOR_INLINE bool needs_control(const basin_decoder_settings *settings) {
    return settings->decay != 0;
}

VECTOR_INLINE vdual dual_from(vreal strength, vreal slope) {
    return (vdual){strength, slope};
}

VECTOR_INLINE vdual dual_combine(vdual a, vdual b) {
    return (vdual){vmin(a.magnitude, b.magnitude),
                   vselect(a.magnitude < b.magnitude, a.slope, b.slope)};
}

VECTOR_INLINE vreal plain_slope(const message_rule *rule, vdual dual, vint *limited) {
    vint cut = dual.magnitude >= rule->strongest;
    *limited |= cut;
    return vkeep(~cut, dual.slope);
}

VECTOR_INLINE vreal passed_slope(const message_rule *rule, vdual dual, vint *limited) {
    vreal llr = corrected(rule, dual.magnitude);
    vint cut = llr >= rule->strongest;
    if (rule->is_controlled)
        cut |= vcontrol(llr, rule->gain, rule->decay) >= rule->strongest;
    *limited |= cut;
    return vkeep(~cut & (llr >= 0), dual.slope * vcontrol_slope(llr, rule->gain, rule->decay));
}

#include "codes/graph/decoder/lane_methods.h"

const basin_graph_kernel BASIN_KERNEL(basin_min_sum) = {create_decoder};
