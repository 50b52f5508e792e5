#include "studies/common/unit_loop.h"

basin_status basin_unit_work_poll(const basin_unit_work *unit_work, basin_error *error) {
    if (!unit_work)
        return BASIN_OK;
    basin_feed *feed = unit_work->feed;
    if (!feed->cancelled(feed, NULL) && !feed->cancelled(feed, &unit_work->unit))
        return BASIN_OK;
    basin_error_set(error, BASIN_STOPPED, "stopped");
    return BASIN_STOPPED;
}

basin_status basin_run_units(basin_feed *feed,
                             basin_status (*run)(void *context, const basin_unit_work *unit_work,
                                                 basin_error *error),
                             void *context, basin_error *error) {
    basin_unit_work unit_work = {.feed = feed};
    while (feed->take(feed, true, &unit_work.unit)) {
        unit_work.task = unit_work.unit.task;
        BASIN_TRY(basin_result_create(&unit_work.unit, &unit_work.result, error));
        basin_status status = run(context, &unit_work, error);
        bool is_needless = status == BASIN_STOPPED && !feed->cancelled(feed, NULL);
        if (status != BASIN_OK && !is_needless) {
            basin_result_free(unit_work.result);
            return status;
        }
        BASIN_TRY(feed->deliver(feed, unit_work.result, error));
    }
    return BASIN_OK;
}

basin_status basin_unit_work_record(const basin_unit_work *unit_work, size_t table,
                                    const basin_cell *row, basin_error *error) {
    return basin_rows_append(&unit_work->result->records[table], row, 1, error);
}
