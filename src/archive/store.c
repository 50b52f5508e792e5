#include "archive/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "archive/extend.h"
#include "archive/fit.h"
#include "archive/format.h"
#include "archive/result_file.h"
#include "archive/runs.h"
#include "archive/spool.h"
#include "archive/stages.h"
#include "archive/write.h"
#include "base/memory.h"

/* This many parts of like size become one, so n checkpoints leave about 15 log16(n) files. */
#define PARTS_PER_TIER 16
/* Large parts are few enough as they are, and copying them would hold the run up. */
#define MOST_BYTES_TO_COMBINE ((uint64_t)256 << 20)

/* What this run has added to a task. */
typedef struct progress {
    uint64_t filled, errors;
    basin_stages *stages; /* with the work of earlier runs; NULL for a study without stages */
} progress;

struct basin_store {
    const basin_job *job;
    const basin_plan *plan;
    basin_run_facts run;
    char *path, *temporary;
    basin_claim *claim;
    basin_id id;
    basin_parts parts;
    basin_ranges found; /* stored before this run; their origins are gone */
    progress *progress;
    basin_spool *spool;
    basin_encoders *encoders;
    bool is_placeholder; /* this run made the output, and has put nothing in it */
    /* Other seeds may have done a pool's points, so it is not for the job's own seed to judge. */
    bool is_complete_pool;
    basin_error failure; /* once it is unknown what the output holds, nothing more is written */
};

static basin_share share_of(const basin_store *store, const basin_task *task) {
    basin_share share =
        basin_share_of(task, store->run.options.shard, store->run.options.shard_count);
    if (store->is_complete_pool)
        share.end = share.first;
    return share;
}

basin_remaining basin_store_remaining(const basin_store *store, const basin_task *task) {
    basin_share share = share_of(store, task);
    const progress *added = &store->progress[task->index];
    if (added->stages)
        return share.end ? basin_stages_remaining(added->stages) : (basin_remaining){0};
    basin_ranges found = basin_ranges_of_task(&store->found, task->index);
    return basin_share_remaining(&share, &found, added->filled, added->errors);
}

const basin_result *basin_store_earlier(const basin_store *store, const basin_task *task,
                                        uint64_t item) {
    const basin_stages *stages = store->progress[task->index].stages;
    return stages ? basin_stages_earlier(stages, item) : NULL;
}

static basin_status load_stages(basin_store *store, const basin_ranges *ranges,
                                basin_error *error) {
    for (size_t i = 0; store->plan->study->items_wanted && i < store->plan->task_count; i++)
        BASIN_TRY(basin_stages_load(ranges, &store->plan->tasks[i], UINT64_MAX,
                                    &store->progress[i].stages, error));
    return BASIN_OK;
}

bool basin_store_complete(const basin_store *store) {
    for (size_t i = 0; i < store->plan->task_count; i++) {
        basin_remaining left = basin_store_remaining(store, &store->plan->tasks[i]);
        if (left.next < left.end)
            return false;
    }
    return true;
}

static basin_status report_failure(const basin_store *store, basin_error *error) {
    if (error)
        *error = store->failure;
    return store->failure.status;
}

static basin_contents contents_of(const basin_store *store, const basin_ranges *ranges,
                                  const basin_rows *runs) {
    return (basin_contents){.job = store->job,
                            .plan = store->plan,
                            .ranges = ranges,
                            .runs = runs,
                            .id = store->id,
                            .shard = store->run.options.shard,
                            .shard_count = store->run.options.shard_count};
}

/* Replaces the output. Its new id retires the parts in the same step. */
static basin_status write_output(basin_store *store, basin_archive *archive, basin_error *error) {
    BASIN_TRY(basin_runs_note(&archive->runs, &store->run, error));
    BASIN_TRY(basin_stages_mark_finished(&archive->ranges, store->plan, error));
    basin_contents contents = contents_of(store, &archive->ranges, &archive->runs);
    contents.id = basin_id_draw();
    contents.encoders = store->encoders;
    contents.replaces = store->id;
    contents.codes_follow_seed = archive->codes_follow_seed;
    contents.complete = basin_store_complete(store);
    if (basin_write_sealed(store->temporary, store->path, store->claim, &contents, &store->failure))
        return report_failure(store, error);
    store->id = contents.id;
    store->parts.count = 0;
    return BASIN_OK;
}

/* Makes the output anew, from the spool alone. */
static basin_status write_fresh_output(basin_store *store, basin_error *error) {
    basin_archive fresh = {.runs.layout = &basin_runs_layout};
    basin_status status = basin_spool_ranges(store->spool, &fresh.ranges, error);
    basin_ranges_sort(&fresh.ranges);
    if (!status)
        status = write_output(store, &fresh, error);
    if (!status)
        basin_spool_clear(store->spool);
    basin_ranges_free(&fresh.ranges);
    basin_rows_free(&fresh.runs);
    return status;
}

