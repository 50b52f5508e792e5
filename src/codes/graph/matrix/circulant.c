#include "codes/graph/matrix/circulant.h"

#include "base/memory.h"

basin_status basin_matrix_lift(const basin_shift_list *shifts, basin_matrix *matrix,
                               basin_error *error) {
    size_t z = shifts->lifting;
    BASIN_TRY(basin_matrix_allocate(basin_size_product(shifts->rows, z),
                                    basin_size_product(shifts->columns, z),
                                    basin_size_product(shifts->count, z), matrix, error));
    const basin_circulant *first = shifts->circulants, *end = first + shifts->count;
    uint32_t *start = matrix->row_start;
    for (const basin_circulant *block = first; block < end; block++)
        for (size_t i = 0; i < z; i++)
            start[block->row * z + i]++;
    for (size_t row = 0; row < matrix->rows; row++)
        start[row + 1] += start[row];
    /* Filling each row from its end leaves the starts behind. */
    for (const basin_circulant *block = first; block < end; block++)
        for (size_t i = 0; i < z; i++)
            matrix->column[--start[block->row * z + i]] =
                (uint32_t)(block->column * z + (i + block->shift) % z);
    basin_matrix_finish(matrix);
    matrix->circulant = z > 1 ? z : 0;
    return BASIN_OK;
}

static size_t next_in_block(size_t index, size_t z) {
    return (index + 1) % z ? index + 1 : index + 1 - z;
}

static bool has_one(const basin_matrix *matrix, size_t row, size_t column) {
    size_t low = matrix->row_start[row], end = matrix->row_start[row + 1];
    for (size_t high = end; low < high;) {
        size_t middle = (low + high) / 2;
        if (matrix->column[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return low < end && matrix->column[low] == column;
}

/* A wrong size nearly always fails at the first edge, so trying every divisor costs little. */
static bool is_quasi_cyclic(const basin_matrix *matrix, size_t z) {
    for (size_t row = 0; row < matrix->rows; row++)
        for (size_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1]; edge++)
            if (!has_one(matrix, next_in_block(row, z), next_in_block(matrix->column[edge], z)))
                return false;
    return true;
}

size_t basin_find_circulant(const basin_matrix *matrix) {
    for (size_t z = matrix->rows; z > 1; z--)
        if (matrix->rows % z == 0 && matrix->columns % z == 0 && is_quasi_cyclic(matrix, z))
            return z;
    return 0;
}
