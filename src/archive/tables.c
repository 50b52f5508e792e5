#include "archive/tables.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "archive/fit.h"
#include "archive/format.h"
#include "archive/result_file.h"
#include "archive/write.h"
#include "base/memory.h"

/* The tables that are no study's. Only an archive with a modulation has the last two. */
static const char *const fixed_tables[] = {"points", "systems", "runs", "levels", "constellations"};

struct basin_cursor {
    basin_table_reader reader;
    basin_rows batch;
    uint64_t first; /* the row at which the batch begins */
};

static basin_status write_snapshot(basin_archive *archive, const char *path, const char *only_bulk,
                                   basin_error *error) {
    basin_setup setup;
    BASIN_TRY(basin_setup_load(archive, &setup, error));
    const basin_contents contents = {.job = setup.job,
                                     .plan = setup.plan,
                                     .ranges = &archive->ranges,
                                     .runs = &archive->runs,
                                     .id = archive->id,
                                     .shard_count = 1,
                                     .only_bulk = only_bulk};
    basin_status status = basin_write_file(path, path, &contents, error);
    basin_setup_free(&setup);
    return status ? status
                  : basin_result_file_open(path, BASIN_FORMAT_ARCHIVE, NULL, &archive->snapshot,
                                           error);
}

static basin_status take_snapshot(basin_archive *archive, const char *only_bulk,
                                  basin_error *error) {
    const char *folder = getenv("TMPDIR");
    char *path = basin_path_print("%s/basin-XXXXXX", folder && *folder ? folder : "/tmp");
    if (!path)
        return BASIN_NO_MEMORY(error);
    int descriptor = mkstemp(path);
    basin_status status;
    if (descriptor < 0) {
        status = BASIN_FAIL(error, "cannot make the temporary file %s: %s; set TMPDIR", path,
                            strerror(errno));
    } else {
        close(descriptor);
        status = write_snapshot(archive, path, only_bulk, error);
        unlink(path);
    }
    free(path);
    return status;
}

static bool is_fixed(const basin_archive *archive, size_t table) {
    return table >= archive->study_table_count;
}

basin_status basin_archive_open_tables(basin_archive *archive, const char *only_bulk,
                                       basin_error *error) {
    if (archive->parts.count)
        BASIN_TRY(take_snapshot(archive, only_bulk, error));
    basin_h5 *file = archive->snapshot ? &archive->snapshot->file : &archive->files[0]->file;
    archive->tables_file = file;
    size_t own, fixed = BASIN_COUNT(fixed_tables) - (basin_h5_has(file, "/levels") ? 0 : 2);
    char **names = basin_h5_get_texts(file, "/tables", "order", &own);
    archive->tables = basin_h5_allocate(file, own + fixed, sizeof(void *));
    archive->study_table_count = own;
    archive->table_count = archive->tables ? own + fixed : 0;
    for (size_t i = 0; i < archive->table_count; i++)
        archive->tables[i] = i < own ? basin_layout_read(file, "/tables", names[i])
                                     : basin_layout_read(file, "", fixed_tables[i - own]);
    free(names);
    return basin_h5_status(file, error);
}

basin_status basin_archive_find_table(const basin_archive *archive, const char *name, size_t *index,
                                      basin_error *error) {
    for (*index = 0; *index < archive->table_count; ++*index)
        if (strcmp(archive->tables[*index]->name, name) == 0)
            return BASIN_OK;
    basin_buffer known = {0};
    for (size_t i = 0; i < archive->table_count; i++)
        basin_buffer_print(&known, "%s%s", i ? ", " : "", archive->tables[i]->name);
    basin_error_set(error, BASIN_BAD_INPUT, "%s has no table '%s'; it has %s", archive->path, name,
                    basin_buffer_text(&known));
    basin_buffer_free(&known);
    return BASIN_BAD_INPUT;
}

