/* What a text recording holds beside its values: headings, indices and other quantities. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "channel/recorded/frames.h"
#include "channel/recorded/names.h"

#define SHORTEST_COUNT 4 /* fewer numbers in even steps may be chance */
#define SHORTEST_LABEL 8 /* and so may fewer whole numbers among fractions */

#define PICK_A_COLUMN                                                                              \
    "set channel.dataset to the heading of the received values, or leave the other columns out. "  \
    "If all are received values, set channel.layout to rows or columns"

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
static bool fits_numbered_heading(const basin_frames_request *request, const basin_array *array) {
    if (array->rows < 2 || request->width < SHORTEST_COUNT)
        return false;
    size_t length = array->lines[0].length, below = array->lines[1].length;
    if (length != below && length + 1 != below)
        return false;
    if (length == request->width)
        return length >= 4 * SHORTEST_COUNT || length != below || has_fractions(array);
    return (array->rows - 1) * length % request->width == 0 || below == request->width + 1 ||
           array->rows - 1 == request->width;
}

/* The first row must hold each number from 0 or from 1 once. Sorted as text, 10 follows 1. */
static basin_status find_numbered_heading(const basin_frames_request *request,
                                          const basin_array *array, bool *is_found,
                                          basin_error *error) {
    if (!fits_numbered_heading(request, array))
        return BASIN_OK;
    size_t length = array->lines[0].length, set = 0, distinct = 0;
    bool *is_seen = basin_allocate(length + 1, sizeof *is_seen);
    if (!is_seen)
        return BASIN_NO_MEMORY(error);
    for (size_t i = 0; i < array->count; i++) {
        double value = array->entries[i].value;
        if (array->entries[i].row > 0)
            continue;
        set++;
        if (value >= 1 && value <= (double)length && value == floor(value)) {
            distinct += !is_seen[(size_t)value];
            is_seen[(size_t)value] = true;
        }
    }
    *is_found = distinct == length || (distinct == set && set + 1 == length && !is_seen[length]);
    free(is_seen);
    return BASIN_OK;
}

static basin_status drop_indices(const basin_frames_request *request, basin_array *array,
                                 size_t *indices, basin_error *error) {
    if (array->columns < 2 || array->columns == request->width)
        return BASIN_OK;
    double *values;
    size_t count;
    BASIN_TRY(basin_array_values(array, &values, &count, error));
    bool is_ramp =
        array->rows >= SHORTEST_COUNT && counts(array, values + array->columns - 1, 1, SIZE_MAX);
    while (!is_ramp && *indices + 1 < array->columns &&
           array->columns - *indices != request->width &&
           is_index(request, array, values + *indices))
        ++*indices;
    free(values);
    basin_array_drop(array, 0, *indices);
    return BASIN_OK;
}

/* Such as the bits sent, a frame number or the SNR. Within a frame, a constant may be punctured. */
static bool is_label(const basin_frames_request *request, const basin_array *array,
                     const double *column, bool is_first) {
    if (array->rows < SHORTEST_LABEL) /* so only a plain index */
        return is_first && array->rows >= SHORTEST_COUNT && (*column == 0 || *column == 1) &&
               column[array->columns] == *column + 1 && counts(array, column, 1, SIZE_MAX);
    if (array->columns == request->width)
        return counts(array, column, 1, SIZE_MAX);
    bool is_whole = true, is_constant = true;
    for (size_t row = 0; row < array->rows; row++) {
        double value = column[row * array->columns];
        is_whole &= value == floor(value);
        is_constant &= value == *column;
    }
    return is_whole || is_constant;
}

static bool is_noisy(const basin_array *array, const double *column) {
    size_t fractions = 0;
    for (size_t row = 0; row < array->rows; row++) {
        double value = column[row * array->columns];
        fractions += value != floor(value) && value != *column;
    }
    return 4 * fractions >= 3 * array->rows;
}

static basin_status compare_columns(const basin_frames_request *request, const basin_array *array,
                                    size_t indices, basin_frames *frames, basin_error *error) {
    double *values;
    size_t count, label = 0;
    bool has_noise = false;
    BASIN_TRY(basin_array_values(array, &values, &count, error));
    for (size_t column = array->columns; column-- > 0;)
        if (is_label(request, array, values + column, column == 0))
            label = column + 1;
        else if (!has_noise)
            has_noise = is_noisy(array, values + column);
    free(values);
    if (label && has_noise)
        basin_error_set(&frames->ambiguity, BASIN_BAD_INPUT,
                        "column %zu of %s holds no noise, unlike others; " PICK_A_COLUMN,
                        indices + label, request->file->name);
    return BASIN_OK;
}

static basin_status follow_names(const basin_frames_request *request, const basin_heading *heading,
                                 basin_array *array, basin_frames *frames, basin_error *error) {
    basin_naming naming;
    BASIN_TRY(basin_columns_sort(heading, array, &naming, error));
    frames->is_reinterpreted |= naming == BASIN_NAMES_SORTED;
    bool take_turns = array->columns < request->width && array->columns != request->dimensions &&
                      array->rows != request->width;
    const char *cause =
        naming == BASIN_NAMES_POLAR ? "name a magnitude or phase; expected real and imaginary parts"
        : naming == BASIN_NAMES_DISORDERED ? "are out of order; put the columns in the order sent"
        : naming == BASIN_NAMES_UNRELATED && take_turns ? "name several quantities; " PICK_A_COLUMN
                                                        : NULL;
    /* A comment may have as many words as there are columns by chance. */
    if (cause && !heading->is_comment && !basin_frames_have_layout(request))
        basin_error_set(&frames->ambiguity, BASIN_BAD_INPUT, "%s:%zu: the headings %s",
                        request->file->name, heading->line, cause);
    return BASIN_OK;
}

basin_status basin_frames_drop_labels(const basin_frames_request *request, basin_array *array,
                                      basin_frames *frames, basin_error *error) {
    bool may_have_labels = !request->are_messages && !array->is_complex, is_numbered = false;
    if (may_have_labels)
        BASIN_TRY(find_numbered_heading(request, array, &is_numbered, error));
    /* Above one of Octave's variables are the others, and no heading. */
    size_t end_line = strcmp(array->format, "text") == 0 ? array->lines[0].number + is_numbered : 0;
    size_t indices = 0;
    basin_array_drop(array, is_numbered, 0);
    if (basin_heading_check_cells(request->file, end_line, &frames->ambiguity) ||
        basin_array_uneven_row(array)) {
        frames->is_reinterpreted |= is_numbered;
        return BASIN_OK;
    }
    if (may_have_labels)
        BASIN_TRY(drop_indices(request, array, &indices, error));
    frames->is_reinterpreted |= is_numbered || indices;
    size_t columns = array->columns / (1 + (size_t)array->is_complex);
    if (columns < 2)
        return BASIN_OK;

    basin_heading heading = basin_heading_find(request->file, end_line, columns, indices);
    const char *wanted = basin_setting_text(request->settings, "channel.dataset", NULL);
    if (heading.text && wanted && may_have_labels) {
        if (basin_columns_pick(&heading, wanted, array)) {
            frames->is_reinterpreted = true;
            return BASIN_OK;
        }
        if (!heading.is_comment)
            return BASIN_REFUSE(error, "%s:%zu: no column of values is headed '%s'",
                                request->file->name, heading.line, wanted);
    }
    if (may_have_labels && !basin_frames_have_layout(request))
        BASIN_TRY(compare_columns(request, array, indices, frames, error));
    return heading.text ? follow_names(request, &heading, array, frames, error) : BASIN_OK;
}
