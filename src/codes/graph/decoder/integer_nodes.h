/*
 * Min-sum in integers, as docs/integer-decoders.md defines it. The notation and the lines are those
 * of rule.h. Every value counts steps of 2^-fraction, and sat(x, a) cuts x at -a and a.
 *
 *   (1) Z(n->m) = sat(Z(n) - L(m->n), message_limit)
 *   (2) E(m->n) = the least |Z(n'->m)| of the other bits n', with the product of their signs
 *   (3) L(m->n) = sign(E) min((gain max(|E| - offset, 0) + 127) >> 8, llr_limit)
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
    int loss; /* 256 - gain */
} integer_rule;

VECTOR_INLINE integer_rule integer_rule_of(const basin_graph_decoder *decoder) {
    const basin_integer_format *format = &decoder->format;
    return (integer_rule){
        .message_limit = (vuword)vword_splat(format->message_limit),
        .offset = (vuword)vword_splat(decoder->offset_steps),
        .llr_limit = (vuword)vword_splat(format->llr_limit),
        .posterior_limit = vword_splat(format->posterior_limit),
        .loss = BASIN_UNIT_GAIN - format->gain,
    };
}

/* Edge i has Z(n) at posteriors + unit * column[i], and L(m->n) at messages + stride * i. */
typedef struct check_edges {
    word *posteriors, *messages;
    const uint32_t *column;
    size_t degree, unit, stride;
    vword running;            /* in the other lanes, just loaded, L(m->n) counts as 0 */
    const loose_vword *valid; /* if given, Z(n) changes only in these lanes */
} check_edges;

VECTOR_INLINE loose_vword *message_at(const check_edges *edges, size_t i) {
    return (loose_vword *)(edges->messages + edges->stride * i);
}

/* (3), as x - ((256 - gain) x + 128 >> 8), which is the same. */
VECTOR_INLINE vword corrected(const integer_rule *rule, vuword magnitude, vword sign) {
    magnitude = vuword_subtract(magnitude, rule->offset);
    if (rule->loss)
        magnitude -= vuword_scale(magnitude, rule->loss);
    return vword_flip((vword)vuword_min(magnitude, rule->llr_limit), sign);
}

VECTOR_INLINE vword old_message(const check_edges *edges, size_t i) {
    return *message_at(edges, i) & edges->running;
}

typedef struct bit_to_check {
    vword term;             /* (1), cut to a word and not yet to the limit */
    loose_vword *posterior; /* where its Z(n) is */
} bit_to_check;

VECTOR_INLINE bit_to_check gather_edge(const check_edges *edges, size_t i) {
    loose_vword *posterior = (loose_vword *)(edges->posteriors + edges->unit * edges->column[i]);
    return (bit_to_check){vword_subtract(*posterior, old_message(edges, i)), posterior};
}

/*
 * The layered (4); returns what Z(n) took of the message. Z(n->m) can exceed a word. The part that
 * was cut off has the sign of the rest and is added last, so only the true sum saturates.
 */
VECTOR_INLINE vword update_posterior(const integer_rule *rule, const check_edges *edges, size_t i,
                                     bit_to_check edge, vword message) {
    vword before = *edge.posterior;
    vword minus_term = vword_subtract_wrapping(old_message(edges, i), before);
    vword minus_cut_off = vword_add_wrapping(minus_term, edge.term);
    vword after = vword_limit(vword_subtract(vword_add(edge.term, message), minus_cut_off),
                              rule->posterior_limit);
    *edge.posterior = edges->valid ? vword_select(*edges->valid, after, before) : after;
    return vword_add_wrapping(after, minus_term);
}

VECTOR_INLINE void update_check(const integer_rule *rule, bool layered, const check_edges *edges) {
    if (edges->degree == 0)
        return;
    /* An unrolled check keeps its terms in registers; a longer one works them out twice. */
    bool keeps = __builtin_constant_p(edges->degree) && edges->degree <= UNROLLED_DEGREE;
    bit_to_check kept[UNROLLED_DEGREE];
    /* (1) and (2): the two least magnitudes, at most the limit, and all signs together. */
    kept[0] = gather_edge(edges, 0);
    vword signs = kept[0].term;
    vuword second = rule->message_limit, least = vuword_min(second, vword_magnitude(signs));
    UNROLL
    for (size_t i = 1; i < edges->degree; i++) {
        bit_to_check edge = gather_edge(edges, i);
        vuword magnitude = vword_magnitude(edge.term);
        second = vuword_min(second, vuword_max(least, magnitude));
        least = vuword_min(least, magnitude);
        signs ^= edge.term;
        if (keeps)
            kept[i] = edge;
    }
    /* (3): the bit with the least magnitude gets the second least. Each takes its own sign out. */
    vword to_least = corrected(rule, second, signs), to_others = corrected(rule, least, signs);
    UNROLL
    for (size_t i = 0; i < edges->degree; i++) {
        bit_to_check edge = keeps ? kept[i] : gather_edge(edges, i);
        vword message = vword_flip(
            vword_select(vword_magnitude(edge.term) == least, to_least, to_others), edge.term);
        *message_at(edges, i) = layered ? update_posterior(rule, edges, i, edge, message) : message;
    }
}

/* The flooding (4), summed exactly. Message i is at messages + unit * edge[i]. */
VECTOR_INLINE vword bit_posterior(const integer_rule *rule, vword channel, const word *messages,
                                  size_t unit, const uint32_t *edge, size_t degree) {
    vword first = {0};
    if (degree % 2)
        first = *(const loose_vword *)(messages + unit * edge[0]);
    vword_sum sum = vword_sum_plus((vword_sum){0}, channel, first);
    for (size_t i = degree % 2; i < degree; i += 2)
        sum = vword_sum_plus(sum, *(const loose_vword *)(messages + unit * edge[i]),
                             *(const loose_vword *)(messages + unit * edge[i + 1]));
    return vword_limit(vword_from_sum(sum), rule->posterior_limit);
}

#endif