static basin_status take_up(basin_store *store, basin_archive *archive, basin_error *error) {
    bool changed;
    BASIN_TRY(basin_archive_extend(archive, store->job, store->plan, &store->run.options, &changed,
                                   error));
    /* Now, and not at the join after a night's work. */
    BASIN_TRY(basin_fit_checksums(archive, NULL, error));
    store->id = archive->id;
    BASIN_TRY(load_stages(store, &archive->ranges, error));
    store->is_complete_pool = archive->pooled && archive->complete;
    for (size_t i = 0; i < archive->ranges.count; i++)
        BASIN_TRY(basin_ranges_append(&store->found, &archive->ranges.items[i], error));
    for (size_t i = 0; i < archive->parts.count; i++)
        BASIN_TRY(basin_parts_append(&store->parts, archive->parts.items[i], error));
    if ((changed || !archive->complete) && faccessat(AT_FDCWD, store->path, W_OK, AT_EACCESS) != 0)
        return BASIN_REFUSE(error, "cannot write %s: %s", store->path, strerror(errno));
    basin_files_tidy(store->path, &archive->replaces);
    /* Parts number their tasks as the output does, so a new job goes into the output first. */
    return changed ? write_output(store, archive, error) : BASIN_OK;
}

/* Loads the output for `use`, and afterwards removes the parts if that has replaced it. */
static basin_status with_output(basin_store *store,
                                basin_status (*use)(basin_store *, basin_archive *, basin_error *),
                                basin_error *error) {
    basin_file_cache cache = {0};
    basin_archive *archive;
    BASIN_TRY(basin_archive_load(store->path, &cache, &archive, error));
    basin_id loaded = archive->id;
    basin_status status = use(store, archive, error);
    basin_archive_close(archive);
    if (!status && strcmp(loaded.text, store->id.text) != 0)
        basin_files_tidy(store->path, &loaded);
    return status;
}

static basin_status open_store(basin_store *store, basin_error *error) {
    const basin_store_options *options = &store->run.options;
    if (options->shard >= options->shard_count)
        return BASIN_REFUSE(error, "there is no shard %u of %u", options->shard,
                            options->shard_count);
    store->progress = basin_allocate(store->plan->task_count, sizeof *store->progress);
    store->path = basin_path_follow(options->path);
    store->temporary = store->path ? basin_temporary_path(store->path, &store->run.id) : NULL;
    if (!store->progress || !store->temporary)
        return BASIN_NO_MEMORY(error);
    BASIN_TRY(basin_output_check(store->path, error));
    BASIN_TRY(basin_claim_take(store->path, &store->claim, error));
    BASIN_TRY(basin_spool_create(store->temporary, store->path, store->plan, &store->spool, error));
    struct stat facts;
    if (lstat(store->path, &facts) == 0 || errno != ENOENT)
        return with_output(store, take_up, error);
    basin_files_tidy(store->path, &store->id);
    BASIN_TRY(load_stages(store, &store->found, error));
    BASIN_TRY(write_fresh_output(store, error));
    store->is_placeholder = true;
    return BASIN_OK;
}

basin_status basin_store_open(const basin_store_options *options, const basin_job *job,
                              const basin_plan *plan, basin_store **store, basin_error *error) {
    basin_store *opened = basin_allocate(1, sizeof *opened);
    if (!opened)
        return BASIN_NO_MEMORY(error);
    opened->job = job;
    opened->plan = plan;
    opened->run = basin_run_begin(options);
    basin_status status = open_store(opened, error);
    if (status)
        basin_store_close(opened);
    else
        *store = opened;
    return status;
}

basin_status basin_store_add(basin_store *store, const basin_result *result, basin_error *error) {
    const basin_unit *unit = &result->unit;
    basin_remaining left = basin_store_remaining(store, unit->task);
    progress *added = &store->progress[unit->task->index];
    if (unit->first != left.next || unit->count > left.end - left.next ||
        (added->stages && unit->count > unit->task->block - unit->first % unit->task->block))
        return BASIN_FAIL(error, "a result of point %zu is out of turn", unit->task->index);
    if (!unit->count)
        return BASIN_OK;
    BASIN_TRY(basin_spool_add(store->spool, result, error));
    if (added->stages)
        BASIN_TRY(basin_stages_add(added->stages, result, error));
    added->filled = unit->first + unit->count;
    added->errors += unit->task->total_count ? result->totals[0] : 0;
    return basin_spool_is_full(store->spool) ? basin_store_seal(store, error) : BASIN_OK;
}

static basin_status write_part(basin_store *store, basin_part part, basin_ranges *ranges,
                               const basin_rows *runs, basin_error *error) {
    char *path = basin_part_path(store->path, &store->id, part);
    if (!path)
        return BASIN_NO_MEMORY(error);
    basin_ranges_sort(ranges);
    basin_contents contents = contents_of(store, ranges, runs);
    contents.is_part = true;
    basin_status status =
        basin_write_sealed(store->temporary, path, store->claim, &contents, error);
    free(path);
    return status;
}

