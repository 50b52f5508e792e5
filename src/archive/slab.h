/*
 * A slab is a stretch of a table that begins at a chunk boundary of the archive, as the segments
 * that overlap it. Any thread of any rank can turn it into the finished chunks of every column.
 */
#ifndef BASIN_ARCHIVE_SLAB_H
#define BASIN_ARCHIVE_SLAB_H

#include "base/buffer.h"
#include "base/table.h"

#define BASIN_MAX_LEAD_COLUMNS 2 /* point and seed */

/* After this header, each segment follows BASIN_MAX_LEAD_COLUMNS cells that hold for all its rows.
 */
typedef struct basin_slab_header {
    uint64_t lead_count, width;
    uint64_t skipped; /* rows of the first segment that belong to the slab before */
    uint64_t rows;
} basin_slab_header;

/* What comes back is this for each column, leading ones first, and after it the column's chunks. */
typedef struct basin_column_facts {
    uint32_t crc;       /* of the values */
    uint32_t has_value; /* taken as reals, not all are NaN */
} basin_column_facts;

basin_status basin_slab_encode(const basin_buffer *slab, basin_buffer *chunks, basin_error *error);

/* Others who encode slabs for the one who writes a file. */
typedef struct basin_encoders {
    size_t capacity; /* slabs that may be out at once */
    /* `slab` stays as it is until its chunks have been collected. */
    void (*submit)(struct basin_encoders *encoders, const basin_buffer *slab);
    /* Waits for the chunks of the oldest slab. False if the caller is to encode it after all. */
    bool (*collect)(struct basin_encoders *encoders, basin_buffer *chunks);
} basin_encoders;

#endif
