/* The arrays of a decoder. For kernel files, after their definitions (see rule.h). */
#ifndef BASIN_CODES_GRAPH_DECODER_LANE_DECODER_H
#define BASIN_CODES_GRAPH_DECODER_LANE_DECODER_H

#include "codes/graph/decoder/rule.h"

#define UNROLLED_DEGREE 8
#define UNROLL _Pragma("GCC unroll 8")

/* Beyond this the totals outgrow the cache next to the core, and gathers are worth prefetching. */
#define NEARBY_BYTES (256 << 10)
#define STREAM_LOOKAHEAD 48

/* Room for one check's work, [degree] each. */
typedef struct check_space {
    vopinion *opinions;
    vopinion *pairs, *others; /* of each pair of edges, and of all the other pairs */
    vbelief *rest;            /* layered: each bit's belief without this check */
} check_space;

typedef struct lane_decoder {
    basin_graph_decoder graph;
    message_rule rule;
    const basin_matrix *matrix;
    vreal *channel;   /* [columns] */
    vreal *messages;  /* [edges] */
    vreal *totals;    /* [columns], unless layered */
    vbelief *beliefs; /* [columns], if layered */
    /* In the other lanes, just loaded, messages count as NEUTRAL: loading skips the edges. */
    vint running;
    check_space space;
    struct tangent_space *tangents;
} lane_decoder;

/* What a sweep reads of its decoder, copied so that stores cannot alias it. */
typedef struct sweep {
    message_rule rule;
    vint running;
    const uint32_t *column;
    vreal *messages, *totals;
    vbelief *beliefs;
} sweep;

VECTOR_INLINE sweep sweep_of(const lane_decoder *decoder) {
    return (sweep){decoder->rule,     decoder->running, decoder->matrix->column,
                   decoder->messages, decoder->totals,  decoder->beliefs};
}

VECTOR_INLINE vreal old_message(const sweep *pass, size_t edge) {
    vreal stored = pass->messages[edge];
    return NEUTRAL ? vselect_by_sign(pass->running, stored, vsplat(NEUTRAL))
                   : vkeep(pass->running, stored);
}

VECTOR_INLINE vopinion opinion_of(vreal total) {
    return opinion_without(total, vsplat(NEUTRAL));
}

VECTOR_INLINE vreal passed_message(const message_rule *rule, vopinion opinion) {
    vreal message = scaled_message(rule, opinion);
    return rule->is_controlled ? control(rule, message) : message;
}

VECTOR_INLINE bool is_far(const lane_decoder *decoder) {
    return decoder->matrix->columns * sizeof(vreal) > NEARBY_BYTES;
}

VECTOR_INLINE void prefetch(const void *array, size_t size, const uint32_t *index, size_t count) {
    UNROLL
    for (size_t i = 0; i < count; i++)
        vprefetch(array, index[i + BASIN_EDGE_LOOKAHEAD], size);
}

/* Processors find a stream by themselves, but too late while gathers keep the memory busy. */
VECTOR_INLINE void prefetch_stream(const vreal *array, size_t first, size_t count) {
    UNROLL
    for (size_t i = 0; i < count; i++)
        vprefetch(array, first + i + STREAM_LOOKAHEAD, sizeof(vreal));
}

#endif
