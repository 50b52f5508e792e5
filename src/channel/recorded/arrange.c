/* From a recording's numbers to its frames. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "channel/recorded/frames.h"

#define SHORTEST_COUNT 4 /* fewer numbers in even steps may be chance */

basin_status basin_values_transpose(double **values, size_t rows, size_t columns, size_t parts,
                                    basin_error *error) {
    double *turned = basin_allocate(rows * columns * parts, sizeof *turned);
    if (!turned)
        return BASIN_NO_MEMORY(error);
    const double *value = *values;
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            for (size_t part = 0; part < parts; part++)
                turned[(column * rows + row) * parts + part] = *value++;
    free(*values);
    *values = turned;
    return BASIN_OK;
}

/* Whether a column rises in even steps, `hold` rows to a step, starting again after `period`. */
static bool counts(const basin_array *array, const double *column, size_t hold, size_t period) {
    size_t stride = array->columns, steps = (array->rows - 1) / hold;
    steps = steps < period ? steps : period - 1;
    double step = steps ? (column[steps * hold * stride] - *column) / (double)steps : 0;
    bool is_even = step > 0 && isfinite(step);
    for (size_t row = 0; is_even && row < array->rows; row++)
        is_even = fabs(column[row * stride] - *column - step * (double)(row / hold % period)) <=
                  step / 100;
    return is_even;
}

/* An index or a time; or the number of the frame, or of the place in it. */
static bool is_index(const basin_frames_request *request, const basin_array *array,
                     const double *column) {
    size_t symbols = request->width / request->dimensions;
    if (array->rows < SHORTEST_COUNT)
        return array->columns == request->width + 1 && (*column == 0 || *column == 1) &&
               (array->rows == 1 || column[array->columns] == *column + 1);
    return counts(array, column, 1, SIZE_MAX) ||
           (symbols >= SHORTEST_COUNT &&
            (counts(array, column, 1, symbols) || counts(array, column, symbols, SIZE_MAX)));
}

static bool has_fractions(const basin_array *array) {
    for (size_t i = 0; i < array->count; i++)
        if (array->entries[i].value != floor(array->entries[i].value))
            return true;
    return false;
}

/*
 * A data frame numbers its columns, and may leave the index without a heading. A short frame can
 * be 1, 2, 3, 4 as well, so a short heading needs more to show for it.
 */
static bool has_numbered_heading(const basin_frames_request *request, const basin_array *array) {
    if (array->rows < 2 || request->width < SHORTEST_COUNT || !basin_array_row_counts(array, 0))
        return false;
    size_t length = array->lines[0].length, below = array->lines[1].length;
    if (length != below && length + 1 != below)
        return false;
    if (length == request->width)
        return length >= 4 * SHORTEST_COUNT || length != below || has_fractions(array);
    return (array->rows - 1) * length % request->width == 0 || below == request->width + 1 ||
           array->rows - 1 == request->width;
}

static basin_status drop_labels(const basin_frames_request *request, basin_array *array,
                                basin_frames *frames, basin_error *error) {
    bool has_heading = has_numbered_heading(request, array);
    if (has_heading)
        basin_array_drop(array, 1, 0);
    size_t indices = 0, count;
    if (array->columns > 1 && array->columns != request->width && !basin_array_uneven_row(array)) {
        double *values;
        BASIN_TRY(basin_array_values(array, &values, &count, error));
        bool is_ramp = array->rows >= SHORTEST_COUNT &&
                       counts(array, values + array->columns - 1, 1, SIZE_MAX);
        while (!is_ramp && indices + 1 < array->columns &&
               array->columns - indices != request->width &&
               is_index(request, array, values + indices))
            indices++;
        free(values);
    }
    basin_array_drop(array, 0, indices);
    frames->is_reinterpreted |= has_heading || indices;
    return BASIN_OK;
}

/* Rows that cut across frames more often mean a wrong code than a wrapped stream. */
static basin_status check_rows(const basin_frames_request *request, const basin_array *array,
                               basin_error *error) {
    size_t width = request->width;
    for (size_t row = 0, before = 0; array->rows > 1 && row < array->rows; row++) {
        size_t length = basin_array_row_length(array, row);
        if (before + length > width)
            return BASIN_REFUSE_ROW(
                array, request->file, row, error,
                "%zu values run past the end of a frame, which has %zu%s", length, width,
                request->are_messages ? ""
                                      : "; set channel.layout to rows if frames follow one "
                                        "another wherever lines end");
        before = (before + length) % width;
    }
    return BASIN_OK;
}

basin_status basin_frames_arrange(const basin_frames_request *request, basin_array *array,
                                  basin_frames *frames, basin_error *error) {
    size_t width = request->width, parts = 1 + (size_t)array->is_complex, count;
    const char *name = request->file->name;
    if (array->lines && !request->are_messages)
        BASIN_TRY(drop_labels(request, array, frames, error));
    BASIN_TRY(basin_array_values(array, &frames->values, &count, error));
    frames->count = count / width;

    bool fits_columns = array->rows * parts == width && array->columns > parts && width > 1 &&
                        !basin_array_uneven_row(array);
    /* Only text wraps its frames. Two columns of it are the two parts of complex symbols. */
    bool fits_rows =
        array->columns == width || (array->lines && array->columns && width % array->columns == 0);
    bool is_natural = array->lines && array->columns == request->dimensions;
    bool has_layout =
        basin_value_get(request->settings, "channel.layout") && !request->are_messages;
    bool by_columns = has_layout ? basin_setting_is(request->settings, "channel.layout", "columns")
                                 : fits_columns && !fits_rows;
    frames->may_be_columns = !has_layout && fits_columns && fits_rows && !is_natural && parts == 1;
    if (by_columns && !fits_columns && array->rows > 1 && array->columns > parts)
        return BASIN_REFUSE(error,
                            "with channel.layout: columns, %s should have %zu rows of one length, "
                            "but it has %zu",
                            name, width / parts, array->rows);
    if (!by_columns && !has_layout && count)
        BASIN_TRY(check_rows(request, array, error));
    if (count == 0)
        return BASIN_REFUSE(
            error, "%s holds 0 values: it is empty, or in none of the known formats of a recording",
            name);
    if (count % width != 0)
        return BASIN_REFUSE(error, "%s holds %zu values; expected whole frames of %zu", name, count,
                            width);
    return by_columns
               ? basin_values_transpose(&frames->values, width / parts, frames->count, parts, error)
               : BASIN_OK;
}
