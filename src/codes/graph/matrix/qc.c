#include <stdlib.h>

#include "base/memory.h"
#include "codes/graph/matrix/matrix_file.h"

typedef struct base_matrix {
    size_t columns, rows, lifting;
    size_t circulants;
    int32_t *shifts; /* [rows][columns]; -1 for a block of zeros */
} base_matrix;

static basin_status expect_words(const basin_scanner *scanner, size_t count, const char *what,
                                 basin_error *error) {
    size_t found = basin_scanner_words_on_line(scanner);
    if (found == 0)
        return BASIN_REFUSE_LINE(scanner, scanner->last_line, error,
                                 "the file ends too early; expected %zu %s", count, what);
    if (found != count)
        return BASIN_REFUSE_LINE(scanner, scanner->line, error, "expected %zu %s, not %zu", count,
                                 what, found);
    return BASIN_OK;
}

static basin_status read_sizes(basin_scanner *scanner, base_matrix *base, basin_error *error) {
    int64_t columns, rows, lifting;
    BASIN_TRY(expect_words(scanner, 3, "sizes (block columns, block rows, lifting size)", error));
    BASIN_TRY(basin_scanner_read(scanner, "the number of block columns", 1, BASIN_MAX_NODES,
                                 &columns, error));
    BASIN_TRY(
        basin_scanner_read(scanner, "the number of block rows", 1, BASIN_MAX_NODES, &rows, error));
    BASIN_TRY(basin_scanner_read(scanner, "a lifting size", 1,
                                 BASIN_MAX_NODES / (columns > rows ? columns : rows), &lifting,
                                 error));
    *base = (base_matrix){(size_t)columns, (size_t)rows, (size_t)lifting};
    return BASIN_OK;
}

/* Shifts beyond the lifting size are refused: standards reduce them in different ways. */
static basin_status read_shifts(basin_scanner *scanner, base_matrix *base, basin_error *error) {
    size_t capacity = 0;
    for (size_t row = 0; row < base->rows; row++) {
        BASIN_TRY(expect_words(scanner, base->columns, "shifts in a block row", error));
        int32_t *grown =
            basin_grow(base->shifts, &capacity, (row + 1) * base->columns, sizeof *grown);
        if (!grown)
            return BASIN_NO_MEMORY(error);
        base->shifts = grown;
        for (size_t column = 0; column < base->columns; column++) {
            int64_t shift;
            BASIN_TRY(basin_scanner_read(scanner, "a shift", -1, (int64_t)base->lifting - 1, &shift,
                                         error));
            base->shifts[row * base->columns + column] = (int32_t)shift;
            base->circulants += shift >= 0;
        }
        if (base->circulants * base->lifting > BASIN_MAX_EDGES)
            return BASIN_REFUSE_LINE(scanner, scanner->last_line, error,
                                     "the matrix has more than %d ones, which is the limit",
                                     BASIN_MAX_EDGES);
    }
    if (base->circulants == 0)
        return BASIN_REFUSE_LINE(scanner, scanner->last_line, error,
                                 "every shift is -1, so the matrix has no ones");
    return BASIN_OK;
}

/* Row i of a block with shift s has its one in column (i + s) mod the lifting size. */
static void lift(const base_matrix *base, basin_matrix *matrix) {
    size_t lifting = base->lifting;
    for (size_t block_row = 0; block_row < base->rows; block_row++) {
        const int32_t *shifts = base->shifts + block_row * base->columns;
        uint32_t *start = matrix->row_start + block_row * lifting, weight = 0;
        for (size_t block = 0; block < base->columns; block++)
            weight += shifts[block] >= 0;
        for (size_t i = 0; i < lifting; i++)
            start[i + 1] = start[i] + weight;
        for (size_t block = 0, place = 0; block < base->columns; block++) {
            if (shifts[block] < 0)
                continue;
            for (size_t i = 0; i < lifting; i++)
                matrix->column[start[i] + place] =
                    (uint32_t)(block * lifting + (i + (size_t)shifts[block]) % lifting);
            place++;
        }
    }
    basin_matrix_index(matrix);
}

static basin_status read_puncturing(basin_scanner *scanner, const base_matrix *base,
                                    basin_matrix *matrix, basin_error *error) {
    BASIN_TRY(expect_words(scanner, base->columns, "puncturing flags after the last row", error));
    for (size_t block = 0; block < base->columns; block++) {
        int64_t sent;
        BASIN_TRY(basin_scanner_read(scanner, "a puncturing flag, after the last block row,", 0, 1,
                                     &sent, error));
        for (size_t i = 0; i < base->lifting; i++)
            matrix->punctured[block * base->lifting + i] = !sent;
    }
    if (basin_punctured_columns(matrix) == matrix->columns)
        return BASIN_REFUSE_LINE(scanner, scanner->last_line, error,
                                 "every column is punctured; 1 marks a block column that is sent");
    if (!basin_scanner_done(scanner))
        return BASIN_REFUSE_LINE(scanner, scanner->line, error,
                                 "expected the end of the file after the puncturing flags");
    return BASIN_OK;
}

static basin_status read_matrix(basin_scanner *scanner, base_matrix *base, basin_matrix *matrix,
                                basin_error *error) {
    BASIN_TRY(read_sizes(scanner, base, error));
    BASIN_TRY(read_shifts(scanner, base, error));
    BASIN_TRY(basin_matrix_allocate(base->rows * base->lifting, base->columns * base->lifting,
                                    base->circulants * base->lifting, matrix, error));
    lift(base, matrix);
    return basin_scanner_done(scanner) ? BASIN_OK : read_puncturing(scanner, base, matrix, error);
}

basin_status basin_qc_read(const basin_file *file, basin_matrix *matrix, basin_error *error) {
    basin_scanner scanner = basin_scanner_start(file, BASIN_MATRIX_SYNTAX);
    base_matrix base = {0};
    basin_status status = read_matrix(&scanner, &base, matrix, error);
    free(base.shifts);
    return status;
}
