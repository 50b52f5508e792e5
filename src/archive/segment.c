#include "archive/segment.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <zlib.h>

#include "base/memory.h"

#define LEAST_ROWS_TO_PACK 512 /* fewer compress badly */

static uint32_t crc_of(const basin_segment *segment) {
    return (uint32_t)crc32_z(0, (const Bytef *)(segment + 1), segment->size - sizeof *segment);
}

static void append_segment(const basin_cell *cells, size_t count, size_t width, bool compress,
                           basin_buffer *out) {
    size_t start = out->length;
    basin_buffer_append(out, &(basin_segment){count, .compressed = compress},
                        sizeof(basin_segment));
    for (size_t column = 0; compress && column < width; column++)
        basin_chunk_append(cells + column, width, count, out);
    if (!compress)
        basin_buffer_append(out, cells, count * width * sizeof *cells);
    if (out->failed)
        return;
    basin_segment *segment = (basin_segment *)(out->data + start);
    segment->size = out->length - start;
    segment->crc = crc_of(segment);
}

void basin_segments_append(const basin_cell *cells, size_t count, size_t width, bool compress,
                           basin_buffer *out) {
    /* Of equal sizes, lest the last be tiny. */
    for (size_t left = howmany(count, BASIN_CHUNK_ROWS); left > 0; left--) {
        size_t rows = howmany(count, left);
        append_segment(cells, rows, width, compress, out);
        cells += rows * width;
        count -= rows;
    }
}

basin_status basin_result_pack(basin_result *result, basin_error *error) {
    for (size_t i = 0; i < BASIN_MAX_TABLES; i++) {
        basin_rows *rows = &result->records[i];
        if (rows->count < LEAST_ROWS_TO_PACK || !(rows->layout->flags & BASIN_TABLE_BULK) ||
            result->unit.task->record_limits[i])
            continue;
        basin_segments_append(rows->cells, rows->count, rows->layout->column_count, true,
                              &result->packed[i]);
        BASIN_TRY(basin_buffer_check(&result->packed[i], error));
        basin_rows_free(rows);
    }
    return BASIN_OK;
}

const basin_segment *basin_segment_take(basin_bytes *bytes) {
    const basin_segment *segment = (const basin_segment *)bytes->data;
    bool sound = bytes->size >= sizeof *segment && segment->rows > 0 &&
                 segment->rows <= BASIN_CHUNK_ROWS && segment->size > sizeof *segment &&
                 segment->size % sizeof(uint64_t) == 0;
    return sound ? basin_bytes_take(bytes, segment->size) : NULL;
}

uint64_t basin_segments_count(basin_bytes bytes) {
    uint64_t rows = 0;
    for (const basin_segment *segment; (segment = basin_segment_take(&bytes));)
        rows += segment->rows;
    return bytes.size ? 0 : rows;
}

basin_status basin_segment_unpack(const basin_segment *segment, size_t width, basin_cell *cells,
                                  basin_error *error) {
    basin_bytes content = {(const char *)(segment + 1), segment->size - sizeof *segment};
    bool sound = segment->crc == crc_of(segment) &&
                 (segment->compressed || content.size == segment->rows * width * sizeof *cells);
    if (sound && !segment->compressed)
        memcpy(cells, content.data, content.size);
    for (size_t column = 0; sound && segment->compressed && column < width; column++)
        sound =
            basin_chunk_decode(basin_chunk_take(&content), segment->rows, width, cells + column);
    return sound ? BASIN_OK
                 : BASIN_REFUSE(error, "a part is damaged: rows do not match their checksum; "
                                       "'basin verify' names the part");
}

basin_status basin_segments_feed(basin_bytes bytes, size_t width, basin_row_sink *sink,
                                 basin_error *error) {
    const basin_segment *segment;
    if (sink->take_segment) {
        while ((segment = basin_segment_take(&bytes)))
            BASIN_TRY(sink->take_segment(sink, segment, error));
        return BASIN_OK;
    }
    basin_cell *cells = basin_allocate(BASIN_CHUNK_ROWS, width * sizeof *cells);
    basin_status status = cells ? BASIN_OK : BASIN_NO_MEMORY(error);
    while (!status && !sink->full && (segment = basin_segment_take(&bytes))) {
        status = basin_segment_unpack(segment, width, cells, error);
        if (!status)
            status = sink->take(sink, cells, segment->rows, error);
    }
    free(cells);
    return status;
}

basin_status basin_rows_feed_as_segments(basin_row_sink *sink, const basin_cell *cells,
                                         size_t count, size_t width, basin_error *error) {
    basin_buffer bytes = {0};
    basin_segments_append(cells, count, width, false, &bytes);
    basin_status status = basin_buffer_check(&bytes, error);
    if (!status)
        status = basin_segments_feed((basin_bytes){bytes.data, bytes.length}, width, sink, error);
    basin_buffer_free(&bytes);
    return status;
}
