#include "codes/graph/matrix/matrix.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

basin_status basin_matrix_check_size(size_t rows, size_t columns, size_t edges,
                                     basin_error *error) {
    if (rows > BASIN_MAX_NODES || columns > BASIN_MAX_NODES)
        return BASIN_REFUSE(error,
                            "the matrix has %zu rows and %zu columns; the limit is %d of each",
                            rows, columns, BASIN_MAX_NODES);
    if (edges > BASIN_MAX_EDGES)
        return BASIN_REFUSE(error, "the matrix has %zu ones; the limit is %d", edges,
                            BASIN_MAX_EDGES);
    return BASIN_OK;
}

basin_status basin_matrix_allocate(size_t rows, size_t columns, size_t edges, basin_matrix *matrix,
                                   basin_error *error) {
    *matrix = (basin_matrix){.rows = rows, .columns = columns, .edges = edges};
    BASIN_TRY(basin_matrix_check_size(rows, columns, edges, error));
    matrix->row_start = basin_allocate(rows + 1, sizeof(uint32_t));
    matrix->column_start = basin_allocate(columns + 1, sizeof(uint32_t));
    matrix->column = basin_allocate(edges + BASIN_EDGE_LOOKAHEAD, sizeof(uint32_t));
    matrix->edge = basin_allocate(edges + BASIN_EDGE_LOOKAHEAD, sizeof(uint32_t));
    matrix->row = basin_allocate(edges, sizeof(uint32_t));
    matrix->punctured = basin_allocate(columns, sizeof(bool));
    matrix->shortened = basin_allocate(columns, sizeof(bool));
    if (!matrix->row_start || !matrix->column_start || !matrix->column || !matrix->edge ||
        !matrix->row || !matrix->punctured || !matrix->shortened)
        return BASIN_NO_MEMORY(error);
    return BASIN_OK;
}

void basin_matrix_free(basin_matrix *matrix) {
    free(matrix->row_start);
    free(matrix->column);
    free(matrix->column_start);
    free(matrix->row);
    free(matrix->edge);
    free(matrix->punctured);
    free(matrix->shortened);
    *matrix = (basin_matrix){0};
}

/* A counting sort that fills each column from its end, which leaves the starts behind. */
void basin_matrix_index(basin_matrix *matrix) {
    uint32_t *start = matrix->column_start;
    memset(start, 0, (matrix->columns + 1) * sizeof *start);
    for (size_t edge = 0; edge < matrix->edges; edge++)
        start[matrix->column[edge]]++;
    for (size_t column = 0; column < matrix->columns; column++)
        start[column + 1] += start[column];
    for (size_t row = matrix->rows; row-- > 0;)
        for (uint32_t edge = matrix->row_start[row + 1]; edge-- > matrix->row_start[row];) {
            uint32_t slot = --start[matrix->column[edge]];
            matrix->row[slot] = (uint32_t)row;
            matrix->edge[slot] = edge;
        }
}

static int compare_indices(const void *a, const void *b) {
    uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    return (left > right) - (left < right);
}

void basin_matrix_finish(basin_matrix *matrix) {
    uint32_t kept = 0, *column = matrix->column;
    for (size_t row = 0; row < matrix->rows; row++) {
        uint32_t first = matrix->row_start[row], end = matrix->row_start[row + 1];
        qsort(column + first, end - first, sizeof *column, compare_indices);
        matrix->row_start[row] = kept;
        for (uint32_t edge = first; edge < end; edge++)
            if (edge == first || column[edge] != column[kept - 1])
                column[kept++] = column[edge];
    }
    matrix->row_start[matrix->rows] = kept;
    matrix->edges = kept;
    basin_matrix_index(matrix);
}

basin_status basin_matrix_transpose(basin_matrix *matrix, basin_error *error) {
    basin_matrix turned;
    basin_status status =
        basin_matrix_allocate(matrix->columns, matrix->rows, matrix->edges, &turned, error);
    if (status == BASIN_OK) {
        memcpy(turned.row_start, matrix->column_start, (turned.rows + 1) * sizeof(uint32_t));
        memcpy(turned.column, matrix->row, turned.edges * sizeof(uint32_t));
        basin_matrix_index(&turned);
    }
    basin_matrix_free(matrix);
    *matrix = turned;
    return status;
}

size_t basin_largest_weight(const uint32_t *start, size_t count) {
    size_t largest = 0;
    for (size_t node = 0; node < count; node++)
        if (start[node + 1] - start[node] > largest)
            largest = start[node + 1] - start[node];
    return largest;
}

static size_t count_flags(const bool *flags, size_t columns) {
    size_t count = 0;
    for (size_t column = 0; column < columns; column++)
        count += flags[column];
    return count;
}

size_t basin_punctured_columns(const basin_matrix *matrix) {
    return count_flags(matrix->punctured, matrix->columns);
}

size_t basin_shortened_columns(const basin_matrix *matrix) {
    return count_flags(matrix->shortened, matrix->columns);
}

static int compare_columns(const void *a, const void *b, void *context) {
    const basin_matrix *matrix = context;
    uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    size_t weight = basin_column_weight(matrix, left);
    if (weight != basin_column_weight(matrix, right))
        return weight < basin_column_weight(matrix, right) ? -1 : 1;
    return memcmp(matrix->row + matrix->column_start[left],
                  matrix->row + matrix->column_start[right], weight * sizeof *matrix->row);
}

bool basin_count_equal_columns(const basin_matrix *matrix, uint64_t *pairs) {
    uint32_t *order = basin_allocate(matrix->columns, sizeof *order);
    if (!order)
        return false;
    size_t count = 0;
    for (uint32_t column = 0; column < matrix->columns; column++)
        if (!matrix->shortened[column])
            order[count++] = column;
    qsort_r(order, count, sizeof *order, compare_columns, (void *)matrix);
    *pairs = 0;
    for (size_t i = 1, earlier = 0; i < count; i++) {
        earlier = compare_columns(order + i - 1, order + i, (void *)matrix) ? 0 : earlier + 1;
        *pairs += earlier;
    }
    free(order);
    return true;
}
