/* What mpirun and Slurm say about this process, through its environment. */
#ifndef BASIN_CLUSTER_LAUNCHER_H
#define BASIN_CLUSTER_LAUNCHER_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

typedef struct basin_launch {
    int64_t copies; /* started together with this one; 1 where the launcher does not say */
    int64_t rank;
    bool connected; /* there may be other ranks, and a process manager for MPI to find them by */
    bool by_srun;
    int copies_on_node; /* where srun says so; else 0 */
} basin_launch;

basin_launch basin_launch_detect(void);

/* For copies that would each take themselves for the whole run. */
basin_status basin_launch_refuse(const basin_launch *launch, basin_error *error);

/* The positive number in an environment variable, or else `absent`. */
double basin_seconds_in(const char *variable, double absent);

/* The CPUs that Slurm has given to one of so many ranks on this node; infinite if it has not said.
 */
double basin_slurm_cpus(int ranks_on_node);

/* How long work may go on if the archive is to be written before the job ends; or infinite. */
double basin_slurm_seconds_to_work(void);

#endif
