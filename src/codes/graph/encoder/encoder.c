#include "codes/graph/encoder/encoder.h"

#include <stdlib.h>
#include <string.h>

/* Words of the solution taken together. Their 16 KB of tables stay in the nearest cache. */
#define BLOCK_WORDS ((size_t)4)
#define ROWS_AHEAD 16

void basin_substitute(const basin_encoder *encoder, basin_slice *bits) {
    for (size_t i = encoder->pivot_count; i-- > 0;) {
        const basin_pivot *pivot = &encoder->pivots[i];
        bits[pivot->column] = basin_parity(encoder->terms + pivot[0].first_term,
                                           encoder->terms + pivot[1].first_term, bits);
    }
}

/* The sums of all subsets of up to eight slices. */
static void tabulate_sums(const basin_slice *terms, size_t count, basin_slice sums[256]) {
    sums[0] = 0;
    for (size_t term = 0; term < count && term < 8; term++)
        for (size_t subset = 0; subset < (size_t)1 << term; subset++)
            sums[subset + ((size_t)1 << term)] = sums[subset] ^ terms[term];
}

/* The method of the four Russians: one look-up takes care of eight entries of a row. */
static void multiply_block(const basin_encoder *encoder, size_t first_word,
                           const basin_slice *parities, basin_slice *product) {
    basin_slice sums[8 * BLOCK_WORDS * 256];
    size_t gap = encoder->gap, words = 0;
    for (; words < BLOCK_WORDS && 64 * (first_word + words) < gap; words++)
        for (size_t byte = 8 * words; byte < 8 * words + 8; byte++) {
            size_t term = 64 * first_word + 8 * byte < gap ? 64 * first_word + 8 * byte : gap;
            tabulate_sums(parities + term, gap - term, sums + 256 * byte);
        }
    for (size_t row = 0; row < gap; row++) {
        const uint64_t *block = encoder->solution + row * encoder->solution_words + first_word;
        if (row + ROWS_AHEAD < gap)
            __builtin_prefetch(block + ROWS_AHEAD * encoder->solution_words);
        unsigned sum = 0;
        for (size_t word = 0; word < words; word++) {
            const basin_slice *tables = sums + 8 * 256 * word;
            if (!block[word])
                continue;
#pragma GCC unroll 8
            for (size_t byte = 0; byte < 8; byte++)
                sum ^= (tables + 256 * byte)[block[word] >> 8 * byte & 255];
        }
        product[row] ^= (basin_slice)sum;
    }
}

const basin_slice *basin_gap_correction(const basin_encoder *encoder, const basin_matrix *matrix,
                                        const basin_slice *bits, basin_slice *scratch) {
    basin_slice *parities = scratch, *product = scratch + encoder->gap;
    for (size_t i = 0; i < encoder->gap; i++)
        parities[i] = basin_row_parity(matrix, encoder->gap_rows[i], bits);
    memset(product, 0, encoder->gap * sizeof *product);
    for (size_t word = 0; 64 * word < encoder->gap; word += BLOCK_WORDS)
        multiply_block(encoder, word, parities, product);
    return product;
}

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
        if (basin_column_weight(matrix, column) % 2)
            return true;
    return false;
}

/* Quick reasons, true of most random matrices, why the last `rank` columns cannot span all. */
static bool cannot_span(const basin_matrix *matrix, size_t rank) {
    if (rank > matrix->columns)
        return true;
    size_t first_column = matrix->columns - rank;
    for (size_t row = 0; row < matrix->rows; row++)
        if (basin_row_weight(matrix, row) > 0 &&
            matrix->column[matrix->row_start[row + 1] - 1] < first_column)
            return true;
    return rank == matrix->rows && !has_odd_column(matrix, first_column);
}

/* Replaces `encoder` if the last `rank` columns are independent and their gap is small enough. */
static basin_status try_last_columns(const basin_matrix *matrix, size_t rank,
                                     basin_encoder *encoder, basin_error *error) {
    if (cannot_span(matrix, rank))
        return BASIN_OK;
    basin_encoder trial = {0};
    basin_status status = basin_triangulate(matrix, matrix->columns - rank, &trial, error);
    if (status == BASIN_OK && trial.gap <= BASIN_MAX_GAP)
        status = basin_solve_gap(matrix, matrix->columns - rank, &trial, error);
    if (status == BASIN_OK && trial.solution && trial.rank == rank) {
        basin_encoder_free(encoder);
        *encoder = trial;
    } else {
        basin_encoder_free(&trial);
    }
    return status;
}

/* Large random matrices have independent rows, except that even columns make them sum to zero. */
static void assume_rank(const basin_matrix *matrix, basin_encoder *encoder) {
    size_t rank = encoder->pivot_count + encoder->gap - !has_odd_column(matrix, 0);
    for (size_t column = matrix->columns; column-- > 0 && encoder->rank < rank;) {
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
