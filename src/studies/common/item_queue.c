#include "studies/common/item_queue.h"

#include <stdlib.h>

#include "base/memory.h"

static bool has_items_left(const basin_queued_unit *open) {
    return open && open->taken < open->result->unit.count && !(open->is_needless && open->running);
}

static void drop_unit(basin_item_queue *queue, basin_queued_unit *open) {
    basin_queued_unit **link = &queue->units;
    while (*link != open)
        link = &(*link)->next;
    *link = open->next;
    if (queue->methods.release)
        queue->methods.release(open);
    basin_result_free(open->result);
    free(open);
}

basin_status basin_item_queue_take(basin_item_queue *queue, basin_item *item, basin_error *error) {
    *item = (basin_item){0};
    basin_queued_unit *open = queue->units;
    if (!has_items_left(open)) {
        basin_unit unit;
        if (!queue->feed->take(queue->feed, queue->units == NULL, &unit))
            return BASIN_OK;
        if (!(open = basin_allocate(1, queue->methods.size ? queue->methods.size : sizeof *open)))
            return BASIN_NO_MEMORY(error);
        open->next = queue->units;
        queue->units = open;
        BASIN_TRY(basin_result_create(&unit, &open->result, error));
        if (queue->methods.open)
            queue->methods.open(open);
    }
    open->running++;
    *item = (basin_item){open, open->result->unit.task, open->result->unit.first + open->taken++};
    return BASIN_OK;
}

basin_status basin_item_queue_finish(basin_item_queue *queue, basin_item *item,
                                     basin_error *error) {
    basin_queued_unit *open = item->unit;
    basin_result *result = open->result;
    *item = (basin_item){0};
    if (--open->running || (open->taken < result->unit.count && !open->is_needless))
        return BASIN_OK;
    if (queue->methods.complete)
        BASIN_TRY(queue->methods.complete(open, error));
    open->result = NULL;
    drop_unit(queue, open);
    return queue->feed->deliver(queue->feed, result, error);
}

basin_status basin_item_queue_check(const basin_item_queue *queue, basin_error *error) {
    for (basin_queued_unit *open = queue->units; open; open = open->next)
        open->is_needless |= queue->feed->cancelled(queue->feed, &open->result->unit);
    if (!queue->feed->cancelled(queue->feed, NULL))
        return BASIN_OK;
    basin_error_set(error, BASIN_STOPPED, "stopped on request");
    return BASIN_STOPPED;
}

void basin_item_queue_close(basin_item_queue *queue) {
    while (queue->units)
        drop_unit(queue, queue->units);
}
