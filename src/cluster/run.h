/* basin_run with what only a program that owns its process can add. */
#ifndef BASIN_CLUSTER_RUN_H
#define BASIN_CLUSTER_RUN_H

#include <basin/run.h>

#include "cluster/link.h"

/*
 * `fault` is NULL, or what is wrong with this rank's arguments. The rank then joins the others only
 * to tell them, so that none waits for it and rank 0 speaks for all.
 */
basin_status basin_run_rank(const basin_run_options *options, const basin_error *fault,
                            const basin_watchdog *watchdog, basin_error *error);

#endif
