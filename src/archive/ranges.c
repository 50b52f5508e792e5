#include "archive/ranges.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static uint64_t greatest(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

static uint64_t divide_up(uint64_t dividend, uint64_t divisor) {
    return dividend / divisor + (dividend % divisor != 0);
}

basin_status basin_ranges_append(basin_ranges *ranges, const basin_range *range,
                                 basin_error *error) {
    basin_range *grown =
        basin_grow(ranges->items, &ranges->capacity, ranges->count + 1, sizeof *grown);
    if (!grown)
        return BASIN_NO_MEMORY(error);
    ranges->items = grown;
    ranges->items[ranges->count++] = *range;
    return BASIN_OK;
}

void basin_ranges_free(basin_ranges *ranges) {
    free(ranges->items);
    *ranges = (basin_ranges){0};
}

static int in_order(const void *left, const void *right) {
    const basin_range *a = left, *b = right;
    if (a->task != b->task)
        return a->task < b->task ? -1 : 1;
    if (a->seed != b->seed)
        return a->seed < b->seed ? -1 : 1;
    return (a->first > b->first) - (a->first < b->first);
}

static bool same_stream(const basin_range *a, const basin_range *b) {
    return a->task == b->task && a->seed == b->seed;
}

const basin_range *basin_ranges_sort(basin_ranges *ranges) {
    if (ranges->count)
        qsort(ranges->items, ranges->count, sizeof *ranges->items, in_order);
    for (size_t i = 1; i < ranges->count; i++) {
        const basin_range *range = &ranges->items[i];
        if (same_stream(range - 1, range) && range->first < basin_range_end(range - 1))
            return range;
    }
    return NULL;
}

