/* basin_run with what only a program that owns its process can add. */
#ifndef BASIN_CLUSTER_RUN_H
#define BASIN_CLUSTER_RUN_H

#include <basin/run.h>

#include "cluster/link.h"

/*
 * `fault` is NULL, or what is wrong with this rank's arguments. The rank then joins the others only
 * to tell them, so that none waits for it and rank 0 speaks for all. `warn` may be NULL; rank 0
 * gives it any warnings before the work starts.
 */
basin_status basin_run_rank(const basin_run_options *options, const basin_error *fault,
                            const basin_watchdog *watchdog, void (*warn)(const char *lines),
                            basin_error *error);

#endif
