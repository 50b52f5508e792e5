#include "codes/graph/matrix/write.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text_file.h"
#include "codes/graph/matrix/circulant.h"

#define NPY_HEADER 128 /* NumPy wants a multiple of 64 */

static void write_weights(const uint32_t *start, size_t count, basin_buffer *out) {
    for (size_t node = 0; node < count; node++)
        basin_buffer_print(out, "%u%c", start[node + 1] - start[node],
                           node + 1 < count ? ' ' : '\n');
}

/* Padded with zeros, as MacKay defines the format and as the strictest readers want it. */
static void write_lists(const uint32_t *start, const uint32_t *entries, size_t count,
                        basin_buffer *out) {
    size_t width = basin_largest_weight(start, count);
    for (size_t node = 0; node < count; node++)
        for (size_t i = 0; i < width; i++) {
            size_t slot = start[node] + i;
            basin_buffer_print(out, "%u%c", slot < start[node + 1] ? entries[slot] + 1 : 0,
                               i + 1 < width ? ' ' : '\n');
        }
}

void basin_alist_write(const basin_matrix *matrix, basin_buffer *out) {
    basin_buffer_print(out, "%zu %zu\n%zu %zu\n", matrix->columns, matrix->rows,
                       basin_largest_weight(matrix->column_start, matrix->columns),
                       basin_largest_weight(matrix->row_start, matrix->rows));
    write_weights(matrix->column_start, matrix->columns, out);
    write_weights(matrix->row_start, matrix->rows, out);
    write_lists(matrix->column_start, matrix->row, matrix->columns, out);
    write_lists(matrix->row_start, matrix->column, matrix->rows, out);
}

void basin_matrix_market_write(const basin_matrix *matrix, basin_buffer *out) {
    basin_buffer_print(out, "%%%%MatrixMarket matrix coordinate integer general\n%zu %zu %zu\n",
                       matrix->rows, matrix->columns, matrix->edges);
    for (size_t row = 0; row < matrix->rows; row++)
        for (size_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1]; edge++)
            basin_buffer_print(out, "%zu %u 1\n", row + 1, matrix->column[edge] + 1);
}

basin_status basin_npy_write(const basin_matrix *matrix, basin_buffer *out, basin_error *error) {
    if (matrix->rows * matrix->columns > BASIN_MAX_FILE_BYTES - NPY_HEADER)
        return BASIN_REFUSE(error,
                            "a dense array of %zu by %zu is beyond the limit of 1 GiB; write mtx, "
                            "which scipy.io.mmread reads",
                            matrix->rows, matrix->columns);
    char header[NPY_HEADER], *bits = basin_allocate(matrix->columns, 1);
    if (!bits)
        return BASIN_NO_MEMORY(error);
    snprintf(header, sizeof header, "{'descr': '|u1', 'fortran_order': False, 'shape': (%zu, %zu)}",
             matrix->rows, matrix->columns);
    basin_buffer_print(out, "\x93NUMPY\1%c%c%c%-*s\n", 0, NPY_HEADER - 10, 0, NPY_HEADER - 11,
                       header);
    for (size_t row = 0; row < matrix->rows; row++) {
        memset(bits, 0, matrix->columns);
        for (size_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1]; edge++)
            bits[matrix->column[edge]] = 1;
        basin_buffer_append(out, bits, matrix->columns);
    }
    free(bits);
    return BASIN_OK;
}

/* The first row of each block row holds its shifts. False if a block has two. */
static bool write_shifts(const basin_matrix *matrix, size_t z, basin_buffer *out) {
    for (size_t row = 0; row < matrix->rows; row += z) {
        size_t edge = matrix->row_start[row], end = matrix->row_start[row + 1];
        for (size_t first = 0; first < matrix->columns; first += z) {
            bool is_set = edge < end && matrix->column[edge] < first + z;
            if (is_set && matrix->column[edge] < first)
                return false;
            basin_buffer_print(out, "%d%c", is_set ? (int)(matrix->column[edge++] - first) : -1,
                               first + z < matrix->columns ? ' ' : '\n');
        }
        if (edge < end)
            return false;
    }
    return true;
}

basin_status basin_qc_write(const basin_matrix *matrix, basin_buffer *out, bool *marks_punctured,
                            basin_error *error) {
    size_t z = matrix->circulant ? matrix->circulant : basin_find_circulant(matrix);
    if (z)
        basin_buffer_print(out, "%zu %zu %zu\n", matrix->columns / z, matrix->rows / z, z);
    if (!z || !write_shifts(matrix, z, out))
        return BASIN_REFUSE(error, "a QC file cannot hold this matrix: %s; write alist or mtx",
                            z ? "some of its blocks are sums of several circulants"
                              : "it does not consist of circulant blocks");
    *marks_punctured = basin_punctured_columns(matrix) > 0;
    for (size_t column = 0; column < matrix->columns; column++)
        *marks_punctured &= matrix->punctured[column] == matrix->punctured[column / z * z];
    for (size_t first = 0; *marks_punctured && first < matrix->columns; first += z)
        basin_buffer_print(out, "%d%c", !matrix->punctured[first],
                           first + z < matrix->columns ? ' ' : '\n');
    return BASIN_OK;
}
