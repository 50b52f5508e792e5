#include "archive/merge.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "archive/fit.h"
#include "archive/format.h"
#include "archive/result_file.h"
#include "archive/runs.h"
#include "archive/stages.h"
#include "archive/write.h"
#include "base/memory.h"

#define NO_SEED (-1)

typedef struct input {
    basin_archive *archive;
    int64_t seed, code_seed; /* NO_SEED where the key is swept, or absent */
    double size[3];          /* systems, items and error limit: the largest job leads the merge */
} input;

/* Work that one of the inputs' jobs asks for. */
typedef struct goal {
    size_t task;
    basin_share share;
} goal;

typedef struct merger {
    input *inputs, *leader;
    size_t input_count;
    basin_file_cache cache;
    basin_setup merged;
    const char *ignored[3];
    bool codes_follow_seed;
    basin_setup current; /* the job of the input in hand; shards share it */
    size_t *partners;
    basin_ranges ranges;
    basin_rows runs;
    goal *goals;
    size_t goal_count, goal_capacity;
} merger;

static int64_t unswept_seed(const basin_job *job, const char *key) {
    int64_t seed = basin_setting_integer(job->systems->items[0], key, NO_SEED);
    for (size_t s = 1; s < job->systems->count; s++)
        if (basin_setting_integer(job->systems->items[s], key, NO_SEED) != seed)
            return NO_SEED;
    return seed;
}

static basin_status open_input(const char *path, basin_file_cache *cache, input *in,
                               basin_error *error) {
    /* A run at work may remove its parts, so those are held open. */
    BASIN_TRY(
        basin_archive_load(path, basin_claim_is_live(path) ? NULL : cache, &in->archive, error));
    BASIN_TRY(basin_fit_checksums(in->archive, NULL, error));
    basin_job *job;
    BASIN_TRY(basin_archive_job(in->archive, NULL, NULL, 0, &job, error));
    in->seed = unswept_seed(job, "seed");
    in->code_seed = unswept_seed(job, "code.seed");
    in->size[0] = (double)job->systems->count;
    basin_job_free(job);
    for (size_t i = 0; i < in->archive->points.count; i++) {
        const basin_cell *point = basin_rows_at(&in->archive->points, i);
        int64_t limit = point[BASIN_POINT_ERROR_LIMIT].integer;
        in->size[1] = fmax(in->size[1], (double)point[BASIN_POINT_ITEMS].integer);
        in->size[2] = fmax(in->size[2], limit ? (double)limit : INFINITY);
    }
    return BASIN_OK;
}

static bool leads(const input *a, const input *b) {
    for (size_t i = 0; i < BASIN_COUNT(a->size); i++)
        if (a->size[i] != b->size[i])
            return a->size[i] > b->size[i];
    return a->seed < b->seed;
}

