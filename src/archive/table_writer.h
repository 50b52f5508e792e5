/* Writes a table as a group of columns, in constant memory. Failures stick to the file. */
#ifndef BASIN_ARCHIVE_TABLE_WRITER_H
#define BASIN_ARCHIVE_TABLE_WRITER_H

#include "archive/chunk.h"
#include "archive/h5.h"

typedef struct basin_table_writer {
    basin_h5 *file;
    const basin_table_layout *layout;
    struct basin_column_writer *columns;
    size_t lead_count, column_count; /* the leading columns are counted in both */
    size_t buffered;
    uint64_t row_count;
    char group[BASIN_H5_PATH / 2];
} basin_table_writer;

/* The table is `parent`/`layout->name`. The numeric `lead` columns go before the layout's. */
void basin_table_writer_open(basin_h5 *file, const char *parent, const basin_table_layout *layout,
                             const basin_column *lead, size_t lead_count,
                             basin_table_writer *writer);

/* All `count` rows get the same `lead` cells. */
void basin_table_writer_add(basin_table_writer *writer, const basin_cell *lead,
                            const basin_cell *cells, size_t count);

/* Places what basin_slab_encode made of `count` rows. A table takes either this or the above. */
void basin_table_writer_add_chunks(basin_table_writer *writer, basin_bytes chunks, size_t count);

void basin_table_writer_close(basin_table_writer *writer);

/* A whole table at once. */
void basin_table_put(basin_h5 *file, const char *parent, const basin_rows *rows);

/* Completes a study's table with its flags, and with /index from the rows that each task has. */
void basin_write_index(basin_h5 *file, const basin_table_layout *layout, const uint64_t *row_counts,
                       size_t task_count);

#endif
