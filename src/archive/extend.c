#include "archive/extend.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "archive/fit.h"
#include "base/memory.h"

static basin_status refuse_budget(const basin_task *old, const basin_task *task, const char *reason,
                                  basin_error *error) {
    const basin_value *values = old->system->channel.values;
    const char *const channel_values[] = {values ? values->name : NULL, NULL};
    basin_buffer keys = {0};
    basin_settings_differences(old->system->settings, task->system->settings, BASIN_KEY_LABEL,
                               channel_values, &keys);
    basin_error_set(error, BASIN_BAD_INPUT, "point %zu %s%s%s", old->index, reason,
                    keys.length ? ": " : "", basin_buffer_text(&keys));
    basin_buffer_free(&keys);
    return BASIN_BAD_INPUT;
}

static basin_status check_budget(const basin_ranges *ranges, const basin_task *old,
                                 const basin_task *task, const basin_store_options *options,
                                 basin_error *error) {
    if (!ranges->count)
        return BASIN_OK;
    if (old->block != task->block || old->total_count != task->total_count ||
        memcmp(old->record_limits, task->record_limits, sizeof old->record_limits) != 0 ||
        memcmp(old->stage_starts, task->stage_starts, sizeof old->stage_starts) != 0)
        return refuse_budget(old, task, "would keep other totals or records", error);
    basin_share share = basin_share_of(task, options->shard, options->shard_count);
    uint64_t errors = 0;
    for (size_t i = 0; i < ranges->count; i++) {
        const basin_range *range = &ranges->items[i];
        if (range->seed != share.seed)
            continue;
        errors += range->errors;
        if (basin_range_end(range) > task->items)
            return refuse_budget(old, task, "has more done than the new budget allows", error);
        if (range->first < share.first || basin_range_end(range) > share.end)
            return refuse_budget(
                old, task, "would move to another shard (merge the shards, then extend)", error);
    }
    /* An unbroken run might have stopped at any of the stored blocks. */
    bool stricter =
        task->error_limit && (!old->error_limit || task->error_limit < old->error_limit);
    if (stricter && errors >= share.error_limit)
        return refuse_budget(old, task, "has more errors than the new limit allows", error);
    return BASIN_OK;
}

static void renumber(basin_ranges *ranges, const basin_plan *from, const basin_plan *to,
                     const size_t *partners) {
    size_t kept = 0;
    for (size_t i = 0; i < ranges->count; i++) {
        basin_range range = ranges->items[i];
        const basin_task *old = &from->tasks[range.task];
        range.task = partners[range.task];
        if (range.task == BASIN_NO_TASK)
            continue;
        if (old->error_limit != to->tasks[range.task].error_limit || to->study->items_wanted)
            range.reach = basin_range_end(&range);
        ranges->items[kept++] = range;
    }
    ranges->count = kept;
    basin_ranges_sort(ranges);
}

static basin_status carry_over(basin_archive *archive, const basin_plan *from, const basin_plan *to,
                               const basin_store_options *options, basin_error *error) {
    size_t *partners = basin_allocate(from->task_count, sizeof *partners);
    if (!partners)
        return BASIN_NO_MEMORY(error);
    basin_status status = basin_fit_tasks(from, to, NULL, partners, error);
    for (size_t i = 0; !status && i < from->task_count; i++) {
        basin_ranges ranges = basin_ranges_of_task(&archive->ranges, i);
        if (partners[i] != BASIN_NO_TASK)
            status =
                check_budget(&ranges, &from->tasks[i], &to->tasks[partners[i]], options, error);
    }
    if (!status)
        renumber(&archive->ranges, from, to, partners);
    else if (status == BASIN_BAD_INPUT)
        basin_error_prefix(error, "%s holds work that this job cannot continue", archive->path);
    free(partners);
    return status;
}

static basin_status check_shard(const basin_archive *archive, const basin_store_options *options,
                                basin_error *error) {
    /* A run of the whole job may complete a shard. */
    if (options->shard_count == 1 ||
        (options->shard == archive->shard && options->shard_count == archive->shard_count))
        return BASIN_OK;
    return BASIN_REFUSE(error, "%s holds shard %u/%u, not %u/%u; give each shard its own output",
                        archive->path, archive->shard, archive->shard_count, options->shard,
                        options->shard_count);
}

static bool differ_only_in_labels(const basin_value *a, const basin_value *b) {
    for (size_t i = 0; a->count == b->count && i < a->count; i++)
        if (basin_settings_differences(a->items[i], b->items[i], BASIN_KEY_LABEL, NULL, NULL))
            return false;
    return a->count == b->count;
}

basin_status basin_archive_extend(basin_archive *archive, const basin_job *job,
                                  const basin_plan *plan, const basin_store_options *options,
                                  bool *changed, basin_error *error) {
    BASIN_TRY(check_shard(archive, options, error));
    basin_setup stored = {0};
    BASIN_TRY(basin_archive_job(archive, NULL, NULL, 0, &stored.job, error));
    bool same_job = basin_value_equal(stored.job->systems, job->systems);
    *changed = !same_job || options->shard_count != archive->shard_count;
    basin_status status =
        same_job ? BASIN_OK : basin_plan_create(stored.job->systems, &stored.plan, error);
    if (!status)
        status = basin_fit_own_plan(archive, same_job ? plan : stored.plan, error);
    archive->complete &= options->shard_count == archive->shard_count &&
                         (same_job || differ_only_in_labels(stored.job->systems, job->systems));
    if (!status && !same_job)
        status = carry_over(archive, stored.plan, plan, options, error);
    basin_setup_free(&stored);
    return status;
}
