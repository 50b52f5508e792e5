/* How many worker threads this process should run, from the CPUs and memory that it may use. */
#ifndef BASIN_CLUSTER_MACHINE_H
#define BASIN_CLUSTER_MACHINE_H

#include "cluster/link.h"

typedef struct basin_allowance {
    double cpus, bytes;
    /* Where a ulimit is what sets `bytes`: each thread's stack counts too. */
    double stack_bytes;
    const char *ulimit;
    double ulimit_bytes;
} basin_allowance;

/* This rank's share of its node. Every rank calls it. */
basin_allowance basin_machine_share(basin_link *link);

/*
 * The share less what `ulimit -v` and `ulimit -d` deny. They count all that the process has mapped,
 * so ask once the codes are built.
 */
basin_allowance basin_machine_within_ulimits(basin_allowance share);

/*
 * The least limits of the control groups, version 1 or 2, that the file `membership` lists and of
 * their ancestors, mounted under `root`. Infinite where there is none.
 */
basin_allowance basin_cgroup_limits(const char *membership, const char *root);

/* With `asked` zero: one for each CPU, or as many as the memory holds. Refuses what cannot fit. */
basin_status basin_machine_threads(basin_allowance share, unsigned asked, double bytes_per_thread,
                                   unsigned *threads, basin_error *error);

#endif
