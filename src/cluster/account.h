/*
 * One task's account: which items are kept, out with a worker, or finished and waiting for earlier
 * ones. It puts results in order and finds where an error limit, or a study with stages, ends the
 * task.
 */
#ifndef BASIN_CLUSTER_ACCOUNT_H
#define BASIN_CLUSTER_ACCOUNT_H

#include "archive/store.h"

/* A unit from the time it is handed out until it is kept or dropped. */
typedef struct basin_pending {
    basin_unit unit;
    basin_result *result; /* NULL while it is out */
    double seconds;
    struct basin_pending *next;
    /* The scheduler's. */
    uint32_t thread;
    uint64_t serial;
    struct basin_pending *next_of_thread;
} basin_pending;

/* Sums over finished units. */
typedef struct basin_unit_sums {
    uint64_t items, errors, bytes;
    double seconds;
} basin_unit_sums;

typedef struct basin_account {
    const basin_task *task;
    uint64_t first;             /* where the shard's share begins */
    uint64_t added;             /* items kept by this run */
    uint64_t kept, issued, end; /* the pending units lie from `kept` to `issued` */
    uint64_t wanted;            /* where a study with stages expects the task to end */
    uint64_t errors;            /* in the kept items */
    uint64_t error_limit;
    uint64_t largest_unit; /* if not 0: the limit is known to fall before `end` */
    basin_pending *head, *tail;
    basin_unit_sums waiting;  /* `bytes` is all the memory that they hold */
    basin_unit_sums measured; /* everything that ever came back; `bytes` counts records only */
} basin_account;

typedef struct basin_account_sink {
    basin_status (*keep)(void *context, const basin_result *result, basin_error *error);
    basin_remaining (*remaining)(void *context, const basin_task *task);
    void *store_context;
    void (*cancel)(void *context, const basin_pending *pending); /* it is freed on return */
    void *cancel_context;
} basin_account_sink;

/* Start from {.task = ...}. Once `kept` is at `end`, it may be opened on a further stretch. */
void basin_account_open(basin_account *account, basin_remaining remaining);
void basin_account_close(basin_account *account);

static inline bool basin_account_has_stages(const basin_account *account) {
    return account->task->system->study->items_wanted != NULL;
}

/* How many items may be handed out at present: none of a stage until those before it are kept. */
uint64_t basin_account_available(const basin_account *account);

/* The next `items` or so, in whole blocks. Some must be available. NULL when memory runs out. */
basin_pending *basin_account_issue(basin_account *account, double items);

/* Takes over `result`, and passes on to `sink` whatever has become final or needless by it. */
basin_status basin_account_finish(basin_account *account, basin_pending *pending,
                                  basin_result *result, double seconds,
                                  const basin_account_sink *sink, basin_error *error);

/* How many items will probably have to finish yet, those that are out included. */
double basin_account_needed(const basin_account *account);

/* How many of those can be handed out at present. Zero or less once enough are out. */
double basin_account_unissued(const basin_account *account);

#endif
