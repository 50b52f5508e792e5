/* The integer nodes as sweeps.h wants them. A template: define WORD_BITS as 8 or 16 first. */
#ifndef BASIN_CODES_GRAPH_DECODER_LIFTED_WORD_NODES_H
#define BASIN_CODES_GRAPH_DECODER_LIFTED_WORD_NODES_H

#include "codes/graph/decoder/integer_methods.h"

typedef word element;
typedef loose_vword velement;
#define WIDTH WORD_LANES
#define NEUTRAL_ELEMENT 0
#define SUM_PLANES 1

typedef struct node_rule {
    integer_rule message;
    const basin_integer_format *format;
} node_rule;

static bool open_rule(node_rule *rule, const basin_graph_decoder *decoder,
                      const basin_decoder_settings *settings) {
    (void)settings;
    *rule = (node_rule){integer_rule_of(decoder), &decoder->format};
    return true;
}

static void close_rule(node_rule *rule) {
    (void)rule;
}

VECTOR_INLINE bool is_plain(const node_rule *rule) {
    (void)rule;
    return true;
}

VECTOR_INLINE void lifted_check(const node_rule *rule, bool layered, element *posteriors,
                                size_t plane, const uint32_t *positions, element *messages,
                                size_t stride, size_t degree, const velement *valid) {
    (void)plane;
    check_edges edges = {posteriors, messages, positions,       degree,
                         1,          stride,   vword_splat(-1), valid};
    update_check(&rule->message, layered, &edges);
}

VECTOR_INLINE void lifted_bit(const node_rule *rule, bool layered, vword channel,
                              const element *messages, const uint32_t *first_messages,
                              size_t degree, element *posterior, size_t plane) {
    (void)layered, (void)plane;
    *(velement *)posterior =
        bit_posterior(&rule->message, channel, messages, 1, first_messages, degree);
}

VECTOR_INLINE void lifted_signs(bool layered, const element *posterior, size_t plane,
                                basin_slice signs[2]) {
    (void)layered, (void)plane;
    signs[0] = vword_slice(*(const velement *)posterior);
    signs[1] = vword_slice(*(const velement *)posterior - 1);
}

/* In place, WORD_TILES bits to a vector. */
static void prepare_soft(const node_rule *rule, vreal *soft, size_t bits) {
    real scale = (real)rule->format->steps_per_llr, limit = (real)rule->format->channel_limit;
    vreal last[WORD_TILES] = {0};
    size_t whole = bits / WORD_TILES;
    memcpy(last, soft + whole * WORD_TILES, bits % WORD_TILES * sizeof *last);
    for (size_t i = 0; i < whole; i++)
        ((vword *)soft)[i] = vword_quantise(soft + i * WORD_TILES, 1, scale, limit);
    ((vword *)soft)[whole] = vword_quantise(last, 1, scale, limit);
}

VECTOR_INLINE vreal lifted_llrs(const node_rule *rule, bool layered, const element *posterior,
                                size_t plane, basin_slice odd) {
    (void)layered, (void)plane;
    vword words = {0};
    memcpy(&words, posterior, LANES * sizeof *posterior);
    vreal llr = vword_tile(&words, 0) * (real)(1 / rule->format->steps_per_llr);
    return vselect(vmask(odd & ALL_LANES) & (llr == 0), vsplat((real)BASIN_TIE_LLR), llr);
}

VECTOR_INLINE double llr_of_element(const node_rule *rule, element message) {
    return message / rule->format->steps_per_llr;
}

VECTOR_INLINE element element_of_llr(const node_rule *rule, double llr) {
    return (element)basin_integer_message(rule->format, llr);
}

#endif
