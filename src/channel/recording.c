#include "channel/recording.h"

#include <math.h>
#include <stdlib.h>

#include "base/compressed.h"
#include "base/memory.h"
#include "base/text_file.h"
#include "channel/mapping.h"
#include "channel/recorded/frames.h"

#define WHEN_RECORDED "channel.type=file"

const basin_key basin_recording_keys[] = {
    {"channel.path", BASIN_KEY_FILE, BASIN_KEY_REQUIRED, .when = WHEN_RECORDED,
     .help =
         "File of received frames, in the order sent, positive for bit 0; see file-formats.md."},
    {"channel.dataset", BASIN_KEY_TEXT, .when = WHEN_RECORDED,
     .help = "The array to read, where an HDF5, .mat or .npz file holds several; or the heading of "
             "a column."},
    {"channel.content", BASIN_KEY_CHOICE, .fallback = "outputs", .choices = "outputs|llrs",
     .when = WHEN_RECORDED,
     .help = "Whether the file holds outputs of an AWGN channel, or LLRs ln(p0/p1)."},
    {"channel.messages", BASIN_KEY_FILE, .when = WHEN_RECORDED,
     .help = "File of the information bits that were sent; by default all zero."},
    {"channel.format", BASIN_KEY_CHOICE, .choices = BASIN_RAW_FORMATS, .when = WHEN_RECORDED,
     .help = "The type of the numbers in a bare little-endian file, as GNU Radio writes."},
    {"channel.layout", BASIN_KEY_CHOICE, .choices = "rows|columns", .when = WHEN_RECORDED,
     .help = "Whether frames run along the file's rows or down its columns; by default found out."},
    {"channel.negate", BASIN_KEY_BOOL, .when = WHEN_RECORDED,
     .help = "Turn the sign of every value, for a file that is positive for bit 1."},
    {"channel.hard_bits", BASIN_KEY_BOOL, .when = WHEN_RECORDED,
     .help = "Whether 0 and 1 in the file are bits, read as +1 and -1; by default found out."},
    {"channel.decimal_comma", BASIN_KEY_BOOL, .when = WHEN_RECORDED,
     .help = "Whether 1,5 in the file is one value; by default found out."},
    {0}};

static basin_status read_frames(basin_frames_request request, basin_frames *frames,
                                basin_error *error) {
    const char *key = request.are_messages ? "channel.messages" : "channel.path";
    bool is_raw = !request.are_messages && basin_value_get(request.settings, "channel.format");
    const basin_file *file = basin_value_get(request.settings, key)->file;
    basin_file *unpacked;
    basin_array array = {0};
    basin_error cause;
    basin_status status = basin_file_gunzip(file, is_raw, &unpacked, &cause);
    request.file = unpacked ? unpacked : file;
    if (!status)
        status = basin_frames_parse(&request, &array, frames, &cause);
    if (!status && array.lines)
        status = basin_frames_drop_labels(&request, &array, frames, &cause);
    if (!status)
        status = basin_frames_arrange(&request, &array, frames, &cause);
    if (status == BASIN_BAD_INPUT && frames->ambiguity.status) /* the likely reason */
        cause = frames->ambiguity;
    basin_array_free(&array);
    basin_file_free(unpacked);
    if (status == BASIN_BAD_INPUT)
        return BASIN_REFUSE_SETTING(request.settings, key, error, "%s", cause.message);
    return status ? BASIN_FAIL(error, "%s", cause.message) : BASIN_OK;
}

/* False if any value is no bit. */
static bool count_ones(const double *values, size_t count, size_t *ones) {
    *ones = 0;
    for (size_t i = 0; i < count; i++) {
        if (values[i] != 0 && values[i] != 1)
            return false;
        *ones += values[i] == 1;
    }
    return true;
}

