#include "archive/packed_table.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include <zlib.h>

#include "archive/table_reader.h"
#include "archive/table_writer.h"

#define BYTES_AT_A_TIME ((size_t)256 << 10)

enum {
    ROW_END,
    BYTE_END
};

static const basin_column end_columns[] = {
    [ROW_END] = {"row", BASIN_CELL_INTEGER, .help = "The rows up to the end of the segment."},
    [BYTE_END] = {"byte", BASIN_CELL_INTEGER, .help = "The bytes up to the end of the segment."}};
static const basin_table_layout ends_layout = {"ends", "A row for each segment.", 0, end_columns,
                                               BASIN_COUNT(end_columns)};

/* The rows or bytes before a segment, or before the end. */
static uint64_t before(const basin_packed_table *table, size_t segment, int column) {
    return segment ? (uint64_t)basin_rows_at(&table->ends, segment - 1)[column].integer : 0;
}

static void write_buffer(basin_packed_table *table) {
    if (basin_buffer_check(&table->buffer, &table->bytes.file->error) == BASIN_OK)
        basin_dataset_append_unsummed(&table->bytes, table->buffer.data, table->buffer.length);
    table->buffer.length = 0;
}

static basin_status take_segment(basin_row_sink *sink, const basin_segment *segment,
                                 basin_error *error) {
    basin_packed_table *table = (basin_packed_table *)sink;
    size_t count = table->ends.count;
    const basin_cell ends[] = {{(int64_t)(before(table, count, ROW_END) + segment->rows)},
                               {(int64_t)(before(table, count, BYTE_END) + segment->size)}};
    BASIN_TRY(basin_rows_append(&table->ends, ends, 1, error));
    table->bytes.crc = (uint32_t)crc32_z(table->bytes.crc, (const Bytef *)segment, sizeof *segment);
    basin_dataset_add_crc(&table->bytes, segment->crc, segment->size - sizeof *segment);
    for (size_t done = 0, step; done < segment->size; done += step) {
        step = MIN(segment->size - done, BYTES_AT_A_TIME - table->buffer.length);
        basin_buffer_append(&table->buffer, (const char *)segment + done, step);
        if (table->buffer.length == BYTES_AT_A_TIME)
            write_buffer(table);
    }
    return basin_h5_status(table->bytes.file, error);
}

static basin_status take_rows(basin_row_sink *sink, const basin_cell *cells, size_t count,
                              basin_error *error) {
    return basin_rows_feed_as_segments(sink, cells, count, ((basin_packed_table *)sink)->width,
                                       error);
}

static void start(const basin_table_layout *layout, basin_packed_table *table,
                  char bytes_path[BASIN_H5_PATH]) {
    *table = (basin_packed_table){{take_rows, .take_segment = take_segment},
                                  layout->column_count,
                                  .ends.layout = &ends_layout};
    snprintf(table->group, sizeof table->group, "/packed/%s", layout->name);
    snprintf(bytes_path, BASIN_H5_PATH, "%s/bytes", table->group);
}

void basin_packed_table_create(basin_h5 *file, const basin_table_layout *layout,
                               basin_packed_table *table) {
    char path[BASIN_H5_PATH];
    start(layout, table, path);
    if (!basin_h5_has(file, "/packed"))
        basin_h5_put_group(file, "/packed");
    basin_h5_put_group(file, table->group);
    basin_dataset_create_bytes(file, path, BYTES_AT_A_TIME, &table->bytes);
}

bool basin_packed_table_exists(basin_h5 *file, const basin_table_layout *layout) {
    char group[BASIN_H5_PATH];
    snprintf(group, sizeof group, "/packed/%s", layout->name);
    return basin_h5_has(file, "/packed") && basin_h5_has(file, group);
}

void basin_packed_table_open(basin_h5 *file, const basin_table_layout *layout,
                             basin_packed_table *table) {
    char path[BASIN_H5_PATH];
    start(layout, table, path);
    basin_dataset_open(file, path, &table->bytes);
    basin_table_get(file, table->group, &table->ends);
    bool rising = before(table, table->ends.count, BYTE_END) == table->bytes.count;
    for (size_t i = 0; i < table->ends.count; i++)
        rising &= before(table, i, ROW_END) < before(table, i + 1, ROW_END) &&
                  before(table, i, BYTE_END) < before(table, i + 1, BYTE_END);
    basin_h5_expect(file, rising, table->group);
}

/* The segment that begins with `row`, or their count for the end of the table. */
static size_t find_segment(const basin_packed_table *table, uint64_t row) {
    size_t low = 0, high = table->ends.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (before(table, middle, ROW_END) < row)
            low = middle + 1;
        else
            high = middle;
    }
    basin_h5_expect(table->bytes.file, before(table, low, ROW_END) == row, table->group);
    return low;
}

static basin_status feed_segments(basin_packed_table *table, size_t first, size_t end,
                                  basin_row_sink *sink, basin_error *error) {
    basin_h5 *file = table->bytes.file;
    uint64_t start = before(table, first, BYTE_END), size = before(table, end, BYTE_END) - start;
    char *data = malloc(size);
    if (!data)
        return BASIN_NO_MEMORY(error);
    basin_dataset_read(&table->bytes, H5T_NATIVE_UCHAR, start, size, data);
    const basin_bytes bytes = {data, size};
    uint64_t rows = before(table, end, ROW_END) - before(table, first, ROW_END);
    bool sound = basin_h5_good(file) && basin_segments_count(bytes) == rows;
    basin_status status = basin_h5_expect(file, sound, table->group)
                              ? basin_segments_feed(bytes, table->width, sink, error)
                              : basin_h5_status(file, error);
    free(data);
    return status;
}

basin_status basin_packed_table_scan(basin_packed_table *table, basin_span rows,
                                     basin_row_sink *sink, basin_error *error) {
    size_t first = find_segment(table, rows.start),
           end = find_segment(table, rows.start + rows.count);
    BASIN_TRY(basin_h5_status(table->bytes.file, error));
    for (size_t next = first; first < end && !sink->full; first = next) {
        while (next < end &&
               before(table, next, BYTE_END) - before(table, first, BYTE_END) < BYTES_AT_A_TIME)
            next++;
        BASIN_TRY(feed_segments(table, first, next, sink, error));
    }
    return BASIN_OK;
}

void basin_packed_table_close(basin_packed_table *table) {
    basin_h5 *file = table->bytes.file;
    if (file && file->writing) {
        write_buffer(table);
        basin_table_put(file, table->group, &table->ends);
    }
    basin_dataset_close(&table->bytes);
    basin_rows_free(&table->ends);
    basin_buffer_free(&table->buffer);
    *table = (basin_packed_table){0};
}
