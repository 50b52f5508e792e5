#include "archive/slab.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include <zlib.h>

#include "archive/segment.h"
#include "base/memory.h"

typedef struct unpacked {
    basin_slab_header header;
    basin_cell *cells, *leads; /* by row, the skipped ones included */
    basin_cell *column;        /* whole chunks; HDF5 stores the last at full size too */
} unpacked;

static basin_status unpack_segments(basin_bytes bytes, const unpacked *into, basin_error *error) {
    const basin_slab_header *header = &into->header;
    for (size_t row = 0; row < header->skipped + header->rows;) {
        const basin_cell *lead = basin_bytes_take(&bytes, BASIN_MAX_LEAD_COLUMNS * sizeof *lead);
        const basin_segment *segment = lead ? basin_segment_take(&bytes) : NULL;
        if (!segment)
            return BASIN_FAIL(error, "a slab of rows is cut short");
        BASIN_TRY(
            basin_segment_unpack(segment, header->width, into->cells + row * header->width, error));
        for (size_t end = row + segment->rows; row < end; row++)
            for (size_t i = 0; i < BASIN_MAX_LEAD_COLUMNS; i++)
                into->leads[row * BASIN_MAX_LEAD_COLUMNS + i] = lead[i];
    }
    return BASIN_OK;
}

static void encode_column(const unpacked *from, const basin_cell *values, size_t stride,
                          basin_buffer *chunks) {
    size_t rows = from->header.rows;
    basin_column_facts facts = {0};
    for (size_t row = 0; row < rows; row++) {
        from->column[row] = values[(from->header.skipped + row) * stride];
        facts.has_value |= !isnan(from->column[row].real);
    }
    facts.crc = (uint32_t)crc32_z(0, (const Bytef *)from->column, rows * sizeof *values);
    basin_buffer_append(chunks, &facts, sizeof facts);
    for (size_t row = 0; row < rows; row += BASIN_CHUNK_ROWS)
        basin_chunk_append(from->column + row, 1, BASIN_CHUNK_ROWS, chunks);
}

basin_status basin_slab_encode(const basin_buffer *slab, basin_buffer *chunks, basin_error *error) {
    basin_bytes bytes = {slab->data, slab->length};
    const basin_slab_header *header = basin_bytes_take(&bytes, sizeof *header);
    if (!header)
        return BASIN_FAIL(error, "a slab of rows is cut short");
    size_t most_rows = header->skipped + header->rows + BASIN_CHUNK_ROWS;
    unpacked all = {
        *header,
        .cells = basin_allocate(most_rows, header->width * sizeof(basin_cell)),
        .leads = basin_allocate(most_rows, BASIN_MAX_LEAD_COLUMNS * sizeof(basin_cell)),
        .column = basin_allocate(roundup(header->rows, BASIN_CHUNK_ROWS), sizeof(basin_cell)),
    };
    basin_status status = all.cells && all.leads && all.column ? unpack_segments(bytes, &all, error)
                                                               : BASIN_NO_MEMORY(error);
    for (size_t i = 0; !status && i < header->lead_count; i++)
        encode_column(&all, all.leads + i, BASIN_MAX_LEAD_COLUMNS, chunks);
    for (size_t i = 0; !status && i < header->width; i++)
        encode_column(&all, all.cells + i, header->width, chunks);
    free(all.cells);
    free(all.leads);
    free(all.column);
    return status ? status : basin_buffer_check(chunks, error);
}
