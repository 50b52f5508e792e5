/*
 * A table of a part that is kept as segments: /packed/NAME/bytes holds them end to end, and the
 * table /packed/NAME/ends says where each one ends. Failures stick to the file.
 */
#ifndef BASIN_ARCHIVE_PACKED_TABLE_H
#define BASIN_ARCHIVE_PACKED_TABLE_H

#include "archive/dataset.h"
#include "archive/segment.h"

typedef struct basin_packed_table {
    basin_row_sink sink; /* of one that is being written */
    size_t width;
    basin_dataset bytes;
    basin_rows ends;
    basin_buffer buffer; /* bytes that wait to be written */
    char group[BASIN_H5_PATH / 2];
} basin_packed_table;

void basin_packed_table_create(basin_h5 *file, const basin_table_layout *layout,
                               basin_packed_table *table);

bool basin_packed_table_exists(basin_h5 *file, const basin_table_layout *layout);
void basin_packed_table_open(basin_h5 *file, const basin_table_layout *layout,
                             basin_packed_table *table);

/* `rows` must begin and end with whole segments, as those of a range do. */
basin_status basin_packed_table_scan(basin_packed_table *table, basin_span rows,
                                     basin_row_sink *sink, basin_error *error);

/* Also for a table that is all zeros. */
void basin_packed_table_close(basin_packed_table *table);

#endif
