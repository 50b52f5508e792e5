/* Results that wait to be sealed: totals in memory, records in a nameless file. */
#ifndef BASIN_ARCHIVE_SPOOL_H
#define BASIN_ARCHIVE_SPOOL_H

#include "archive/ranges.h"

typedef struct basin_spool basin_spool;

/* The file is made at `path` and unlinked at once; errors call it `name`. Both are borrowed. */
basin_status basin_spool_create(const char *path, const char *name, const basin_plan *plan,
                                basin_spool **spool, basin_error *error);
void basin_spool_destroy(basin_spool *spool);

/* Adds all of it or nothing. A task's results must come in order. */
basin_status basin_spool_add(basin_spool *spool, const basin_result *result, basin_error *error);

/* Whether it is time to seal, to keep memory and file small. */
bool basin_spool_is_full(const basin_spool *spool);
bool basin_spool_is_small(const basin_spool *spool);
bool basin_spool_is_empty(const basin_spool *spool);

/* Appends what waits. The ranges can be read until the next add or clear. */
basin_status basin_spool_ranges(const basin_spool *spool, basin_ranges *ranges, basin_error *error);

/* A cleared spool keeps its disk space, which is cheaper to overwrite, until it is shrunk. */
void basin_spool_clear(basin_spool *spool);
void basin_spool_shrink(basin_spool *spool);

#endif
