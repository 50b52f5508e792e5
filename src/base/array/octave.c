/*
 * The text that Octave's `save` writes unless told otherwise. Each variable has lines such as
 * "# name: H" and "# type: matrix", and then its numbers.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array/formats.h"
#include "base/array/text.h"

#define NAME "# name: "
#define TYPE "\n# type: "

/* Where the name of the next variable begins, or NULL. */
static const char *find_variable(const char *text) {
    for (; *text; text += *text == '\n') {
        const char *end = text + strcspn(text, "\n");
        if (strncmp(text, NAME, strlen(NAME)) == 0 && strncmp(end, TYPE, strlen(TYPE)) == 0)
            return text + strlen(NAME);
        text = end;
    }
    return NULL;
}

/* What follows `label` in the lines of comment that open a variable, or NULL. */
static const char *find_field(const char *variable, const char *label) {
    for (const char *at = variable; (at = strchr(at, '\n')) && at[1] == '#'; at++)
        if (strncmp(at, label, strlen(label)) == 0)
            return at + strlen(label);
    return NULL;
}

static bool has_type(const char *variable, const char *word) {
    const char *type = find_field(variable, TYPE);
    return type && memmem(type, strcspn(type, "\n"), word, strlen(word));
}

static double find_size(const char *variable, const char *label) {
    const char *size = find_field(variable, label);
    return size ? (double)strtoll(size, NULL, 10) : -1;
}

/* Scalars and strings are passed over, so a file without a matrix is left to be plain text. */
static const char *find_matrix(const char *text) {
    while ((text = find_variable(text)) && !has_type(text, "matrix"))
        ;
    return text;
}

bool basin_is_octave_text(const basin_file *file) {
    return *file->text == '#' && find_matrix(file->text);
}

/* A scanner of the numbers of one variable. */
static basin_scanner scan_variable(const basin_file *file, const char *variable) {
    basin_scanner in = basin_scanner_start(file, BASIN_NUMBERS_SYNTAX);
    while (!basin_scanner_done(&in) && in.next < variable)
        basin_scanner_take(&in);
    const char *next = find_variable(variable);
    basin_scanner ahead = in;
    while (next && !basin_scanner_done(&ahead) && ahead.next < next)
        basin_scanner_take(&ahead);
    in.end = next ? ahead.next : in.end;
    return in;
}

static basin_status take_numbers(basin_scanner *in, size_t count, double *numbers,
                                 basin_error *error) {
    for (size_t i = 0; i < count; i++) {
        if (basin_scanner_done(in))
            return BASIN_REFUSE(error, "the array ends too early");
        BASIN_TRY(basin_word_value(basin_scanner_take(in), false, &numbers[i], error));
    }
    return BASIN_OK;
}

/* A line for each entry: row, column and value, counted from 1. */
static basin_status read_sparse(basin_scanner *in, const char *variable, basin_array *array,
                                basin_error *error) {
    array->is_sparse = true;
    BASIN_TRY(basin_array_shape(array, find_size(variable, "\n# rows:"),
                                find_size(variable, "\n# columns:"), error));
    for (int64_t left = (int64_t)fmin(find_size(variable, "\n# nnz:"), UINT32_MAX); left > 0;
         left--) {
        double entry[3];
        BASIN_TRY(take_numbers(in, 3, entry, error));
        BASIN_TRY(basin_array_put(array, entry[0] - 1, entry[1] - 1, entry[2], error));
    }
    return BASIN_OK;
}

/* Integers and booleans: the two sizes, and then column after column. */
static basin_status read_columns(basin_scanner *in, basin_array *array, basin_error *error) {
    double sizes[2], value;
    BASIN_TRY(take_numbers(in, 2, sizes, error));
    BASIN_TRY(basin_array_shape(array, sizes[0], sizes[1], error));
    for (size_t column = 0; array->rows && column < array->columns; column++)
        for (size_t row = 0; row < array->rows; row++) {
            BASIN_TRY(take_numbers(in, 1, &value, error));
            BASIN_TRY(basin_array_put(array, (double)row, (double)column, value, error));
        }
    return BASIN_OK;
}

static basin_status read_variable(const basin_file *file, const char *variable, basin_array *array,
                                  basin_error *error) {
    basin_scanner in = scan_variable(file, variable);
    double rank = find_size(variable, "\n# ndims:");
    bool is_sparse = has_type(variable, "sparse");
    if (has_type(variable, "complex") || has_type(variable, "diagonal") ||
        has_type(variable, "permutation") || rank > 2)
        return BASIN_REFUSE_LINE(&in, in.line, error,
                                 "expected a real matrix, full or sparse; save others with -v7");
    if (!is_sparse && rank < 0) {
        BASIN_TRY(basin_text_array_read(in, (basin_text_style){0}, array, error));
        double rows = find_size(variable, "\n# rows:");
        return rows > (double)array->rows
                   ? BASIN_REFUSE_LINE(&in, in.line, error, "expected %.0f rows, found %zu", rows,
                                       array->rows)
                   : BASIN_OK;
    }
    basin_status status =
        is_sparse ? read_sparse(&in, variable, array, error) : read_columns(&in, array, error);
    if (!status && !basin_scanner_done(&in))
        status = BASIN_REFUSE(error, "more numbers follow than the header counts");
    if (status)
        basin_error_prefix(error, "%s:%zu", file->name, in.last_line);
    return status;
}

basin_status basin_octave_text_read(const basin_file *file, basin_array_choice *choice,
                                    basin_array *array, basin_error *error) {
    const char *chosen = NULL;
    for (const char *name = file->text; (name = find_matrix(name));)
        if (basin_array_offer(choice, name, strcspn(name, " \t\n")))
            chosen = name;
    basin_status status = basin_array_chosen(choice, error);
    if (status)
        basin_error_prefix(error, "%s", file->name);
    else if (chosen)
        status = read_variable(file, chosen, array, error);
    array->format = "Octave text";
    return status;
}
