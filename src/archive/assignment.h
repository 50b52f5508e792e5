/* What a run is to do: its output and shard, and what remains of each task. */
#ifndef BASIN_ARCHIVE_ASSIGNMENT_H
#define BASIN_ARCHIVE_ASSIGNMENT_H

#include "job/job.h"
#include "studies/plan.h"

typedef struct basin_store_options {
    const char *path;
    unsigned shard, shard_count; /* 0 of 1 for a whole job */
    /* For provenance. */
    const char *command;
    const char *isa;
    unsigned ranks, threads;
} basin_store_options;

/*
 * Items `next` to `end` - 1 are still to do. Once `errors` reaches `error_limit`, none are. After a
 * partial merge a task has several such stretches; the next shows when this one has been added.
 */
typedef struct basin_remaining {
    uint64_t first; /* where this shard's share of the task begins */
    uint64_t next, end;
    uint64_t errors;      /* totals[0] so far */
    uint64_t error_limit; /* this shard's; 0 for none */
    /*
     * Where the task will probably end: `end`, unless it has stages. Then `end` is its budget,
     * until an added block finishes it and `end` falls to `next`.
     */
    uint64_t wanted;
} basin_remaining;

#endif
