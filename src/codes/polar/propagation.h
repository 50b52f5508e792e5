/*
 * Belief propagation on the factor graph of G (Arikan 2008). In a node of the tree in polar.h, bit
 * i of each half takes part in one butterfly: c = x'[i] + x''[i] and d = x''[i]. Messages L run
 * from the channel towards u, and messages R back. From R = 0, an iteration visits each node so:
 *
 *   (1)  L(x')  = L(c) [+] (L(d) + R(x''))       with R of the iteration before
 *   (2)  L(x'') = (L(c) [+] R(x')) + L(d)
 *        visit both halves, which renews R(x') and R(x'')
 *   (3)  R(c)   = R(x') [+] (L(d) + R(x''))
 *   (4)  R(d)   = (L(c) [+] R(x')) + R(x'')
 *
 * This equals a sweep of L through all stages of the graph and then a sweep of R back. [+] is the
 * LLR of the sum of two bits; gain and decay act on its result. Every sum is cut at the limit.
 *
 * R is certain in a node whose bits are all frozen, and 0 in one without a frozen bit. The state is
 * R of the other, *mixed* nodes below the root. The posterior is L for a bit of u, and L + R for
 * one of x. NR's parity bits count as unknown.
 *
 * Tangents run through the same lines, as dual numbers: a message with the derivative of its LLR.
 *
 * A template. The kernel file defines how messages are held, each as a vreal:
 *   NEUTRAL, CERTAIN                     macros: the messages of LLR 0 and of a frozen bit
 *   message_from_llr(llr), llr_from_message(message)
 *   add_messages(a, b), boxplus(a, b)
 *   boxplus_slope(a, b, a', b')          the derivative of a [+] b from those of a and b, in LLRs
 */
#ifndef BASIN_CODES_POLAR_PROPAGATION_H
#define BASIN_CODES_POLAR_PROPAGATION_H

#ifndef NEUTRAL
#error "define NEUTRAL, CERTAIN and the functions listed above first"
#endif

#include "codes/polar/lanes.h"

typedef struct vdual {
    vreal value, slope;
} vdual;

typedef struct message_rule {
    vreal least, most; /* the messages of LLR -limit and +limit */
    real gain, decay;
    bool is_controlled; /* by gain or decay; a gain up to 1 on plain LLRs is applied without this */
    bool has_slopes;
    vint limited; /* the lanes in which the limit cut a message */
} message_rule;

/* One run through the tree. Each array of slopes is laid out like that of its messages. */
typedef struct tree_pass {
    message_rule rule;
    vreal neutral, certain;
    const basin_polar_decoder *decoder;
    const vreal *old_right;
    vreal *right, *right_slopes; /* R; `right` may be `old_right` */
    vreal *left, *left_slopes;   /* [2N]: L of both halves, for each node on the way down */
    vreal *u_posteriors;         /* [N]; NULL where they are not wanted */
} tree_pass;

/* A node's messages. A constant one is held once, and has a `mask` of 0 for its index. */
typedef struct messages {
    const vreal *values, *slopes;
    size_t mask;
} messages;

VECTOR_INLINE vdual message_at(const message_rule *rule, messages held, size_t i) {
    return (vdual){held.values[i & held.mask],
                   rule->has_slopes && held.slopes ? held.slopes[i] : vsplat(0)};
}

VECTOR_INLINE void store(const message_rule *rule, vdual message, vreal *values, vreal *slopes,
                         size_t i) {
    values[i] = message.value;
    if (rule->has_slopes)
        slopes[i] = message.slope;
}

VECTOR_INLINE vdual cut_at_limit(message_rule *rule, vdual message) {
    vreal cut = vclamp(message.value, rule->least, rule->most);
    vint is_cut = cut != message.value;
    if (rule->has_slopes)
        rule->limited |= is_cut;
    return (vdual){cut, vselect(is_cut, vsplat(0), message.slope)};
}

VECTOR_INLINE vdual plus(message_rule *rule, vdual a, vdual b) {
    return cut_at_limit(rule, (vdual){add_messages(a.value, b.value), a.slope + b.slope});
}

/* Not inlined, since it is long and seldom used. */
static __attribute__((noinline)) vreal controlled(vreal message, real gain, real decay,
                                                  vreal *slope) {
    vreal llr = llr_from_message(message);
    if (slope)
        *slope *= vcontrol_slope(llr, gain, decay);
    return message_from_llr(vcontrol(llr, gain, decay));
}

VECTOR_INLINE vdual check(message_rule *rule, vdual a, vdual b) {
    vdual sum = {boxplus(a.value, b.value), boxplus_slope(a.value, b.value, a.slope, b.slope)};
    if (!rule->is_controlled)
        return NEUTRAL == 0 ? (vdual){rule->gain * sum.value, rule->gain * sum.slope} : sum;
    if (rule->has_slopes)
        sum.value = controlled(sum.value, rule->gain, rule->decay, &sum.slope);
    else
        sum = (vdual){controlled(sum.value, rule->gain, rule->decay, NULL)};
    return cut_at_limit(rule, sum);
}

