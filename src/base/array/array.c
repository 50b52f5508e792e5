#include "base/array/array.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static double from_half(uint64_t bits) {
    int exponent = bits >> 10 & 31, fraction = bits & 1023;
    double size = exponent == 31  ? (fraction ? NAN : INFINITY)
                  : exponent == 0 ? ldexp(fraction, -24)
                                  : ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 ? -size : size;
}

double basin_number_at(const basin_numbers *numbers, size_t index) {
    size_t size = numbers->size;
    const unsigned char *bytes = (const unsigned char *)numbers->bytes + index * size;
    bool is_negative = numbers->kind == 'i' && bytes[numbers->is_big_endian ? 0 : size - 1] >= 0x80;
    union {
        uint64_t bits;
        int64_t integer;
        double real;
    } wide = {is_negative ? UINT64_MAX : 0};
    for (size_t i = 0; i < size; i++)
        wide.bits = wide.bits << 8 | bytes[numbers->is_big_endian ? i : size - 1 - i];
    if (numbers->kind != 'f')
        return is_negative ? (double)wide.integer : (double)wide.bits;
    union {
        uint32_t bits;
        float real;
    } narrow = {(uint32_t)wide.bits};
    return size == 8 ? wide.real : size == 4 ? narrow.real : from_half(wide.bits);
}

void basin_array_free(basin_array *array) {
    free(array->entries);
    free(array->lines);
    *array = (basin_array){.most_entries = array->most_entries};
}

static bool is_index(double number, double end) {
    return number >= 0 && number < end && number == (double)(size_t)number;
}

basin_status basin_array_shape(basin_array *array, double rows, double columns,
                               basin_error *error) {
    if (!is_index(rows, UINT32_MAX) || !is_index(columns, UINT32_MAX))
        return BASIN_REFUSE(error, "its size, %.15g by %.15g, is impossible or beyond the limit",
                            rows, columns);
    array->rows = (size_t)rows;
    array->columns = (size_t)columns;
    return BASIN_OK;
}

basin_status basin_array_put(basin_array *array, double row, double column, double value,
                             basin_error *error) {
    if (!is_index(row, (double)array->rows) || !is_index(column, (double)array->columns))
        return BASIN_REFUSE(error, "row %.15g, column %.15g lies outside its %zu by %zu", row + 1,
                            column + 1, array->rows, array->columns);
    if (isnan(value))
        return BASIN_REFUSE(error, "row %.0f, column %.0f is NaN; expected a number", row + 1,
                            column + 1);
    if (value == 0)
        return BASIN_OK;
    if (array->most_entries && array->count == array->most_entries)
        return BASIN_REFUSE(error, "more than the limit of %zu entries are not 0", array->count);
    basin_array_entry *grown =
        basin_grow(array->entries, &array->capacity, array->count + 1, sizeof *grown);
    if (!grown)
        return BASIN_NO_MEMORY(error);
    array->entries = grown;
    grown[array->count++] = (basin_array_entry){(uint32_t)row, (uint32_t)column, value};
    return BASIN_OK;
}

basin_status basin_array_fill(basin_array *array, const basin_numbers *numbers, bool by_columns,
                              basin_error *error) {
    size_t rows = array->rows, columns = array->columns, parts = 1 + array->is_complex;
    if (basin_size_product(rows, columns) != numbers->count)
        return BASIN_REFUSE(error, "its header says %zu by %zu numbers, but it holds %zu", rows,
                            columns, numbers->count);
    for (size_t i = 0; i < numbers->count; i++) {
        double value = basin_number_at(numbers, i);
        if (value == 0)
            continue;
        size_t row = by_columns ? i / parts % rows : i / columns;
        size_t column = by_columns ? i / parts / rows * parts + i % parts : i % columns;
        BASIN_TRY(basin_array_put(array, (double)row, (double)column, value, error));
    }
    return BASIN_OK;
}

