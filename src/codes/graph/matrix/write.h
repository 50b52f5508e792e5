/* Writing a matrix so that it reads back as the same. The caller checks the buffer. */
#ifndef BASIN_CODES_GRAPH_MATRIX_WRITE_H
#define BASIN_CODES_GRAPH_MATRIX_WRITE_H

#include "codes/graph/matrix/matrix.h"

void basin_alist_write(const basin_matrix *matrix, basin_buffer *out);
void basin_matrix_market_write(const basin_matrix *matrix, basin_buffer *out);

/* Dense, a byte for each entry. Refuses a matrix whose file would be too large to read. */
basin_status basin_npy_write(const basin_matrix *matrix, basin_buffer *out, basin_error *error);

/*
 * Refuses a matrix unless each block is zero or one circulant. The file marks the punctured
 * columns if they are whole blocks.
 */
basin_status basin_qc_write(const basin_matrix *matrix, basin_buffer *out, bool *marks_punctured,
                            basin_error *error);

#endif
