/*
 * Finds ranks that have fallen silent. MPI waits without end for a host that has lost its power or
 * its network, so rank 0 and each other rank exchange empty messages. A thread sends them, so that
 * a rank which is only busy, with a slow disk for example, is not given up.
 */
#ifndef BASIN_CLUSTER_HEARTBEAT_H
#define BASIN_CLUSTER_HEARTBEAT_H

#include <mpi.h>
#include <pthread.h>

#include "base/error.h"

#define BASIN_HEARTBEAT_TAG 1

typedef struct basin_heartbeat basin_heartbeat;

/*
 * Rank 0 gives a rank up after `silence` seconds. The others wait twice as long for rank 0, which
 * has work to save before the launcher ends it. Every call of MPI must hold `mpi_lock` from now on.
 */
basin_status basin_heartbeat_start(MPI_Comm world, pthread_mutex_t *mpi_lock, double silence,
                                   basin_heartbeat **heartbeat, basin_error *error);

/* Fails once a rank has been given up. NULL passes. */
basin_status basin_heartbeat_check(const basin_heartbeat *heartbeat, basin_error *error);

/* Waits until every rank has called it, or one has been given up. */
basin_status basin_heartbeat_finish(basin_heartbeat *heartbeat, basin_error *error);

void basin_heartbeat_destroy(basin_heartbeat *heartbeat);

#endif
