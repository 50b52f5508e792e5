/* Reading a matrix from a file in any format of docs/file-formats.md. */
#ifndef BASIN_CODES_GRAPH_MATRIX_MATRIX_FILE_H
#define BASIN_CODES_GRAPH_MATRIX_MATRIX_FILE_H

#include "codes/graph/matrix/matrix.h"

/* All but `code.lifting` and `code.n`, which other LDPC codes have too. */
extern const basin_key basin_matrix_file_keys[];

/*
 * The parity-check matrix that `code.matrix` and those keys give. Fills a zeroed matrix, which the
 * caller frees after a failure too. `format` and `warning` are for people; the latter may be NULL.
 */
basin_status basin_matrix_load(const basin_value *settings, basin_matrix *matrix,
                               const char **format, const char **warning, basin_error *error);

#endif
