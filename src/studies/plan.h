/* A job's systems and tasks, built and checked before any work starts. */
#ifndef BASIN_STUDIES_PLAN_H
#define BASIN_STUDIES_PLAN_H

#include <basin/plugin.h>

#include "studies/study.h"

#define BASIN_MAX_POINTS 100000
#define BASIN_MAX_WORKER_BYTES (64.0 * (1 << 30)) /* with the widest vectors */

typedef struct basin_plan {
    const basin_study *study;
    basin_system *systems;
    size_t system_count;
    basin_task *tasks; /* points, system after system; then the searches */
    size_t task_count, point_count;
    basin_code **codes; /* owned here, shared among the systems */
    size_t code_count;
} basin_plan;

/* `settings` is a list with each system's resolved settings, and must outlive the plan. */
basin_status basin_plan_create(const basin_value *settings, basin_plan **plan, basin_error *error);
void basin_plan_destroy(basin_plan *plan);

/* Whether two systems' settings give one code. */
bool basin_same_code(const basin_value *settings, const basin_value *others);

/*
 * Either may be NULL: a study in place of the job's, and the plug-in that the job records, which
 * must outlive the plan. Without it, its systems can be summarised but not decoded.
 */
basin_status basin_plan_create_with(const basin_value *settings, const basin_study *study,
                                    const basin_plugin *plugin, basin_plan **plan,
                                    basin_error *error);

/* Refuses a plan that lacks its plug-in. */
basin_status basin_plan_check_plugin(const basin_plan *plan, basin_error *error);

/* Also refuses what would mislead if run, but has a plan so that its archives still open. */
basin_status basin_plan_check_runnable(const basin_plan *plan, basin_error *error);

/* The memory of one worker thread on the most demanding task. */
double basin_plan_worker_bytes(const basin_plan *plan, basin_isa isa);

/* Runs one unit on the calling thread. */
basin_status basin_unit_run(const basin_unit *unit, basin_isa isa, basin_result **result,
                            basin_error *error);

#endif
