/* The readers of matrices. Each fills a zeroed matrix, which the caller frees after a failure too.
 */
#ifndef BASIN_CODES_GRAPH_MATRIX_FORMATS_H
#define BASIN_CODES_GRAPH_MATRIX_FORMATS_H

#include "base/array/text.h"
#include "codes/graph/matrix/matrix.h"

typedef struct basin_matrix_input {
    const basin_value *settings;
    const basin_file *file; /* unpacked */
    basin_scanner text;     /* at the first number */
    basin_array table;      /* for the readers that say so */
} basin_matrix_input;

typedef basin_status basin_matrix_reader(basin_matrix_input *input, basin_matrix *matrix,
                                         basin_error *error);

/* MacKay's format: sizes, largest weights, weights, then the ones of each column and each row. */
basin_matrix_reader basin_alist_read;
/* Block columns, block rows and lifting size; the shifts; perhaps which block columns are sent. */
basin_matrix_reader basin_qc_read;
/* Columns, rows and the largest row weight; then the ones of each row. */
basin_matrix_reader basin_peg_read;
/* Neal's binary format. */
basin_matrix_reader basin_pchk_read;
bool basin_is_pchk(const basin_file *file);

/* These read `table`: as H; as a shift for each block; as a list of blocks; as DVB-S2's lines. */
basin_matrix_reader basin_bits_read, basin_shift_table_read, basin_block_list_read,
    basin_addresses_read;
bool basin_is_block_list(const basin_array *table);

#endif
