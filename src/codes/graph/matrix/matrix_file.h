/* Matrices as text. Readers fill a zeroed matrix, which the caller frees after a failure too. */
#ifndef BASIN_CODES_GRAPH_MATRIX_MATRIX_FILE_H
#define BASIN_CODES_GRAPH_MATRIX_MATRIX_FILE_H

#include "base/scanner.h"
#include "codes/graph/matrix/matrix.h"

/* Spreadsheets add commas, semicolons and quotes, and DOS ends a file with 0x1a. */
#define BASIN_MATRIX_SYNTAX ((basin_syntax){" \t\r\f\v,;\"\x1a" BASIN_NO_BREAK_SPACE, "#%"})

/* MacKay's format: sizes, largest weights, weights, then the ones of each column and each row. */
basin_status basin_alist_read(const basin_file *file, basin_matrix *matrix, basin_error *error);
void basin_alist_write(const basin_matrix *matrix, basin_buffer *out);

/* Block columns, block rows and lifting size; the shifts; perhaps which block columns are sent. */
basin_status basin_qc_read(const basin_file *file, basin_matrix *matrix, basin_error *error);

/* The matrix of `code.matrix` in either format, transposed if `code.transpose` says so. */
basin_status basin_matrix_load(const basin_value *settings, basin_matrix *matrix,
                               basin_error *error);

#endif
