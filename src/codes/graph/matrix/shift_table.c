/* Shifts without a lifting size: a table with one for each block, or 3GPP's list of blocks. */
#include <stdlib.h>

#include "codes/graph/matrix/formats.h"
#include "codes/graph/matrix/shifts.h"

/* So many shifts that count up may be labels; and so many are, in a table with blocks of zeros. */
#define SHORTEST_COUNT 3
#define SUREST_COUNT 6

static basin_status blame_file(const basin_matrix_input *input, basin_status status,
                               basin_error *error) {
    if (status)
        basin_error_prefix(error, "%s", input->file->name);
    return status;
}

static basin_status add_shift(const basin_matrix_input *input, size_t line, size_t row,
                              size_t column, double shift, basin_shifts *shifts,
                              basin_error *error) {
    basin_status status = basin_shifts_add(shifts, row, column, shift, error);
    if (status)
        basin_array_blame(&input->table, input->file, line, error);
    return status;
}

/*
 * A data frame numbers its columns and rows, but the shifts of an array code count too. That has
 * no blocks of zeros, and its first row is as long as the others.
 */
static basin_status drop_labels(basin_matrix_input *input, basin_error *error) {
    basin_array *table = &input->table;
    if (!table->lines || table->rows < 2 || basin_value_get(input->settings, "code.format"))
        return BASIN_OK;
    size_t length = table->lines[0].length;
    bool has_heading = length >= SHORTEST_COUNT && basin_array_row_counts(table, 0);
    bool lacks_corner = has_heading && length + 1 == table->lines[1].length;
    size_t rows = table->rows - has_heading;
    bool has_index = (lacks_corner || rows >= SHORTEST_COUNT) && table->columns > 1 &&
                     basin_array_column_counts(table, has_heading);
    bool has_zero_blocks = false;
    for (size_t i = 0; i < table->count; i++)
        has_zero_blocks |= table->entries[i].value == -1;
    bool doubts_heading = has_heading && !(has_zero_blocks && length >= SUREST_COUNT);
    bool doubts_index = has_index && (has_heading || !has_zero_blocks || rows < SUREST_COUNT);
    if (!lacks_corner && (doubts_heading || doubts_index))
        return BASIN_REFUSE(error,
                            "the first %s of %s counts up: remove it if it only numbers the "
                            "others, or set code.format to shifts if these are shifts",
                            doubts_heading ? "row" : "column", input->file->name);
    basin_array_drop(table, has_heading, has_index);
    return BASIN_OK;
}

/* Transposing a circulant negates its shift, which transposing the table does not. */
static void negate_shifts(basin_shift_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        uint32_t *shift = &list->circulants[i].shift;
        *shift = *shift ? (uint32_t)list->lifting - *shift : 0;
    }
}

static basin_status collect_table(const basin_matrix_input *input, const double *values,
                                  basin_shifts *shifts, basin_error *error) {
    const basin_array *table = &input->table;
    size_t uneven = basin_array_uneven_row(table);
    if (table->empty_field_line)
        return BASIN_REFUSE(error,
                            "%s:%zu: a field is empty; write -1 or a dash for a block of zeros",
                            input->file->name, table->empty_field_line);
    if (uneven)
        return BASIN_REFUSE_ROW(
            table, input->file, uneven, error, "expected %zu shifts, as in the first row, not %zu",
            basin_array_row_length(table, 0), basin_array_row_length(table, uneven));
    shifts->list = (basin_shift_list){table->rows, table->columns};
    BASIN_TRY(blame_file(input, basin_shifts_open(input->settings, 0, shifts, error), error));
    for (size_t row = 0; row < table->rows; row++)
        for (size_t column = 0; column < table->columns; column++)
            BASIN_TRY(add_shift(input, row, row, column, *values++, shifts, error));
    if (basin_setting_bool(input->settings, "code.transpose", false))
        negate_shifts(&shifts->list);
    return BASIN_OK;
}

/* A line of the list has row, column and shifts. A row that goes on need not be named again. */
typedef struct block_cursor {
    const basin_array *table;
    const double *next, *shifts;
    size_t line;  /* the next */
    double first; /* the number of the first row, 0 or 1, from which columns count too */
    double row, column;
} block_cursor;

