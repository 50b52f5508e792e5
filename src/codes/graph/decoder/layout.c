#include "codes/graph/decoder/layout.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static bool begins_run(const uint32_t *start, size_t node) {
    return node == 0 || start[node + 1] - start[node] != start[node] - start[node - 1];
}

static basin_node_run *find_runs(const uint32_t *start, size_t nodes) {
    size_t count = 0;
    for (size_t node = 0; node < nodes; node++)
        count += begins_run(start, node);
    basin_node_run *runs = basin_allocate(count + 1, sizeof *runs);
    count = 0;
    for (uint32_t node = 0; runs && node < nodes; node++) {
        if (begins_run(start, node))
            runs[count++] =
                (basin_node_run){.first = node, .degree = start[node + 1] - start[node]};
        runs[count - 1].count++;
    }
    return runs;
}

static basin_node_run *list_rows_in_blocks(const basin_matrix *matrix) {
    basin_node_run *runs = basin_allocate(matrix->rows + 1, sizeof *runs);
    for (size_t i = 0; runs && i < matrix->rows; i++) {
        size_t row = basin_row_in_blocks(matrix, i);
        runs[i] = (basin_node_run){(uint32_t)row, 1, (uint32_t)basin_row_weight(matrix, row)};
    }
    return runs;
}

basin_status basin_graph_layout_build(const basin_matrix *matrix, const bool *is_parity, size_t k,
                                      basin_graph_layout *layout, basin_error *error) {
    basin_matrix *renumbered = &layout->matrix;
    BASIN_TRY(
        basin_matrix_allocate(matrix->rows, matrix->columns, matrix->edges, renumbered, error));
    layout->word_columns = basin_allocate(matrix->columns, sizeof(uint32_t));
    if (!layout->word_columns)
        return BASIN_NO_MEMORY(error);

    uint32_t *new_number = layout->word_columns;
    uint32_t next_message = 0, next_parity = (uint32_t)k;
    for (size_t column = 0; column < matrix->columns; column++)
        new_number[column] = is_parity[column] ? next_parity++ : next_message++;
    for (size_t edge = 0; edge < matrix->edges; edge++)
        renumbered->column[edge] = new_number[matrix->column[edge]];
    memcpy(renumbered->row_start, matrix->row_start, (matrix->rows + 1) * sizeof(uint32_t));
    basin_matrix_index(renumbered);

    if (matrix->interleaved_circulant && !(layout->block_runs = list_rows_in_blocks(matrix)))
        return BASIN_NO_MEMORY(error);
    layout->check_runs = find_runs(renumbered->row_start, matrix->rows);
    layout->bit_runs = find_runs(renumbered->column_start, matrix->columns);
    return layout->check_runs && layout->bit_runs ? BASIN_OK : BASIN_NO_MEMORY(error);
}

void basin_graph_layout_free(basin_graph_layout *layout) {
    basin_matrix_free(&layout->matrix);
    free(layout->word_columns);
    free(layout->check_runs);
    free(layout->bit_runs);
    free(layout->block_runs);
}
