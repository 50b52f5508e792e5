#include "studies/common/item_queue.h"

static basin_item next_item(basin_queued_unit *open) {
    const basin_unit *unit = &open->result->unit;
    return (basin_item){open, unit->task, unit->first + open->taken++};
}

basin_status basin_item_queue_take(basin_item_queue *queue, basin_item *item, basin_error *error) {
    *item = (basin_item){0};
    basin_queued_unit *vacant = NULL;
    bool is_idle = true;
    for (size_t i = 0; i < BASIN_COUNT(queue->units); i++) {
        basin_queued_unit *open = &queue->units[i];
        if (!open->result) {
            vacant = open;
            continue;
        }
        is_idle = false;
        if (open->taken < open->result->unit.count) {
            *item = next_item(open);
            return BASIN_OK;
        }
    }
    basin_unit unit;
    if (!vacant || !queue->feed->take(queue->feed, is_idle, &unit))
        return BASIN_OK;
    *vacant = (basin_queued_unit){0};
    BASIN_TRY(basin_result_create(&unit, &vacant->result, error));
    *item = next_item(vacant);
    return BASIN_OK;
}

basin_status basin_item_queue_finish(basin_item_queue *queue, basin_item *item,
                                     basin_error *error) {
    basin_queued_unit *open = item->unit;
    basin_result *result = open->result;
    *item = (basin_item){0};
    if (++open->finished < result->unit.count)
        return BASIN_OK;
    open->result = NULL;
    return queue->feed->deliver(queue->feed, result, error);
}

basin_status basin_item_queue_check(const basin_item_queue *queue, basin_error *error) {
    if (!queue->feed->cancelled(queue->feed, NULL))
        return BASIN_OK;
    basin_error_set(error, BASIN_STOPPED, "stopped on request");
    return BASIN_STOPPED;
}

void basin_item_queue_close(basin_item_queue *queue) {
    for (size_t i = 0; i < BASIN_COUNT(queue->units); i++) {
        basin_result_free(queue->units[i].result);
        queue->units[i].result = NULL;
    }
}
