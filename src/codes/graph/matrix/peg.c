/* What Hu's program for progressive edge growth writes. Its rows are padded with zeros. */
#include "codes/graph/matrix/formats.h"

basin_status basin_peg_read(basin_matrix_input *input, basin_matrix *matrix, basin_error *error) {
    basin_scanner in = input->text;
    basin_array *table = &input->table;
    int64_t columns, rows, widest, column;
    BASIN_TRY(basin_scanner_read(&in, "the number of columns of PEG output", 1, BASIN_MAX_NODES,
                                 &columns, error));
    BASIN_TRY(basin_scanner_read(&in, "the number of rows", 1, BASIN_MAX_NODES, &rows, error));
    BASIN_TRY(basin_scanner_read(&in, "the largest row weight", 1, columns, &widest, error));
    BASIN_TRY(basin_array_shape(table, (double)rows, (double)columns, error));
    for (int64_t row = 0; row < rows; row++) {
        if (basin_scanner_words_on_line(&in) > (size_t)widest)
            return BASIN_REFUSE_LINE(&in, in.line, error,
                                     "expected at most %d columns, the largest row weight",
                                     (int)widest);
        do {
            BASIN_TRY(basin_scanner_read(&in, "a column index", 0, columns, &column, error));
            if (column)
                BASIN_TRY(basin_array_put(table, (double)row, (double)column - 1, 1, error));
        } while (basin_scanner_line_continues(&in));
    }
    if (!basin_scanner_done(&in))
        return BASIN_REFUSE_LINE(&in, in.line, error, "expected the end of the file after row %d",
                                 (int)rows);
    return basin_bits_read(input, matrix, error);
}
