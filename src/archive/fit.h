/* Whether stored work fits a plan: that of its own job as this program builds it, or another's. */
#ifndef BASIN_ARCHIVE_FIT_H
#define BASIN_ARCHIVE_FIT_H

#include "archive/archive.h"

#define BASIN_NO_TASK SIZE_MAX

typedef struct basin_setup {
    basin_job *job;
    basin_plan *plan;
} basin_setup;

/* An archive's own job and plan, checked by basin_fit_own_plan. After a failure nothing is held. */
basin_status basin_setup_load(basin_archive *archive, basin_setup *setup, basin_error *error);
void basin_setup_free(basin_setup *setup);

/* Refuses an archive whose points, tables or codes are not those of `plan`. */
basin_status basin_fit_own_plan(basin_archive *archive, const basin_plan *plan, basin_error *error);

/* Reads every file against its checksums. `datasets` may be NULL. */
basin_status basin_fit_checksums(basin_archive *archive, size_t *datasets, basin_error *error);

/*
 * Sets `partners[i]` to the task of `to` that continues task i of `from`: one of the same system,
 * apart from labels, budgets and the NULL-ended `ignored` keys, and of the same channel value. A
 * search over other values gets BASIN_NO_TASK. A point without a partner is refused.
 */
basin_status basin_fit_tasks(const basin_plan *from, const basin_plan *to,
                             const char *const *ignored, size_t *partners, basin_error *error);

#endif
