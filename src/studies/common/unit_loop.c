#include "studies/common/unit_loop.h"

basin_status basin_unit_work_poll(const basin_unit_work *unit_work, basin_error *error) {
    if (!unit_work)
        return BASIN_OK;
    BASIN_TRY(basin_item_queue_check(unit_work->queue, error));
    if (!unit_work->queue->units->is_needless)
        return BASIN_OK;
    basin_error_set(error, BASIN_STOPPED, "no longer needed");
    return BASIN_STOPPED;
}

basin_status basin_run_units(basin_feed *feed,
                             basin_status (*run)(void *context, const basin_unit_work *unit_work,
                                                 basin_error *error),
                             void *context, basin_error *error) {
    basin_item_queue queue = {.feed = feed};
    basin_item item;
    basin_status status;
    while (!(status = basin_item_queue_take(&queue, &item, error)) && item.unit) {
        basin_result *result = item.unit->result;
        item.unit->taken = result->unit.count; /* the first item stands for the whole unit */
        status = run(context, &(basin_unit_work){item.task, result->unit, result, &queue}, error);
        if (status == BASIN_STOPPED && item.unit->is_needless)
            status = basin_item_queue_check(&queue, error);
        if (status || (status = basin_item_queue_finish(&queue, &item, error)))
            break;
    }
    basin_item_queue_close(&queue);
    return status;
}

basin_status basin_unit_work_record(const basin_unit_work *unit_work, size_t table,
                                    const basin_cell *row, basin_error *error) {
    return basin_rows_append(&unit_work->result->records[table], row, 1, error);
}
