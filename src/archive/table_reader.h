/* Reads any stretch of a stored table. Failures stick to the file. */
#ifndef BASIN_ARCHIVE_TABLE_READER_H
#define BASIN_ARCHIVE_TABLE_READER_H

#include "archive/dataset.h"
#include "base/table.h"

#define BASIN_BATCH_ROWS 2048 /* a good number to read at a time */

typedef struct basin_table_reader {
    basin_h5 *file;
    const basin_table_layout *layout;
    basin_dataset *sets;
    uint64_t row_count;
} basin_table_reader;

/* The layout of `parent`/`name` as the file itself describes it, or NULL. */
basin_table_layout *basin_layout_read(basin_h5 *file, const char *parent, const char *name);
void basin_layout_free(basin_table_layout *layout);

/* Opens the columns of `layout` in `parent`/`layout->name`. Absent optional ones read as NaN. */
void basin_table_reader_open(basin_h5 *file, const char *parent, const basin_table_layout *layout,
                             basin_table_reader *reader);

/* Replaces the content of `rows`, which must have the reader's layout. */
void basin_table_reader_read(basin_table_reader *reader, uint64_t first, size_t count,
                             basin_rows *rows);

/* Also for a reader that is all zeros. */
void basin_table_reader_close(basin_table_reader *reader);

/* A whole table at once, by the layout of `rows`. */
void basin_table_get(basin_h5 *file, const char *parent, basin_rows *rows);

#endif
