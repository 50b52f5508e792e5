/*
 * The Jacobian of an iteration, in LLRs. A step records the opinions that reached the checks, and
 * each tangent then runs through the same schedule, linearised about them. For kernel files.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_TANGENTS_H
#define BASIN_CODES_GRAPH_DECODER_TANGENTS_H

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/graph/decoder/accumulator.h"

typedef struct tangent_space {
    vstance *record; /* [edges] */
    vreal *messages; /* [edges]: derivatives, as are the next three */
    vreal *totals;   /* [columns] */
    vreal *incoming; /* [degree] */
    vreal *outgoing; /* [degree] */
    vdual *before;   /* [degree] */
    vint limited;
} tangent_space;

static void free_tangent_space(tangent_space *space) {
    if (!space)
        return;
    free(space->record);
    free(space->messages);
    free(space->totals);
    free(space->incoming);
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
    space->messages = basin_allocate_aligned(matrix->edges, sizeof *space->messages);
    space->totals = basin_allocate_aligned(matrix->columns, sizeof *space->totals);
    space->incoming = basin_allocate_aligned(degree, sizeof *space->incoming);
    space->outgoing = basin_allocate_aligned(degree, sizeof *space->outgoing);
    space->before = basin_allocate_aligned(degree, sizeof *space->before);
    if (space->record && space->messages && space->totals && space->incoming && space->outgoing &&
        space->before)
        return space;
    free_tangent_space(space);
    return NULL;
}

VECTOR_INLINE vdual dual_at(const vstance *stances, const vreal *incoming, size_t i) {
    return dual_from(stances[i].strength, vflip(incoming[i], stances[i].sign));
}

/* From `incoming` to `outgoing`. Only the first `passed` messages get gain, decay and offset. */
static void linearised_check(const lane_decoder *decoder, size_t row, size_t passed,
                             vreal *outgoing) {
    tangent_space *space = decoder->tangents;
    const message_rule *rule = &decoder->rule;
    const vstance *stances = space->record + decoder->matrix->row_start[row];
    size_t degree = basin_row_weight(decoder->matrix, row);
    vint parity = {0};
    for (size_t i = 0; i < degree; i++) {
        vdual own = dual_at(stances, space->incoming, i);
        space->before[i] = i ? dual_combine(space->before[i - 1], own) : own;
        parity ^= stances[i].sign;
    }
    vdual after = dual_from(rule->strongest, vsplat(0)); /* what a check of degree 1 sends */
    for (size_t i = degree; i-- > 0;) {
        bool is_last = i + 1 == degree;
        vdual others = i == 0    ? after
                       : is_last ? space->before[i - 1]
                                 : dual_combine(space->before[i - 1], after);
        vdual own = dual_at(stances, space->incoming, i);
        after = is_last ? own : dual_combine(after, own);
        vreal slope = i < passed ? passed_slope(rule, others, &space->limited)
                                 : plain_slope(rule, others, &space->limited);
        outgoing[i] = vflip(slope, parity ^ stances[i].sign);
    }
}

static void gather_incoming(const lane_decoder *decoder, size_t first, size_t count) {
    tangent_space *space = decoder->tangents;
    const uint32_t *column = decoder->matrix->column + first;
    for (size_t i = 0; i < count; i++)
        space->incoming[i] = space->totals[column[i]] - space->messages[first + i];
}

static void linearised_sweep(const lane_decoder *decoder) {
    const basin_matrix *matrix = decoder->matrix;
    tangent_space *space = decoder->tangents;
    bool layered = decoder->graph.schedule == BASIN_SCHEDULE_LAYERED;
    for (size_t row = 0; row < matrix->rows; row++) {
        size_t first = matrix->row_start[row], degree = basin_row_weight(matrix, row);
        gather_incoming(decoder, first, degree);
        linearised_check(decoder, row, degree, space->messages + first);
        for (size_t i = 0; layered && i < degree; i++)
            space->totals[matrix->column[first + i]] =
                space->incoming[i] + space->messages[first + i];
    }
}

/* Returns the derivative of the message to the parity bit before, or going forwards, after. */
static vreal linearised_group(const lane_decoder *decoder, size_t row, vreal from_next,
                              bool forwards) {
    tangent_space *space = decoder->tangents;
    size_t first = decoder->matrix->row_start[row],
           last = basin_row_weight(decoder->matrix, row) - 1;
    size_t count = information_edges(decoder->matrix, row);
    gather_incoming(decoder, first, count);
    if (row > 0)
        space->incoming[count] = space->messages[first - 1];
    space->incoming[last] = from_next;
    vreal *outgoing = forwards ? space->outgoing : space->messages + first;
    linearised_check(decoder, row, count, outgoing);
    return outgoing[forwards ? last : count];
}

static void linearised_accumulator(const lane_decoder *decoder) {
    const basin_matrix *matrix = decoder->matrix;
    for (size_t row = 0; row < matrix->rows; row++)
        decoder->tangents->messages[matrix->row_start[row + 1] - 1] =
            linearised_group(decoder, row, vsplat(0), true);
    vreal from_next = vsplat(0);
    for (size_t row = matrix->rows; row-- > 0;)
        from_next = linearised_group(decoder, row, from_next, false);
}

VECTOR_INLINE bool is_in_state(const lane_decoder *decoder, size_t edge) {
    return decoder->matrix->column[edge] < decoder->graph.state_columns;
}

static void carry_tangent(const lane_decoder *decoder, double *tangent) {
    const basin_matrix *matrix = decoder->matrix;
    tangent_space *space = decoder->tangents;
    memset(space->totals, 0, matrix->columns * sizeof *space->totals);
    for (size_t edge = 0, i = 0; edge < matrix->edges; edge++)
        if (is_in_state(decoder, edge)) {
            space->messages[edge] = vload_doubles(tangent + i++ * LANES);
            space->totals[matrix->column[edge]] += space->messages[edge];
        }
    if (decoder->graph.schedule == BASIN_SCHEDULE_TURBO)
        linearised_accumulator(decoder);
    else
        linearised_sweep(decoder);
    for (size_t edge = 0, i = 0; edge < matrix->edges; edge++)
        if (is_in_state(decoder, edge))
            vstore_doubles(tangent + i++ * LANES, space->messages[edge]);
}

#endif
