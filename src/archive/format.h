/* What writers and readers of the format in docs/archive.md agree on. */
#ifndef BASIN_ARCHIVE_FORMAT_H
#define BASIN_ARCHIVE_FORMAT_H

#include "base/table.h"

/*
 * Version 2 has the layout of version 1. It marks files that involve a later revision of the
 * arithmetic, whose ranges a reader of version 1 would take for the first revision.
 */
#define BASIN_FORMAT_VERSION 2
#define BASIN_FIRST_REVISION 1
#define BASIN_FORMAT_ARCHIVE "basin archive"
#define BASIN_FORMAT_PART "basin part"

/* The columns of the fixed tables, in the order of their layouts. */
enum {
    BASIN_POINT_SYSTEM,
    BASIN_POINT_VALUE,
    BASIN_POINT_IS_SEARCH,
    BASIN_POINT_ITEMS,
    BASIN_POINT_BLOCK,
    BASIN_POINT_ERROR_LIMIT,
    BASIN_POINT_COLUMNS
};

enum {
    BASIN_RANGE_POINT,
    BASIN_RANGE_SEED,
    BASIN_RANGE_FIRST,
    BASIN_RANGE_COUNT,
    BASIN_RANGE_REACH,
    BASIN_RANGE_UNITS,
    BASIN_RANGE_ERRORS,
    BASIN_RANGE_TOTAL_COUNT,
    BASIN_RANGE_COLUMNS /* then `revision`, which older files lack, and one for each record table */
};

enum {
    BASIN_RUN_ID,
    BASIN_RUN_VERSION,
    BASIN_RUN_COMMIT,
    BASIN_RUN_HOST,
    BASIN_RUN_OWNER,
    BASIN_RUN_ISA,
    BASIN_RUN_RANKS,
    BASIN_RUN_THREADS,
    BASIN_RUN_SHARD,
    BASIN_RUN_SHARD_COUNT,
    BASIN_RUN_STARTED,
    BASIN_RUN_ENDED,
    BASIN_RUN_COMMAND,
    BASIN_RUN_COLUMNS
};

enum {
    BASIN_INDEX_FIRST_ROW,
    BASIN_INDEX_ROW_COUNT,
    BASIN_INDEX_COLUMNS
};

/* The index of a column, or `column_count`. */
size_t basin_layout_find(const basin_table_layout *layout, const char *name);

/* The index of a study's table has that table's name. */
basin_table_layout basin_index_layout(const char *table);

extern const basin_table_layout basin_points_layout, basin_ranges_layout, basin_totals_layout,
    basin_runs_layout;

/* What stands before a study's own columns: `point`, and `seed` where seeds are pooled. */
extern const basin_column basin_lead_columns[2];

#endif
