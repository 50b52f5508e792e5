/* The tables that a study derives from its totals and records. */
#include <stdlib.h>

#include "archive/contents.h"
#include "archive/format.h"
#include "archive/table_writer.h"

typedef struct summaries {
    basin_h5 *file;
    const basin_study *study;
    basin_table_writer writers[BASIN_MAX_TABLES];
    uint64_t *row_counts[BASIN_MAX_TABLES];
    /* Sets of tables. A frame's number means nothing without its seed, so those stay apart. */
    unsigned over_all_seeds, for_each_seed;
} summaries;

static basin_status summarise(const basin_task *task, const basin_ranges *ranges, uint64_t *totals,
                              basin_rows *tables, basin_error *error) {
    const basin_study *study = task->system->study;
    BASIN_TRY(basin_ranges_sum(ranges, task, totals, error));
    for (size_t i = 0; i < study->table_count; i++)
        if (!(study->tables[i]->flags & (BASIN_TABLE_SUMMARY | BASIN_TABLE_BULK)))
            BASIN_TRY(basin_ranges_collect(ranges, task, i, &tables[i], error));
    return study->summarise(task, totals, tables, error);
}

static void add_rows(summaries *out, const basin_task *task, const basin_ranges *ranges,
                     unsigned wanted) {
    if (!wanted || !ranges->count)
        return;
    basin_rows tables[BASIN_MAX_TABLES] = {0};
    for (size_t i = 0; i < out->study->table_count; i++)
        tables[i].layout = out->study->tables[i];
    uint64_t *totals = basin_h5_allocate(out->file, task->total_count, sizeof *totals);
    basin_error error = {0};
    if (totals && summarise(task, ranges, totals, tables, &error) != BASIN_OK)
        out->file->error = error;
    const basin_cell lead[] = {{(int64_t)task->index}, {(int64_t)ranges->items->seed}};
    for (size_t i = 0; i < out->study->table_count; i++) {
        if (wanted >> i & 1 && basin_h5_good(out->file)) {
            basin_table_writer_add(&out->writers[i], lead, tables[i].cells, tables[i].count);
            out->row_counts[i][task->index] += tables[i].count;
        }
        basin_rows_free(&tables[i]);
    }
    free(totals);
}

static void add_task(summaries *out, const basin_task *task, const basin_ranges *all) {
    basin_ranges ranges = basin_ranges_of_task(all, task->index);
    add_rows(out, task, &ranges, out->over_all_seeds);
    for (size_t i = 0; i < ranges.count;) {
        basin_ranges stream = basin_ranges_stream(&ranges, i);
        add_rows(out, task, &stream, out->for_each_seed);
        i += stream.count;
    }
}

void basin_write_summaries(basin_h5 *file, const basin_contents *contents) {
    const basin_plan *plan = contents->plan;
    const basin_study *study = plan->study;
    bool pooled = basin_ranges_pooled(contents->ranges, plan);
    summaries out = {.file = file, .study = study};
    for (size_t i = 0; i < study->table_count; i++) {
        const basin_table_layout *layout = study->tables[i];
        if (basin_is_record(layout))
            continue;
        bool by_seed = pooled && layout->flags & BASIN_TABLE_OF_FRAMES;
        *(by_seed ? &out.for_each_seed : &out.over_all_seeds) |= 1u << i;
        basin_table_writer_open(file, "/tables", layout, basin_lead_columns, 1 + by_seed,
                                &out.writers[i]);
        out.row_counts[i] = basin_h5_allocate(file, plan->task_count, sizeof(uint64_t));
    }
    for (size_t task = 0; study->summarise && task < plan->task_count; task++)
        add_task(&out, &plan->tasks[task], contents->ranges);
    for (size_t i = 0; i < study->table_count; i++) {
        if (basin_is_record(study->tables[i]))
            continue;
        basin_table_writer_close(&out.writers[i]);
        basin_write_index(file, study->tables[i], out.row_counts[i], plan->task_count);
        free(out.row_counts[i]);
    }
}
