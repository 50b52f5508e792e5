#include "archive/fit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "archive/format.h"
#include "archive/result_file.h"
#include "base/memory.h"

#define NOT_THE_SYSTEM (BASIN_KEY_BUDGET | BASIN_KEY_LABEL)

basin_status basin_setup_load(basin_archive *archive, basin_setup *setup, basin_error *error) {
    *setup = (basin_setup){0};
    BASIN_TRY(basin_archive_job(archive, NULL, NULL, 0, &setup->job, error));
    basin_status status =
        basin_plan_create_with(setup->job->systems, NULL, archive->plugin, &setup->plan, error);
    if (!status)
        status = basin_fit_own_plan(archive, setup->plan, error);
    if (status)
        basin_setup_free(setup);
    return status;
}

void basin_setup_free(basin_setup *setup) {
    basin_plan_destroy(setup->plan);
    basin_job_free(setup->job);
    *setup = (basin_setup){0};
}

static bool same_value(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

static bool points_fit(const basin_archive *archive, const basin_plan *plan) {
    if (archive->points.count != plan->task_count)
        return false;
    for (size_t i = 0; i < plan->task_count; i++) {
        const basin_cell *point = basin_rows_at(&archive->points, i);
        if (!same_value(point[BASIN_POINT_VALUE].real, plan->tasks[i].value) ||
            (uint64_t)point[BASIN_POINT_BLOCK].integer != plan->tasks[i].block)
            return false;
    }
    for (size_t i = 0; i < archive->ranges.count; i++) {
        const basin_range *range = &archive->ranges.items[i];
        if (range->totals.count != plan->tasks[range->task].total_count)
            return false;
    }
    for (size_t i = 0; i < archive->file_count; i++)
        if (archive->files[i]->lacks_records || archive->files[i]->study != plan->study)
            return false;
    return true;
}

static bool array_fits(basin_h5 *file, const char *path, const basin_code_array *array) {
    if (!basin_h5_has(file, path))
        return true; /* an earlier version did not store it */
    basin_dataset set;
    basin_dataset_open(file, path, &set);
    uint32_t stored[BASIN_BATCH_ROWS];
    bool same = set.count == array->count;
    for (size_t at = 0; same && at < array->count; at += BASIN_BATCH_ROWS) {
        size_t count = array->count - at < BASIN_BATCH_ROWS ? array->count - at : BASIN_BATCH_ROWS;
        basin_dataset_read(&set, H5T_NATIVE_UINT32, at, count, stored);
        same = basin_h5_good(file) && !memcmp(stored, array->values + at, count * sizeof *stored);
    }
    basin_dataset_close(&set);
    return same;
}

static basin_status check_codes(basin_h5 *file, const basin_plan *plan, basin_error *error) {
    for (size_t c = 0; c < plan->code_count; c++) {
        for (size_t i = 0; i < BASIN_COUNT(plan->codes[c]->arrays); i++) {
            const basin_code_array *array = &plan->codes[c]->arrays[i];
            if (!array->name)
                continue;
            char path[BASIN_H5_PATH];
            snprintf(path, sizeof path, "/codes/%zu/%s", c, array->name);
            if (!array_fits(file, path, array) && basin_h5_good(file))
                return BASIN_REFUSE(error, "%s: %s is not what its job builds", file->name, path);
        }
    }
    return basin_h5_status(file, error);
}

basin_status basin_fit_own_plan(basin_archive *archive, const basin_plan *plan,
                                basin_error *error) {
    if (!points_fit(archive, plan))
        return BASIN_REFUSE(error,
                            "%s keeps other points or totals than this version of Basin; it can "
                            "be shown and replayed, but not continued",
                            archive->path);
    basin_h5 *file;
    BASIN_TRY(basin_archive_file(archive, &file, error));
    for (size_t i = 0; i < plan->study->table_count; i++) {
        basin_table_reader reader = {0};
        if (basin_is_record(plan->study->tables[i]))
            basin_table_reader_open(file, "/tables", plan->study->tables[i], &reader);
        basin_table_reader_close(&reader);
    }
    return check_codes(file, plan, error);
}

basin_status basin_fit_checksums(basin_archive *archive, size_t *datasets, basin_error *error) {
    size_t count = 0;
    for (size_t i = 0; i < archive->file_count; i++) {
        BASIN_TRY(basin_result_file_use(archive->files[i], error));
        count += basin_dataset_check_all(&archive->files[i]->file);
        BASIN_TRY(basin_h5_status(&archive->files[i]->file, error));
    }
    if (datasets)
        *datasets = count;
    return BASIN_OK;
}

/* A budget that is a list names the items, so the stored ones must keep their places. */
static const char *reordered_list(const basin_system *from, const basin_system *to) {
    for (size_t i = 0; i < from->settings->count; i++) {
        const basin_value *old = from->settings->items[i];
        const basin_value *now = basin_value_get(to->settings, old->name);
        if (old->kind != BASIN_VALUE_LIST || old == from->channel.values ||
            !(basin_setting_flags(from->settings, old->name) & BASIN_KEY_BUDGET))
            continue;
        for (size_t item = 0; item < old->count; item++)
            if (!now || item >= now->count ||
                !basin_value_equal(old->items[item], now->items[item]))
                return old->name;
    }
    return NULL;
}

static bool same_system(const basin_system *from, const basin_system *to,
                        const char *const *ignored) {
    return from->channel.unit == to->channel.unit &&
           !basin_settings_differences(from->settings, to->settings, NOT_THE_SYSTEM, ignored,
                                       NULL) &&
           !reordered_list(from, to);
}

static void describe_absence(const basin_task *lost, const basin_system *nearest,
                             basin_buffer *out) {
    const char *unit = basin_unit_name(lost->system->channel.unit);
    const char *list = reordered_list(lost->system, nearest);
    if (nearest->channel.unit != lost->system->channel.unit) {
        basin_buffer_print(out, "they differ in channel.%s against channel.%s", unit,
                           basin_unit_name(nearest->channel.unit));
    } else if (list) {
        basin_buffer_print(out, "%s must begin with the stored values, in their order", list);
    } else if (isnan(lost->value)) {
        basin_buffer_print(out, "only one of them gives channel.%s", unit);
    } else {
        basin_buffer_print(out, "the stored point with channel.%s = ", unit);
        basin_buffer_real(out, lost->value);
        basin_buffer_print(out, " would be dropped; keep it in the job");
    }
}

static basin_status refuse_lost(const basin_task *lost, const basin_plan *to,
                                const char *const *ignored, basin_error *error) {
    const basin_value *settings = lost->system->settings;
    const basin_system *nearest = to->systems;
    size_t fewest = SIZE_MAX;
    for (size_t s = 0; s < to->system_count; s++) {
        size_t count = basin_settings_differences(settings, to->systems[s].settings, NOT_THE_SYSTEM,
                                                  ignored, NULL);
        if (count < fewest) {
            fewest = count;
            nearest = &to->systems[s];
        }
    }
    basin_buffer reason = {0};
    if (fewest) {
        basin_buffer_print(&reason, "they differ in ");
        basin_settings_differences(settings, nearest->settings, NOT_THE_SYSTEM, ignored, &reason);
    } else {
        describe_absence(lost, nearest, &reason);
    }
    basin_error_set(error, BASIN_BAD_INPUT, "%s", basin_buffer_text(&reason));
    basin_buffer_free(&reason);
    return BASIN_BAD_INPUT;
}

typedef struct matcher {
    const basin_plan *from, *to;
    const char *const *ignored;
    bool *taken;     /* for each task of `to` */
    size_t *same_as; /* for each of its systems, one in `from` found to be the same, from 1 */
    size_t hint;     /* partners mostly come in order */
} matcher;

static bool are_partners(matcher *match, const basin_task *old, const basin_task *task) {
    if (old->is_search != task->is_search || !same_value(old->value, task->value))
        return false;
    if (old->is_search &&
        !basin_value_equal(old->system->channel.values, task->system->channel.values))
        return false;
    size_t *known = &match->same_as[task->system - match->to->systems];
    size_t old_number = 1 + (size_t)(old->system - match->from->systems);
    if (*known != old_number && same_system(old->system, task->system, match->ignored))
        *known = old_number;
    return *known == old_number;
}

static size_t find_partner(matcher *match, const basin_task *old) {
    for (size_t step = 0; step < match->to->task_count; step++) {
        size_t index = (match->hint + step) % match->to->task_count;
        if (!match->taken[index] && are_partners(match, old, &match->to->tasks[index])) {
            match->taken[index] = true;
            match->hint = index + 1;
            return index;
        }
    }
    return BASIN_NO_TASK;
}

basin_status basin_fit_tasks(const basin_plan *from, const basin_plan *to,
                             const char *const *ignored, size_t *partners, basin_error *error) {
    matcher match = {from, to, ignored, basin_allocate(to->task_count, sizeof(bool)),
                     basin_allocate(to->system_count, sizeof(size_t))};
    basin_status status = match.taken && match.same_as ? BASIN_OK : BASIN_NO_MEMORY(error);
    for (size_t i = 0; !status && i < from->task_count; i++) {
        partners[i] = find_partner(&match, &from->tasks[i]);
        if (partners[i] == BASIN_NO_TASK && !from->tasks[i].is_search)
            status = refuse_lost(&from->tasks[i], to, ignored, error);
    }
    free(match.taken);
    free(match.same_as);
    return status;
}