static int ascending(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Adds the archive's channel values to those in `values`, which stay sorted and distinct. */
static basin_status gather_values(const basin_archive *archive, double **values, size_t *count,
                                  basin_error *error) {
    double *all = reallocarray(*values, *count + archive->points.count + 1, sizeof *all);
    if (!all)
        return BASIN_NO_MEMORY(error);
    *values = all;
    size_t total = *count;
    for (size_t i = 0; i < archive->points.count; i++) {
        all[total] = basin_rows_at(&archive->points, i)[BASIN_POINT_VALUE].real;
        total += !isnan(all[total]);
    }
    qsort(all, total, sizeof *all, ascending);
    *count = 0;
    for (size_t i = 0; i < total; i++)
        if (i == 0 || all[i] != all[*count - 1])
            all[(*count)++] = all[i];
    return BASIN_OK;
}

/* Where other inputs have channel values that the leader lacks, an override that gives them all. */
static basin_status unite_values(const merger *merge, basin_buffer *override, basin_error *error) {
    const char *unit = merge->leader->archive->channel_unit;
    double *values = NULL;
    size_t count = 0;
    basin_status status = gather_values(merge->leader->archive, &values, &count, error);
    size_t own = count;
    for (size_t i = 0; !status && own && i < merge->input_count; i++)
        if (strcmp(merge->inputs[i].archive->channel_unit, unit) == 0)
            status = gather_values(merge->inputs[i].archive, &values, &count, error);
    if (!status && count > own) {
        basin_buffer_print(override, "channel.%s=[", unit);
        for (size_t i = 0; i < count; i++) {
            basin_buffer_real(override, values[i]);
            basin_buffer_print(override, i + 1 < count ? ", " : "]");
        }
        status = basin_buffer_check(override, error);
    }
    free(values);
    return status;
}

static basin_status make_merged_job(merger *merge, basin_error *error) {
    basin_buffer values = {0};
    basin_status status = unite_values(merge, &values, error);
    if (!status)
        status = basin_archive_job(merge->leader->archive, NULL, &(const char *){values.data},
                                   values.length > 0, &merge->merged.job, error);
    basin_buffer_free(&values);
    return status ? status
                  : basin_plan_create(merge->merged.job->systems, &merge->merged.plan, error);
}

/* Another seed gives more of the same only where the study works on frames of random noise, as
 * those with stages do. */
static bool can_pool(const basin_plan *plan) {
    for (size_t s = 0; s < plan->system_count; s++)
        if (plan->systems[s].channel.type == BASIN_CHANNEL_FILE)
            return false;
    for (size_t i = 0; i < plan->study->table_count; i++)
        if (plan->study->tables[i]->flags & BASIN_TABLE_OF_FRAMES)
            return true;
    return plan->study->items_wanted != NULL;
}

static basin_status choose_ignored_keys(merger *merge, basin_error *error) {
    bool pools = can_pool(merge->merged.plan), all_follow = true, codes_differ = false;
    const input *drawn = NULL;
    for (const input *in = merge->inputs; in < merge->inputs + merge->input_count; in++) {
        pools &= in->seed != NO_SEED;
        all_follow &=
            in->archive->pooled ? in->archive->codes_follow_seed : in->code_seed == in->seed;
        codes_differ |= in->code_seed != merge->leader->code_seed;
        drawn = in->archive->codes_follow_seed ? in : drawn;
    }
    if (drawn && !all_follow)
        return BASIN_REFUSE(error, "%s has a code.seed for each seed, but another input fixes it",
                            drawn->archive->path);
    merge->codes_follow_seed = pools && all_follow && (codes_differ || drawn);
    merge->ignored[0] = pools ? "seed" : NULL;
    merge->ignored[1] = merge->codes_follow_seed ? "code.seed" : NULL;
    return BASIN_OK;
}

static basin_status add_goals(merger *merge, basin_error *error) {
    const basin_plan *plan = merge->current.plan;
    goal *grown = basin_grow(merge->goals, &merge->goal_capacity,
                             merge->goal_count + plan->task_count, sizeof *grown);
    if (!grown)
        return BASIN_NO_MEMORY(error);
    merge->goals = grown;
    for (size_t i = 0; i < plan->task_count; i++)
        if (merge->partners[i] != BASIN_NO_TASK)
            grown[merge->goal_count++] =
                (goal){merge->partners[i], basin_share_of(&plan->tasks[i], 0, 1)};
    return BASIN_OK;
}

static basin_status match_job(merger *merge, basin_archive *archive, basin_error *error) {
    basin_job *job;
    BASIN_TRY(basin_archive_job(archive, NULL, NULL, 0, &job, error));
    if (merge->current.job && basin_value_equal(job->systems, merge->current.job->systems)) {
        basin_job_free(job);
        return BASIN_OK;
    }
    basin_setup_free(&merge->current);
    merge->current.job = job;
    BASIN_TRY(basin_plan_create(job->systems, &merge->current.plan, error));
    free(merge->partners);
    merge->partners = basin_allocate(merge->current.plan->task_count, sizeof *merge->partners);
    if (!merge->partners)
        return BASIN_NO_MEMORY(error);
    basin_status status = basin_fit_tasks(merge->current.plan, merge->merged.plan, merge->ignored,
                                          merge->partners, error);
    if (status == BASIN_BAD_INPUT)
        basin_error_prefix(error, "%s and %s cannot be merged", archive->path,
                           merge->leader->archive->path);
    return status ? status : add_goals(merge, error);
}

static basin_status include(merger *merge, basin_archive *archive, basin_error *error) {
    BASIN_TRY(match_job(merge, archive, error));
    BASIN_TRY(basin_fit_own_plan(archive, merge->current.plan, error));
    BASIN_TRY(basin_stages_mark_finished(&archive->ranges, merge->current.plan, error));
    for (size_t i = 0; i < archive->ranges.count; i++) {
        basin_range range = archive->ranges.items[i];
        range.task = merge->partners[range.task];
        if (range.task != BASIN_NO_TASK)
            BASIN_TRY(basin_ranges_append(&merge->ranges, &range, error));
    }
    return basin_runs_include(&merge->runs, &archive->runs, error);
}

static basin_status refuse_overlap(basin_ranges *ranges, basin_error *error) {
    const basin_range *later = basin_ranges_sort(ranges);
    if (!later)
        return BASIN_OK;
    return BASIN_REFUSE(error,
                        "%s and %s overlap: both hold frame %" PRIu64 " of point %zu with seed "
                        "%" PRIu64 ", which would be counted twice",
                        ((const basin_result_file *)later[-1].origin)->path,
                        ((const basin_result_file *)later->origin)->path, later->first, later->task,
                        later->seed);
}

static bool is_complete(const merger *merge) {
    for (size_t i = 0; i < merge->input_count; i++)
        if (merge->inputs[i].archive->pooled && !merge->inputs[i].archive->complete)
            return false; /* its job speaks for only one of its seeds */
    for (size_t i = 0; i < merge->merged.plan->task_count; i++)
        if (merge->merged.plan->tasks[i].items && !basin_ranges_of_task(&merge->ranges, i).count)
            return false;
    for (size_t i = 0; i < merge->goal_count; i++) {
        basin_ranges ranges = basin_ranges_of_task(&merge->ranges, merge->goals[i].task);
        if (!basin_share_done(&merge->goals[i].share, &ranges))
            return false;
    }
    return true;
}

static basin_status gather(merger *merge, const char *const *paths, basin_error *error) {
    merge->leader = merge->inputs;
    for (size_t i = 0; i < merge->input_count; i++) {
        BASIN_TRY(open_input(paths[i], &merge->cache, &merge->inputs[i], error));
        if (leads(&merge->inputs[i], merge->leader))
            merge->leader = &merge->inputs[i];
    }
    BASIN_TRY(make_merged_job(merge, error));
    BASIN_TRY(choose_ignored_keys(merge, error));
    for (size_t i = 0; i < merge->input_count; i++)
        BASIN_TRY(include(merge, merge->inputs[i].archive, error));
    return refuse_overlap(&merge->ranges, error);
}

static basin_status refuse_existing(const char *output, basin_error *error) {
    struct stat facts;
    if (lstat(output, &facts) == 0)
        return BASIN_REFUSE(error, "%s exists already, and a merge never overwrites", output);
    return basin_output_check(output, error);
}

static basin_status write_merged(merger *merge, const char *output, const basin_run_facts *run,
                                 basin_error *error) {
    BASIN_TRY(basin_runs_note(&merge->runs, run, error));
    const basin_contents contents = {.job = merge->merged.job,
                                     .plan = merge->merged.plan,
                                     .ranges = &merge->ranges,
                                     .runs = &merge->runs,
                                     .id = basin_id_draw(),
                                     .shard_count = 1,
                                     .complete = is_complete(merge),
                                     .codes_follow_seed = merge->codes_follow_seed};
    basin_claim *claim;
    BASIN_TRY(basin_claim_take(output, &claim, error));
    char *temporary = basin_temporary_path(output, &run->id);
    basin_status status = temporary ? refuse_existing(output, error) : BASIN_NO_MEMORY(error);
    if (!status) {
        basin_files_tidy(output, &contents.id);
        status = basin_write_sealed(temporary, output, claim, &contents, error);
    }
    free(temporary);
    basin_claim_release(claim);
    return status;
}

basin_status basin_merge(const char *output, const char *const *inputs, size_t input_count,
                         const char *command, basin_error *error) {
    if (input_count < 1 || input_count > BASIN_MAX_MERGE_INPUTS)
        return BASIN_REFUSE(error, "a merge takes from 1 to %d archives", BASIN_MAX_MERGE_INPUTS);
    BASIN_TRY(refuse_existing(output, error));
    basin_run_facts run =
        basin_run_begin(&(basin_store_options){.shard_count = 1, .command = command});
    merger merge = {.inputs = basin_allocate(input_count, sizeof *merge.inputs),
                    .input_count = input_count,
                    .runs.layout = &basin_runs_layout};
    if (!merge.inputs)
        return BASIN_NO_MEMORY(error);
    basin_status status = gather(&merge, inputs, error);
    if (!status)
        status = write_merged(&merge, output, &run, error);
    for (size_t i = 0; i < input_count; i++)
        basin_archive_close(merge.inputs[i].archive);
    basin_setup_free(&merge.current);
    basin_setup_free(&merge.merged);
    basin_ranges_free(&merge.ranges);
    basin_rows_free(&merge.runs);
    free(merge.goals);
    free(merge.partners);
    free(merge.inputs);
    return status;
}
