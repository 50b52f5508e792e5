#include "codes/trellis/puncture.h"

#include <string.h>

#define PUNCTUATION " \t,;()[]"

const basin_key basin_binary_stream_keys[] = {
    {"code.puncture", BASIN_KEY_CUSTOM, .convert = basin_convert_puncture,
     .choices = "rows of 0 and 1, such as [11, 10, 01]",
     .help = "A repeating row for the systematic bits, if any, and for each parity stream, with 1 "
             "where the bit is sent; tails are sent whole."},
    {"code.doping", BASIN_KEY_INTEGER, .fallback = "0", .min = 0, .max = BASIN_MAX_MESSAGE_BITS,
     .help = "One in so many bits of the first parity stream gives way to that encoder's input "
             "bit; 0 for none."},
    {0}};

static basin_status refuse_form(basin_error *error) {
    return BASIN_REFUSE(error, "expected a row of 0 and 1 such as [1, 0, 0, 1], or several such as "
                               "[[1, 1], [1, 0], [0, 1]] or [11, 10, 01]");
}

/* Each run of digits in the text becomes a row. */
static basin_status append_rows(const char *text, basin_value *rows, basin_error *error) {
    while (*(text += strspn(text, PUNCTUATION))) {
        if (*text != '0' && *text != '1')
            return refuse_form(error);
        basin_value *row = basin_value_new(BASIN_VALUE_LIST);
        BASIN_TRY(basin_value_append(rows, row, error));
        for (; *text == '0' || *text == '1'; text++)
            BASIN_TRY(basin_value_append(row, basin_value_integer(*text - '0'), error));
    }
    return BASIN_OK;
}

/* Spells a raw pattern as runs of digits: [[1, 1], [1, 0]] as "11 10", and [1, 0] as "1 0". */
static bool spell(const basin_value *raw, unsigned depth, basin_buffer *text) {
    if (raw->kind == BASIN_VALUE_TEXT)
        basin_buffer_print(text, "%s", raw->text);
    else if (raw->kind == BASIN_VALUE_INTEGER)
        basin_buffer_print(text, "%lld", (long long)raw->integer);
    else if (raw->kind != BASIN_VALUE_LIST || raw->count == 0 || depth == 2)
        return false;
    for (size_t i = 0; i < raw->count; i++) {
        if (!spell(raw->items[i], depth + 1, text))
            return false;
        if (depth == 0)
            basin_buffer_print(text, " ");
    }
    return true;
}

static bool rows_are_digits(const basin_value *rows) {
    for (size_t i = 0; i < rows->count; i++)
        if (rows->items[i]->count != 1)
            return false;
    return true;
}

static basin_status join_rows(const basin_value *rows, basin_value *joined, basin_error *error) {
    for (size_t i = 0; i < rows->count; i++)
        for (size_t j = 0; j < rows->items[i]->count; j++)
            BASIN_TRY(
                basin_value_append(joined, basin_value_copy(rows->items[i]->items[j]), error));
    return BASIN_OK;
}

basin_status basin_convert_puncture(const basin_value *raw, basin_value **typed,
                                    basin_error *error) {
    basin_buffer text = {0};
    basin_value *pattern = basin_value_new(BASIN_VALUE_LIST);
    basin_status status =
        spell(raw, 0, &text) ? basin_buffer_check(&text, error) : refuse_form(error);
    if (status == BASIN_OK)
        status = pattern ? append_rows(basin_buffer_text(&text), pattern, error)
                         : BASIN_NO_MEMORY(error);
    basin_buffer_free(&text);
    if (status == BASIN_OK && pattern->count == 0)
        status = refuse_form(error);
    if (status == BASIN_OK && (pattern->count == 1 || rows_are_digits(pattern))) {
        basin_value *rows = pattern;
        pattern = basin_value_new(BASIN_VALUE_LIST);
        status = join_rows(rows, pattern, error);
        basin_value_free(rows);
    }
    if (status != BASIN_OK)
        basin_value_free(pattern);
    *typed = status == BASIN_OK ? pattern : NULL;
    return status;
}

size_t basin_list_parity_streams(const basin_trellis_code *code, unsigned constituent,
                                 basin_stream *streams, size_t count) {
    for (unsigned bit = 0; bit < code->wiring.constituents[constituent].trellis.label_bits; bit++)
        streams[count++] = (basin_stream){(uint8_t)constituent, (uint8_t)bit};
    return count;
}

static bool has_rows(const basin_value *pattern) {
    return pattern->items[0]->kind == BASIN_VALUE_LIST;
}

static bool is_sent(const basin_value *pattern, bool is_multiplexed, size_t step, size_t stream,
                    size_t count) {
    if (!pattern)
        return true;
    const basin_value *row = has_rows(pattern) ? pattern->items[stream] : pattern;
    return row->items[(is_multiplexed ? step * count + stream : step) % row->count]->integer;
}

basin_status basin_send_streams(basin_trellis_code *code, const basin_value *settings,
                                const basin_stream *streams, size_t count, basin_error *error) {
    const basin_concatenation *wiring = &code->wiring;
    const basin_value *pattern = basin_value_get(settings, "code.puncture");
    bool is_multiplexed = pattern && !has_rows(pattern) && wiring->mapping.label_bits == 0;
    if (pattern && has_rows(pattern) && pattern->count != count)
        return BASIN_REFUSE_SETTING(settings, "code.puncture", error,
                                    "has %zu rows, but this code has %zu streams", pattern->count,
                                    count);
    if (is_multiplexed && pattern->count % count != 0)
        return BASIN_REFUSE_SETTING(settings, "code.puncture", error,
                                    "this code has %zu streams: give a row for each, or one row "
                                    "over all of them whose length is a multiple of %zu",
                                    count, count);

    size_t doping = (size_t)basin_setting_integer(settings, "code.doping", 0);
    size_t first_parity = streams[0].output == BASIN_TAP_INPUT, parities_sent = 0;
    for (size_t step = 0; step < wiring->constituents[streams[count - 1].constituent].steps;
         step++) {
        for (size_t i = 0; i < count; i++) {
            if (!is_sent(pattern, is_multiplexed, step, i, count))
                continue;
            bool is_doped = doping && i == first_parity && parities_sent++ % doping == 0;
            basin_trellis_send(code, streams[i].constituent, step,
                               is_doped ? BASIN_TAP_INPUT : streams[i].output);
        }
    }
    size_t bits = wiring->code.symbols * basin_bits_per_symbol(&wiring->mapping);
    if (bits < wiring->code.k)
        return BASIN_REFUSE_SETTING(settings, "code.puncture", error,
                                    "leaves %zu code bits for %zu information bits", bits,
                                    wiring->code.k);
    if (doping && parities_sent == 0)
        return BASIN_REFUSE_SETTING(settings, "code.doping", error,
                                    "code.puncture leaves no bit of the first parity stream");
    return BASIN_OK;
}
