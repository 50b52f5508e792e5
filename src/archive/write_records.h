/* Copies a table of records into a new file, in the way that suits its length. */
#ifndef BASIN_ARCHIVE_WRITE_RECORDS_H
#define BASIN_ARCHIVE_WRITE_RECORDS_H

#include "archive/contents.h"

/* The ranges of the new file, each made of one or more of the given ones. */
typedef struct basin_grouping {
    basin_ranges merged;
    size_t *member_counts;
} basin_grouping;

/* Also sets how many rows of the table each merged range has. */
void basin_write_records(basin_h5 *file, const basin_contents *contents, basin_grouping *groups,
                         size_t table);

#endif
