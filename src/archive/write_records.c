#include "archive/write_records.h"

#include <stdlib.h>
#include <string.h>

#include "archive/format.h"
#include "archive/packed_table.h"
#include "archive/rechunk.h"

/* Below these, rows are written one by one, and slabs are encoded without help. */
#define LEAST_ROWS_FOR_SLABS (2 * BASIN_CHUNK_ROWS)
#define LEAST_ROWS_FOR_ENCODERS (16 * BASIN_CHUNK_ROWS)

/* Counts the rows on their way to `next`, or without that to `writer`. */
typedef struct record_sink {
    basin_row_sink sink;
    basin_row_sink *next;
    basin_table_writer writer;
    basin_cell lead[BASIN_MAX_LEAD_COLUMNS];
    uint64_t row_count;
} record_sink;

static basin_status take_rows(basin_row_sink *sink, const basin_cell *cells, size_t count,
                              basin_error *error) {
    record_sink *into = (record_sink *)sink;
    into->row_count += count;
    if (into->next)
        return into->next->take(into->next, cells, count, error);
    basin_table_writer_add(&into->writer, into->lead, cells, count);
    return basin_h5_status(into->writer.file, error);
}

static basin_status take_segment(basin_row_sink *sink, const basin_segment *segment,
                                 basin_error *error) {
    record_sink *into = (record_sink *)sink;
    into->row_count += segment->rows;
    return into->next->take_segment(into->next, segment, error);
}

static void copy_ranges(const basin_contents *contents, basin_grouping *groups, size_t table,
                        record_sink *into, basin_row_sink *next) {
    basin_h5 *file = into->writer.file;
    into->sink = (basin_row_sink){take_rows, .take_segment = next ? take_segment : NULL};
    into->next = next;
    const basin_range *member = contents->ranges->items;
    basin_record_cap cap = {0};
    for (size_t g = 0; g < groups->merged.count; g++) {
        basin_range *group = &groups->merged.items[g];
        if (g == 0 || group[-1].task != group->task || group[-1].seed != group->seed)
            cap = (basin_record_cap){contents->plan->tasks[group->task].record_limits[table]};
        into->lead[0].integer = (int64_t)group->task;
        into->lead[1].integer = (int64_t)group->seed;
        uint64_t before = into->row_count;
        for (size_t i = 0; i < groups->member_counts[g] && basin_h5_good(file); i++)
            basin_range_scan(member++, contents->plan->study, table, &cap, &into->sink,
                             &file->error);
        group->rows[table].count = into->row_count - before;
    }
    into->next = NULL;
}

static uint64_t count_rows(const basin_ranges *ranges, size_t table) {
    uint64_t rows = 0;
    for (size_t i = 0; i < ranges->count; i++)
        rows += ranges->items[i].rows[table].count;
    return rows;
}

/* A part is written often, so it does without tables that have no rows. */
static void write_to_part(basin_h5 *file, const basin_contents *contents, basin_grouping *groups,
                          size_t table) {
    const basin_table_layout *layout = contents->plan->study->tables[table];
    record_sink into = {.writer.file = file};
    if (basin_ranges_packed(contents->ranges, table)) {
        basin_packed_table packed;
        basin_packed_table_create(file, layout, &packed);
        copy_ranges(contents, groups, table, &into, &packed.sink);
        basin_packed_table_close(&packed);
    } else if (count_rows(contents->ranges, table)) {
        basin_table_writer_open(file, "/tables", layout, NULL, 0, &into.writer);
        copy_ranges(contents, groups, table, &into, NULL);
        basin_table_writer_close(&into.writer);
    }
}

static void copy_records(const basin_contents *contents, basin_grouping *groups, size_t table,
                         record_sink *into) {
    uint64_t rows = count_rows(contents->ranges, table);
    if (rows < LEAST_ROWS_FOR_SLABS) {
        copy_ranges(contents, groups, table, into, NULL);
        return;
    }
    basin_encoders *encoders = rows >= LEAST_ROWS_FOR_ENCODERS ? contents->encoders : NULL;
    basin_rechunker rechunker;
    basin_rechunker_open(&into->writer, into->lead, encoders, &rechunker);
    copy_ranges(contents, groups, table, into, &rechunker.sink);
    basin_rechunker_close(&rechunker);
}

static void write_to_archive(basin_h5 *file, const basin_contents *contents, basin_grouping *groups,
                             size_t table) {
    const basin_plan *plan = contents->plan;
    const basin_table_layout *layout = plan->study->tables[table];
    size_t lead_count = 1 + basin_ranges_pooled(contents->ranges, plan);
    record_sink into = {0};
    basin_table_writer_open(file, "/tables", layout, basin_lead_columns, lead_count, &into.writer);
    if (!contents->only_bulk ||
        (layout->flags & (BASIN_TABLE_BULK | BASIN_TABLE_MAIN)) != BASIN_TABLE_BULK ||
        strcmp(contents->only_bulk, layout->name) == 0)
        copy_records(contents, groups, table, &into);
    basin_table_writer_close(&into.writer);
    uint64_t *row_counts = basin_h5_allocate(file, plan->task_count, sizeof *row_counts);
    for (size_t g = 0; row_counts && g < groups->merged.count; g++)
        row_counts[groups->merged.items[g].task] += groups->merged.items[g].rows[table].count;
    basin_write_index(file, layout, row_counts, plan->task_count);
    free(row_counts);
}

void basin_write_records(basin_h5 *file, const basin_contents *contents, basin_grouping *groups,
                         size_t table) {
    (contents->is_part ? write_to_part : write_to_archive)(file, contents, groups, table);
}
