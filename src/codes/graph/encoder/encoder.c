#include "codes/graph/encoder/encoder.h"

#include <stdlib.h>

void basin_encoder_complete(const basin_encoder *encoder, const basin_matrix *matrix,
                            basin_slice *bits, basin_slice *scratch) {
    basin_substitute(encoder, bits);
    if (encoder->rank == encoder->pivot_count)
        return;
    const basin_slice *correction = basin_gap_correction(encoder, matrix, bits, scratch);
    for (size_t row = 0; row < encoder->gap; row++)
        if (encoder->solved[row] != BASIN_NO_COLUMN)
            bits[encoder->solved[row]] = correction[row];
    basin_substitute(encoder, bits);
}

void basin_encoder_free(basin_encoder *encoder) {
    free(encoder->pivots);
    free(encoder->terms);
    free(encoder->gap_rows);
    free(encoder->solved);
    free(encoder->solution);
    free(encoder->is_parity);
    *encoder = (basin_encoder){0};
}

static bool has_odd_column(const basin_matrix *matrix, size_t first_column) {
    for (size_t column = first_column; column < matrix->columns; column++)
        if (basin_column_weight(matrix, column) % 2 && !matrix->shortened[column])
            return true;
    return false;
}

/* Where the last `count` unshortened columns begin; SIZE_MAX if there are fewer. */
static size_t start_of_last(const basin_matrix *matrix, size_t count) {
    size_t column = matrix->columns;
    while (count && column)
        count -= !matrix->shortened[--column];
    return count ? SIZE_MAX : column;
}

/* Quick reasons, true of most random matrices, why the last `rank` columns cannot span all. */
static bool cannot_span(const basin_matrix *matrix, size_t rank, size_t first_column) {
    if (first_column == SIZE_MAX)
        return true;
    for (size_t row = 0; row < matrix->rows; row++)
        if (basin_row_weight(matrix, row) > 0 &&
            matrix->column[matrix->row_start[row + 1] - 1] < first_column)
            return true;
    return rank == matrix->rows && !has_odd_column(matrix, first_column);
}

/* Replaces `encoder` if the last `rank` columns are independent and their gap is small enough. */
static basin_status try_last_columns(const basin_matrix *matrix, size_t rank,
                                     basin_encoder *encoder, basin_error *error) {
    size_t first_column = start_of_last(matrix, rank);
    if (cannot_span(matrix, rank, first_column))
        return BASIN_OK;
    basin_encoder trial = {0};
    basin_status status = basin_triangulate(matrix, first_column, &trial, error);
    if (status == BASIN_OK && trial.gap <= BASIN_MAX_GAP)
        status = basin_solve_gap(matrix, first_column, &trial, error);
    bool spans = status == BASIN_OK && trial.solution && trial.rank == rank;
    basin_encoder_free(spans ? encoder : &trial);
    if (spans)
        *encoder = trial;
    return status;
}

/* Large random matrices have independent rows, except that even columns make them sum to zero. */
static void assume_rank(const basin_matrix *matrix, basin_encoder *encoder) {
    size_t rank = encoder->pivot_count + encoder->gap - !has_odd_column(matrix, 0);
    for (size_t column = matrix->columns; column-- > 0 && encoder->rank < rank;) {
        if (matrix->shortened[column])
            continue;
        encoder->rank += !encoder->is_parity[column];
        encoder->is_parity[column] = true;
    }
    encoder->rank_is_assumed = true;
}

basin_status basin_encoder_build(const basin_matrix *matrix, basin_encoder *encoder,
                                 basin_error *error) {
    BASIN_TRY(try_last_columns(matrix, matrix->rows, encoder, error));
    if (encoder->rank == matrix->rows)
        return BASIN_OK;
    BASIN_TRY(basin_triangulate(matrix, 0, encoder, error));
    if (encoder->gap > BASIN_MAX_GAP) {
        assume_rank(matrix, encoder);
        return BASIN_OK;
    }
    BASIN_TRY(basin_solve_gap(matrix, 0, encoder, error));
    return encoder->rank < matrix->rows ? try_last_columns(matrix, encoder->rank, encoder, error)
                                        : BASIN_OK;
}
