/*
 * Rows of a BULK table in a form that the master can move without looking inside. The worker that
 * made them cannot know where in the archive they will lie, so they are not its chunks yet: the
 * join has them cut anew (rechunk.h).
 */
#ifndef BASIN_ARCHIVE_SEGMENT_H
#define BASIN_ARCHIVE_SEGMENT_H

#include "archive/chunk.h"
#include "archive/ranges.h"

/* The header. After it come the cells row by row or, if compressed, a chunk for each column. */
typedef struct basin_segment {
    uint64_t rows; /* from 1 to BASIN_CHUNK_ROWS */
    uint64_t size; /* in bytes, the header included; a multiple of 8 */
    uint32_t crc;  /* of what follows the header */
    uint32_t compressed;
} basin_segment;

/* Appends as many segments as the rows need. A lack of memory is to be found in `out`. */
void basin_segments_append(const basin_cell *cells, size_t count, size_t width, bool compress,
                           basin_buffer *out);

/* Moves the records that are many, BULK and not capped into `result->packed`. */
basin_status basin_result_pack(basin_result *result, basin_error *error);

/* The next segment; NULL at the end, or where its header makes no sense. */
const basin_segment *basin_segment_take(basin_bytes *bytes);

/* The rows in all of the segments; 0 unless `bytes` is a sequence of them. */
uint64_t basin_segments_count(basin_bytes bytes);

/* `cells` has room for the segment's rows. */
basin_status basin_segment_unpack(const basin_segment *segment, size_t width, basin_cell *cells,
                                  basin_error *error);

/* Gives the segments to `sink` as they are if it takes them so, and else as rows. */
basin_status basin_segments_feed(basin_bytes bytes, size_t width, basin_row_sink *sink,
                                 basin_error *error);

/* For the `take` of a sink that keeps only segments. They are not compressed. */
basin_status basin_rows_feed_as_segments(basin_row_sink *sink, const basin_cell *cells,
                                         size_t count, size_t width, basin_error *error);

#endif
