#include "archive/rechunk.h"

#include <stdlib.h>

/* A segment across a slab's end is sent twice, so slabs should not be short. */
#define SLAB_ROWS (12 * BASIN_CHUNK_ROWS)
#define SLAB_BYTES ((size_t)1 << 20)

static basin_buffer *slab_at(const basin_rechunker *self, uint64_t number) {
    return &self->slabs[number % self->ring_size];
}

static basin_slab_header *header_of(const basin_buffer *slab) {
    return (basin_slab_header *)slab->data;
}

static void place_oldest(basin_rechunker *self) {
    basin_h5 *file = self->writer->file;
    basin_buffer *slab = slab_at(self, self->placed++), chunks = {0};
    bool encoded = self->encoders && self->encoders->collect(self->encoders, &chunks);
    if (!encoded && basin_h5_good(file))
        basin_slab_encode(slab, &chunks, &file->error);
    basin_table_writer_add_chunks(self->writer, (basin_bytes){chunks.data, chunks.length},
                                  header_of(slab)->rows);
    basin_buffer_free(&chunks);
    slab->length = 0;
}

static void submit(basin_rechunker *self) {
    const basin_buffer *slab = slab_at(self, self->submitted++);
    if (self->encoders)
        self->encoders->submit(self->encoders, slab);
    if (self->submitted - self->placed == self->ring_size)
        place_oldest(self);
}

/* Adds the segment's rows but the first `skipped`, which must be 0 unless the slab is empty. */
static basin_status add_to_slab(basin_rechunker *self, const basin_segment *segment,
                                uint64_t skipped, basin_error *error) {
    const basin_table_writer *writer = self->writer;
    basin_buffer *slab = slab_at(self, self->submitted);
    const basin_slab_header header = {writer->lead_count, writer->layout->column_count, skipped};
    if (!slab->length)
        basin_buffer_append(slab, &header, sizeof header);
    basin_buffer_append(slab, self->lead, BASIN_MAX_LEAD_COLUMNS * sizeof *self->lead);
    basin_buffer_append(slab, segment, segment->size);
    BASIN_TRY(basin_buffer_check(slab, error));
    header_of(slab)->rows += segment->rows - skipped;
    return BASIN_OK;
}

/* A slab ends at a chunk boundary within its last segment, whose other rows begin the next. */
static basin_status take_segment(basin_row_sink *sink, const basin_segment *segment,
                                 basin_error *error) {
    basin_rechunker *self = (basin_rechunker *)sink;
    BASIN_TRY(basin_h5_status(self->writer->file, error));
    BASIN_TRY(add_to_slab(self, segment, 0, error));
    const basin_buffer *slab = slab_at(self, self->submitted);
    basin_slab_header *header = header_of(slab);
    uint64_t beyond = header->rows % BASIN_CHUNK_ROWS;
    if (beyond >= segment->rows || (header->rows < SLAB_ROWS && slab->length < SLAB_BYTES))
        return BASIN_OK;
    header->rows -= beyond;
    submit(self);
    BASIN_TRY(basin_h5_status(self->writer->file, error));
    return beyond ? add_to_slab(self, segment, segment->rows - beyond, error) : BASIN_OK;
}

static basin_status take_rows(basin_row_sink *sink, const basin_cell *cells, size_t count,
                              basin_error *error) {
    size_t width = ((basin_rechunker *)sink)->writer->layout->column_count;
    return basin_rows_feed_as_segments(sink, cells, count, width, error);
}

void basin_rechunker_open(basin_table_writer *writer, const basin_cell *lead,
                          basin_encoders *encoders, basin_rechunker *rechunker) {
    size_t ring_size = encoders ? encoders->capacity : 1;
    *rechunker = (basin_rechunker){{take_rows, .take_segment = take_segment},
                                   writer,
                                   lead,
                                   encoders,
                                   basin_h5_allocate(writer->file, ring_size, sizeof(basin_buffer)),
                                   ring_size};
}

void basin_rechunker_close(basin_rechunker *rechunker) {
    if (basin_h5_good(rechunker->writer->file) && slab_at(rechunker, rechunker->submitted)->length)
        submit(rechunker);
    while (rechunker->placed < rechunker->submitted)
        place_oldest(rechunker);
    for (size_t i = 0; rechunker->slabs && i < rechunker->ring_size; i++)
        basin_buffer_free(&rechunker->slabs[i]);
    free(rechunker->slabs);
}
