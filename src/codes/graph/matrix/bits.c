/* A table of 0s and 1s, dense or sparse, which is the matrix itself. */
#include "codes/graph/matrix/formats.h"

/* A real matrix has few empty rows or columns, and a false header must not cost memory. */
#define MOST_EMPTY_NODES 65536

static basin_status check_table(const basin_array *table, const basin_file *file,
                                basin_error *error) {
    size_t uneven = basin_array_uneven_row(table);
    if (table->empty_field_line)
        return BASIN_REFUSE(error, "%s:%zu: a field is empty; expected 0 or 1", file->name,
                            table->empty_field_line);
    if (uneven)
        return BASIN_REFUSE_ROW(
            table, file, uneven, error, "expected %zu bits, as in the first row, not %zu",
            basin_array_row_length(table, 0), basin_array_row_length(table, uneven));
    if (table->is_complex)
        return BASIN_REFUSE(error, "%s: expected real numbers in 2 dimensions", file->name);
    if (table->rows > table->count + MOST_EMPTY_NODES ||
        table->columns > table->count + MOST_EMPTY_NODES)
        return BASIN_REFUSE(error, "%s: its size, %zu by %zu, does not fit its %zu ones",
                            file->name, table->rows, table->columns, table->count);
    for (size_t i = 0; i < table->count; i++)
        if (table->entries[i].value != 1)
            return BASIN_REFUSE_ROW(table, file, table->entries[i].row, error,
                                    "expected 0 or 1 in column %u, not %.15g",
                                    table->entries[i].column + 1, table->entries[i].value);
    return BASIN_OK;
}

basin_status basin_bits_read(basin_matrix_input *input, basin_matrix *matrix, basin_error *error) {
    const basin_array *table = &input->table;
    BASIN_TRY(check_table(table, input->file, error));
    BASIN_TRY(basin_matrix_allocate(table->rows, table->columns, table->count, matrix, error));
    uint32_t *start = matrix->row_start;
    for (size_t i = 0; i < table->count; i++)
        start[table->entries[i].row]++;
    for (size_t row = 0; row < matrix->rows; row++)
        start[row + 1] += start[row];
    /* Filling each row from its end leaves the starts behind. */
    for (size_t i = table->count; i-- > 0;)
        matrix->column[--start[table->entries[i].row]] = table->entries[i].column;
    basin_matrix_finish(matrix);
    if (matrix->edges != table->count)
        return BASIN_REFUSE(error, "%s lists a place twice, which could mean 1 or 1 + 1 = 0",
                            input->file->name);
    return BASIN_OK;
}
