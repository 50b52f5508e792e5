#include "archive/piece.h"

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

static basin_status check_format(basin_piece *piece, basin_error *error) {
    basin_h5 *file = &piece->file;
    bool marked = basin_h5_has_attribute(file, "/", "format_version");
    BASIN_TRY(basin_h5_status(file, error));
    int64_t version = marked ? basin_h5_get_integer(file, "/", "format_version") : 0;
    char *format = basin_h5_get_text(file, "/", "format");
    bool expected = format && strcmp(format, piece->format) == 0;
    bool is_part = format && strcmp(format, BASIN_FORMAT_PART) == 0;
    free(format);
    if (version > BASIN_FORMAT_VERSION)
        return BASIN_REFUSE(error,
                            "%s has format version %" PRId64
                            ", which needs a newer Basin; this one reads up to version %d",
                            piece->path, version, BASIN_FORMAT_VERSION);
    if (!expected && is_part)
        return BASIN_REFUSE(error, "%s is only a part; name the archive beside it", piece->path);
    if (!expected || version < 1)
        return BASIN_REFUSE(error, "%s is an HDF5 file, but not a Basin archive", piece->path);
    return BASIN_OK;
}

static void put_away(basin_piece *piece) {
    basin_table_reader_close(&piece->totals);
    for (size_t i = 0; i < BASIN_MAX_TABLES; i++)
        basin_table_reader_close(&piece->records[i]);
    basin_h5_close(&piece->file, NULL);
}

static void take_place_on_shelf(basin_piece *piece) {
    basin_piece *moved = piece;
    for (size_t i = 0; i < BASIN_SHELF_SIZE && moved; i++) {
        basin_piece *displaced = piece->shelf->open[i];
        piece->shelf->open[i] = moved;
        moved = displaced == piece ? NULL : displaced;
    }
    if (moved)
        put_away(moved);
}

basin_status basin_piece_use(basin_piece *piece, basin_error *error) {
    if (piece->shelf)
        take_place_on_shelf(piece);
    if (piece->file.id)
        return basin_h5_status(&piece->file, error);
    BASIN_TRY(basin_h5_open(piece->path, &piece->file, error));
    BASIN_TRY(check_format(piece, error));
    basin_id id = basin_id_read(&piece->file, "id");
    BASIN_TRY(basin_h5_status(&piece->file, error));
    if (piece->id.text[0] && strcmp(id.text, piece->id.text) != 0)
        return BASIN_FAIL(error, "%s was replaced while it was being read", piece->path);
    piece->id = id;
    return BASIN_OK;
}

static basin_status scan_place(basin_table_reader *reader, basin_place place, basin_row_sink *sink,
                               basin_error *error) {
    basin_rows rows = {.layout = reader->layout};
    basin_status status = BASIN_OK;
    for (uint64_t done = 0; !status && !sink->full && done < place.count; done += rows.count) {
        uint64_t left = place.count - done;
        basin_table_reader_read(reader, place.start + done,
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
    basin_piece *piece = (basin_piece *)origin;
    BASIN_TRY(basin_piece_use(piece, error));
    if (!piece->totals.file)
        basin_table_reader_open(&piece->file, "", &basin_totals_layout, &piece->totals);
    adder into = {{add_up}, sums};
    return scan_place(&piece->totals, range->totals, &into.sink, error);
}

static basin_status scan(basin_origin *origin, const basin_range *range, size_t table,
                         basin_row_sink *sink, basin_error *error) {
    basin_piece *piece = (basin_piece *)origin;
    BASIN_TRY(basin_piece_use(piece, error));
    basin_table_reader *reader = &piece->records[table];
    if (!reader->file)
        basin_table_reader_open(&piece->file, "/tables", piece->study->tables[table], reader);
    return scan_place(reader, range->rows[table], sink, error);
}

basin_status basin_piece_open(const char *path, const char *format, basin_shelf *shelf,
                              basin_piece **piece, basin_error *error) {
    basin_piece *opened = basin_allocate(1, sizeof *opened);
    if (!opened)
        return BASIN_NO_MEMORY(error);
    opened->origin = (basin_origin){add_totals, scan};
    opened->path = strdup(path);
    opened->format = format;
    opened->shelf = shelf;
    basin_status status = opened->path ? basin_piece_use(opened, error) : BASIN_NO_MEMORY(error);
    if (!status) {
        char *study = basin_h5_get_text(&opened->file, "/", "study");
        opened->study = study ? basin_study_find(study) : NULL;
        free(study);
        status = basin_h5_status(&opened->file, error);
    }
    if (status)
        basin_piece_close(opened);
    else
        *piece = opened;
    return status;
}

void basin_piece_close(basin_piece *piece) {
    if (!piece)
        return;
    for (size_t i = 0; piece->shelf && i < BASIN_SHELF_SIZE; i++)
        if (piece->shelf->open[i] == piece)
            piece->shelf->open[i] = NULL;
    put_away(piece);
    free(piece->path);
    free(piece);
}

static basin_status load_ranges(basin_piece *piece, basin_ranges *ranges, basin_error *error) {
    basin_rows rows = {.layout = &basin_ranges_layout};
    basin_table_get(&piece->file, "", &rows);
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
            .origin = &piece->origin,
            .totals = {totals_before, (uint64_t)cells[BASIN_RANGE_TOTAL_COUNT].integer},
        };
        totals_before += range.totals.count;
        basin_h5_expect(&piece->file,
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
    basin_dataset_read(&set, H5T_NATIVE_UINT64, 0, count, values);
    basin_dataset_close(&set);
    return values;
}

static void load_extra_columns(basin_piece *piece, basin_range *ranges, size_t count) {
    uint64_t *revisions = read_extra_column(&piece->file, "revision", "", count);
    for (size_t i = 0; revisions && i < count; i++)
        ranges[i].revision = (unsigned)revisions[i];
    free(revisions);
    for (size_t table = 0; piece->study && table < piece->study->table_count; table++) {
        const basin_table_layout *layout = piece->study->tables[table];
        if (!basin_is_record(layout))
            continue;
        uint64_t *rows = read_extra_column(&piece->file, layout->name, "_rows", count), before = 0;
        piece->lacks_records |= !rows;
        for (size_t i = 0; rows && i < count; before += rows[i++])
            ranges[i].rows[table] = (basin_place){before, rows[i]};
        free(rows);
    }
}

basin_status basin_piece_load(basin_piece *piece, basin_ranges *ranges, basin_rows *runs,
                              basin_error *error) {
    BASIN_TRY(basin_piece_use(piece, error));
    size_t first = ranges->count;
    BASIN_TRY(load_ranges(piece, ranges, error));
    if (ranges->count > first)
        load_extra_columns(piece, ranges->items + first, ranges->count - first);
    basin_rows own = {.layout = &basin_runs_layout};
    basin_table_get(&piece->file, "", &own);
    basin_status status = basin_runs_include(runs, &own, error);
    basin_rows_free(&own);
    return status ? status : basin_h5_status(&piece->file, error);
}
