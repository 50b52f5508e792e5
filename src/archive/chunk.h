/*
 * A chunk of a column as HDF5's shuffle, deflate and Fletcher-32 filters store it. HDF5 itself is
 * not involved, so any thread of any rank can make one.
 */
#ifndef BASIN_ARCHIVE_CHUNK_H
#define BASIN_ARCHIVE_CHUNK_H

#include "base/buffer.h"
#include "base/table.h"

#define BASIN_CHUNK_ROWS ((size_t)8192)

/*
 * Appends values[0], values[stride], ... as a word with the chunk's size, the chunk, and zeros up
 * to a whole word. `count` is from 1 to BASIN_CHUNK_ROWS. A lack of memory is to be found in `out`.
 */
void basin_chunk_append(const basin_cell *values, size_t stride, size_t count, basin_buffer *out);

/* Bytes that are read from the front, a whole number of words at a time. */
typedef struct basin_bytes {
    const char *data;
    size_t size;
} basin_bytes;

/* NULL where fewer than `size` bytes are left. */
const void *basin_bytes_take(basin_bytes *bytes, size_t size);

/* The next of what basin_chunk_append wrote; its `data` is NULL if that is cut short. */
basin_bytes basin_chunk_take(basin_bytes *bytes);

/* False unless the chunk is sound and holds `count` values. */
bool basin_chunk_decode(basin_bytes chunk, size_t count, size_t stride, basin_cell *values);

#endif
