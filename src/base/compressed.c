#include "base/compressed.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/text_file.h"

static bool starts_as_gzip(const void *bytes, size_t length) {
    return length >= 3 && memcmp(bytes, "\x1f\x8b\x08", 3) == 0;
}

/* Without `out` it only counts. Joined gzip files hold what their parts hold, joined. */
static basin_status run_stream(z_stream *stream, basin_wrapping wrapping, size_t total,
                               basin_buffer *out, basin_error *error) {
    unsigned char chunk[1 << 15];
    for (int result = Z_OK; result != Z_STREAM_END;) {
        stream->next_out = chunk;
        stream->avail_out = sizeof chunk;
        result = inflate(stream, Z_NO_FLUSH);
        if (result == Z_MEM_ERROR)
            return BASIN_NO_MEMORY(error);
        if (result != Z_OK && result != Z_STREAM_END)
            return BASIN_REFUSE(error, "the compressed data is %s",
                                result == Z_BUF_ERROR ? "cut short" : "damaged");
        total += sizeof chunk - stream->avail_out;
        if (total > BASIN_MAX_UNPACKED_BYTES)
            return BASIN_REFUSE(error, "it unpacks to more than the limit of %zu MiB",
                                BASIN_MAX_UNPACKED_BYTES >> 20);
        if (out)
            basin_buffer_append(out, chunk, sizeof chunk - stream->avail_out);
        if (result == Z_STREAM_END && wrapping == BASIN_WRAPPED_IN_GZIP &&
            starts_as_gzip(stream->next_in, stream->avail_in))
            result = inflateReset(stream);
    }
    return BASIN_OK;
}

basin_status basin_inflate(const char *bytes, size_t length, basin_wrapping wrapping,
                           basin_buffer *out, basin_error *error) {
    static const int window_bits[] = {-MAX_WBITS, MAX_WBITS, MAX_WBITS + 16};
    for (int pass = 0; pass < 2; pass++) {
        z_stream stream = {.next_in = (const Bytef *)bytes, .avail_in = (uInt)length};
        if (inflateInit2(&stream, window_bits[wrapping]) != Z_OK)
            return BASIN_NO_MEMORY(error);
        basin_status status = run_stream(&stream, wrapping, out->length, pass ? out : NULL, error);
        inflateEnd(&stream);
        BASIN_TRY(status);
    }
    return basin_buffer_check(out, error);
}

basin_status basin_file_gunzip(const basin_file *file, bool is_raw, basin_file **contents,
                               basin_error *error) {
    *contents = NULL;
    if (!starts_as_gzip(file->text, file->length))
        return BASIN_OK;
    basin_buffer bytes = {0};
    basin_status status =
        basin_inflate(file->text, file->length, BASIN_WRAPPED_IN_GZIP, &bytes, error);
    if (status)
        basin_error_prefix(error, "%s", file->name);
    else
        status = basin_file_adopt(file->name, basin_buffer_text(&bytes), bytes.length, is_raw,
                                  contents, error);
    basin_buffer_free(&bytes);
    return status;
}
