/*
 * Writes a long table of an archive: gathers its segments into slabs, has those encoded, and
 * places the chunks that come back. Failures stick to the file.
 */
#ifndef BASIN_ARCHIVE_RECHUNK_H
#define BASIN_ARCHIVE_RECHUNK_H

#include "archive/segment.h"
#include "archive/slab.h"
#include "archive/table_writer.h"

typedef struct basin_rechunker {
    basin_row_sink sink;
    basin_table_writer *writer;
    const basin_cell *lead;
    basin_encoders *encoders;
    basin_buffer *slabs; /* a ring: those that are out, and after them the one being filled */
    size_t ring_size;
    uint64_t submitted, placed; /* slabs */
} basin_rechunker;

/*
 * All the rows of `writer` must come through `sink`. `lead` has BASIN_MAX_LEAD_COLUMNS cells, and
 * is read whenever rows arrive. Without `encoders` this thread does the work.
 */
void basin_rechunker_open(basin_table_writer *writer, const basin_cell *lead,
                          basin_encoders *encoders, basin_rechunker *rechunker);
void basin_rechunker_close(basin_rechunker *rechunker);

#endif
