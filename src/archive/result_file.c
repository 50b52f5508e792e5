#include "archive/result_file.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "archive/format.h"
#include "archive/runs.h"
#include "base/memory.h"

basin_id basin_id_read(basin_h5 *file, const char *attribute) {
    basin_id id = {0};
    char *text = basin_h5_get_text(file, "/", attribute);
    if (text && basin_h5_expect(file, strspn(text, "0123456789abcdef") == strlen(text), attribute))
        snprintf(id.text, sizeof id.text, "%s", text);
    free(text);
    return id;
}

static basin_status check_format(basin_result_file *stored, basin_error *error) {
    basin_h5 *file = &stored->file;
    bool marked = basin_h5_has_attribute(file, "/", "format_version");
    BASIN_TRY(basin_h5_status(file, error));
    int64_t version = marked ? basin_h5_get_integer(file, "/", "format_version") : 0;
    char *format = basin_h5_get_text(file, "/", "format");
    bool expected = format && strcmp(format, stored->format) == 0;
    bool is_part = format && strcmp(format, BASIN_FORMAT_PART) == 0;
    free(format);
    if (version > BASIN_FORMAT_VERSION)
        return BASIN_REFUSE(error,
                            "%s has format version %" PRId64
                            ", which needs a newer Basin; this one reads up to version %d",
                            stored->path, version, BASIN_FORMAT_VERSION);
    if (!expected && is_part)
        return BASIN_REFUSE(error, "%s is only a part; name the archive beside it", stored->path);
    if (!expected || version < 1)
        return BASIN_REFUSE(error, "%s is an HDF5 file, but not a Basin archive", stored->path);
    return BASIN_OK;
}

static void close_readers(basin_result_file *stored) {
    basin_table_reader_close(&stored->totals);
    for (size_t i = 0; i < BASIN_MAX_TABLES; i++) {
        basin_table_reader_close(&stored->records[i]);
        basin_packed_table_close(&stored->packed[i]);
    }
    basin_h5_close(&stored->file, NULL);
}

static void note_use(basin_result_file *stored) {
    basin_result_file *moved = stored;
    for (size_t i = 0; i < BASIN_CACHED_FILES && moved; i++) {
        basin_result_file *displaced = stored->cache->open[i];
        stored->cache->open[i] = moved;
        moved = displaced == stored ? NULL : displaced;
    }
    if (moved)
        close_readers(moved);
}

basin_status basin_result_file_use(basin_result_file *stored, basin_error *error) {
    if (stored->cache)
        note_use(stored);
    if (stored->file.id)
        return basin_h5_status(&stored->file, error);
    BASIN_TRY(basin_h5_open(stored->path, &stored->file, error));
    BASIN_TRY(check_format(stored, error));
    basin_id id = basin_id_read(&stored->file, "id");
    BASIN_TRY(basin_h5_status(&stored->file, error));
    if (stored->id.text[0] && strcmp(id.text, stored->id.text) != 0)
        return BASIN_FAIL(error, "%s was replaced while it was being read", stored->path);
    stored->id = id;
    return BASIN_OK;
}

static basin_status scan_span(basin_table_reader *reader, basin_span span, basin_row_sink *sink,
                              basin_error *error) {
    basin_rows rows = {.layout = reader->layout};
    basin_status status = BASIN_OK;
    for (uint64_t done = 0; !status && !sink->full && done < span.count; done += rows.count) {
        uint64_t left = span.count - done;
        basin_table_reader_read(reader, span.start + done,
                                left < BASIN_BATCH_ROWS ? left : BASIN_BATCH_ROWS, &rows);
        status = basin_h5_status(reader->file, error);
        if (!status)
            status = sink->take(sink, rows.cells, rows.count, error);
    }
    basin_rows_free(&rows);
    return status;
}

typedef struct adder {
    basin_row_sink sink;
    uint64_t *sums;
} adder;

static basin_status add_up(basin_row_sink *sink, const basin_cell *cells, size_t count,
                           basin_error *error) {
    (void)error;
    adder *into = (adder *)sink;
    for (size_t i = 0; i < count; i++)
        *into->sums++ += (uint64_t)cells[i].integer;
    return BASIN_OK;
}

static basin_status add_totals(basin_origin *origin, const basin_range *range, uint64_t *sums,
                               basin_error *error) {
    basin_result_file *stored = (basin_result_file *)origin;
    BASIN_TRY(basin_result_file_use(stored, error));
    if (!stored->totals.file)
        basin_table_reader_open(&stored->file, "", &basin_totals_layout, &stored->totals);
    adder into = {{add_up}, sums};
    return scan_span(&stored->totals, range->totals, &into.sink, error);
}

static basin_status scan(basin_origin *origin, const basin_range *range, size_t table,
                         basin_row_sink *sink, basin_error *error) {
    basin_result_file *stored = (basin_result_file *)origin;
    BASIN_TRY(basin_result_file_use(stored, error));
    if (origin->packs[table]) {
        basin_packed_table *packed = &stored->packed[table];
        if (!packed->bytes.file)
            basin_packed_table_open(&stored->file, stored->study->tables[table], packed);
        return basin_packed_table_scan(packed, range->rows[table], sink, error);
    }
    basin_table_reader *reader = &stored->records[table];
    if (!reader->file)
        basin_table_reader_open(&stored->file, "/tables", stored->study->tables[table], reader);
    return scan_span(reader, range->rows[table], sink, error);
}

