/* From a recording's bytes to its numbers. */
#include <math.h>
#include <string.h>

#include "base/array/array_file.h"
#include "base/array/formats.h"
#include "base/array/text.h"
#include "base/parse.h"
#include "base/text_file.h"
#include "channel/recorded/frames.h"

#define COUNTS_BYTES 8
#define WIDEST_RANGE 1e15
#define SHORTEST_RUN_OF_BITS 7 /* shorter ones may be numbers: 100000 */

/* AFF3CT: the number of frames and their length, in 32 bits each; then floats or doubles. */
static basin_status read_counted(const basin_file *file, size_t width, basin_array *array,
                                 basin_error *error) {
    if (file->length <= COUNTS_BYTES)
        return BASIN_OK;
    size_t frames = basin_unsigned_at(file->text, 4), length = basin_unsigned_at(file->text + 4, 4);
    size_t count = frames * length, bytes = file->length - COUNTS_BYTES;
    size_t size = count && bytes % count == 0 ? bytes / count : 0;
    if (size != sizeof(float) && size != sizeof(double))
        return BASIN_OK;
    if (length != width)
        return BASIN_REFUSE(error, "it opens with the counts of %zu frames of %zu; expected %zu",
                            frames, length, width);
    array->format = "counted";
    BASIN_TRY(basin_array_shape(array, 1, (double)count, error));
    return basin_array_fill(array, &(basin_numbers){file->text + COUNTS_BYTES, count, 'f', size},
                            false, error);
}

/* Bytes taken as floats of the wrong size or byte order have exponents from all over the range. */
static bool is_scrambled(const basin_array *array) {
    bool has_huge = false, has_tiny = false;
    for (size_t i = 0; i < array->count; i++) {
        double size = fabs(array->entries[i].value);
        has_huge |= size > WIDEST_RANGE && !isinf(size);
        has_tiny |= size < 1 / WIDEST_RANGE;
    }
    return has_huge && has_tiny;
}

static basin_status read_binary(const basin_frames_request *request, const char *format,
                                basin_array *array, basin_error *error) {
    static const basin_numbers types[] = {{.kind = 'f', .size = 4},
                                          {.kind = 'f', .size = 8},
                                          {.kind = 'i', .size = 1},
                                          {.kind = 'i', .size = 2}};
    const basin_file *file = request->file;
    BASIN_TRY(read_counted(file, request->width, array, error));
    if (array->format)
        return BASIN_OK;
    if (!format)
        return BASIN_REFUSE(error,
                            "it is in none of the known formats: text, .npy, .npz, .mat, HDF5, or "
                            "floats after AFF3CT's two counts%s",
                            request->are_messages
                                ? ""
                                : "; for bare numbers, as from GNU Radio, set channel.format to "
                                  "float32, float64, int8 or int16");
    size_t type;
    BASIN_TRY(basin_parse_choice(format, BASIN_RAW_FORMATS, &type, error));
    basin_numbers numbers = types[type];
    numbers.bytes = file->text;
    numbers.count = file->length / numbers.size;
    if (file->length % numbers.size)
        return BASIN_REFUSE(error, "its %zu bytes are not whole numbers of channel.format %s",
                            file->length, format);
    BASIN_TRY(basin_array_shape(array, 1, (double)numbers.count, error));
    basin_status status = basin_array_fill(array, &numbers, false, error);
    if (status == BASIN_BAD_INPUT || (!status && is_scrambled(array)))
        return BASIN_REFUSE(error,
                            "as little-endian %s it holds NaN, or both huge and tiny values; "
                            "check channel.format and the byte order",
                            format);
    return status;
}

/* Text may open with the number of frames and their length, on one line or two. Gives the first. */
static size_t take_counts(basin_scanner *text, size_t width) {
    int64_t first, second;
    if (width <= 2 || basin_word_integer(basin_scanner_take(text), &first, NULL) ||
        basin_word_integer(basin_scanner_take(text), &second, NULL) || first < 1 || second < 1 ||
        first > UINT32_MAX || second > UINT32_MAX)
        return 0;
    return (size_t)second == width ? (size_t)first : (size_t)first == width ? (size_t)second : 0;
}

