/* One process's part in a run, once it has the job: as the master, or as a worker. */
#ifndef BASIN_CLUSTER_RANK_H
#define BASIN_CLUSTER_RANK_H

#include <basin/run.h>

#include "archive/store.h"
#include "cluster/earlier.h"
#include "cluster/link.h"
#include "cluster/pool.h"

typedef struct basin_rank {
    basin_run_options options;
    const basin_watchdog *watchdog; /* may be NULL */
    double started;
    basin_link *link;
    basin_job *job;
    basin_plan *plan;
    basin_isa isa;
    unsigned threads;
    basin_pool *pool;
    basin_earlier_copies *copies;
} basin_rank;

/* Why this rank cannot go on: a thread has failed, or the caller has asked for a stop. */
basin_status basin_rank_check(const basin_rank *rank, basin_error *error);

/*
 * A grant travels with its `earlier`. A failure of either breaks the link. The caller releases the
 * message.
 */
void basin_rank_send(const basin_rank *rank, int to, const basin_message *message);
bool basin_rank_receive(const basin_rank *rank, int *from, basin_message *message);

/* Sleeps until a thread has news, or until it is time to look for other ranks' again. */
void basin_rank_wait(const basin_rank *rank, double last_activity, double longest);

/* Rank 0: runs the plan into `store` on `threads[r]` threads of each rank r, then ends them. */
basin_status basin_master_run(const basin_rank *rank, const unsigned *threads, basin_store *store,
                              basin_error *error);

/* Any other rank: carries messages between its threads and the master, until that ends it. */
void basin_worker_run(const basin_rank *rank);

#endif
