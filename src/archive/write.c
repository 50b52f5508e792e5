#include "archive/write.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "archive/format.h"
#include "archive/table_writer.h"
#include "archive/write_records.h"

static bool follows(const basin_range *earlier, const basin_range *later) {
    return basin_range_end(earlier) == later->first && earlier->revision == later->revision;
}

/*
 * Neighbours of one stage are added up, so that totals do not pile up. The last single unit, and
 * the first of each stage, stay apart: they are small enough for `verify` to compute again.
 */
static void group_stream(const basin_task *task, const basin_ranges *stream,
                         basin_grouping *groups) {
    size_t last_single = 0;
    for (size_t i = 0; i < stream->count; i++)
        if (stream->items[i].units == 1)
            last_single = i;
    bool open = false;
    for (size_t i = 0; i < stream->count; i++) {
        const basin_range *range = &stream->items[i];
        bool begins = i == 0 || basin_begins_stage(task, range->first);
        bool apart = range->units == 1 && (begins || i == last_single);
        if (!open || begins || apart || !follows(range - 1, range))
            groups->merged.items[groups->merged.count++] =
                (basin_range){range->task, range->seed, range->first, .revision = range->revision};
        basin_range *group = &groups->merged.items[groups->merged.count - 1];
        group->count += range->count;
        group->reach = range->reach;
        group->units += range->units;
        group->errors += range->errors;
        groups->member_counts[groups->merged.count - 1]++;
        open = !apart;
    }
}

static void group_ranges(const basin_contents *contents, basin_grouping *groups) {
    for (size_t i = 0; i < contents->ranges->count;) {
        basin_ranges stream = basin_ranges_stream(contents->ranges, i);
        const basin_task *task = &contents->plan->tasks[stream.items->task];
        group_stream(task, &stream, groups);
        i += stream.count;
        basin_share share = basin_share_of(task, contents->shard, contents->shard_count);
        /* Tells a merge that the rest of the share is not missing but needless. */
        if (contents->shard_count > 1 && !contents->is_part && basin_share_done(&share, &stream))
            groups->merged.items[groups->merged.count - 1].reach = share.end;
    }
}

static void write_totals(basin_h5 *file, const basin_contents *contents,
                         const basin_grouping *groups) {
    basin_table_writer writer;
    basin_table_writer_open(file, "", &basin_totals_layout, NULL, 0, &writer);
    basin_range *member = contents->ranges->items;
    for (size_t g = 0; g < groups->merged.count; member += groups->member_counts[g++]) {
        const basin_task *task = &contents->plan->tasks[member->task];
        const basin_ranges members = {member, groups->member_counts[g]};
        uint64_t *sums = basin_h5_allocate(file, task->total_count, sizeof *sums);
        if (sums && basin_ranges_sum(&members, task, sums, &file->error) == BASIN_OK)
            for (size_t i = 0; i < task->total_count; i++)
                basin_table_writer_add(&writer, NULL, &(basin_cell){(int64_t)sums[i]}, 1);
        free(sums);
    }
    basin_table_writer_close(&writer);
}

