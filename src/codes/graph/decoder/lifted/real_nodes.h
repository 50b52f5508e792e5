/*
 * The floating-point nodes as sweeps.h wants them. A template: it needs the algorithm that rule.h
 * describes.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_LIFTED_REAL_NODES_H
#define BASIN_CODES_GRAPH_DECODER_LIFTED_REAL_NODES_H

#include "codes/graph/decoder/lane_methods.h"

typedef real element;
typedef loose_vreal velement;
#define WIDTH LANES
#define NEUTRAL_ELEMENT NEUTRAL
#define SUM_PLANES (sizeof(vsum) / VECTOR_BYTES)

typedef struct node_rule {
    message_rule message;
    check_space space;
} node_rule;

static bool open_rule(node_rule *rule, const basin_graph_decoder *decoder,
                      const basin_decoder_settings *settings) {
    rule->message = rule_of(settings);
    return allocate_check_space(&decoder->code->matrix, &rule->space);
}

static void close_rule(node_rule *rule) {
    free_check_space(rule->space);
}

VECTOR_INLINE bool is_plain(const node_rule *rule) {
    return !rule->message.is_controlled;
}

typedef union sum_in_planes {
    vsum sum;
    vreal planes[SUM_PLANES];
} sum_in_planes;

VECTOR_INLINE vsum load_sum(const element *posterior, size_t plane) {
    sum_in_planes held;
    UNROLL
    for (size_t i = 0; i < SUM_PLANES; i++)
        held.planes[i] = *(const velement *)(posterior + i * plane);
    return held.sum;
}

VECTOR_INLINE void store_sum(element *posterior, size_t plane, vsum sum) {
    sum_in_planes held = {sum};
    UNROLL
    for (size_t i = 0; i < SUM_PLANES; i++)
        *(velement *)(posterior + i * plane) = held.planes[i];
}

/* As update_run in check_nodes.h. */
VECTOR_INLINE void lifted_check(const node_rule *rule, bool layered, element *posteriors,
                                size_t plane, const uint32_t *positions, element *messages,
                                size_t stride, size_t degree, const velement *valid) {
    vterm terms[4][UNROLLED_DEGREE];
    vsum rest[UNROLLED_DEGREE];
    check_space space = __builtin_constant_p(degree) && degree <= UNROLLED_DEGREE
                            ? (check_space){terms[0], terms[1], terms[2], terms[3], rest}
                            : rule->space;
    UNROLL
    for (size_t i = 0; i < degree; i++) {
        const element *posterior = posteriors + positions[i];
        vreal message = *(velement *)(messages + i * stride);
        if (layered) {
            space.rest[i] = sum_minus(load_sum(posterior, plane), message);
            space.bit_to_check[i] = term_of(posterior_from_sum(space.rest[i]));
        } else {
            space.bit_to_check[i] = term_without(*(const velement *)posterior, message);
        }
    }
    find_extrinsics(&rule->message, space, degree);
    UNROLL
    for (size_t i = 0; i < degree; i++) {
        element *posterior = posteriors + positions[i];
        vreal message = outgoing_message(&rule->message, space.extrinsic[i]);
        *(velement *)(messages + i * stride) = message;
        if (layered) {
            vsum sum = sum_plus(space.rest[i], message);
            store_sum(posterior, plane,
                      valid ? sum_select((vint)*valid, sum, load_sum(posterior, plane)) : sum);
        }
    }
}

VECTOR_INLINE void lifted_bit(const node_rule *rule, bool layered, vreal channel,
                              const element *messages, const uint32_t *first_messages,
                              size_t degree, element *posterior, size_t plane) {
    (void)rule;
    bit_edges edges = {messages, 1, first_messages};
    if (layered)
        store_sum(posterior, plane, sum_messages(channel, edges, degree));
    else
        *(velement *)posterior = bit_posterior(channel, edges, degree);
}

VECTOR_INLINE vreal posterior_message(bool layered, const element *posterior, size_t plane) {
    if (layered)
        return posterior_from_sum(load_sum(posterior, plane));
    return *(const velement *)posterior;
}

VECTOR_INLINE void lifted_signs(bool layered, const element *posterior, size_t plane,
                                basin_slice signs[2]) {
    signs[0] = vslice_less(posterior_message(layered, posterior, plane), threshold_of(0));
    signs[1] = vslice_less(posterior_message(layered, posterior, plane), threshold_of(1));
}

static void prepare_soft(const node_rule *rule, vreal *soft, size_t bits) {
    if (NEUTRAL)
        convert_channel(rule->message, soft, bits);
}

VECTOR_INLINE vreal lifted_llrs(const node_rule *rule, bool layered, const element *posterior,
                                size_t plane, basin_slice odd) {
    (void)rule;
    return decided_llr(posterior_message(layered, posterior, plane),
                       vselect(vmask(odd & ALL_LANES), threshold_of(1), threshold_of(0)));
}

VECTOR_INLINE double llr_of_element(const node_rule *rule, element message) {
    (void)rule;
    return llr_from_message(vsplat(message))[0];
}

VECTOR_INLINE element element_of_llr(const node_rule *rule, double llr) {
    return message_from_state(&rule->message, vsplat((real)llr))[0];
}

#endif
