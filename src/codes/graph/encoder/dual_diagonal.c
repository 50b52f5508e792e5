#include "codes/graph/encoder/dual_diagonal.h"

#include <string.h>

#include "base/memory.h"

/* A row gives the bit of its last column. */
static void add_row_pivot(const basin_matrix *matrix, size_t row, basin_encoder *encoder) {
    const uint32_t *columns = matrix->column + matrix->row_start[row];
    basin_pivot *pivot = &encoder->pivots[encoder->pivot_count++];
    size_t terms = basin_row_weight(matrix, row) - 1;
    memcpy(encoder->terms + pivot->first_term, columns, terms * sizeof *columns);
    pivot->column = columns[terms];
    pivot[1].first_term = pivot->first_term + (uint32_t)terms;
}

/* In the sum of row i of every block row of the core, all parity bits but one cancel in pairs. */
static void add_core_pivot(const basin_matrix *matrix, size_t core_rows, size_t i,
                           basin_encoder *encoder) {
    basin_pivot *pivot = &encoder->pivots[encoder->pivot_count++];
    uint32_t term = pivot->first_term;
    for (size_t row = i; row < core_rows * matrix->circulant; row += matrix->circulant)
        for (size_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1]; edge++) {
            if (matrix->column[edge] < matrix->columns - matrix->rows)
                encoder->terms[term++] = matrix->column[edge];
            else
                pivot->column ^= matrix->column[edge];
        }
    pivot[1].first_term = term;
}

basin_status basin_encoder_build_dual_diagonal(const basin_matrix *matrix, size_t core_rows,
                                               basin_encoder *encoder, basin_error *error) {
    size_t z = core_rows ? matrix->circulant : 0, core_end = core_rows * z;
    encoder->pivots = basin_allocate(matrix->rows + 1, sizeof *encoder->pivots);
    encoder->terms = basin_allocate(matrix->edges + matrix->row_start[core_end], sizeof(uint32_t));
    encoder->is_parity = basin_allocate(matrix->columns, sizeof *encoder->is_parity);
    if (!encoder->pivots || !encoder->terms || !encoder->is_parity)
        return BASIN_NO_MEMORY(error);

    /* Pivots are solved from the last to the first. The core's last block row then holds too. */
    for (size_t row = matrix->rows; row-- > 0;)
        if (row >= core_end || row + z < core_end)
            add_row_pivot(matrix, row, encoder);
    for (size_t i = 0; i < z; i++)
        add_core_pivot(matrix, core_rows, i, encoder);
    encoder->rank = matrix->rows;
    memset(encoder->is_parity + matrix->columns - matrix->rows, true, matrix->rows * sizeof(bool));
    return BASIN_OK;
}
