/*
 * Gauss-Jordan elimination of the gap rows, once the pivots' bits are substituted into them. That
 * dense system is never stored. Only the row operations are, and sparse passes give the 16 rows or
 * 16 columns of it that are needed next.
 */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/graph/encoder/triangular_form.h"

#define GROUP 16 /* columns eliminated at a time, one in each bit of a slice */

typedef struct elimination {
    const basin_matrix *matrix;
    basin_encoder *encoder;
    size_t first_column;
    basin_slice *bits;    /* [columns] */
    basin_slice *scratch; /* [2 * gap] */
    basin_slice *entries; /* [gap]: the columns being eliminated */
} elimination;

static uint64_t *solution_row(const basin_encoder *encoder, size_t row) {
    return encoder->solution + row * encoder->solution_words;
}

static void add_to_columns(const uint32_t *columns, size_t first, size_t end, basin_slice lanes,
                           basin_slice *bits) {
    for (size_t i = first; i < end; i++)
        bits[columns[i]] ^= lanes;
}

/* Leaves rows `first` to `end` - 1 of the system in `bits`, one to a lane. */
static void expand_rows(elimination *work, size_t first, size_t end) {
    const basin_encoder *encoder = work->encoder;
    memset(work->bits, 0, work->matrix->columns * sizeof *work->bits);
    for (size_t i = 0; i < encoder->gap; i++) {
        unsigned lanes = 0;
        for (size_t row = first; row < end; row++)
            lanes |= (unsigned)(solution_row(encoder, row)[i / 64] >> i % 64 & 1) << (row - first);
        const uint32_t *start = work->matrix->row_start + encoder->gap_rows[i];
        add_to_columns(work->matrix->column, start[0], start[1], (basin_slice)lanes, work->bits);
    }
    for (size_t i = 0; i < encoder->pivot_count; i++) {
        const basin_pivot *pivot = &encoder->pivots[i];
        add_to_columns(encoder->terms, pivot[0].first_term, pivot[1].first_term,
                       work->bits[pivot->column], work->bits);
        work->bits[pivot->column] = 0;
    }
}

/* The last columns that are independent within the expanded rows, and span them. */
static size_t choose_columns(const elimination *work, size_t most, uint32_t chosen[GROUP]) {
    basin_slice basis[GROUP] = {0}; /* by lowest bit */
    size_t count = 0;
    for (size_t column = work->matrix->columns; column-- > work->first_column && count < most;) {
        basin_slice rest = work->matrix->shortened[column] ? 0 : work->bits[column];
        while (rest && basis[__builtin_ctz(rest)])
            rest ^= basis[__builtin_ctz(rest)];
        if (rest) {
            basis[__builtin_ctz(rest)] = rest;
            chosen[count++] = (uint32_t)column;
        }
    }
    return count;
}

static void expand_columns(elimination *work, const uint32_t *chosen, size_t count) {
    memset(work->bits, 0, work->matrix->columns * sizeof *work->bits);
    for (size_t lane = 0; lane < count; lane++)
        work->bits[chosen[lane]] = (basin_slice)1 << lane;
    basin_substitute(work->encoder, work->bits);
    memcpy(work->entries,
           basin_gap_correction(work->encoder, work->matrix, work->bits, work->scratch),
           work->encoder->gap * sizeof *work->entries);
}

/* `words` is even, and saying so lets the compiler use vectors. */
static void add_words(uint64_t *restrict sum, const uint64_t *restrict term, size_t words) {
    for (size_t i = 0; i < words; i += 2) {
        sum[i] ^= term[i];
        sum[i + 1] ^= term[i + 1];
    }
}

/* Rows have only been added to from the group at `first` and earlier ones, so the rest is zero. */
static void add_solution_row(const basin_encoder *encoder, size_t first, size_t row, size_t term) {
    add_words(solution_row(encoder, row), solution_row(encoder, term), (first / 128 + 1) * 2);
}

/* Gives the column in `lane` to a free row of the group, and clears it in the group's others. */
static size_t take_pivot(elimination *work, size_t first, size_t end, size_t lane,
                         uint32_t column) {
    basin_encoder *encoder = work->encoder;
    size_t pivot = first;
    while (encoder->solved[pivot] != BASIN_NO_COLUMN || !(work->entries[pivot] >> lane & 1))
        pivot++;
    for (size_t row = first; row < end; row++)
        if (row != pivot && work->entries[row] >> lane & 1) {
            work->entries[row] ^= work->entries[pivot];
            add_solution_row(encoder, first, row, pivot);
        }
    encoder->solved[pivot] = column;
    encoder->is_parity[column] = true;
    encoder->rank++;
    return pivot;
}

static void eliminate_group(elimination *work, size_t first, size_t end) {
    uint32_t chosen[GROUP];
    size_t pivots[GROUP] = {0};
    expand_rows(work, first, end);
    size_t count = choose_columns(work, end - first, chosen);
    if (count == 0)
        return;
    expand_columns(work, chosen, count);
    for (size_t lane = 0; lane < count; lane++)
        pivots[lane] = take_pivot(work, first, end, lane, chosen[lane]);
    for (size_t row = 0; row < work->encoder->gap; row++) {
        unsigned lanes = row >= first && row < end ? 0 : work->entries[row];
        for (; lanes; lanes &= lanes - 1)
            add_solution_row(work->encoder, first, row, pivots[__builtin_ctz(lanes)]);
    }
}

/* A row that its group leaves without a column has become zero: it was dependent. */
static void eliminate_all(elimination *work) {
    basin_encoder *encoder = work->encoder;
    for (size_t row = 0; row < encoder->gap; row++) {
        encoder->solved[row] = BASIN_NO_COLUMN;
        solution_row(encoder, row)[row / 64] = (uint64_t)1 << row % 64;
    }
    for (size_t first = 0; first < encoder->gap; first += GROUP)
        eliminate_group(work, first, first + GROUP < encoder->gap ? first + GROUP : encoder->gap);
}

basin_status basin_solve_gap(const basin_matrix *matrix, size_t first_column,
                             basin_encoder *encoder, basin_error *error) {
    size_t gap = encoder->gap;
    encoder->solution_words = (gap + 127) / 128 * 2;
    encoder->solution = basin_allocate(gap * encoder->solution_words, sizeof(uint64_t));
    encoder->solved = basin_allocate(gap, sizeof *encoder->solved);
    basin_slice *slices = basin_allocate(matrix->columns + 3 * gap, sizeof *slices);
    bool allocated = encoder->solution && encoder->solved && slices;
    if (allocated)
        eliminate_all(&(elimination){matrix, encoder, first_column, .bits = slices + 3 * gap,
                                     .scratch = slices + gap, .entries = slices});
    free(slices);
    return allocated ? BASIN_OK : BASIN_NO_MEMORY(error);
}
