#include "codes/graph/matrix/generator.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define MOST_ENTRIES ((size_t)1 << 28) /* the elimination then takes some seconds at worst */

static bool has_identity_at(const basin_matrix *matrix, size_t first) {
    for (size_t row = 0; row < matrix->rows; row++)
        if (basin_column_weight(matrix, first + row) != 1 ||
            matrix->row[matrix->column_start[first + row]] != row)
            return false;
    return true;
}

/*
 * By custom the identity comes first in G and last in H. Otherwise density tells: the columns of G
 * outside any identity are about half ones, and those of a low-density H are not.
 */
bool basin_resembles_generator(const basin_matrix *matrix) {
    size_t rows = matrix->rows, unit_columns = 0;
    if (rows < 2 || rows >= matrix->columns)
        return false;
    bool ends_in_identity = has_identity_at(matrix, matrix->columns - rows);
    if (has_identity_at(matrix, 0) && !ends_in_identity)
        return true;
    for (size_t column = 0; column < matrix->columns; column++)
        unit_columns += basin_column_weight(matrix, column) == 1;
    size_t others = matrix->columns - unit_columns, ones = matrix->edges - unit_columns;
    return 4 * ones >= others * rows && others &&
           (ones >= 5 * others || (ends_in_identity && 2 * rows > matrix->columns));
}

typedef struct echelon {
    uint64_t *bits; /* [rows][words] */
    size_t rows, columns, words, rank;
    uint32_t *pivots; /* [rank]: the column of each row's leading one, rising */
} echelon;

static bool bit_at(const echelon *form, size_t row, size_t column) {
    return form->bits[row * form->words + column / 64] >> column % 64 & 1;
}

static void add_row(echelon *form, size_t to, size_t from, size_t first_column) {
    uint64_t *sum = form->bits + to * form->words;
    const uint64_t *term = form->bits + from * form->words;
    for (size_t word = first_column / 64; word < form->words; word++)
        sum[word] ^= term[word];
}

static void reduce(echelon *form) {
    for (size_t column = 0; column < form->columns && form->rank < form->rows; column++) {
        size_t pivot = form->rank;
        while (pivot < form->rows && !bit_at(form, pivot, column))
            pivot++;
        if (pivot == form->rows)
            continue;
        if (pivot != form->rank)
            add_row(form, form->rank, pivot, column);
        for (size_t row = 0; row < form->rows; row++)
            if (row != form->rank && bit_at(form, row, column))
                add_row(form, row, form->rank, column);
        form->pivots[form->rank++] = (uint32_t)column;
    }
}

/* Each column without a pivot gives a check: its bit is the sum of the pivots' bits that it has. */
static basin_status list_checks(const echelon *form, basin_matrix *checks, basin_error *error) {
    size_t ones = 0, rows = form->columns - form->rank;
    if (rows == 0)
        return BASIN_REFUSE(error, "as a generator it has full rank, which leaves no checks");
    for (size_t word = 0; word < form->rank * form->words; word++)
        ones += (size_t)__builtin_popcountll(form->bits[word]);
    BASIN_TRY(basin_matrix_allocate(rows, form->columns, ones - form->rank + rows, checks, error));
    uint32_t edge = 0, *end = checks->row_start + 1;
    for (uint32_t column = 0, passed = 0; column < form->columns; column++) {
        if (passed < form->rank && form->pivots[passed] == column) {
            passed++;
            continue;
        }
        for (size_t row = 0; row < passed; row++)
            if (bit_at(form, row, column))
                checks->column[edge++] = form->pivots[row];
        checks->column[edge++] = column;
        *end++ = edge;
    }
    basin_matrix_index(checks);
    return BASIN_OK;
}

basin_status basin_derive_checks(basin_matrix *matrix, basin_error *error) {
    if (matrix->rows * matrix->columns > MOST_ENTRIES)
        return BASIN_REFUSE(error,
                            "a generator of %zu by %zu is beyond the limit of 2^28 entries; give "
                            "the parity-check matrix",
                            matrix->rows, matrix->columns);
    echelon form = {NULL, matrix->rows, matrix->columns, (matrix->columns + 63) / 64};
    form.bits = basin_allocate(form.rows * form.words, sizeof *form.bits);
    form.pivots = basin_allocate(form.rows, sizeof *form.pivots);
    basin_matrix checks = {0};
    basin_status status = form.bits && form.pivots ? BASIN_OK : BASIN_NO_MEMORY(error);
    if (status == BASIN_OK) {
        for (size_t row = 0; row < form.rows; row++)
            for (size_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1]; edge++)
                form.bits[row * form.words + matrix->column[edge] / 64] |=
                    (uint64_t)1 << matrix->column[edge] % 64;
        reduce(&form);
        status = list_checks(&form, &checks, error);
    }
    if (status == BASIN_OK)
        memcpy(checks.punctured, matrix->punctured, form.columns * sizeof *checks.punctured);
    free(form.bits);
    free(form.pivots);
    basin_matrix_free(matrix);
    *matrix = checks;
    return status;
}