static block_cursor start_blocks(const basin_array *table, const double *values) {
    size_t has_set_numbers = table->rows > 1 && basin_array_row_length(table, 0) == BASIN_NR_SETS &&
                             basin_array_row_counts(table, 0);
    values += has_set_numbers * BASIN_NR_SETS;
    return (block_cursor){table, values, NULL, has_set_numbers, *values == 1, -1, -1};
}

/* False at the end, and at a line that is no block after the one before. */
static bool next_block(block_cursor *at) {
    size_t columns = at->table->columns;
    size_t length = at->line < at->table->rows ? basin_array_row_length(at->table, at->line) : 0;
    if (length + 1 < columns)
        return false;
    double row = length == columns ? *at->next++ - at->first : at->row;
    double column = *at->next++ - at->first;
    if (row < 0 || column < 0 || column >= BASIN_MAX_NODES || column != (double)(size_t)column ||
        (row == at->row ? column <= at->column : row != at->row + 1))
        return false;
    *at = (block_cursor){at->table, at->next + columns - 2, at->next, at->line + 1, at->first, row,
                         column};
    return true;
}

static bool has_list_width(const basin_array *table) {
    return table->rows && !table->is_sparse &&
           (table->columns == 3 || table->columns == 2 + BASIN_NR_SETS);
}

/* The first lines decide, so that a fault further down is reported as one in a list. */
bool basin_is_block_list(const basin_array *table) {
    double *values;
    size_t count, blocks = 0;
    if (!has_list_width(table) || basin_array_values(table, &values, &count, NULL))
        return false;
    block_cursor at = start_blocks(table, values);
    while (next_block(&at))
        blocks++;
    free(values);
    return at.row >= 1 && (double)blocks >= 2 * (at.row + 1) &&
           (at.line == table->rows || blocks >= 8);
}

static basin_status collect_blocks(const basin_matrix_input *input, const double *values,
                                   basin_shifts *shifts, basin_error *error) {
    const basin_array *table = &input->table;
    if (!has_list_width(table))
        return BASIN_REFUSE(error, "%s: expected lines of row, column, and 1 or 8 shifts",
                            input->file->name);
    block_cursor at = start_blocks(table, values);
    while (next_block(&at))
        if ((size_t)at.column >= shifts->list.columns)
            shifts->list.columns = (size_t)at.column + 1;
    if (at.line < table->rows)
        return BASIN_REFUSE_ROW(table, input->file, at.line, error,
                                "expected the next block in order: row, column and %zu shifts",
                                table->columns - 2);
    shifts->list.rows = (size_t)(at.row + 1);
    BASIN_TRY(blame_file(input, basin_shifts_open(input->settings, 0, shifts, error), error));
    size_t set = table->columns == 3 ? 0 : basin_nr_lifting_set(shifts->list.lifting);
    if (set >= BASIN_NR_SETS)
        return BASIN_REFUSE(error,
                            "%s has a shift for each of 5G NR's 8 sets, so code.lifting must be "
                            "2, 3, 5, 7, 9, 11, 13 or 15 times a power of 2",
                            input->file->name);
    shifts->is_modulo |= table->columns > 3 && !shifts->scale_from;
    for (at = start_blocks(table, values); next_block(&at);)
        BASIN_TRY(add_shift(input, at.line - 1, (size_t)at.row, (size_t)at.column, at.shifts[set],
                            shifts, error));
    return BASIN_OK;
}

static basin_status read_shifts(const basin_matrix_input *input, bool is_list, basin_matrix *matrix,
                                basin_error *error) {
    double *values;
    size_t count;
    basin_shifts shifts = {0};
    BASIN_TRY(basin_array_values(&input->table, &values, &count, error));
    basin_status status = (is_list ? collect_blocks : collect_table)(input, values, &shifts, error);
    if (!status && shifts.list.count)
        status = basin_matrix_lift(&shifts.list, matrix, error);
    free(shifts.list.circulants);
    free(values);
    return status;
}

basin_status basin_shift_table_read(basin_matrix_input *input, basin_matrix *matrix,
                                    basin_error *error) {
    BASIN_TRY(drop_labels(input, error));
    return read_shifts(input, false, matrix, error);
}

basin_status basin_block_list_read(basin_matrix_input *input, basin_matrix *matrix,
                                   basin_error *error) {
    return read_shifts(input, true, matrix, error);
}
