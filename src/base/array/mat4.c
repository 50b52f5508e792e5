/*
 * Version 4 of MATLAB's .mat, little-endian. A variable has five integers (type, rows, columns,
 * whether it is complex, the length of its name), the name, and its numbers column after column.
 */
#include <string.h>

#include "base/array/formats.h"
#include "base/memory.h"

#define HEADER 20
enum {
    DENSE,
    TEXT,
    SPARSE
};

typedef struct variable {
    const char *name;
    size_t form, rows, columns;
    bool is_complex;
    basin_numbers numbers;
} variable;

static bool take_variable(const basin_file *file, size_t *at, variable *taken) {
    if (file->length - *at < HEADER)
        return false;
    const char *header = file->text + *at;
    size_t type = basin_unsigned_at(header, 4), parts = 1 + basin_unsigned_at(header + 12, 4);
    size_t name_size = basin_unsigned_at(header + 16, 4), start = *at + HEADER + name_size;
    if (type / 10 > 5 || type % 10 > SPARSE || parts > 2 || name_size < 2 || start > file->length ||
        file->text[start - 1])
        return false;
    *taken = (variable){header + HEADER, type % 10, basin_unsigned_at(header + 4, 4),
                        basin_unsigned_at(header + 8, 4), parts == 2};
    taken->numbers = (basin_numbers){file->text + start, taken->rows * taken->columns,
                                     "ffiiuu"[type / 10], (size_t)("844221"[type / 10] - '0')};
    size_t bytes = basin_size_product(taken->numbers.count, parts * taken->numbers.size);
    if (bytes > file->length - start)
        return false;
    *at = start + bytes;
    return true;
}

bool basin_is_mat4(const basin_file *file) {
    size_t at = 0;
    for (variable taken; take_variable(file, &at, &taken);)
        if (at == file->length)
            return true;
    return false;
}

/* Its columns are row, column and value, counted from 1. The last row holds the size. */
static basin_status read_sparse(const variable *table, basin_array *array, basin_error *error) {
    const basin_numbers *numbers = &table->numbers;
    size_t rows = table->rows;
    array->is_sparse = true;
    BASIN_TRY(basin_array_shape(array, basin_number_at(numbers, rows - 1),
                                basin_number_at(numbers, 2 * rows - 1), error));
    for (size_t i = 0; i + 1 < rows; i++)
        BASIN_TRY(basin_array_put(array, basin_number_at(numbers, i) - 1,
                                  basin_number_at(numbers, rows + i) - 1,
                                  basin_number_at(numbers, 2 * rows + i), error));
    return BASIN_OK;
}

basin_status basin_mat4_read(const basin_file *file, basin_array_choice *choice, basin_array *array,
                             basin_error *error) {
    array->format = "MATLAB .mat, version 4";
    variable chosen = {0}, taken;
    for (size_t at = 0; take_variable(file, &at, &taken);)
        if (taken.form != TEXT && taken.numbers.count > 1 &&
            basin_array_offer(choice, taken.name, strlen(taken.name)))
            chosen = taken;
    BASIN_TRY(basin_array_chosen(choice, error));
    if (chosen.is_complex || (chosen.form == SPARSE && chosen.columns != 3))
        return BASIN_REFUSE(error, "complex numbers need a later version; save with -v7");
    if (chosen.form == SPARSE)
        return read_sparse(&chosen, array, error);
    BASIN_TRY(basin_array_shape(array, (double)chosen.rows, (double)chosen.columns, error));
    return basin_array_fill(array, &chosen.numbers, true, error);
}
