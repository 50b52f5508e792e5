/* An archive's row in `basin list`. */
#ifndef BASIN_CLI_LIST_ROW_H
#define BASIN_CLI_LIST_ROW_H

#include "cli/list_filter.h"

#define BASIN_STATE_CHOICES "complete|running|incomplete"

/* In one, a quantity's least and greatest value share a cell; the other has a column for each. */
extern const basin_table_layout basin_list_for_people, basin_list_for_programs;

/* The patterns and `since` may be NULL. */
typedef struct basin_archive_filter {
    const char *name, *study, *owner, *since;
    size_t state; /* among the choices; SIZE_MAX for any */
    basin_point_filter points;
} basin_archive_filter;

/* Adds a row if a point passes the filter. It describes the systems that have such a point. */
basin_status basin_list_add(basin_archive *archive, const char *file,
                            const basin_archive_filter *wanted, basin_rows *rows,
                            basin_error *error);

#endif
