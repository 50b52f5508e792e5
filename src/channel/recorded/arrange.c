/* From a recording's numbers to its frames. */
#include <stdlib.h>

#include "base/memory.h"
#include "channel/recorded/frames.h"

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

/* Rows that cut across frames more often mean a wrong code than a wrapped stream. */
static basin_status check_rows(const basin_frames_request *request, const basin_array *array,
                               basin_error *error) {
    size_t width = request->width;
    const char *hint = request->are_messages ? ""
                                             : "; set channel.layout to rows if frames follow one "
                                               "another wherever lines end";
    if (!array->lines && array->rows > 1 && array->columns > request->dimensions &&
        array->columns < width)
        return BASIN_REFUSE(error, "%s has rows of %zu values, but a frame has %zu%s",
                            request->file->name, array->columns, width, hint);
    for (size_t row = 0, before = 0; array->rows > 1 && row < array->rows; row++) {
        size_t length = basin_array_row_length(array, row);
        if (before + length > width)
            return BASIN_REFUSE_ROW(array, request->file, row, error,
                                    "%zu values run past the end of a frame, which has %zu%s",
                                    length, width, hint);
        before = (before + length) % width;
    }
    return BASIN_OK;
}

basin_status basin_frames_arrange(const basin_frames_request *request, basin_array *array,
                                  basin_frames *frames, basin_error *error) {
    size_t width = request->width, parts = 1 + (size_t)array->is_complex, count;
    const char *name = request->file->name;
    BASIN_TRY(basin_array_values(array, &frames->values, &count, error));
    frames->count = count / width;

    bool fits_columns = array->rows * parts == width && array->columns > parts && width > 1 &&
                        !basin_array_uneven_row(array);
    /* Only text wraps its frames. Two columns of it are the two parts of complex symbols. */
    bool fits_rows =
        array->columns == width || (array->lines && array->columns && width % array->columns == 0);
    bool is_natural = array->lines && array->columns == request->dimensions;
    bool has_layout = basin_frames_have_layout(request);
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
