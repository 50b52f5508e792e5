#include "channel/recording.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/scanner.h"

typedef struct numbers {
    double *values;
    size_t count, capacity;
    bool are_bits; /* then digits need nothing between them */
} numbers;

static basin_status add_number(numbers *read, basin_word word, basin_error *error) {
    double value;
    BASIN_TRY(basin_word_real(word, &value, error));
    if (read->are_bits && value != 0 && value != 1)
        return BASIN_REFUSE(error, "expected a bit, 0 or 1, found '%.*s'", (int)word.length,
                            word.text);
    double *grown = basin_grow(read->values, &read->capacity, read->count + 1, sizeof *grown);
    if (!grown)
        return BASIN_NO_MEMORY(error);
    read->values = grown;
    read->values[read->count++] = value;
    return BASIN_OK;
}

static basin_status read_line(basin_scanner *in, size_t width, numbers *read, basin_error *error) {
    for (const char *c = in->next; c > in->file->text && *--c != '\n';)
        if (*c == ',' || *c == ';')
            return BASIN_REFUSE(error, "the line begins with an empty field");
    size_t before = read->count;
    bool has_comma = false, has_other_separator = false;
    for (bool continues = true; continues;) {
        basin_word word = basin_scanner_take(in);
        size_t piece = read->are_bits && strspn(word.text, "01") == word.length ? 1 : word.length;
        const char *end = word.text + word.length;
        for (const char *text = word.text; text < end; text += piece)
            BASIN_TRY(add_number(read, (basin_word){text, piece}, error));
        continues = basin_scanner_line_continues(in);
        has_comma |= continues && *end == ',' && in->next == end + 1;
        has_other_separator |= continues && !memchr(end, ',', (size_t)(in->next - end));
    }
    if (has_comma && has_other_separator)
        return BASIN_REFUSE(error, "this looks like decimal commas; write 0.5, not 0,5");
    size_t found = read->count - before;
    if (before % width + found > width)
        return BASIN_REFUSE(error, "%zu values run past the end of a frame, which has %zu", found,
                            width);
    return BASIN_OK;
}

/* A frame may take several lines, but a line never holds parts of two. */
static basin_status read_frames(const basin_value *settings, const char *key, size_t width,
                                numbers *read, basin_error *error) {
    const basin_file *file = basin_value_get(settings, key)->file;
    basin_scanner in = basin_scanner_start(file, (basin_syntax){" \t,;", "#"});
    while (!basin_scanner_done(&in)) {
        size_t line = in.line;
        basin_status status = read_line(&in, width, read, error);
        if (status != BASIN_OK) {
            basin_error_prefix(error, "%s:%zu: %s", file->name, line, key);
            return status;
        }
    }
    if (read->count == 0 || read->count % width != 0)
        return BASIN_REFUSE_SETTING(settings, key, error,
                                    "%s holds %zu values; expected whole frames of %zu", file->name,
                                    read->count, width);
    return BASIN_OK;
}

static basin_status read_messages(const basin_value *settings, size_t k, basin_recording *recording,
                                  basin_error *error) {
    const char *key = "channel.messages";
    if (!basin_value_get(settings, key))
        return BASIN_OK;
    if (basin_setting_is(settings, "source", "zeros"))
        return BASIN_REFUSE_SETTING(settings, key, error, "this contradicts source: zeros");
    numbers bits = {.are_bits = true};
    basin_status status = read_frames(settings, key, k, &bits, error);
    recording->messages = bits.values;
    if (status == BASIN_OK && bits.count / k != recording->frames)
        return BASIN_REFUSE_SETTING(settings, key, error, "%zu messages for %zu received frames",
                                    bits.count / k, recording->frames);
    return status;
}

basin_status basin_recording_read(const basin_value *settings, size_t width, size_t k,
                                  basin_recording **recording, basin_error *error) {
    basin_recording *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    made->holds_llrs = basin_setting_is(settings, "channel.content", "llrs");
    made->width = width;

    numbers received = {0};
    basin_status status = read_frames(settings, "channel.path", made->width, &received, error);
    made->values = received.values;
    made->frames = received.count / made->width;
    if (status == BASIN_OK)
        status = read_messages(settings, k, made, error);
    if (status == BASIN_OK)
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
