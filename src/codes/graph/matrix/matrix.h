/* A sparse parity-check matrix: rows are checks, columns are bits, and each one is an edge. */
#ifndef BASIN_CODES_GRAPH_MATRIX_MATRIX_H
#define BASIN_CODES_GRAPH_MATRIX_MATRIX_H

#include "codes/code.h"

#define BASIN_MAX_NODES BASIN_MAX_MESSAGE_BITS /* rows, and also columns */
#define BASIN_MAX_EDGES (1 << 26)

/* Loops may look this far beyond the last entry of `column` and `edge`, to prefetch. */
#define BASIN_EDGE_LOOKAHEAD 32

typedef struct basin_matrix {
    size_t rows, columns, edges;
    /* Edges are numbered row after row. Row r has row_start[r] to row_start[r + 1] - 1. */
    uint32_t *row_start, *column;
    /* The same edges column after column, each with its row and its number. */
    uint32_t *column_start, *row, *edge;
    bool *punctured; /* [columns]: not sent */
    bool *shortened; /* [columns]: known to be zero, and no part of the message */
    /* Z, if it consists of circulant blocks of Z by Z, or else 0. The flags may differ in a block.
     */
    size_t circulant;
    /*
     * Z for DVB-S2, or else 0. With q = rows / Z, take row r as row r / q of block row r % q, and
     * the last `rows` columns likewise. The blocks are then circulant, but for one missing edge.
     */
    size_t interleaved_circulant;
} basin_matrix;

/* Refuses sizes beyond the limits. */
basin_status basin_matrix_check_size(size_t rows, size_t columns, size_t edges, basin_error *error);

/* All zero; fill `row_start` and `column`, then index. Free it after a failure too. */
basin_status basin_matrix_allocate(size_t rows, size_t columns, size_t edges, basin_matrix *matrix,
                                   basin_error *error);
void basin_matrix_free(basin_matrix *matrix);

/* Fills the lists by column from those by row. */
void basin_matrix_index(basin_matrix *matrix);

/* The same, after sorting each row and merging entries that it repeats. */
void basin_matrix_finish(basin_matrix *matrix);

/* Of a finished matrix. Nothing is punctured afterwards. */
basin_status basin_matrix_transpose(basin_matrix *matrix, basin_error *error);

static inline size_t basin_row_weight(const basin_matrix *matrix, size_t row) {
    return matrix->row_start[row + 1] - matrix->row_start[row];
}

static inline size_t basin_column_weight(const basin_matrix *matrix, size_t column) {
    return matrix->column_start[column + 1] - matrix->column_start[column];
}

/* Of `row_start` or `column_start`. */
size_t basin_largest_weight(const uint32_t *start, size_t count);

size_t basin_punctured_columns(const basin_matrix *matrix);
size_t basin_shortened_columns(const basin_matrix *matrix);

/* The pairs of equal columns of a finished matrix: its codewords of weight 2. False without memory.
 */
bool basin_count_equal_columns(const basin_matrix *matrix, uint64_t *pairs);

/* The sum of the bits that `column` to before `end` name, for one word in each bit of the slices.
 */
static inline basin_slice basin_parity(const uint32_t *column, const uint32_t *end,
                                       const basin_slice *bits) {
    basin_slice parity = 0;
    for (; end - column >= 2; column += 2)
        parity ^= bits[column[0]] ^ bits[column[1]];
    return column < end ? parity ^ bits[*column] : parity;
}

static inline basin_slice basin_row_parity(const basin_matrix *matrix, size_t row,
                                           const basin_slice *bits) {
    return basin_parity(matrix->column + matrix->row_start[row],
                        matrix->column + matrix->row_start[row + 1], bits);
}

#endif
