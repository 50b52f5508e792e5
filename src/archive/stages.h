/* What one seed has kept of a task with stages, in the form in which its study wants it back. */
#ifndef BASIN_ARCHIVE_STAGES_H
#define BASIN_ARCHIVE_STAGES_H

#include "archive/ranges.h"

typedef struct basin_stages basin_stages;

/* Takes from sorted `ranges` those of the task and its system's seed that begin before `end`. */
basin_status basin_stages_load(const basin_ranges *ranges, const basin_task *task, uint64_t end,
                               basin_stages **stages, basin_error *error);
void basin_stages_free(basin_stages *stages);

/* `result` must follow what is kept, and lie within one stage. After a failure, only free. */
basin_status basin_stages_add(basin_stages *stages, const basin_result *result, basin_error *error);

/* The `earlier` of a unit at `item`; NULL in the first stage, or if not all of that is kept. */
const basin_result *basin_stages_earlier(const basin_stages *stages, uint64_t item);

/* What is left of the whole task. */
basin_remaining basin_stages_remaining(const basin_stages *stages);

/*
 * Sets `reach` in the last range of each task and its own seed: to the task's end where the study
 * wants no more. That is how a merge knows. Does nothing for a study without stages.
 */
basin_status basin_stages_mark_finished(basin_ranges *ranges, const basin_plan *plan,
                                        basin_error *error);

#endif