basin_status basin_cursor_open(basin_archive *archive, size_t table, basin_cursor **cursor,
                               basin_error *error) {
    basin_cursor *opened = basin_allocate(1, sizeof *opened);
    if (!opened)
        return BASIN_NO_MEMORY(error);
    opened->batch.layout = archive->tables[table];
    basin_table_reader_open(archive->tables_file, is_fixed(archive, table) ? "" : "/tables",
                            archive->tables[table], &opened->reader);
    basin_status status = basin_h5_status(archive->tables_file, error);
    if (status)
        basin_cursor_close(opened);
    else
        *cursor = opened;
    return status;
}

void basin_cursor_close(basin_cursor *cursor) {
    if (!cursor)
        return;
    basin_rows_free(&cursor->batch);
    basin_table_reader_close(&cursor->reader);
    free(cursor);
}

uint64_t basin_cursor_count(const basin_cursor *cursor) {
    return cursor->reader.row_count;
}

basin_status basin_cursor_row(basin_cursor *cursor, uint64_t row, const basin_cell **cells,
                              basin_error *error) {
    basin_table_reader *reader = &cursor->reader;
    if (basin_h5_expect(reader->file, row < reader->row_count, reader->layout->name) &&
        (row < cursor->first || row - cursor->first >= cursor->batch.count)) {
        cursor->first = row - row % BASIN_BATCH_ROWS;
        uint64_t left = reader->row_count - cursor->first;
        basin_table_reader_read(reader, cursor->first,
                                left < BASIN_BATCH_ROWS ? left : BASIN_BATCH_ROWS, &cursor->batch);
    }
    BASIN_TRY(basin_h5_status(reader->file, error));
    *cells = basin_rows_at(&cursor->batch, row - cursor->first);
    return BASIN_OK;
}

basin_status basin_archive_open(const char *path, basin_archive **archive, basin_error *error) {
    basin_archive *loaded;
    BASIN_TRY(basin_archive_load(path, NULL, &loaded, error));
    basin_status status = basin_archive_open_tables(loaded, NULL, error);
    if (status)
        basin_archive_close(loaded);
    else
        *archive = loaded;
    return status;
}

const char *basin_archive_table(const basin_archive *archive, size_t index) {
    return index < archive->table_count ? archive->tables[index]->name : NULL;
}

const char *basin_archive_column(const basin_archive *archive, const char *table, size_t index) {
    size_t found;
    if (basin_archive_find_table(archive, table, &found, NULL) != BASIN_OK)
        return NULL;
    const basin_table_layout *layout = archive->tables[found];
    return index < layout->column_count ? layout->columns[index].name : NULL;
}

static basin_status open_named(basin_archive *archive, const char *table, basin_cursor **cursor,
                               basin_error *error) {
    size_t index;
    BASIN_TRY(basin_archive_find_table(archive, table, &index, error));
    return basin_cursor_open(archive, index, cursor, error);
}

basin_status basin_archive_count_rows(basin_archive *archive, const char *table, uint64_t *count,
                                      basin_error *error) {
    basin_cursor *cursor;
    BASIN_TRY(open_named(archive, table, &cursor, error));
    *count = basin_cursor_count(cursor);
    basin_cursor_close(cursor);
    return BASIN_OK;
}

static basin_status read_numbers(basin_table_reader *reader, const char *column, uint64_t first,
                                 size_t count, double *values, basin_error *error) {
    const basin_table_layout *layout = reader->layout;
    size_t index = basin_layout_find(layout, column);
    if (index == layout->column_count || layout->columns[index].type == BASIN_CELL_TEXT)
        return BASIN_REFUSE(error, "table %s has no numeric column '%s'", layout->name, column);
    if (first > reader->row_count || count > reader->row_count - first)
        return BASIN_REFUSE(error, "table %s has only %" PRIu64 " rows", layout->name,
                            reader->row_count);
    basin_dataset_read(&reader->sets[index], H5T_NATIVE_DOUBLE, first, count, values);
    return basin_h5_status(reader->file, error);
}

basin_status basin_archive_read(basin_archive *archive, const char *table, const char *column,
                                uint64_t first, size_t count, double *values, basin_error *error) {
    basin_cursor *cursor;
    BASIN_TRY(open_named(archive, table, &cursor, error));
    basin_status status = read_numbers(&cursor->reader, column, first, count, values, error);
    basin_cursor_close(cursor);
    return status;
}
