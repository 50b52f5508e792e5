/* Hands a worker the items of its feed one by one, and delivers each unit after its last item. */
#ifndef BASIN_STUDIES_COMMON_ITEM_QUEUE_H
#define BASIN_STUDIES_COMMON_ITEM_QUEUE_H

#include "studies/study.h"

typedef struct basin_queued_unit {
    basin_result *result; /* NULL in a free slot */
    uint64_t taken, finished;
} basin_queued_unit;

typedef struct basin_item {
    basin_queued_unit *unit; /* NULL for none */
    const basin_task *task;
    uint64_t number;
} basin_item;

/* Start from {.feed = ...}. A worker may hold BASIN_MAX_LANES items at a time. */
typedef struct basin_item_queue {
    basin_feed *feed;
    basin_queued_unit units[BASIN_MAX_LANES];
} basin_item_queue;

/* Waits only while the worker holds nothing; to get no item then means that the feed is dry. */
basin_status basin_item_queue_take(basin_item_queue *queue, basin_item *item, basin_error *error);

/* Call once the item's totals and records are in its unit's result. Empties `item`. */
basin_status basin_item_queue_finish(basin_item_queue *queue, basin_item *item, basin_error *error);

/* BASIN_STOPPED once the run is stopping. */
basin_status basin_item_queue_check(const basin_item_queue *queue, basin_error *error);

/* Drops the units that are not finished. */
void basin_item_queue_close(basin_item_queue *queue);

#endif
