/* A table of numbers from a user's file, whatever its format: a matrix, or recorded frames. */
#ifndef BASIN_BASE_ARRAY_ARRAY_H
#define BASIN_BASE_ARRAY_ARRAY_H

#include "base/value.h"

typedef struct basin_array_entry {
    uint32_t row, column;
    double value;
} basin_array_entry;

/* A row of text: how many numbers it has, and the line on which it begins. */
typedef struct basin_array_line {
    uint32_t length, number;
} basin_array_line;

/* Only what is not zero is held, so a dense parity-check matrix costs no more than a sparse one. */
typedef struct basin_array {
    const char *format;         /* for people: "NumPy array" */
    size_t rows, columns;       /* the latter of the longest row */
    basin_array_entry *entries; /* in any order; never NaN */
    size_t count, capacity;
    size_t most_entries; /* set before reading, or 0 for as many as the file has */
    bool is_sparse;      /* the file lists places, and may repeat one */
    bool is_complex;     /* each number takes two columns */

    basin_array_line *lines; /* [rows] for text, or else NULL */
    size_t line_capacity;
    size_t empty_field_line; /* the first with nothing between two commas, or 0 */
} basin_array;

/* Numbers as a binary file holds them. */
typedef struct basin_numbers {
    const char *bytes;
    size_t count;
    char kind;   /* 'f', 'i' or 'u', as in NumPy */
    size_t size; /* 1, 2, 4 or 8; not 1 for 'f' */
    bool is_big_endian;
} basin_numbers;

#define BASIN_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__) /* of numbers in memory */

double basin_number_at(const basin_numbers *numbers, size_t index);

/* The little-endian unsigned integer of `size` bytes, at most 4. */
static inline size_t basin_unsigned_at(const char *bytes, size_t size) {
    return (size_t)basin_number_at(&(basin_numbers){bytes, 1, 'u', size}, 0);
}

void basin_array_free(basin_array *array);

/* Refuses a size that is negative, not whole, or beyond 32 bits. */
basin_status basin_array_shape(basin_array *array, double rows, double columns, basin_error *error);

/* Refuses NaN and a place outside the shape. Rows and columns count from 0. */
basin_status basin_array_put(basin_array *array, double row, double column, double value,
                             basin_error *error);

/* Fills the whole shape, row after row or column after column, from exactly that many numbers. */
basin_status basin_array_fill(basin_array *array, const basin_numbers *numbers, bool by_columns,
                              basin_error *error);

/* Fills it from compressed rows or columns: line i has the entries starts[i] to starts[i + 1] - 1.
 */
basin_status basin_array_fill_compressed(basin_array *array, const basin_numbers *starts,
                                         const basin_numbers *indices, const basin_numbers *values,
                                         bool by_columns, basin_error *error);

static inline size_t basin_array_row_length(const basin_array *array, size_t row) {
    return array->lines ? array->lines[row].length : array->columns;
}

/* The first row whose length differs from that of row 0, or else 0. */
size_t basin_array_uneven_row(const basin_array *array);

/* Whether a row of text is 0, 1, 2, ... or 1, 2, 3, ..., as when it numbers the columns. */
bool basin_array_row_counts(const basin_array *array, size_t row);

/* The same for the first column, from that row on. */
bool basin_array_column_counts(const basin_array *array, size_t first_row);

/* Removes the first rows and columns of text. Every row that stays must have those columns. */
void basin_array_drop(basin_array *array, size_t rows, size_t columns);

/* All numbers, zeros too, row after row; to be freed. Not for a sparse array. */
basin_status basin_array_values(const basin_array *array, double **values, size_t *count,
                                basin_error *error);

/* Puts "file:line" before an error, or for a binary file "file: row 3". */
void basin_array_blame(const basin_array *array, const basin_file *file, size_t row,
                       basin_error *error);
#define BASIN_REFUSE_ROW(array, file, row, error, ...)                                             \
    (basin_error_set(error, BASIN_BAD_INPUT, __VA_ARGS__),                                         \
     basin_array_blame(array, file, row, error), BASIN_BAD_INPUT)

#endif
