/*
 * The turbo schedule. Check j ends with its edges to parity bits j - 1, if j > 0, and j. Messages
 * run forwards along these and then backwards, which is BCJR on the accumulator's two states.
 * For kernel files.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_ACCUMULATOR_H
#define BASIN_CODES_GRAPH_DECODER_ACCUMULATOR_H

#include "codes/graph/decoder/check_nodes.h"

VECTOR_INLINE size_t information_edges(const basin_matrix *matrix, size_t row) {
    return basin_row_weight(matrix, row) - (row > 0 ? 2 : 1);
}

/* Gathers the opinions of a check's information bits, and of the parity bit before it. */
VECTOR_INLINE void gather_group(const sweep *pass, const lane_decoder *decoder, size_t row) {
    size_t first = decoder->matrix->row_start[row], count = information_edges(decoder->matrix, row);
    vopinion *opinions = decoder->space.opinions;
    for (size_t i = 0; i < count; i++)
        opinions[i] =
            opinion_without(pass->totals[pass->column[first + i]], old_message(pass, first + i));
    if (row > 0)
        opinions[count] = opinion_of(
            merge(decoder->channel[pass->column[first + count]], pass->messages[first - 1]));
}

static void sweep_accumulator_forwards(lane_decoder *decoder) {
    const basin_matrix *matrix = decoder->matrix;
    const vopinion *opinions = decoder->space.opinions;
    sweep pass = sweep_of(decoder);
    for (size_t row = 0; row < matrix->rows; row++) {
        size_t last = basin_row_weight(matrix, row) - 1;
        if (is_far(decoder))
            prefetch(pass.totals, sizeof(vreal), pass.column + matrix->row_start[row], last + 1);
        gather_group(&pass, decoder, row);
        vopinion sum = opinions[0];
        for (size_t i = 1; i < last; i++)
            sum = combine(i % (MOST_COMBINED - 1) == 0 ? rescaled(sum) : sum, opinions[i]);
        pass.messages[matrix->row_start[row] + last] = plain_message(&pass.rule, sum);
    }
}

static void sweep_accumulator_backwards(lane_decoder *decoder, vstance *record) {
    const basin_matrix *matrix = decoder->matrix;
    vopinion *opinions = decoder->space.opinions;
    sweep pass = sweep_of(decoder);
    vreal from_next = vsplat(NEUTRAL);
    for (size_t row = matrix->rows; row-- > 0;) {
        size_t first = matrix->row_start[row], degree = basin_row_weight(matrix, row);
        size_t count = information_edges(matrix, row);
        gather_group(&pass, decoder, row);
        opinions[degree - 1] =
            opinion_of(merge(decoder->channel[pass.column[first + degree - 1]], from_next));
        for (size_t i = 0; record && i < degree; i++)
            record[first + i] = stance_of(opinions[i]);
        combine_others(&pass.rule, decoder->space, degree);
        if (row > 0)
            pass.messages[first + count] = from_next = plain_message(&pass.rule, opinions[count]);
        for (size_t i = 0; i < count; i++)
            pass.messages[first + i] = passed_message(&pass.rule, opinions[i]);
    }
}

#endif
