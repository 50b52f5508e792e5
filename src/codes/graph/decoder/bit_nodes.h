/* The bits' half of an iteration: totals and decisions. For kernel files. */
#ifndef BASIN_CODES_GRAPH_DECODER_BIT_NODES_H
#define BASIN_CODES_GRAPH_DECODER_BIT_NODES_H

#include <float.h>

#include "codes/graph/decoder/lane_decoder.h"

/*
 * A total below this is decided as 1. A tie is decided as 0 and as 1 in alternate columns. Were it
 * always 0, all-zero frames would pass for decoded where nothing is known of a punctured bit.
 */
VECTOR_INLINE vreal threshold_of(size_t column) {
    static const real thresholds[2] = {NEUTRAL, NEUTRAL ? 1 + BY_PRECISION(FLT_EPSILON, DBL_EPSILON)
                                                        : BY_PRECISION(FLT_MIN, DBL_MIN)};
    return vsplat(thresholds[column % 2]);
}

VECTOR_INLINE vbelief sum_messages(vreal channel, const vreal *messages, const uint32_t *edge,
                                   size_t degree) {
    vbelief belief = belief_from(degree % 2 ? merge(channel, messages[*edge]) : channel);
    for (size_t i = degree % 2; i < degree; i += 2)
        belief = belief_plus(belief, merge(messages[edge[i]], messages[edge[i + 1]]));
    return belief;
}

VECTOR_INLINE vreal bit_total(vreal channel, const vreal *messages, const uint32_t *edge,
                              size_t degree) {
    if (degree == 3)
        return total_of(merge(channel, messages[edge[0]]),
                        merge(messages[edge[1]], messages[edge[2]]));
    if (degree == 2)
        return total_of(channel, merge(messages[edge[0]], messages[edge[1]]));
    return belief_total(sum_messages(channel, messages, edge, degree));
}

VECTOR_INLINE void update_bits(lane_decoder *decoder, const basin_node_run *run, size_t degree,
                               bool far) {
    const uint32_t *edge = decoder->matrix->edge + decoder->matrix->column_start[run->first];
    const vreal *channel = decoder->channel, *messages = decoder->messages;
    vreal *totals = decoder->totals;
    basin_slice *hard = decoder->graph.hard;
    vreal threshold = threshold_of(run->first), next_threshold = threshold_of(run->first + 1);
#pragma GCC unroll 2
    for (size_t column = run->first, end = column + run->count; column < end;
         column++, edge += degree) {
        if (far) {
            prefetch(messages, sizeof(vreal), edge, degree);
            prefetch_stream(channel, column, 1);
            prefetch_stream(totals, column, 1);
        }
        vreal total = bit_total(channel[column], messages, edge, degree);
        totals[column] = total;
        hard[column] = vslice_less(total, threshold);
        vreal used = threshold;
        threshold = next_threshold;
        next_threshold = used;
    }
}

static __attribute__((noinline)) void sweep_bits(lane_decoder *decoder) {
    for (const basin_node_run *run = decoder->graph.code->layout.bit_runs; run->count; run++)
        if (run->degree == 3 && !is_far(decoder))
            update_bits(decoder, run, 3, false);
        else if (run->degree == 3)
            update_bits(decoder, run, 3, true);
        else if (run->degree == 2)
            update_bits(decoder, run, 2, is_far(decoder));
        else
            update_bits(decoder, run, run->degree, is_far(decoder));
}

static void decide_beliefs(lane_decoder *decoder) {
    const vbelief *beliefs = decoder->beliefs;
    basin_slice *hard = decoder->graph.hard;
    size_t column = 0, columns = decoder->matrix->columns;
    for (; column + 1 < columns; column += 2) {
        hard[column] = vslice_less(belief_total(beliefs[column]), threshold_of(0));
        hard[column + 1] = vslice_less(belief_total(beliefs[column + 1]), threshold_of(1));
    }
    if (column < columns)
        hard[column] = vslice_less(belief_total(beliefs[column]), threshold_of(0));
}

#endif
