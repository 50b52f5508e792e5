/*
 * The turbo schedule of an IRA code: BCJR on the accumulator's two states, as message passing.
 * Check j says that parity bit j is parity bit j - 1 plus a group of information bits. Its edges
 * are those of the group, then that of parity bit j - 1 if j > 0, then that of parity bit j. With
 * G(j) for the [+] of the group's Z(n->j), and L(j) for the channel LLR of parity bit j:
 *
 *   forwards   F(j)     = G(j) [+] (L(j - 1) + F(j - 1))     from check j to parity bit j
 *   backwards  B(j - 1) = G(j) [+] (L(j) + B(j))             from check j to parity bit j - 1
 *   outwards   E(j->n)  = [+] of the rest of the group, of L(j - 1) + F(j - 1) and of L(j) + B(j)
 *
 * F(0) is G(0), and the last B is 0. F and B are only limited; E(j->n) takes the whole of line (3)
 * of rule.h. A template: it needs the algorithm that rule.h describes.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_ACCUMULATOR_H
#define BASIN_CODES_GRAPH_DECODER_ACCUMULATOR_H

#ifndef NEUTRAL
#error "define NEUTRAL and the algorithm's types and functions first: rule.h lists them"
#endif

#include "codes/graph/decoder/check_nodes.h"

VECTOR_INLINE size_t information_edges(const basin_matrix *matrix, size_t row) {
    return basin_row_weight(matrix, row) - (row > 0 ? 2 : 1);
}

/* The group's Z(n->j), then L(j - 1) + F(j - 1); that F is on the edge before this check's. */
VECTOR_INLINE void gather_group(const sweep *pass, const lane_decoder *decoder, size_t row) {
    size_t first = decoder->matrix->row_start[row], count = information_edges(decoder->matrix, row);
    vterm *bit_to_check = decoder->space.bit_to_check;
    for (size_t i = 0; i < count; i++)
        bit_to_check[i] =
            term_without(pass->posteriors[pass->column[first + i]], old_message(pass, first + i));
    if (row > 0)
        bit_to_check[count] = term_of(add_messages(decoder->channel[pass->column[first + count]],
                                                   pass->check_to_bit[first - 1]));
}

static void sweep_accumulator_forwards(lane_decoder *decoder) {
    const basin_matrix *matrix = decoder->matrix;
    const vterm *bit_to_check = decoder->space.bit_to_check;
    sweep pass = sweep_of(decoder);
    for (size_t row = 0; row < matrix->rows; row++) {
        size_t last = basin_row_weight(matrix, row) - 1;
        if (outgrows_cache(decoder->matrix))
            prefetch(pass.posteriors, sizeof(vreal), pass.column + matrix->row_start[row],
                     last + 1);
        gather_group(&pass, decoder, row);
        /* F(j): the [+] of all terms but the last. */
        vterm sum = bit_to_check[0];
        for (size_t i = 1; i < last; i++)
            sum = boxplus(i % (MOST_TERMS - 1) == 0 ? rescaled(sum) : sum, bit_to_check[i]);
        pass.check_to_bit[matrix->row_start[row] + last] = limited_message(&pass.rule, sum);
    }
}

static void sweep_accumulator_backwards(lane_decoder *decoder, vsign_magnitude *record) {
    const basin_matrix *matrix = decoder->matrix;
    const vterm *extrinsic = decoder->space.extrinsic;
    sweep pass = sweep_of(decoder);
    vreal from_next = vsplat(NEUTRAL);
    for (size_t row = matrix->rows; row-- > 0;) {
        size_t first = matrix->row_start[row], degree = basin_row_weight(matrix, row);
        size_t count = information_edges(matrix, row);
        gather_group(&pass, decoder, row);
        /* L(j) + B(j) */
        decoder->space.bit_to_check[degree - 1] =
            term_of(add_messages(decoder->channel[pass.column[first + degree - 1]], from_next));
        for (size_t i = 0; record && i < degree; i++)
            record[first + i] = sign_magnitude_of(decoder->space.bit_to_check[i]);
        /* With all terms in place, B(j - 1) and each E(j->n) are extrinsics of the check. */
        find_extrinsics(&pass.rule, decoder->space, degree);
        if (row > 0)
            pass.check_to_bit[first + count] = from_next =
                limited_message(&pass.rule, extrinsic[count]);
        for (size_t i = 0; i < count; i++)
            pass.check_to_bit[first + i] = outgoing_message(&pass.rule, extrinsic[i]);
    }
}

#endif