basin_status basin_result_file_open(const char *path, const char *format, basin_file_cache *cache,
                                    basin_result_file **stored, basin_error *error) {
    basin_result_file *opened = basin_allocate(1, sizeof *opened);
    if (!opened)
        return BASIN_NO_MEMORY(error);
    opened->origin = (basin_origin){add_totals, scan};
    opened->path = strdup(path);
    opened->format = format;
    opened->cache = cache;
    basin_status status =
        opened->path ? basin_result_file_use(opened, error) : BASIN_NO_MEMORY(error);
    if (!status) {
        char *study = basin_h5_get_text(&opened->file, "/", "study");
        opened->study = study ? basin_study_find(study) : NULL;
        free(study);
        status = basin_h5_status(&opened->file, error);
    }
    if (status)
        basin_result_file_close(opened);
    else
        *stored = opened;
    return status;
}

void basin_result_file_close(basin_result_file *stored) {
    if (!stored)
        return;
    for (size_t i = 0; stored->cache && i < BASIN_CACHED_FILES; i++)
        if (stored->cache->open[i] == stored)
            stored->cache->open[i] = NULL;
    close_readers(stored);
    free(stored->path);
    free(stored);
}

static basin_status load_ranges(basin_result_file *stored, basin_ranges *ranges,
                                basin_error *error) {
    basin_rows rows = {.layout = &basin_ranges_layout};
    basin_table_get(&stored->file, "", &rows);
    basin_status status = BASIN_OK;
    uint64_t totals_before = 0;
    for (size_t row = 0; !status && row < rows.count; row++) {
        const basin_cell *cells = basin_rows_at(&rows, row);
        basin_range range = {
            .task = (size_t)cells[BASIN_RANGE_POINT].integer,
            .seed = (uint64_t)cells[BASIN_RANGE_SEED].integer,
            .first = (uint64_t)cells[BASIN_RANGE_FIRST].integer,
            .count = (uint64_t)cells[BASIN_RANGE_COUNT].integer,
            .reach = (uint64_t)cells[BASIN_RANGE_REACH].integer,
            .units = (uint64_t)cells[BASIN_RANGE_UNITS].integer,
            .errors = (uint64_t)cells[BASIN_RANGE_ERRORS].integer,
            .revision = BASIN_FIRST_REVISION,
            .origin = &stored->origin,
            .totals = {totals_before, (uint64_t)cells[BASIN_RANGE_TOTAL_COUNT].integer},
        };
        totals_before += range.totals.count;
        basin_h5_expect(&stored->file,
                        range.first < range.reach && range.count <= range.reach - range.first,
                        "/ranges");
        status = basin_ranges_append(ranges, &range, error);
    }
    basin_rows_free(&rows);
    return status;
}

/* A column of /ranges that not every file has, to be freed; or NULL. */
static uint64_t *read_extra_column(basin_h5 *file, const char *name, const char *suffix,
                                   size_t count) {
    char path[BASIN_H5_PATH];
    snprintf(path, sizeof path, "/ranges/%s%s", name, suffix);
    if (!basin_h5_has(file, path))
        return NULL;
    basin_dataset set;
    basin_dataset_open(file, path, &set);
    uint64_t *values = basin_h5_allocate(file, count, sizeof *values);
    basin_dataset_read(&set, H5T_NATIVE_INT64, 0, count, values); /* as stored: no conversion */
    basin_dataset_close(&set);
    return values;
}

static void load_extra_columns(basin_result_file *stored, basin_range *ranges, size_t count) {
    uint64_t *revisions = read_extra_column(&stored->file, "revision", "", count);
    for (size_t i = 0; revisions && i < count; i++)
        ranges[i].revision = (unsigned)revisions[i];
    free(revisions);
    for (size_t table = 0; stored->study && table < stored->study->table_count; table++) {
        const basin_table_layout *layout = stored->study->tables[table];
        if (!basin_is_record(layout))
            continue;
        uint64_t *rows = read_extra_column(&stored->file, layout->name, "_rows", count), before = 0;
        stored->lacks_records |= !rows;
        stored->origin.packs[table] = basin_packed_table_exists(&stored->file, layout);
        for (size_t i = 0; rows && i < count; before += rows[i++])
            ranges[i].rows[table] = (basin_span){before, rows[i]};
        free(rows);
    }
}

basin_status basin_result_file_load(basin_result_file *stored, basin_ranges *ranges,
                                    basin_rows *runs, basin_error *error) {
    BASIN_TRY(basin_result_file_use(stored, error));
    size_t first = ranges->count;
    BASIN_TRY(load_ranges(stored, ranges, error));
    if (ranges->count > first)
        load_extra_columns(stored, ranges->items + first, ranges->count - first);
    basin_rows own = {.layout = &basin_runs_layout};
    basin_table_get(&stored->file, "", &own);
    basin_status status = basin_runs_include(runs, &own, error);
    basin_rows_free(&own);
    return status ? status : basin_h5_status(&stored->file, error);
}
