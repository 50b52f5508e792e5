/* Deflated data, under one limit on what it may unpack to. */
#ifndef BASIN_BASE_COMPRESSED_H
#define BASIN_BASE_COMPRESSED_H

#include "base/value.h"

#define BASIN_MAX_UNPACKED_BYTES ((size_t)256 << 20)

typedef enum basin_wrapping {
    BASIN_WRAPPED_IN_NOTHING, /* as in a zip file */
    BASIN_WRAPPED_IN_ZLIB,
    BASIN_WRAPPED_IN_GZIP
} basin_wrapping;

/*
 * Appends the unpacked data to `out`, which may not grow beyond the limit. The data is measured
 * first, so that a refusal costs no memory.
 */
basin_status basin_inflate(const char *bytes, size_t length, basin_wrapping wrapping,
                           basin_buffer *out, basin_error *error);

/* What a gzipped file holds, as basin_file_adopt gives it; or NULL for any other file. */
basin_status basin_file_gunzip(const basin_file *file, bool is_raw, basin_file **contents,
                               basin_error *error);

#endif
