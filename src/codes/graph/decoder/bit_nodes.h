/*
 * The bits' half of an iteration. For each bit n:
 *
 *   (4) Z(n) = L(n) + the sum of L(m->n) over its checks m   bit_posterior
 *   (5) the bit is decided as 1 if Z(n) < 0                  update_bits, decide_from_sums
 *
 * A template: it needs the algorithm that rule.h describes.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_BIT_NODES_H
#define BASIN_CODES_GRAPH_DECODER_BIT_NODES_H

#ifndef NEUTRAL
#error "define NEUTRAL and the algorithm's types and functions first: rule.h lists them"
#endif

#include <float.h>

#include "codes/graph/decoder/lane_decoder.h"

/*
 * A posterior below this is decided as 1. It is LLR 0 in even columns and just above in odd ones,
 * so ties are decided as 0 and as 1 in turn. Were they always 0, all-zero frames would pass for
 * decoded where nothing is known of a punctured bit.
 */
VECTOR_INLINE vreal threshold_of(size_t column) {
    static const real thresholds[2] = {NEUTRAL, NEUTRAL ? 1 + BY_PRECISION(FLT_EPSILON, DBL_EPSILON)
                                                        : BY_PRECISION(FLT_MIN, DBL_MIN)};
    return vsplat(thresholds[column % 2]);
}

typedef real loose_vreal
    __attribute__((vector_size(VECTOR_BYTES), aligned(sizeof(real)), may_alias));

/* The L(m->n) of a bit's i-th check is the vector at messages + unit * edge[i]. */
typedef struct bit_edges {
    const real *messages;
    size_t unit;
    const uint32_t *edge;
} bit_edges;

VECTOR_INLINE vreal message_on(bit_edges edges, size_t i) {
    return *(const loose_vreal *)(edges.messages + edges.unit * edges.edge[i]);
}

VECTOR_INLINE vreal two_messages(bit_edges edges, size_t first) {
    return add_messages(message_on(edges, first), message_on(edges, first + 1));
}

/* (4) for any degree. Two messages can be added without overflow, so they go in by pairs. */
VECTOR_INLINE vsum sum_messages(vreal channel, bit_edges edges, size_t degree) {
    vsum sum = sum_from(degree % 2 ? add_messages(channel, message_on(edges, 0)) : channel);
    for (size_t i = degree % 2; i < degree; i += 2)
        sum = sum_plus(sum, two_messages(edges, i));
    return sum;
}

/* (4), with shortcuts for the degrees that need no vsum. */
VECTOR_INLINE vreal bit_posterior(vreal channel, bit_edges edges, size_t degree) {
    if (degree == 3)
        return posterior_of(add_messages(channel, message_on(edges, 0)), two_messages(edges, 1));
    if (degree == 2)
        return posterior_of(channel, two_messages(edges, 0));
    return posterior_from_sum(sum_messages(channel, edges, degree));
}

/* (4) and (5) for the bits of one run. The two thresholds take turns. */
VECTOR_INLINE void update_bits(lane_decoder *decoder, const basin_node_run *run, size_t degree,
                               bool prefetches) {
    const uint32_t *edge = decoder->matrix->edge + decoder->matrix->column_start[run->first];
    const vreal *channel = decoder->channel, *messages = decoder->check_to_bit;
    vreal *posteriors = decoder->posteriors;
    basin_slice *hard = decoder->graph.hard;
    const vreal thresholds[2] = {threshold_of(run->first), threshold_of(run->first + 1)};
    for (size_t column = run->first, end = column + run->count; column < end;) {
        UNROLL
        for (size_t turn = 0; turn < 2; turn++, column++, edge += degree) {
            if (column == end)
                break;
            if (prefetches) {
                prefetch(messages, sizeof(vreal), edge, degree);
                prefetch_stream(channel, column, 1);
                prefetch_stream(posteriors, column, 1);
            }
            vreal posterior = bit_posterior(
                channel[column], (bit_edges){(const real *)messages, LANES, edge}, degree);
            posteriors[column] = posterior;
            hard[column] = vslice_less(posterior, thresholds[turn]);
        }
    }
}

/* Constant arguments give the common cases loops of their own. */
static __attribute__((noinline)) void sweep_bits(lane_decoder *decoder) {
    for (const basin_node_run *run = decoder->graph.code->layout.bit_runs; run->count; run++)
        if (run->degree == 3 && !outgrows_cache(decoder->matrix))
            update_bits(decoder, run, 3, false);
        else if (run->degree == 3)
            update_bits(decoder, run, 3, true);
        else if (run->degree == 2)
            update_bits(decoder, run, 2, outgrows_cache(decoder->matrix));
        else
            update_bits(decoder, run, run->degree, outgrows_cache(decoder->matrix));
}

/* (5) alone: the layered schedule keeps Z(n) up to date by itself. */
static void decide_from_sums(lane_decoder *decoder) {
    const vsum *posterior_sums = decoder->posterior_sums;
    basin_slice *hard = decoder->graph.hard;
    size_t column = 0, columns = decoder->matrix->columns;
    for (; column + 1 < columns; column += 2) {
        hard[column] = vslice_less(posterior_from_sum(posterior_sums[column]), threshold_of(0));
        hard[column + 1] =
            vslice_less(posterior_from_sum(posterior_sums[column + 1]), threshold_of(1));
    }
    if (column < columns)
        hard[column] = vslice_less(posterior_from_sum(posterior_sums[column]), threshold_of(0));
}

#endif
