/*
 * Min-sum in integers, as docs/integer-decoders.md defines it. The notation and the lines are those
 * of rule.h. Every value counts steps of 2^-fraction, and sat(x, a) cuts x at -a and a.
 *
 *   (1) Z(n->m) = sat(Z(n) - L(m->n), message_limit)
 *   (2) E(m->n) = the least |Z(n'->m)| of the other bits n', with the product of their signs
 *   (3) L(m->n) = sign(E) min((gain max(|E| - offset, 0) + 128) >> 8, llr_limit)
 *   (4) Z(n)    = sat(L(n) + the sum of L(m->n), posterior_limit)              flooding
 *       Z(n)    = sat(Z(n) - old L(m->n) + new L(m->n), posterior_limit)       layered
 *
 * When the layered (4) saturates, the check keeps as L(m->n) only what Z(n) took of it. Otherwise
 * the next iteration would take out more than was put in, and a decoded frame could come undone.
 *
 * A template: define WORD_BITS as 8 or 16 first.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_INTEGER_NODES_H
#define BASIN_CODES_GRAPH_DECODER_INTEGER_NODES_H

#include "base/vector_integer.h"
#include "codes/graph/decoder/graph_decoder.h"

typedef word loose_vword __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));

typedef struct integer_rule {
    vuword message_limit, offset, llr_limit;
    vword posterior_limit;
    int gain;
    bool fills_word; /* the difference of two messages may overflow a word */
} integer_rule;

VECTOR_INLINE integer_rule integer_rule_of(const basin_graph_decoder *decoder) {
    const basin_integer_format *format = &decoder->format;
    return (integer_rule){
        .message_limit = (vuword)vword_splat(format->message_limit),
        .offset = (vuword)vword_splat(decoder->offset_steps),
        .llr_limit = (vuword)vword_splat(format->llr_limit),
        .posterior_limit = vword_splat(format->posterior_limit),
        .gain = format->gain,
        .fills_word = format->message_limit > WORD_MAX / 2,
    };
}

/* Edge i of a check has Z(n) at posteriors + unit * column[i], and L(m->n) at messages + stride *
 * i. */
typedef struct check_edges {
    word *posteriors, *messages;
    const uint32_t *column;
    size_t degree, unit, stride;
    vword running;            /* in the other lanes, just loaded, L(m->n) counts as 0 */
    const loose_vword *valid; /* if given, Z(n) changes only in these lanes */
} check_edges;

VECTOR_INLINE loose_vword *posterior_at(const check_edges *edges, size_t i) {
    return (loose_vword *)(edges->posteriors + edges->unit * edges->column[i]);
}

VECTOR_INLINE loose_vword *message_at(const check_edges *edges, size_t i) {
    return (loose_vword *)(edges->messages + edges->stride * i);
}

/* (3) */
VECTOR_INLINE vword corrected(const integer_rule *rule, vuword magnitude, vword sign) {
    magnitude = vuword_subtract(magnitude, rule->offset);
    if (rule->gain != BASIN_UNIT_GAIN)
        magnitude = vuword_scale(magnitude, rule->gain);
    return vword_flip((vword)vuword_min(magnitude, rule->llr_limit), sign);
}

/* The layered (4). A change too large for a word is added in two parts, which have one sign. */
VECTOR_INLINE vword changed_posterior(const integer_rule *rule, vword posterior, vword old_message,
                                      vword message) {
    vword change = vword_subtract(message, old_message);
    posterior = vword_add(posterior, change);
    if (rule->fills_word)
        posterior = vword_add(
            posterior, vword_subtract_wrapping(message, vword_add_wrapping(old_message, change)));
    return vword_limit(posterior, rule->posterior_limit);
}

VECTOR_INLINE vword old_message(const check_edges *edges, size_t i) {
    return *message_at(edges, i) & edges->running;
}

/* (1), but for the limit. */
VECTOR_INLINE vword bit_to_check(const check_edges *edges, size_t i) {
    return vword_subtract(*posterior_at(edges, i), old_message(edges, i));
}

VECTOR_INLINE void update_check(const integer_rule *rule, bool layered, const check_edges *edges) {
    /* (1) and (2): the two least magnitudes, which start at the limit, and all signs together. */
    vuword least = rule->message_limit, second = least;
    vword signs = {0}, kept[UNROLLED_DEGREE];
    /* An unrolled check keeps its terms in registers; a longer one works them out twice. */
    bool keeps = __builtin_constant_p(edges->degree) && edges->degree <= UNROLLED_DEGREE;
    UNROLL
    for (size_t i = 0; i < edges->degree; i++) {
        vword term = bit_to_check(edges, i);
        vuword magnitude = vword_magnitude(term);
        second = vuword_min(second, vuword_max(least, magnitude));
        least = vuword_min(least, magnitude);
        signs ^= term;
        if (keeps)
            kept[i] = term;
    }
    /* (3): the bit with the least magnitude gets the second least. Each takes its own sign out. */
    vword to_least = corrected(rule, second, signs), to_others = corrected(rule, least, signs);
    UNROLL
    for (size_t i = 0; i < edges->degree; i++) {
        vword term = keeps ? kept[i] : bit_to_check(edges, i);
        vword message =
            vword_flip(vword_select(vword_magnitude(term) == least, to_least, to_others), term);
        if (layered) {
            loose_vword *stored = posterior_at(edges, i);
            vword posterior = *stored, old = old_message(edges, i);
            vword changed = changed_posterior(rule, posterior, old, message);
            *stored = edges->valid ? vword_select(*edges->valid, changed, posterior) : changed;
            message = vword_add_wrapping(old, vword_subtract_wrapping(changed, posterior));
        }
        *message_at(edges, i) = message;
    }
}

/* The flooding (4), summed exactly. Message i is at messages + unit * edge[i]. */
VECTOR_INLINE vword bit_posterior(const integer_rule *rule, vword channel, const word *messages,
                                  size_t unit, const uint32_t *edge, size_t degree) {
    vword_sum sum = vword_sum_plus((vword_sum){0}, channel);
#pragma GCC unroll 4
    for (size_t i = 0; i < degree; i++)
        sum = vword_sum_plus(sum, *(const loose_vword *)(messages + unit * edge[i]));
    return vword_limit(vword_from_sum(sum), rule->posterior_limit);
}

#endif