VECTOR_INLINE messages right_messages(const tree_pass *pass, const vreal *right, size_t node) {
    unsigned roles = pass->decoder->code->roles[node];
    if (!basin_polar_is_mixed(roles))
        return (messages){roles == BASIN_POLAR_FROZEN ? &pass->certain : &pass->neutral};
    size_t start = pass->decoder->state_start[node];
    return (messages){right + start, pass->right_slopes ? pass->right_slopes + start : NULL,
                      SIZE_MAX};
}

/* (1) and (2) where no bit is frozen, so that R = 0: L(x') = L(c) [+] L(d), and L(x'') = L(d). */
static void find_u_posteriors(const tree_pass *pass, size_t first, size_t size, const vreal *left) {
    message_rule rule = pass->rule;
    rule.has_slopes = false;
    vreal *u = pass->u_posteriors + first;
    for (size_t i = 0; i < size; i++)
        u[i] = left[i];
    for (size_t half = size / 2; half > 0; half /= 2)
        for (size_t start = 0; start < size; start += 2 * half)
            for (size_t i = start; i < start + half; i++)
                u[i] = check(&rule, (vdual){u[i]}, (vdual){u[i + half]}).value;
}

static void visit(tree_pass *pass, size_t node, size_t size, messages left);

VECTOR_INLINE bool needs_left(const tree_pass *pass, size_t node) {
    unsigned roles = pass->decoder->code->roles[node];
    return basin_polar_is_mixed(roles) || (roles != BASIN_POLAR_FROZEN && pass->u_posteriors);
}

VECTOR_INLINE void visit_mixed(tree_pass *pass, size_t node, size_t size, messages left,
                               bool has_slopes, bool is_controlled) {
    message_rule rule = pass->rule;
    rule.is_controlled = is_controlled;
    rule.has_slopes = has_slopes;
    rule.limited = (vint){0};
    left.mask = SIZE_MAX;
    size_t half = size / 2, start = pass->decoder->state_start[node];
    /* The nodes of each size have their own part of `left`. */
    vreal *below = pass->left + size, *below_slopes = has_slopes ? pass->left_slopes + size : NULL;
    messages first = right_messages(pass, pass->old_right, 2 * node);
    messages second = right_messages(pass, pass->old_right, 2 * node + 1);
    bool needs_first = needs_left(pass, 2 * node), needs_second = needs_left(pass, 2 * node + 1);
    for (size_t i = 0; i < half; i++) {
        vdual c = message_at(&rule, left, i), d = message_at(&rule, left, half + i);
        if (needs_first) /* (1) */
            store(&rule, check(&rule, c, plus(&rule, d, message_at(&rule, second, i))), below,
                  below_slopes, i);
        if (needs_second) /* (2) */
            store(&rule, plus(&rule, check(&rule, c, message_at(&rule, first, i)), d), below,
                  below_slopes, half + i);
    }
    if (needs_first)
        visit(pass, 2 * node, half, (messages){below, below_slopes});
    if (needs_second)
        visit(pass, 2 * node + 1, half,
              (messages){below + half, has_slopes ? below_slopes + half : NULL});
    if (has_slopes && node == 1) { /* the root's R is no part of the state */
        pass->rule.limited |= rule.limited;
        return;
    }
    first = right_messages(pass, pass->right, 2 * node);
    second = right_messages(pass, pass->right, 2 * node + 1);
    vreal *right = pass->right, *right_slopes = pass->right_slopes;
    for (size_t i = 0; i < half; i++) {
        vdual c = message_at(&rule, left, i), d = message_at(&rule, left, half + i);
        vdual a = message_at(&rule, first, i), b = message_at(&rule, second, i);
        /* (3) and (4) */
        store(&rule, check(&rule, a, plus(&rule, d, b)), right, right_slopes, start + i);
        store(&rule, plus(&rule, check(&rule, c, a), b), right, right_slopes, start + half + i);
    }
    pass->rule.limited |= rule.limited;
}

static void visit(tree_pass *pass, size_t node, size_t size, messages left) {
    const basin_polar_code *code = pass->decoder->code;
    if (!basin_polar_is_mixed(code->roles[node])) {
        if (pass->u_posteriors)
            find_u_posteriors(pass, node * size - code->base.word_bits, size, left.values);
    } else if (pass->rule.has_slopes) {
        visit_mixed(pass, node, size, left, true, pass->rule.is_controlled);
    } else if (pass->rule.is_controlled) {
        visit_mixed(pass, node, size, left, false, true);
    } else {
        visit_mixed(pass, node, size, left, false, false);
    }
}

#endif