static size_t count_before_task(const basin_ranges *ranges, size_t task) {
    size_t low = 0, high = ranges->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (ranges->items[middle].task < task)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

basin_ranges basin_ranges_of_task(const basin_ranges *ranges, size_t task) {
    size_t first = count_before_task(ranges, task), end = count_before_task(ranges, task + 1);
    return (basin_ranges){first < end ? ranges->items + first : NULL, end - first};
}

basin_ranges basin_ranges_stream(const basin_ranges *ranges, size_t index) {
    size_t end = index + 1;
    while (end < ranges->count && same_stream(&ranges->items[index], &ranges->items[end]))
        end++;
    return (basin_ranges){ranges->items + index, end - index};
}

bool basin_ranges_pooled(const basin_ranges *ranges, const basin_plan *plan) {
    for (size_t i = 0; i < ranges->count; i++)
        if (ranges->items[i].seed != plan->tasks[ranges->items[i].task].system->seed)
            return true;
    return false;
}

bool basin_ranges_packed(const basin_ranges *ranges, size_t table) {
    for (size_t i = 0; i < ranges->count; i++)
        if (ranges->items[i].origin->packs[table])
            return true;
    return false;
}

basin_share basin_share_of(const basin_task *task, unsigned shard, unsigned shard_count) {
    /* Shards take the slots in turn, or the first would get every task of one block. */
    uint64_t slot = ((uint64_t)shard + shard_count - task->index % shard_count) % shard_count;
    if (task->system->study->items_wanted)
        return (basin_share){task->system->seed, 0, slot ? 0 : task->items, task->block};
    uint64_t blocks = divide_up(task->items, task->block);
    uint64_t each = blocks / shard_count, spare = blocks % shard_count;
    uint64_t first = slot * each + least(slot, spare), count = each + (slot < spare);
    return (basin_share){
        .seed = task->system->seed,
        .first = least(first * task->block, task->items),
        .end = least((first + count) * task->block, task->items),
        .block = task->block,
        .error_limit = divide_up(task->error_limit, greatest(1, least(shard_count, blocks))),
    };
}

basin_remaining basin_share_remaining(const basin_share *share, const basin_ranges *ranges,
                                      uint64_t filled, uint64_t errors_since) {
    basin_remaining left = {.first = share->first,
                            .next = greatest(share->first, filled),
                            .end = share->end,
                            .errors = errors_since};
    uint64_t errors_later = 0;
    for (size_t i = 0; i < ranges->count; i++) {
        const basin_range *range = &ranges->items[i];
        if (range->seed != share->seed)
            continue;
        if (range->first <= left.next) {
            left.next = greatest(left.next, range->reach);
            left.errors += range->errors;
        } else {
            left.end = least(left.end, range->first);
            errors_later += range->errors;
        }
    }
    left.next = least(left.next, left.end);
    if (share->error_limit && left.errors + errors_later >= share->error_limit)
        /* A smaller budget may have cut the last block short; an unbroken run would finish it. */
        left.end = least(left.end, divide_up(left.next, share->block) * share->block);
    else if (share->error_limit)
        left.error_limit = share->error_limit - errors_later;
    left.wanted = left.end;
    return left;
}

bool basin_share_done(const basin_share *share, const basin_ranges *ranges) {
    basin_remaining left = basin_share_remaining(share, ranges, 0, 0);
    return left.next >= left.end;
}

size_t basin_record_cap_admit(basin_record_cap *cap, const basin_cell *cells, size_t count,
                              size_t width) {
    for (size_t row = 0; cap->limit && row < count; row++) {
        int64_t key = cells[row * width].integer;
        if (cap->seen && key == cap->last)
            continue;
        if (cap->seen == cap->limit)
            return row;
        cap->seen++;
        cap->last = key;
    }
    return count;
}

typedef struct capped_sink {
    basin_row_sink sink;
    basin_row_sink *next;
    basin_record_cap *cap;
    size_t width;
} capped_sink;

static basin_status take_capped(basin_row_sink *sink, const basin_cell *cells, size_t count,
                                basin_error *error) {
    capped_sink *capped = (capped_sink *)sink;
    size_t admitted = basin_record_cap_admit(capped->cap, cells, count, capped->width);
    sink->full = admitted < count;
    return capped->next->take(capped->next, cells, admitted, error);
}

basin_status basin_range_scan(const basin_range *range, const basin_study *study, size_t table,
                              basin_record_cap *cap, basin_row_sink *sink, basin_error *error) {
    if (!range->rows[table].count)
        return BASIN_OK;
    if (!cap->limit)
        return range->origin->scan(range->origin, range, table, sink, error);
    capped_sink capped = {{take_capped}, sink, cap, study->tables[table]->column_count};
    return range->origin->scan(range->origin, range, table, &capped.sink, error);
}

typedef struct collector {
    basin_row_sink sink;
    basin_rows *rows;
} collector;

static basin_status collect(basin_row_sink *sink, const basin_cell *cells, size_t count,
                            basin_error *error) {
    return basin_rows_append(((collector *)sink)->rows, cells, count, error);
}

basin_status basin_ranges_collect(const basin_ranges *ranges, const basin_task *task, size_t table,
                                  basin_rows *rows, basin_error *error) {
    collector into = {{collect}, rows};
    basin_record_cap cap = {0};
    for (size_t i = 0; i < ranges->count; i++) {
        const basin_range *range = &ranges->items[i];
        if (i == 0 || !same_stream(range - 1, range))
            cap = (basin_record_cap){task->record_limits[table]};
        BASIN_TRY(basin_range_scan(range, task->system->study, table, &cap, &into.sink, error));
    }
    return BASIN_OK;
}

basin_status basin_ranges_sum(const basin_ranges *ranges, const basin_task *task, uint64_t *sums,
                              basin_error *error) {
    memset(sums, 0, task->total_count * sizeof *sums);
    for (size_t i = 0; i < ranges->count; i++) {
        const basin_range *range = &ranges->items[i];
        if (range->totals.count != task->total_count)
            return BASIN_REFUSE(error, "the totals of point %zu come from another version of Basin",
                                task->index);
        BASIN_TRY(range->origin->add_totals(range->origin, range, sums, error));
    }
    return BASIN_OK;
}