static unsigned tier_of(basin_part part) {
    unsigned tier = 0;
    for (uint64_t size = part.last - part.first + 1; size >= PARTS_PER_TIER; size /= PARTS_PER_TIER)
        tier++;
    return tier;
}

/* The combined part's name covers the others', which therefore no longer count once it exists. */
static basin_status combine_newest_parts(basin_store *store, basin_error *error) {
    basin_part *parts = store->parts.items + store->parts.count - PARTS_PER_TIER;
    basin_part whole = {parts[0].first, parts[PARTS_PER_TIER - 1].last};
    basin_file_cache cache = {0};
    basin_result_file *files[PARTS_PER_TIER] = {0};
    basin_ranges ranges = {0};
    basin_rows runs = {.layout = &basin_runs_layout};
    basin_status status = BASIN_OK;
    for (size_t i = 0; !status && i < PARTS_PER_TIER; i++) {
        char *path = basin_part_path(store->path, &store->id, parts[i]);
        status = path ? basin_result_file_open(path, BASIN_FORMAT_PART, &cache, &files[i], error)
                      : BASIN_NO_MEMORY(error);
        free(path);
        if (!status)
            status = basin_result_file_load(files[i], &ranges, &runs, error);
    }
    if (!status)
        status = write_part(store, whole, &ranges, &runs, error);
    for (size_t i = 0; i < PARTS_PER_TIER; i++) {
        if (!status)
            unlink(files[i]->path);
        basin_result_file_close(files[i]);
    }
    if (!status) {
        parts[0] = whole;
        store->parts.count -= PARTS_PER_TIER - 1;
    }
    basin_ranges_free(&ranges);
    basin_rows_free(&runs);
    return status;
}

static basin_status seal_spool(basin_store *store, basin_error *error) {
    if (store->failure.status)
        return report_failure(store, error);
    if (basin_spool_is_empty(store->spool))
        return BASIN_OK;
    basin_parts *parts = &store->parts;
    uint64_t number = parts->count ? parts->items[parts->count - 1].last + 1 : 1;
    basin_part part = {number, number};
    basin_ranges ranges = {0};
    basin_rows runs = {.layout = &basin_runs_layout};
    store->is_placeholder = false;
    basin_status status = basin_spool_ranges(store->spool, &ranges, error);
    if (!status)
        status = basin_runs_note(&runs, &store->run, error);
    if (!status)
        status = write_part(store, part, &ranges, &runs, error);
    if (!status)
        status = basin_parts_append(parts, part, error);
    if (!status)
        basin_spool_clear(store->spool);
    basin_ranges_free(&ranges);
    basin_rows_free(&runs);
    return status;
}

static bool should_combine(const basin_store *store) {
    if (store->parts.count < PARTS_PER_TIER)
        return false;
    const basin_part *newest = store->parts.items + store->parts.count - PARTS_PER_TIER;
    if (tier_of(newest[0]) > tier_of(newest[PARTS_PER_TIER - 1]))
        return false;
    uint64_t bytes = 0;
    for (size_t i = 0; i < PARTS_PER_TIER; i++) {
        char *path = basin_part_path(store->path, &store->id, newest[i]);
        struct stat facts;
        bytes += path && stat(path, &facts) == 0 ? (uint64_t)facts.st_size : 0;
        free(path);
    }
    return bytes <= MOST_BYTES_TO_COMBINE;
}

basin_status basin_store_seal(basin_store *store, basin_error *error) {
    BASIN_TRY(seal_spool(store, error));
    while (should_combine(store))
        BASIN_TRY(combine_newest_parts(store, error));
    return BASIN_OK;
}

static basin_status join_parts(basin_store *store, basin_archive *archive, basin_error *error) {
    if (strcmp(archive->id.text, store->id.text) != 0 || archive->parts.count != store->parts.count)
        return BASIN_FAIL(error, "%s or its parts were changed during the run", store->path);
    return write_output(store, archive, error);
}

basin_status basin_store_join(basin_store *store, basin_error *error) {
    bool is_short_run = store->is_placeholder && basin_spool_is_small(store->spool);
    store->is_placeholder = false;
    if (is_short_run) /* a part would be read back at once, and protect little */
        return write_fresh_output(store, error);
    BASIN_TRY(seal_spool(store, error));
    basin_spool_shrink(store->spool);
    return store->parts.count ? with_output(store, join_parts, error) : BASIN_OK;
}

void basin_store_use_encoders(basin_store *store, basin_encoders *encoders) {
    store->encoders = encoders;
}

void basin_store_close(basin_store *store) {
    if (!store)
        return;
    /* Else a job that failed at once would stand in the way of the corrected one. */
    if (store->is_placeholder && basin_claim_confirm(store->claim, NULL) == BASIN_OK)
        unlink(store->path);
    basin_spool_destroy(store->spool);
    basin_claim_release(store->claim);
    basin_ranges_free(&store->found);
    free(store->parts.items);
    for (size_t i = 0; store->progress && i < store->plan->task_count; i++)
        basin_stages_free(store->progress[i].stages);
    free(store->progress);
    free(store->temporary);
    free(store->path);
    free(store);
}
