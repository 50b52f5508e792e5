/*
 * The Jacobian of an iteration, in LLRs. A step records each Z(n->m). A tangent, which is a
 * derivative L'(m->n) for each edge of the state, then runs through the same schedule:
 *
 *   (4) Z'(n)    = the sum of L'(m->n) over M(n)                                carry_tangent
 *   (1) Z'(n->m) = Z'(n) - L'(m->n)                                             gather_slopes
 *   (2) E'(m->n) = the sum of dE(m->n) / dZ(n'->m) Z'(n'->m) over the other n'  linearised_check
 *   (3) L'(m->n) = dL(m->n) / dE(m->n) E'(m->n)                                 linearised_check
 *
 * The sum in (2) is never formed: [+] is applied to magnitudes that carry their derivatives (dual
 * numbers), and signs are put back afterwards. A template: it needs the algorithm that rule.h
 * describes, where the lines are explained.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_TANGENTS_H
#define BASIN_CODES_GRAPH_DECODER_TANGENTS_H

#ifndef NEUTRAL
#error "define NEUTRAL and the algorithm's types and functions first: rule.h lists them"
#endif

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/graph/decoder/accumulator.h"

typedef struct tangent_space {
    vsign_magnitude *record; /* [edges]: Z(n->m) */
    vreal *check_to_bit;     /* [edges]: L'(m->n) */
    vreal *posteriors;       /* [columns]: Z'(n) */
    vreal *bit_to_check;     /* [degree]: Z'(n->m) of one check */
    vreal *outgoing;         /* [degree]: its L'(m->n), where only one of them is kept */
    vdual *before;           /* [degree]: the [+] of its terms up to each */
    vint limited;            /* the lanes in which a message was at the limit */
} tangent_space;

static void free_tangent_space(tangent_space *space) {
    if (!space)
        return;
    free(space->record);
    free(space->check_to_bit);
    free(space->posteriors);
    free(space->bit_to_check);
    free(space->outgoing);
    free(space->before);
    free(space);
}

static tangent_space *allocate_tangent_space(const basin_matrix *matrix) {
    tangent_space *space = basin_allocate_aligned(1, sizeof *space);
    if (!space)
        return NULL;
    size_t degree = basin_largest_weight(matrix->row_start, matrix->rows);
    space->record = basin_allocate_aligned(matrix->edges, sizeof *space->record);
    space->check_to_bit = basin_allocate_aligned(matrix->edges, sizeof *space->check_to_bit);
    space->posteriors = basin_allocate_aligned(matrix->columns, sizeof *space->posteriors);
    space->bit_to_check = basin_allocate_aligned(degree, sizeof *space->bit_to_check);
    space->outgoing = basin_allocate_aligned(degree, sizeof *space->outgoing);
    space->before = basin_allocate_aligned(degree, sizeof *space->before);
    if (space->record && space->check_to_bit && space->posteriors && space->bit_to_check &&
        space->outgoing && space->before)
        return space;
    free_tangent_space(space);
    return NULL;
}

/* |Z|' = sign(Z) Z' */
VECTOR_INLINE vdual dual_at(const vsign_magnitude *terms, const vreal *slopes, size_t i) {
    return dual_from(terms[i].magnitude, vflip(slopes[i], terms[i].sign));
}

/* (2) and (3). Only the first `corrected_count` messages get offset, gain and decay. */
static void linearised_check(const lane_decoder *decoder, size_t row, size_t corrected_count,
                             vreal *outgoing) {
    tangent_space *space = decoder->tangents;
    const message_rule *rule = &decoder->rule;
    const vsign_magnitude *terms = space->record + decoder->matrix->row_start[row];
    size_t degree = basin_row_weight(decoder->matrix, row);
    /* Forwards: the [+] of the terms up to each edge, and the product of all signs. */
    vint signs = {0};
    for (size_t i = 0; i < degree; i++) {
        vdual own = dual_at(terms, space->bit_to_check, i);
        space->before[i] = i ? dual_boxplus(space->before[i - 1], own) : own;
        signs ^= terms[i].sign;
    }
    /* Backwards: E is the terms before an edge [+] those after it; at degree 1, the limit. */
    vdual after = dual_from(rule->limit_magnitude, vsplat(0));
    for (size_t i = degree; i-- > 0;) {
        bool is_last = i + 1 == degree;
        vdual extrinsic = i == 0    ? after
                          : is_last ? space->before[i - 1]
                                    : dual_boxplus(space->before[i - 1], after);
        vdual own = dual_at(terms, space->bit_to_check, i);
        after = is_last ? own : dual_boxplus(after, own);
        vreal slope = i < corrected_count ? outgoing_slope(rule, extrinsic, &space->limited)
                                          : limited_slope(rule, extrinsic, &space->limited);
        /* L' = sign(L) |L|', and that sign is the product of the other edges' signs. */
        outgoing[i] = vflip(slope, signs ^ terms[i].sign);
    }
}

