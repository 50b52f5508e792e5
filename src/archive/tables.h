/* The tables of an archive, as the file describes them: no study is asked. */
#ifndef BASIN_ARCHIVE_TABLES_H
#define BASIN_ARCHIVE_TABLES_H

#include "archive/archive.h"

/* Reads rows in any order, fastest in sequence. */
typedef struct basin_cursor basin_cursor;

/* All of these need basin_archive_open_tables. An unknown name is refused with the known ones. */
basin_status basin_archive_find_table(const basin_archive *archive, const char *name, size_t *index,
                                      basin_error *error);
basin_status basin_cursor_open(basin_archive *archive, size_t table, basin_cursor **cursor,
                               basin_error *error);
void basin_cursor_close(basin_cursor *cursor);
uint64_t basin_cursor_count(const basin_cursor *cursor);

/* The cells stay valid until the next call. */
basin_status basin_cursor_row(basin_cursor *cursor, uint64_t row, const basin_cell **cells,
                              basin_error *error);

#endif
