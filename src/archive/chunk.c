#include "archive/chunk.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

#define WORD sizeof(uint64_t)
#define PLANES sizeof(basin_cell) /* shuffling puts byte i of every value into plane i */
#define FLETCHER_BYTES 4
#define MOST_ENCODED_BYTES (2 * PLANES * BASIN_CHUNK_ROWS)
#define NOISE_BITS                                                                                 \
    7.0 /* of entropy in a byte; deflate is slow on such planes, and gains nothing                 \
         */

typedef struct scratch {
    unsigned char planes[PLANES * BASIN_CHUNK_ROWS];
    unsigned char encoded[MOST_ENCODED_BYTES];
} scratch;

/* From the differences of neighbours too, since a counter's low byte takes all values alike. */
static bool is_noise(const unsigned char *plane, size_t count) {
    enum {
        SAMPLE = 2048
    };
    unsigned values[256] = {0}, steps[256] = {0};
    size_t sample = count < SAMPLE ? count : SAMPLE;
    if (memcmp(plane, plane + 1, sample - 1) == 0) /* as most planes of integers are */
        return false;
    for (size_t i = 1; i < sample; i++) {
        values[plane[i]]++;
        steps[(unsigned char)(plane[i] - plane[i - 1])]++;
    }
    /* The chance that two bytes agree is 2^-H, for the collision entropy H. */
    double value_pairs = 0, step_pairs = 0;
    for (size_t i = 0; i < 256; i++) {
        value_pairs += (double)values[i] * values[i];
        step_pairs += (double)steps[i] * steps[i];
    }
    return sample >= 256 &&
           fmax(value_pairs, step_pairs) < (double)(sample * sample) * exp2(-NOISE_BITS);
}

static void put_bytes(z_stream *stream, const void *bytes, size_t count) {
    memcpy(stream->next_out, bytes, count);
    stream->next_out += count;
    stream->avail_out -= (uInt)count;
}

/* RFC 1951, 3.2.4. A full flush first, so that nothing later refers back across the block. */
static void put_stored_block(z_stream *stream, const unsigned char *plane, size_t count) {
    const unsigned char header[] = {0, count & 255, count >> 8, ~count & 255, ~count >> 8 & 255};
    deflate(stream, Z_FULL_FLUSH); /* does nothing if it has just flushed */
    put_bytes(stream, header, sizeof header);
    put_bytes(stream, plane, count);
}

/* Makes a zlib stream (RFC 1950) and returns its size, or 0 for a lack of memory. */
static size_t deflate_planes(scratch *work, size_t count) {
    z_stream stream = {.next_out = work->encoded, .avail_out = MOST_ENCODED_BYTES};
    if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK)
        return 0;
    put_bytes(&stream, (const unsigned char[]){0x78, 0x01}, 2);
    for (size_t i = 0; i < PLANES; i++) {
        const unsigned char *plane = work->planes + i * count;
        if (is_noise(plane, count)) {
            put_stored_block(&stream, plane, count);
        } else {
            stream.next_in = plane;
            stream.avail_in = (uInt)count;
            deflate(&stream, Z_NO_FLUSH);
        }
    }
    bool finished = deflate(&stream, Z_FINISH) == Z_STREAM_END;
    uLong sum = adler32(1, work->planes, (uInt)(PLANES * count));
    put_bytes(&stream, (const unsigned char[]){sum >> 24, sum >> 16, sum >> 8, sum}, 4);
    deflateEnd(&stream);
    return finished ? (size_t)(stream.next_out - work->encoded) : 0;
}

/* Over big-endian pairs of bytes, in ones' complement. The sums of a zlib stream are never 0. */
static uint32_t fletcher32(const unsigned char *bytes, size_t count) {
    uint64_t sum = 0, sum_of_sums = 0;
    for (size_t i = 0; i < count; i += 2) {
        sum += (unsigned)bytes[i] << 8 | (i + 1 < count ? bytes[i + 1] : 0);
        sum_of_sums += sum;
    }
    return (uint32_t)(((sum_of_sums - 1) % 65535 + 1) << 16 | ((sum - 1) % 65535 + 1));
}

void basin_chunk_append(const basin_cell *values, size_t stride, size_t count, basin_buffer *out) {
    scratch *work = malloc(sizeof *work);
    for (size_t row = 0; work && row < count; row++)
        for (size_t i = 0; i < PLANES; i++)
            work->planes[i * count + row] = ((const unsigned char *)&values[row * stride])[i];
    uint64_t size = work ? deflate_planes(work, count) : 0;
    out->failed |= size == 0;
    if (size) {
        uint32_t sum = fletcher32(work->encoded, size);
        for (size_t i = 0; i < FLETCHER_BYTES; i++)
            work->encoded[size++] = (unsigned char)(sum >> 8 * i);
        memset(work->encoded + size, 0, WORD);
        basin_buffer_append(out, &size, WORD);
        basin_buffer_append(out, work->encoded, size + -size % WORD);
    }
    free(work);
}

const void *basin_bytes_take(basin_bytes *bytes, size_t size) {
    size_t padding = -size % WORD;
    if (size > bytes->size || padding > bytes->size - size)
        return NULL;
    const char *taken = bytes->data;
    *bytes = (basin_bytes){taken + size + padding, bytes->size - size - padding};
    return taken;
}

basin_bytes basin_chunk_take(basin_bytes *bytes) {
    const uint64_t *size = basin_bytes_take(bytes, WORD);
    return size ? (basin_bytes){basin_bytes_take(bytes, *size), *size} : (basin_bytes){0};
}

/* zlib's own checksum covers the values, so the Fletcher-32 is not looked at. */
bool basin_chunk_decode(basin_bytes chunk, size_t count, size_t stride, basin_cell *values) {
    unsigned char planes[PLANES * BASIN_CHUNK_ROWS];
    uLongf length = sizeof planes;
    if (!chunk.data || uncompress(planes, &length, (const Bytef *)chunk.data, chunk.size) != Z_OK ||
        length != PLANES * count)
        return false;
    for (size_t row = 0; row < count; row++)
        for (size_t i = 0; i < PLANES; i++)
            ((unsigned char *)&values[row * stride])[i] = planes[i * count + row];
    return true;
}
