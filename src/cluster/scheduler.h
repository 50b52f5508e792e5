/*
 * Decides which thread gets which unit. It only takes and sends messages: it has no clock, thread,
 * file or MPI of its own.
 */
#ifndef BASIN_CLUSTER_SCHEDULER_H
#define BASIN_CLUSTER_SCHEDULER_H

#include <basin/run.h>

#include "archive/store.h"
#include "cluster/message.h"

typedef struct basin_scheduler basin_scheduler;

typedef struct basin_scheduler_options {
    const basin_plan *plan;
    basin_isa isa;
    size_t threads;
    double unit_seconds;
    /* A task with so many seconds of each thread's work waiting behind a slow unit gives way. */
    double lag_seconds;
    /* With so much waiting in all, a task with a slow unit gets no more until that is in. */
    uint64_t window_bytes;

    basin_remaining (*remaining)(void *context, const basin_task *task);
    /* A unit's `earlier`. Asked only once all the stages before `item` have been kept. */
    const basin_result *(*earlier)(void *context, const basin_task *task, uint64_t item);
    /* Gets each task's results in order, up to the block that completes its error limit. */
    basin_status (*keep)(void *context, const basin_result *result, basin_error *error);
    void (*send)(void *context, const basin_message *message); /* GRANT, NONE and CANCEL */
    void *context;
} basin_scheduler_options;

basin_status basin_scheduler_create(const basin_scheduler_options *options,
                                    basin_scheduler **scheduler, basin_error *error);
void basin_scheduler_destroy(basin_scheduler *scheduler);

/* An ASK or a RESULT. The caller still releases the message. */
basin_status basin_scheduler_receive(basin_scheduler *scheduler, basin_message *message,
                                     basin_error *error);

/* Answers the threads that have asked, as far as there is work. Call it after some messages. */
basin_status basin_scheduler_dispatch(basin_scheduler *scheduler, basin_error *error);

bool basin_scheduler_finished(const basin_scheduler *scheduler);

/* Fills in what `progress` says about the work. */
void basin_scheduler_survey(const basin_scheduler *scheduler, basin_progress *progress);

#endif