/* (1) */
static void gather_slopes(const lane_decoder *decoder, size_t first, size_t count) {
    tangent_space *space = decoder->tangents;
    const uint32_t *column = decoder->matrix->column + first;
    for (size_t i = 0; i < count; i++)
        space->bit_to_check[i] = space->posteriors[column[i]] - space->check_to_bit[first + i];
}

/* Flooding or layered, as in check_nodes.h. */
static void linearised_sweep(const lane_decoder *decoder) {
    const basin_matrix *matrix = decoder->matrix;
    tangent_space *space = decoder->tangents;
    bool layered = decoder->graph.schedule == BASIN_SCHEDULE_LAYERED;
    for (const basin_node_run *run = decoder->graph.check_runs; run->count; run++)
        for (size_t row = run->first; row < run->first + run->count; row++) {
            size_t first = matrix->row_start[row], degree = basin_row_weight(matrix, row);
            gather_slopes(decoder, first, degree);
            linearised_check(decoder, row, degree, space->check_to_bit + first);
            for (size_t i = 0; layered && i < degree; i++)
                space->posteriors[matrix->column[first + i]] =
                    space->bit_to_check[i] + space->check_to_bit[first + i];
        }
}

/* Check j of accumulator.h. Returns F'(j) going forwards, and else B'(j - 1) given B'(j). */
static vreal linearised_group(const lane_decoder *decoder, size_t row, vreal from_next,
                              bool forwards) {
    tangent_space *space = decoder->tangents;
    size_t first = decoder->matrix->row_start[row],
           last = basin_row_weight(decoder->matrix, row) - 1;
    size_t count = information_edges(decoder->matrix, row);
    gather_slopes(decoder, first, count);
    if (row > 0)
        space->bit_to_check[count] = space->check_to_bit[first - 1];
    space->bit_to_check[last] = from_next;
    vreal *outgoing = forwards ? space->outgoing : space->check_to_bit + first;
    linearised_check(decoder, row, count, outgoing);
    return outgoing[forwards ? last : count];
}

static void linearised_accumulator(const lane_decoder *decoder) {
    const basin_matrix *matrix = decoder->matrix;
    for (size_t row = 0; row < matrix->rows; row++)
        decoder->tangents->check_to_bit[matrix->row_start[row + 1] - 1] =
            linearised_group(decoder, row, vsplat(0), true);
    vreal from_next = vsplat(0);
    for (size_t row = matrix->rows; row-- > 0;)
        from_next = linearised_group(decoder, row, from_next, false);
}

VECTOR_INLINE bool is_in_state(const lane_decoder *decoder, size_t edge) {
    return decoder->matrix->column[edge] < decoder->graph.state_columns;
}

/* Multiplies one tangent, in place, by the Jacobian of the step that was recorded. */
static void carry_tangent(const lane_decoder *decoder, double *tangent) {
    const basin_matrix *matrix = decoder->matrix;
    tangent_space *space = decoder->tangents;
    memset(space->posteriors, 0, matrix->columns * sizeof *space->posteriors);
    for (size_t edge = 0, i = 0; edge < matrix->edges; edge++)
        if (is_in_state(decoder, edge)) {
            space->check_to_bit[edge] = vload_doubles(tangent + i++ * LANES);
            space->posteriors[matrix->column[edge]] += space->check_to_bit[edge];
        }
    if (decoder->graph.schedule == BASIN_SCHEDULE_TURBO)
        linearised_accumulator(decoder);
    else
        linearised_sweep(decoder);
    for (size_t edge = 0, i = 0; edge < matrix->edges; edge++)
        if (is_in_state(decoder, edge))
            vstore_doubles(tangent + i++ * LANES, space->check_to_bit[edge]);
}

#endif