static size_t count_values(const basin_array *array) {
    size_t count = 0;
    for (size_t row = 0; row < array->rows; row++)
        count += array->lines[row].length;
    return count;
}

static basin_status read_text(const basin_frames_request *request, basin_array *array,
                              basin_frames *frames, basin_error *error) {
    size_t width = request->width;
    const basin_text_style style = {request->are_messages,
                                    width < SHORTEST_RUN_OF_BITS ? SHORTEST_RUN_OF_BITS : width};
    basin_scanner text = basin_numbers_start(request->file);
    const basin_value *said = basin_value_get(request->settings, "channel.decimal_comma");
    basin_commas commas = request->are_messages ? BASIN_COMMAS_SEPARATE
                          : !said               ? basin_judge_commas(text)
                          : said->integer       ? BASIN_COMMAS_DECIMAL
                                                : BASIN_COMMAS_SEPARATE;
    frames->is_reinterpreted = text.syntax.has_decimal_commas = commas == BASIN_COMMAS_DECIMAL;

    basin_scanner rest = text;
    size_t counted = take_counts(&rest, width);
    if (counted && basin_text_array_read(rest, style, array, NULL) == BASIN_OK &&
        count_values(array) % width == 0) {
        if (count_values(array) / width != counted)
            return BASIN_REFUSE_LINE(&text, text.line, error,
                                     "the file announces %zu frames, but holds %zu", counted,
                                     count_values(array) / width);
    } else {
        basin_array_free(array);
        BASIN_TRY(basin_text_array_read(text, style, array, error));
    }
    /* Pairs of whole numbers are natural as a frame. */
    if (commas == BASIN_COMMAS_UNCLEAR && width != 2)
        basin_error_set(&frames->ambiguity, BASIN_BAD_INPUT,
                        "a line such as 1,5 may be one value or two; set channel.decimal_comma to "
                        "true or false");
    return BASIN_OK;
}

/* Bare numbers can be valid text, but then hardly one without control characters. */
static bool is_plain_text(const basin_file *file) {
    return basin_file_is_text(file) && strcspn(file->text, "\1\2\3\4\5\6\16\17\20") == file->length;
}

/* Release 0.1 ran all of Octave's variables together as text, and its archives must still open. */
static basin_status read_array(const basin_file *file, basin_array_choice choice,
                               basin_array *array, basin_frames *frames, basin_error *error) {
    basin_status status = basin_array_read(file, choice, array, error);
    if (status != BASIN_BAD_INPUT || !basin_is_octave_text(file))
        return status;
    frames->ambiguity = *error;
    basin_array_free(array);
    return BASIN_OK;
}

basin_status basin_frames_parse(const basin_frames_request *request, basin_array *array,
                                basin_frames *frames, basin_error *error) {
    const basin_file *file = request->file;
    const char *format = NULL;
    basin_array_choice choice = {0};
    if (!request->are_messages) {
        format = basin_setting_text(request->settings, "channel.format", NULL);
        choice.key = "channel.dataset";
        choice.wanted = basin_setting_text(request->settings, choice.key, NULL);
    }
    BASIN_TRY(read_array(file, choice, array, frames, error));
    if (!array->format && !format && is_plain_text(file))
        BASIN_TRY(read_text(request, array, frames, error));
    if (array->is_sparse || (array->is_complex && request->dimensions != 2))
        return BASIN_REFUSE(error, "%s holds %s", file->name,
                            array->is_sparse ? "a sparse matrix; expected a full array"
                                             : "complex numbers; expected real ones");
    if (array->format)
        return BASIN_OK;
    basin_status status = read_binary(request, format, array, error);
    if (status)
        basin_error_prefix(error, "%s", file->name);
    return status;
}
