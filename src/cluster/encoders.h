/* The master's side of the join: it lends the archive the threads of all ranks to encode chunks. */
#ifndef BASIN_CLUSTER_ENCODERS_H
#define BASIN_CLUSTER_ENCODERS_H

#include "archive/slab.h"
#include "cluster/rank.h"

#define BASIN_MOST_SLABS_OUT 128 /* enough to keep the master busy */

/* Slab n goes to place n modulo the capacity. */
typedef struct basin_rank_encoders {
    basin_encoders common;
    const basin_rank *rank;
    uint64_t submitted, collected;
    struct basin_slab_place {
        int rank;
        bool answered;
        double sent_at;
        basin_buffer chunks;
    } places[BASIN_MOST_SLABS_OUT];
} basin_rank_encoders;

/* Rank r has `threads[r]` threads, and must have been sent STOP. There is nothing to release. */
void basin_rank_encoders_init(const basin_rank *rank, const unsigned *threads,
                              basin_rank_encoders *encoders);

#endif
