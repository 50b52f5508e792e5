/* The arrays of a decoder. A template: it needs the algorithm that rule.h describes. */
#ifndef BASIN_CODES_GRAPH_DECODER_LANE_DECODER_H
#define BASIN_CODES_GRAPH_DECODER_LANE_DECODER_H

#ifndef NEUTRAL
#error "define NEUTRAL and the algorithm's types and functions first: rule.h lists them"
#endif

#include "codes/graph/decoder/prefetch.h"
#include "codes/graph/decoder/rule.h"

/* Room for one check's work, [degree] each. */
typedef struct check_space {
    vterm *bit_to_check, *extrinsic; /* Z(n->m) and E(m->n) */
    vterm *pairs, *others;           /* [+] of each pair of edges, and of all the other pairs */
    vsum *rest;                      /* layered: Z(n->m) again, as a sum */
} check_space;

typedef struct lane_decoder {
    basin_graph_decoder graph;
    message_rule rule;
    const basin_matrix *matrix;
    vreal *channel;       /* [columns]: L(n) */
    vreal *check_to_bit;  /* [edges]: L(m->n), check after check */
    vreal *posteriors;    /* [columns]: Z(n), unless layered */
    vsum *posterior_sums; /* [columns]: Z(n), if layered */
    /* In the other lanes, just loaded, L(m->n) counts as NEUTRAL: so loading skips the edges. */
    vint running;
    check_space space;
    struct tangent_space *tangents;
} lane_decoder;

/* What a sweep reads of its decoder, copied so that stores cannot alias it. */
typedef struct sweep {
    message_rule rule;
    vint running;
    const uint32_t *column;
    vreal *check_to_bit, *posteriors;
    vsum *posterior_sums;
} sweep;

VECTOR_INLINE sweep sweep_of(const lane_decoder *decoder) {
    return (sweep){decoder->rule,         decoder->running,    decoder->matrix->column,
                   decoder->check_to_bit, decoder->posteriors, decoder->posterior_sums};
}

/* L(m->n) of the iteration before. */
VECTOR_INLINE vreal old_message(const sweep *pass, size_t edge) {
    vreal stored = pass->check_to_bit[edge];
    return NEUTRAL ? vselect_by_sign(pass->running, stored, vsplat(NEUTRAL))
                   : vkeep(pass->running, stored);
}

VECTOR_INLINE vterm term_of(vreal message) {
    return term_without(message, vsplat(NEUTRAL));
}

/* The whole of line (3). */
VECTOR_INLINE vreal outgoing_message(const message_rule *rule, vterm extrinsic) {
    vreal message = corrected_message(rule, extrinsic);
    return rule->is_controlled ? control(rule, message) : message;
}

#endif