static basin_status read_messages(const basin_value *settings, size_t k, basin_recording *recording,
                                  size_t *ones, basin_error *error) {
    const char *key = "channel.messages";
    if (!basin_value_get(settings, key))
        return BASIN_OK;
    if (basin_setting_is(settings, "source", "zeros"))
        return BASIN_REFUSE_SETTING(settings, key, error, "this contradicts source: zeros");
    basin_frames bits = {0};
    basin_status status =
        read_frames((basin_frames_request){settings, NULL, k, 1, true}, &bits, error);
    recording->messages = bits.values;
    recording->messages_may_be_columns = bits.may_be_columns;
    recording->is_reinterpreted |= bits.is_reinterpreted;
    if (bits.ambiguity.status)
        recording->file_ambiguity = bits.ambiguity;
    BASIN_TRY(status);
    if (!count_ones(bits.values, bits.count * k, ones))
        return BASIN_REFUSE_SETTING(settings, key, error, "expected only bits, 0 or 1");
    if (bits.count != recording->frames && recording->file_ambiguity.status)
        return BASIN_REFUSE_SETTING(settings, "channel.path", error, "%s",
                                    recording->file_ambiguity.message);
    if (bits.count != recording->frames)
        return BASIN_REFUSE_SETTING(settings, key, error, "%zu messages for %zu received frames",
                                    bits.count, recording->frames);
    return BASIN_OK;
}

/*
 * As amplitudes, 0 and 1 say "erased" and "bit 0". That fits no message with a 1 in it. It does fit
 * the all-zero word, and bits do not if most of them would be wrong.
 */
static basin_status map_hard_bits(const basin_value *settings, bool sends_ones,
                                  basin_recording *recording, basin_error *error) {
    const basin_value *said = basin_value_get(settings, "channel.hard_bits");
    size_t count = recording->frames * recording->width, ones;
    if (!count_ones(recording->values, count, &ones))
        return said && said->integer
                   ? BASIN_REFUSE_SETTING(settings, "channel.hard_bits", error,
                                          "the file holds other values than 0 and 1")
                   : BASIN_OK;
    if (said ? !said->integer : !ones || (!sends_ones && 2 * ones > count))
        return BASIN_OK;
    if (!said && (!sends_ones || recording->holds_llrs)) {
        recording->ambiguity =
            "the file holds only 0 and 1; set channel.hard_bits to true if they are "
            "bits, or to false if they are soft values";
        return BASIN_OK;
    }
    for (size_t i = 0; i < count; i++)
        recording->values[i] = 1 - 2 * recording->values[i];
    recording->is_reinterpreted = true;
    return BASIN_OK;
}

static basin_status map_values(const basin_value *settings, basin_recording *recording,
                               basin_error *error) {
    bool negates = basin_setting_bool(settings, "channel.negate", false);
    for (size_t i = 0; i < recording->frames * recording->width; i++) {
        double value = negates ? 0 - recording->values[i] : recording->values[i];
        if (isinf(value) && !recording->holds_llrs)
            return BASIN_REFUSE_SETTING(settings, "channel.path", error,
                                        "frame %zu has an infinite value, which no channel gives; "
                                        "if these are LLRs, set channel.content to llrs",
                                        i / recording->width);
        recording->values[i] = isinf(value) ? copysign(BASIN_CERTAIN_LLR, value) : value;
    }
    return BASIN_OK;
}

basin_status basin_recording_read(const basin_value *settings, size_t symbols, size_t dimensions,
                                  size_t k, basin_recording **recording, basin_error *error) {
    basin_recording *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    size_t width = symbols * dimensions, ones_sent = 0;
    basin_frames received = {0};
    basin_status status =
        read_frames((basin_frames_request){settings, NULL, width, dimensions}, &received, error);
    *made = (basin_recording){received.count,
                              width,
                              received.values,
                              .holds_llrs = basin_setting_is(settings, "channel.content", "llrs"),
                              .values_may_be_columns = received.may_be_columns,
                              .is_reinterpreted = received.is_reinterpreted,
                              .file_ambiguity = received.ambiguity};
    if (!status)
        status = read_messages(settings, k, made, &ones_sent, error);
    if (made->file_ambiguity.status)
        made->ambiguity = made->file_ambiguity.message;
    if (!status)
        status = map_hard_bits(settings, ones_sent > 0, made, error);
    if (!status)
        status = map_values(settings, made, error);
    if (!status)
        *recording = made;
    else
        basin_recording_free(made);
    return status;
}

void basin_recording_free(basin_recording *recording) {
    if (!recording)
        return;
    free(recording->values);
    free(recording->messages);
    free(recording);
}
