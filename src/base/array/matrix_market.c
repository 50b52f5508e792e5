/* Matrix Market: a banner, the size, and then entries counted from 1, or all values by columns. */
#include "base/array/formats.h"
#include "base/array/text.h"

typedef struct banner {
    bool is_sparse, is_pattern, is_symmetric;
} banner;

static basin_status read_banner(const basin_file *file, banner *kind, basin_error *error) {
    basin_syntax syntax = BASIN_NUMBERS_SYNTAX;
    syntax.comment_marks = "";
    basin_scanner in = basin_scanner_start(file, syntax);
    basin_word words[5] = {basin_scanner_take(&in)};
    for (size_t i = 1; i < BASIN_COUNT(words) && basin_scanner_line_continues(&in); i++)
        words[i] = basin_scanner_take(&in);
    *kind = (banner){basin_word_is(words[2], "coordinate"), basin_word_is(words[3], "pattern"),
                     basin_word_is(words[4], "symmetric")};
    if ((!kind->is_sparse && (kind->is_pattern || !basin_word_is(words[2], "array"))) ||
        basin_word_is(words[3], "complex") ||
        (!kind->is_symmetric && !basin_word_is(words[4], "general")))
        return BASIN_REFUSE_LINE(&in, in.last_line, error,
                                 "expected a Matrix Market banner with 'coordinate' or 'array', "
                                 "real entries, and 'general' or 'symmetric'");
    return BASIN_OK;
}

static basin_status put_value(basin_scanner *in, banner kind, int64_t row, int64_t column,
                              basin_array *array, basin_error *error) {
    double value = 1;
    basin_status status = BASIN_OK;
    if (!kind.is_pattern)
        status = basin_scanner_done(in)
                     ? BASIN_REFUSE(error, "the file ends too early; expected a value")
                     : basin_word_real(basin_scanner_take(in), &value, error);
    if (!status && kind.is_sparse && basin_scanner_line_continues(in))
        status = BASIN_REFUSE(error, "expected one entry to a line");
    if (!status)
        status = basin_array_put(array, (double)row, (double)column, value, error);
    if (!status && kind.is_symmetric && row != column)
        status = basin_array_put(array, (double)column, (double)row, value, error);
    if (status)
        basin_error_prefix(error, "%s:%zu", in->file->name, in->last_line);
    return status;
}

basin_status basin_matrix_market_read(const basin_file *file, basin_array_choice *choice,
                                      basin_array *array, basin_error *error) {
    (void)choice;
    banner kind;
    int64_t rows, columns, entries = 0;
    array->format = "Matrix Market";
    BASIN_TRY(read_banner(file, &kind, error));
    basin_scanner in = basin_scanner_start(file, BASIN_NUMBERS_SYNTAX);
    BASIN_TRY(basin_scanner_read(&in, "the number of rows", 1, INT32_MAX, &rows, error));
    BASIN_TRY(basin_scanner_read(&in, "the number of columns", 1, INT32_MAX, &columns, error));
    BASIN_TRY(basin_array_shape(array, (double)rows, (double)columns, error));
    array->is_sparse = kind.is_sparse;
    if (kind.is_sparse)
        BASIN_TRY(basin_scanner_read(&in, "the number of entries", 0, INT32_MAX, &entries, error));
    for (int64_t row, column; entries > 0; entries--) {
        BASIN_TRY(basin_scanner_read(&in, "a row index", 1, rows, &row, error));
        BASIN_TRY(basin_scanner_read(&in, "a column index", 1, columns, &column, error));
        BASIN_TRY(put_value(&in, kind, row - 1, column - 1, array, error));
    }
    if (kind.is_symmetric && rows != columns)
        return BASIN_REFUSE_LINE(&in, (size_t)1, error, "a symmetric matrix must be square");
    for (int64_t column = 0; !kind.is_sparse && column < columns; column++)
        for (int64_t row = kind.is_symmetric ? column : 0; row < rows; row++)
            BASIN_TRY(put_value(&in, kind, row, column, array, error));
    return basin_scanner_done(&in)
               ? BASIN_OK
               : BASIN_REFUSE_LINE(&in, in.line, error, "more entries than the header counts");
}