static void write_ranges(basin_h5 *file, const basin_plan *plan, const basin_ranges *ranges) {
    basin_column columns[1 + BASIN_MAX_TABLES] = {
        {"revision", BASIN_CELL_INTEGER, .help = "The revision of the arithmetic, from 1."}};
    char names[1 + BASIN_MAX_TABLES][BASIN_H5_PATH / 4];
    size_t tables[1 + BASIN_MAX_TABLES];
    basin_table_layout layout = {basin_ranges_layout.name, basin_ranges_layout.help, 0, columns, 1};
    for (size_t table = 0; table < plan->study->table_count; table++) {
        if (!basin_is_record(plan->study->tables[table]))
            continue;
        size_t i = layout.column_count++;
        snprintf(names[i], sizeof names[i], "%s_rows", plan->study->tables[table]->name);
        columns[i] = (basin_column){names[i], BASIN_CELL_INTEGER,
                                    .help = "How many rows of that table belong to the range."};
        tables[i] = table;
    }
    basin_table_writer writer;
    basin_table_writer_open(file, "", &layout, basin_ranges_layout.columns, BASIN_RANGE_COLUMNS,
                            &writer);
    for (size_t r = 0; r < ranges->count; r++) {
        const basin_range *range = &ranges->items[r];
        basin_cell rest[1 + BASIN_MAX_TABLES] = {{range->revision}};
        const basin_cell lead[BASIN_RANGE_COLUMNS] = {
            [BASIN_RANGE_POINT] = {(int64_t)range->task},
            [BASIN_RANGE_SEED] = {(int64_t)range->seed},
            [BASIN_RANGE_FIRST] = {(int64_t)range->first},
            [BASIN_RANGE_COUNT] = {(int64_t)range->count},
            [BASIN_RANGE_REACH] = {(int64_t)range->reach},
            [BASIN_RANGE_UNITS] = {(int64_t)range->units},
            [BASIN_RANGE_ERRORS] = {(int64_t)range->errors},
            [BASIN_RANGE_TOTAL_COUNT] = {(int64_t)plan->tasks[range->task].total_count},
        };
        for (size_t i = 1; i < layout.column_count; i++)
            rest[i].integer = (int64_t)range->rows[tables[i]].count;
        basin_table_writer_add(&writer, lead, rest, 1);
    }
    basin_table_writer_close(&writer);
}

static void write_work(basin_h5 *file, const basin_contents *contents) {
    const basin_study *study = contents->plan->study;
    size_t most = contents->ranges->count;
    basin_grouping groups = {.merged.items = basin_h5_allocate(file, most, sizeof(basin_range)),
                             .member_counts = basin_h5_allocate(file, most, sizeof(size_t))};
    if (groups.merged.items && groups.member_counts) {
        group_ranges(contents, &groups);
        for (size_t table = 0; table < study->table_count; table++)
            if (basin_is_record(study->tables[table]))
                basin_write_records(file, contents, &groups, table);
        write_totals(file, contents, &groups);
        write_ranges(file, contents->plan, &groups.merged);
    }
    free(groups.merged.items);
    free(groups.member_counts);
}

/* So that older programs go on reading all that they can read rightly. */
static int least_format_version(const basin_contents *contents) {
    bool revised = false;
    for (size_t i = 0; i < contents->plan->system_count; i++)
        revised |= contents->plan->systems[i].revision > BASIN_FIRST_REVISION;
    for (size_t i = 0; i < contents->ranges->count; i++)
        revised |= contents->ranges->items[i].revision > BASIN_FIRST_REVISION;
    bool packed = false;
    for (size_t table = 0; contents->is_part && table < BASIN_MAX_TABLES; table++)
        packed |= basin_ranges_packed(contents->ranges, table);
    return revised || packed ? 2 : 1;
}

basin_status basin_write_file(const char *path, const char *name, const basin_contents *contents,
                              basin_error *error) {
    basin_h5 file;
    basin_h5_create(path, name, !contents->is_part, &file, NULL);
    basin_h5_put_text(&file, "/", "format",
                      contents->is_part ? BASIN_FORMAT_PART : BASIN_FORMAT_ARCHIVE);
    basin_h5_put_integer(&file, "/", "format_version", least_format_version(contents));
    basin_h5_put_text(&file, "/", "id", contents->id.text);
    basin_h5_put_text(&file, "/", "study", contents->plan->study->name);
    basin_table_put(&file, "", contents->runs);
    basin_h5_put_group(&file, "/tables");
    if (!contents->is_part) {
        basin_h5_put_group(&file, "/index");
        basin_write_description(&file, contents);
        basin_write_summaries(&file, contents);
    }
    write_work(&file, contents);
    basin_status status = basin_h5_close(&file, error);
    if (status)
        unlink(path);
    return status;
}

basin_status basin_write_sealed(const char *temporary, const char *path, const basin_claim *claim,
                                const basin_contents *contents, basin_error *error) {
    BASIN_TRY(basin_write_file(temporary, path, contents, error));
    basin_status status = basin_claim_confirm(claim, error);
    if (!status)
        status = basin_file_publish(temporary, path, error);
    if (status)
        unlink(temporary);
    return status;
}
