#include "archive/table_writer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "archive/dataset.h"
#include "archive/format.h"
#include "archive/slab.h"
#include "base/buffer.h"

typedef struct basin_column_writer {
    const basin_column *column;
    basin_dataset set; /* created at the first full chunk, so that a short column is stored short */
    basin_cell *chunk; /* numbers */
    basin_buffer texts; /* held to the end, when their width is known */
    bool has_value;
    char path[BASIN_H5_PATH];
} column_writer;

void basin_table_writer_open(basin_h5 *file, const char *parent, const basin_table_layout *layout,
                             const basin_column *lead, size_t lead_count,
                             basin_table_writer *writer) {
    *writer = (basin_table_writer){.file = file, .layout = layout, .lead_count = lead_count};
    snprintf(writer->group, sizeof writer->group, "%s/%s", parent, layout->name);
    basin_h5_put_group(file, writer->group);
    size_t count = lead_count + layout->column_count;
    writer->columns = basin_h5_allocate(file, count, sizeof *writer->columns);
    if (!writer->columns)
        return;
    writer->column_count = count;
    for (size_t i = 0; i < count; i++) {
        column_writer *out = &writer->columns[i];
        out->column = i < lead_count ? &lead[i] : &layout->columns[i - lead_count];
        out->chunk = basin_h5_allocate(file, BASIN_CHUNK_ROWS, sizeof *out->chunk);
        snprintf(out->path, sizeof out->path, "%s/%s", writer->group, out->column->name);
    }
}

static void create_if_absent(basin_h5 *file, column_writer *out, uint64_t final_count) {
    hid_t type = out->column->type == BASIN_CELL_REAL ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
    if (!out->set.file)
        basin_dataset_create(file, out->path, type, final_count, &out->set);
}

static void flush_numbers(basin_table_writer *writer, column_writer *out, bool last) {
    bool is_real = out->column->type == BASIN_CELL_REAL;
    for (size_t row = 0; is_real && !out->has_value && row < writer->buffered; row++)
        out->has_value = !isnan(out->chunk[row].real);
    create_if_absent(writer->file, out, last ? writer->buffered : 0);
    basin_dataset_append(&out->set, out->chunk, writer->buffered);
}

void basin_table_writer_add(basin_table_writer *writer, const basin_cell *lead,
                            const basin_cell *cells, size_t count) {
    for (size_t row = 0; row < count && basin_h5_good(writer->file); row++) {
        for (size_t i = 0; i < writer->column_count; i++) {
            column_writer *out = &writer->columns[i];
            basin_cell cell = lead && i < writer->lead_count ? lead[i] : *cells++;
            if (out->column->type == BASIN_CELL_TEXT)
                basin_buffer_append(&out->texts, cell.text, strlen(cell.text) + 1);
            else
                out->chunk[writer->buffered] = cell;
        }
        writer->row_count++;
        if (++writer->buffered < BASIN_CHUNK_ROWS)
            continue;
        for (size_t i = 0; i < writer->column_count; i++)
            if (writer->columns[i].column->type != BASIN_CELL_TEXT)
                flush_numbers(writer, &writer->columns[i], false);
        writer->buffered = 0;
    }
}

void basin_table_writer_add_chunks(basin_table_writer *writer, basin_bytes chunks, size_t count) {
    for (size_t i = 0; i < writer->column_count; i++) {
        column_writer *out = &writer->columns[i];
        const basin_column_facts *facts = basin_bytes_take(&chunks, sizeof *facts);
        if (!basin_h5_expect(writer->file, facts, out->path) || !facts)
            return;
        out->has_value |= facts->has_value;
        create_if_absent(writer->file, out, 0);
        basin_dataset_append_chunks(&out->set, &chunks, count);
        basin_dataset_add_crc(&out->set, facts->crc, count * sizeof(basin_cell));
    }
    writer->row_count += count;
}

static void flush_texts(basin_table_writer *writer, const column_writer *out) {
    basin_buffer_check(&out->texts, &writer->file->error);
    const char **texts = basin_h5_allocate(writer->file, writer->row_count, sizeof *texts);
    if (!texts)
        return;
    const char *text = out->texts.data;
    for (size_t row = 0; row < writer->row_count; row++, text += strlen(text) + 1)
        texts[row] = text;
    basin_dataset_put_texts(writer->file, out->path, texts, writer->row_count);
    free(texts);
}

/* False where the column is left out. */
static bool finish_column(basin_table_writer *writer, column_writer *out) {
    basin_h5 *file = writer->file;
    const basin_column *column = out->column;
    if (!basin_h5_good(file))
        return false;
    if (column->type == BASIN_CELL_TEXT)
        flush_texts(writer, out);
    else
        flush_numbers(writer, out, true);
    basin_dataset_close(&out->set);
    if (column->optional && column->type == BASIN_CELL_REAL && !out->has_value) {
        if (basin_h5_good(file))
            basin_h5_check(file, H5Ldelete(file->id, out->path, H5P_DEFAULT), out->path);
        return false;
    }
    if (!file->compress) /* a part is only ever read by its study's layouts, and is written often */
        return true;
    basin_h5_put_text(file, out->path, "unit", column->unit);
    basin_h5_put_text(file, out->path, "help", column->help);
    size_t label_count = 0;
    while (column->type == BASIN_CELL_LABEL && column->labels[label_count])
        label_count++;
    if (label_count)
        basin_h5_put_texts(file, out->path, "labels", column->labels, label_count);
    return true;
}

void basin_table_writer_close(basin_table_writer *writer) {
    const char **names = basin_h5_allocate(writer->file, writer->column_count, sizeof *names);
    size_t kept = 0;
    for (size_t i = 0; i < writer->column_count; i++) {
        column_writer *out = &writer->columns[i];
        if (names && finish_column(writer, out))
            names[kept++] = out->column->name;
        basin_dataset_close(&out->set); /* still open only after a failure */
        free(out->chunk);
        basin_buffer_free(&out->texts);
    }
    basin_h5_put_texts(writer->file, writer->group, "columns", names, kept);
    basin_h5_put_text(writer->file, writer->group, "help", writer->layout->help);
    free(names);
    free(writer->columns);
}

void basin_table_put(basin_h5 *file, const char *parent, const basin_rows *rows) {
    basin_table_writer writer;
    basin_table_writer_open(file, parent, rows->layout, NULL, 0, &writer);
    basin_table_writer_add(&writer, NULL, rows->cells, rows->count);
    basin_table_writer_close(&writer);
}

void basin_write_index(basin_h5 *file, const basin_table_layout *layout, const uint64_t *row_counts,
                       size_t task_count) {
    const basin_table_layout index = basin_index_layout(layout->name);
    basin_table_writer writer;
    basin_table_writer_open(file, "/index", &index, NULL, 0, &writer);
    basin_cell row[BASIN_INDEX_COLUMNS] = {0};
    for (size_t task = 0; row_counts && task < task_count; task++) {
        row[BASIN_INDEX_FIRST_ROW].integer += row[BASIN_INDEX_ROW_COUNT].integer;
        row[BASIN_INDEX_ROW_COUNT].integer = (int64_t)row_counts[task];
        basin_table_writer_add(&writer, NULL, row, 1);
    }
    basin_table_writer_close(&writer);

    char group[BASIN_H5_PATH];
    snprintf(group, sizeof group, "/tables/%s", layout->name);
    basin_h5_put_integer(file, group, "main", (layout->flags & BASIN_TABLE_MAIN) != 0);
    basin_h5_put_integer(file, group, "summary", (layout->flags & BASIN_TABLE_SUMMARY) != 0);
}
