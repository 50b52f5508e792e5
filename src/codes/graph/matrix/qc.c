#include <stdlib.h>

#include "codes/graph/matrix/formats.h"
#include "codes/graph/matrix/shifts.h"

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

/* The length of the next line shows whether the rows were named first. */
static basin_status read_sizes(basin_scanner *scanner, const basin_value *settings,
                               basin_shifts *shifts, basin_error *error) {
    int64_t columns, rows, lifting;
    BASIN_TRY(expect_words(scanner, 3, "sizes (block columns, block rows, lifting size)", error));
    BASIN_TRY(basin_scanner_read(scanner, "the number of block columns", 1, BASIN_MAX_NODES,
                                 &columns, error));
    BASIN_TRY(
        basin_scanner_read(scanner, "the number of block rows", 1, BASIN_MAX_NODES, &rows, error));
    BASIN_TRY(basin_scanner_read(scanner, "a lifting size", 1,
                                 BASIN_MAX_NODES / (columns > rows ? columns : rows), &lifting,
                                 error));
    bool rows_first = rows > columns && basin_scanner_words_on_line(scanner) == (size_t)rows;
    shifts->list.rows = (size_t)(rows_first ? columns : rows);
    shifts->list.columns = (size_t)(rows_first ? rows : columns);
    basin_status status = basin_shifts_open(settings, (size_t)lifting, shifts, error);
    if (status)
        basin_error_prefix(error, "%s:%zu", scanner->file->name, scanner->last_line);
    return status;
}

static basin_status read_shifts(basin_scanner *scanner, basin_shifts *shifts, basin_error *error) {
    for (size_t row = 0; row < shifts->list.rows; row++) {
        BASIN_TRY(expect_words(scanner, shifts->list.columns, "shifts in a block row", error));
        for (size_t column = 0; column < shifts->list.columns; column++) {
            double shift;
            basin_status status =
                basin_word_value(basin_scanner_take(scanner), true, &shift, error);
            if (!status)
                status = basin_shifts_add(shifts, row, column, shift, error);
            if (status) {
                basin_error_prefix(error, "%s:%zu", scanner->file->name, scanner->last_line);
                return status;
            }
        }
    }
    if (shifts->list.count == 0)
        return BASIN_REFUSE_LINE(scanner, scanner->last_line, error,
                                 "every shift is -1, so the matrix has no ones");
    return BASIN_OK;
}

static basin_status read_puncturing(basin_scanner *scanner, const basin_shift_list *base,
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

static basin_status read_matrix(const basin_matrix_input *input, basin_shifts *shifts,
                                basin_matrix *matrix, basin_error *error) {
    basin_scanner scanner = input->text;
    BASIN_TRY(read_sizes(&scanner, input->settings, shifts, error));
    BASIN_TRY(read_shifts(&scanner, shifts, error));
    BASIN_TRY(basin_matrix_lift(&shifts->list, matrix, error));
    return basin_scanner_done(&scanner) ? BASIN_OK
                                        : read_puncturing(&scanner, &shifts->list, matrix, error);
}

basin_status basin_qc_read(basin_matrix_input *input, basin_matrix *matrix, basin_error *error) {
    basin_shifts shifts = {0};
    basin_status status = read_matrix(input, &shifts, matrix, error);
    free(shifts.list.circulants);
    return status;
}
