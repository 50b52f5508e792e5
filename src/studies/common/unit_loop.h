/* For studies whose workers finish one unit before they take the next. */
#ifndef BASIN_STUDIES_COMMON_UNIT_LOOP_H
#define BASIN_STUDIES_COMMON_UNIT_LOOP_H

#include "studies/common/item_queue.h"

/* The unit in hand, and the result that it fills. */
typedef struct basin_unit_work {
    const basin_task *task;
    basin_unit unit;
    basin_result *result;
    const basin_item_queue *queue;
} basin_unit_work;

/* BASIN_STOPPED, to be passed on, once the unit is not wanted. With NULL, never. */
basin_status basin_unit_work_poll(const basin_unit_work *unit_work, basin_error *error);

/* A study's `work`: runs and delivers units until the feed is dry. */
basin_status basin_run_units(basin_feed *feed,
                             basin_status (*run)(void *context, const basin_unit_work *unit_work,
                                                 basin_error *error),
                             void *context, basin_error *error);

/* Appends one row to the record of that index. */
basin_status basin_unit_work_record(const basin_unit_work *unit_work, size_t table,
                                    const basin_cell *row, basin_error *error);

#endif
