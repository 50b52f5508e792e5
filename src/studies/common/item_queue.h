/*
 * The one consumer of a feed. It hands a worker the feed's items one by one, so that the worker can
 * keep several lanes busy, and delivers each unit after its last item.
 */
#ifndef BASIN_STUDIES_COMMON_ITEM_QUEUE_H
#define BASIN_STUDIES_COMMON_ITEM_QUEUE_H

#include "studies/study.h"

typedef struct basin_queued_unit {
    struct basin_queued_unit *next;
    basin_result *result;
    uint64_t taken;   /* items handed out so far */
    uint64_t running; /* of those, not yet finished. Add 1 to run an item a second time */
    bool is_needless; /* as of the last poll; its items may then be finished without results */
} basin_queued_unit;

typedef struct basin_item {
    basin_queued_unit *unit; /* NULL for none */
    const basin_task *task;
    uint64_t number;
} basin_item;

/* For a study that keeps more about each unit, in a struct that starts with basin_queued_unit. */
typedef struct basin_unit_methods {
    size_t size; /* of that struct, which starts as zeros */
    void (*open)(basin_queued_unit *unit);
    basin_status (*complete)(basin_queued_unit *unit, basin_error *error); /* before delivery */
    void (*release)(basin_queued_unit *unit);
} basin_unit_methods;

/* Start from {.feed = ...}. */
typedef struct basin_item_queue {
    basin_feed *feed;
    basin_unit_methods methods; /* all of them, or none */
    basin_queued_unit *units;   /* newest first; only the newest has items left to hand out */
} basin_item_queue;

/* Waits only while the worker holds nothing; to get no item then means that the feed is dry. */
basin_status basin_item_queue_take(basin_item_queue *queue, basin_item *item, basin_error *error);

/* Call once the item's totals and records are in its unit's result. Empties `item`. */
basin_status basin_item_queue_finish(basin_item_queue *queue, basin_item *item, basin_error *error);

/* BASIN_STOPPED once the run is stopping. Also marks the units that have become needless. */
basin_status basin_item_queue_check(const basin_item_queue *queue, basin_error *error);

/* Drops the units that are not finished. */
void basin_item_queue_close(basin_item_queue *queue);

#endif