basin_status basin_array_fill_compressed(basin_array *array, const basin_numbers *starts,
                                         const basin_numbers *indices, const basin_numbers *values,
                                         bool by_columns, basin_error *error) {
    size_t lines = by_columns ? array->columns : array->rows, at = 0;
    size_t stored = indices->count < values->count ? indices->count : values->count;
    bool is_sound = starts->count == lines + 1 && basin_number_at(starts, 0) == 0;
    array->is_sparse = true;
    for (size_t line = 0; is_sound && line < lines; line++) {
        double end = basin_number_at(starts, line + 1);
        is_sound = is_index(end, (double)stored + 1) && end >= (double)at;
        for (; is_sound && at < (size_t)end; at++) {
            double index = basin_number_at(indices, at);
            BASIN_TRY(basin_array_put(array, by_columns ? index : (double)line,
                                      by_columns ? (double)line : index,
                                      basin_number_at(values, at), error));
        }
    }
    return is_sound ? BASIN_OK
                    : BASIN_REFUSE(error, "its index does not fit its size of %zu by %zu",
                                   array->rows, array->columns);
}

size_t basin_array_uneven_row(const basin_array *array) {
    for (size_t row = 1; array->lines && row < array->rows; row++)
        if (array->lines[row].length != array->lines[0].length)
            return row;
    return 0;
}

bool basin_array_row_counts(const basin_array *array, size_t row) {
    if (!array->lines || row >= array->rows)
        return false;
    size_t from_zero = 0, from_one = 0, set = 0, length = array->lines[row].length;
    for (size_t i = 0; i < array->count; i++) {
        basin_array_entry entry = array->entries[i];
        if (entry.row != row)
            continue;
        from_zero += entry.value == entry.column;
        from_one += entry.value == entry.column + 1.0;
        set++;
    }
    return from_one == length || (from_zero == set && set + 1 == length);
}

bool basin_array_column_counts(const basin_array *array, size_t first_row) {
    size_t from_zero = 0, from_one = 0, set = 0, rows = array->rows - first_row;
    for (size_t i = 0; i < array->count; i++) {
        basin_array_entry entry = array->entries[i];
        if (entry.column > 0 || entry.row < first_row)
            continue;
        from_zero += entry.value == (double)(entry.row - first_row);
        from_one += entry.value == (double)(entry.row - first_row + 1);
        set++;
    }
    return from_one == rows || (from_zero == set && set + 1 == rows);
}

void basin_array_drop(basin_array *array, size_t rows, size_t columns) {
    size_t kept = 0;
    for (size_t i = 0; i < array->count; i++) {
        basin_array_entry entry = array->entries[i];
        if (entry.row >= rows && entry.column >= columns)
            array->entries[kept++] = (basin_array_entry){
                entry.row - (uint32_t)rows, entry.column - (uint32_t)columns, entry.value};
    }
    array->count = kept;
    array->rows -= rows;
    array->columns = 0;
    for (size_t row = 0; row < array->rows; row++) {
        array->lines[row] = array->lines[row + rows];
        array->lines[row].length -= (uint32_t)columns;
        if (array->lines[row].length > array->columns)
            array->columns = array->lines[row].length;
    }
}

basin_status basin_array_values(const basin_array *array, double **values, size_t *count,
                                basin_error *error) {
    size_t rows = array->columns ? array->rows : 0;
    size_t *start = basin_allocate(rows + 1, sizeof *start);
    if (!start)
        return BASIN_NO_MEMORY(error);
    for (size_t row = 0; row < rows; row++)
        start[row + 1] = start[row] + basin_array_row_length(array, row);
    *count = start[rows];
    *values = basin_allocate(*count, sizeof **values);
    for (size_t i = 0; *values && i < array->count; i++)
        (*values)[start[array->entries[i].row] + array->entries[i].column] =
            array->entries[i].value;
    free(start);
    return *values ? BASIN_OK : BASIN_NO_MEMORY(error);
}

void basin_array_blame(const basin_array *array, const basin_file *file, size_t row,
                       basin_error *error) {
    if (array->lines)
        basin_error_prefix(error, "%s:%u", file->name, array->lines[row].number);
    else
        basin_error_prefix(error, "%s: row %zu", file->name, row + 1);
}
