#include "archive/stages.h"

#include <stdlib.h>

#include "base/memory.h"

struct basin_stages {
    const basin_task *task;
    basin_result *kept;
    basin_record_cap caps[BASIN_MAX_TABLES];
    basin_result *earlier[BASIN_MAX_STAGES]; /* copies of `kept`, taken at the stages' starts */
    uint64_t wanted;
};

static bool is_given_back(const basin_table_layout *layout) {
    return !(layout->flags & (BASIN_TABLE_SUMMARY | BASIN_TABLE_BULK));
}

/* Without `caps`, all records are taken. */
static basin_status append(basin_result *sum, const basin_result *result, basin_record_cap *caps,
                           basin_error *error) {
    const basin_task *task = sum->unit.task;
    const basin_study *study = task->system->study;
    for (size_t i = 0; i < study->table_count; i++) {
        const basin_rows *rows = &result->records[i];
        if (!is_given_back(study->tables[i]))
            continue;
        size_t count = caps ? basin_record_cap_admit(&caps[i], rows->cells, rows->count,
                                                     study->tables[i]->column_count)
                            : rows->count;
        BASIN_TRY(basin_rows_append(&sum->records[i], rows->cells, count, error));
    }
    for (size_t i = 0; i < task->total_count; i++)
        sum->totals[i] += result->totals[i];
    sum->unit.count += result->unit.count;
    return BASIN_OK;
}

basin_status basin_stages_add(basin_stages *stages, const basin_result *result,
                              basin_error *error) {
    const basin_task *task = stages->task;
    basin_result *kept = stages->kept;
    const basin_unit *unit = &result->unit;
    if (unit->first != kept->unit.count ||
        basin_stage_start(task, unit->first + unit->count - 1) > unit->first)
        return BASIN_REFUSE(error, "the results of point %zu do not fit its stages", task->index);
    BASIN_TRY(append(kept, result, stages->caps, error));
    for (size_t i = 0; i < task->stage_start_count; i++) {
        if (task->stage_starts[i] != kept->unit.count || stages->earlier[i])
            continue;
        BASIN_TRY(basin_result_create(&(basin_unit){task}, &stages->earlier[i], error));
        BASIN_TRY(append(stages->earlier[i], kept, NULL, error));
    }
    /* A smaller budget may have cut a block short, and an unbroken run would not ask there. */
    bool ends_block = kept->unit.count % task->block == 0;
    stages->wanted = ends_block ? task->system->study->items_wanted(task, kept) : task->items;
    return BASIN_OK;
}

static basin_status add_range(basin_stages *stages, basin_range *range, basin_error *error) {
    const basin_task *task = stages->task;
    const basin_study *study = task->system->study;
    const basin_ranges one = {range, 1};
    basin_result *result;
    BASIN_TRY(basin_result_create(&(basin_unit){task, range->first, range->count}, &result, error));
    basin_status status = basin_ranges_sum(&one, task, result->totals, error);
    for (size_t i = 0; !status && i < study->table_count; i++)
        if (is_given_back(study->tables[i]))
            status = basin_ranges_collect(&one, task, i, &result->records[i], error);
    if (!status)
        status = basin_stages_add(stages, result, error);
    basin_result_free(result);
    return status;
}

basin_status basin_stages_load(const basin_ranges *ranges, const basin_task *task, uint64_t end,
                               basin_stages **stages, basin_error *error) {
    basin_stages *loaded = basin_allocate(1, sizeof *loaded);
    if (!loaded)
        return BASIN_NO_MEMORY(error);
    loaded->task = task;
    loaded->wanted = task->items;
    for (size_t i = 0; i < BASIN_MAX_TABLES; i++)
        loaded->caps[i].limit = task->record_limits[i];
    basin_status status = basin_result_create(&(basin_unit){task}, &loaded->kept, error);
    basin_ranges own = basin_ranges_of_task(ranges, task->index);
    for (size_t i = 0; !status && i < own.count; i++)
        if (own.items[i].seed == task->system->seed && own.items[i].first < end)
            status = add_range(loaded, &own.items[i], error);
    if (status)
        basin_stages_free(loaded);
    else
        *stages = loaded;
    return status;
}

void basin_stages_free(basin_stages *stages) {
    if (!stages)
        return;
    for (size_t i = 0; i < BASIN_MAX_STAGES; i++)
        basin_result_free(stages->earlier[i]);
    basin_result_free(stages->kept);
    free(stages);
}

const basin_result *basin_stages_earlier(const basin_stages *stages, uint64_t item) {
    const basin_result *earlier = NULL;
    for (size_t i = 0; i < stages->task->stage_start_count; i++)
        if (stages->task->stage_starts[i] <= item)
            earlier = stages->earlier[i];
    return earlier;
}

basin_remaining basin_stages_remaining(const basin_stages *stages) {
    uint64_t next = stages->kept->unit.count, items = stages->task->items;
    uint64_t end = stages->wanted > next && items > next ? items : next;
    return (basin_remaining){
        .next = next,
        .end = end,
        .errors = stages->task->total_count ? stages->kept->totals[0] : 0,
        .wanted = next < stages->wanted && stages->wanted < end ? stages->wanted : end};
}

basin_status basin_stages_mark_finished(basin_ranges *ranges, const basin_plan *plan,
                                        basin_error *error) {
    for (size_t i = 0; plan->study->items_wanted && i < ranges->count;) {
        i += basin_ranges_stream(ranges, i).count;
        basin_range *last = &ranges->items[i - 1];
        const basin_task *task = &plan->tasks[last->task];
        if (last->seed != task->system->seed)
            continue;
        basin_stages *stages;
        BASIN_TRY(basin_stages_load(ranges, task, UINT64_MAX, &stages, error));
        basin_remaining left = basin_stages_remaining(stages);
        basin_stages_free(stages);
        last->reach = left.next == left.end && left.next < task->items ? task->items : left.next;
    }
    return BASIN_OK;
}
