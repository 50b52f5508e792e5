#include "archive/verify.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "archive/format.h"
#include "archive/point.h"
#include "archive/result_file.h"
#include "archive/stages.h"
#include "archive/tables.h"
#include "base/memory.h"
#include "codes/plugin/plugin.h"

#define SHARE_OF_SCALE 1e-3

/* Gives a study one unit, as basin_unit_run does, but can stop it when time is up. */
typedef struct timed_feed {
    basin_feed feed;
    const basin_unit *unit; /* NULL once taken */
    basin_result *result;
    double deadline;
} timed_feed;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static bool take(basin_feed *feed, bool idle, basin_unit *unit) {
    (void)idle;
    timed_feed *timed = (timed_feed *)feed;
    bool fresh = timed->unit != NULL;
    if (fresh)
        *unit = *timed->unit;
    timed->unit = NULL;
    return fresh;
}

static basin_status deliver(basin_feed *feed, basin_result *result, basin_error *error) {
    (void)error;
    ((timed_feed *)feed)->result = result;
    return BASIN_OK;
}

static bool cancelled(basin_feed *feed, const basin_unit *unit) {
    return !unit && now() > ((timed_feed *)feed)->deadline;
}

/* `scale` is the size of the values beside them, whose rounding errors small ones carry too. */
static bool are_close(double a, double b, double scale, double tolerance) {
    return tolerance > 0 &&
           fabs(a - b) <= tolerance * (fmin(fabs(a), fabs(b)) + SHARE_OF_SCALE * scale);
}

static bool same_cell(basin_cell a, basin_cell b, basin_cell_type type, double tolerance) {
    return a.integer == b.integer ||
           (type == BASIN_CELL_REAL &&
            ((isnan(a.real) && isnan(b.real)) || are_close(a.real, b.real, 1, tolerance)));
}

/* Totals may be real numbers in fixed point. */
static bool same_totals(const uint64_t *a, const uint64_t *b, size_t count, double tolerance) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs((double)(int64_t)b[i]));
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i] &&
            !are_close((double)(int64_t)a[i], (double)(int64_t)b[i], largest, tolerance))
            return false;
    return true;
}

typedef struct comparison {
    basin_row_sink sink;
    const basin_rows *fresh;
    double tolerance;
    size_t row;
    bool differs;
} comparison;

static basin_status compare_rows(basin_row_sink *sink, const basin_cell *cells, size_t count,
                                 basin_error *error) {
    (void)error;
    comparison *with = (comparison *)sink;
    const basin_table_layout *layout = with->fresh->layout;
    with->differs |= count > with->fresh->count - with->row;
    for (size_t row = 0; !with->differs && row < count; row++) {
        const basin_cell *fresh = basin_rows_at(with->fresh, with->row++);
        for (size_t i = 0; i < layout->column_count; i++)
            with->differs |=
                !same_cell(*cells++, fresh[i], layout->columns[i].type, with->tolerance);
    }
    return BASIN_OK;
}

/* Whether the task has rows enough to have met its record limit, and so may have dropped some. */
static bool may_be_capped(const basin_archive *archive, const basin_task *task, size_t table) {
    basin_ranges ranges = basin_ranges_of_task(&archive->ranges, task->index);
    uint64_t rows = 0;
    for (size_t i = 0; i < ranges.count; i++)
        rows += ranges.items[i].rows[table].count;
    return task->record_limits[table] && rows >= task->record_limits[table];
}

/* Sets `differing` to the name of what differs, if anything does. */
static basin_status compare(const basin_archive *archive, basin_range *range,
                            const basin_result *fresh, const char **differing, basin_error *error) {
    const basin_task *task = fresh->unit.task;
    const basin_study *study = task->system->study;
    uint64_t *totals = basin_allocate(task->total_count, sizeof *totals);
    basin_status status = totals ? basin_ranges_sum(&(basin_ranges){range, 1}, task, totals, error)
                                 : BASIN_NO_MEMORY(error);
    if (!status && !same_totals(totals, fresh->totals, task->total_count, study->tolerance))
        *differing = "totals";
    free(totals);
    for (size_t i = 0; !status && i < study->table_count; i++) {
        comparison with = {{compare_rows}, &fresh->records[i], study->tolerance};
        status = basin_range_scan(range, study, i, &(basin_record_cap){0}, &with.sink, error);
        if (with.differs || (with.row < with.fresh->count && !may_be_capped(archive, task, i)))
            *differing = study->tables[i]->name;
    }
    return status;
}

static bool is_revised(const basin_range *range, const basin_plan *plan) {
    return range->revision != plan->tasks[range->task].system->revision;
}

/* BASIN_STOPPED when time ran out. */
static basin_status recompute(const basin_archive *archive, basin_range *range,
                              const basin_plan *plan, basin_isa isa, double deadline,
                              basin_verification *report, basin_error *error) {
    basin_unit unit = {&plan->tasks[range->task], range->first, range->count};
    basin_stages *stages = NULL;
    if (plan->study->items_wanted) {
        BASIN_TRY(basin_stages_load(&archive->ranges, unit.task, unit.first, &stages, error));
        unit.earlier = basin_stages_earlier(stages, unit.first);
    }
    timed_feed timed = {{take, deliver, cancelled}, &unit, NULL, deadline};
    basin_status status = plan->study->work(unit.task->system, isa, &timed.feed, error);
    status = basin_plugin_take_failure(error) ? BASIN_FAILED : status;
    const char *differing = NULL;
    if (!status)
        status =
            timed.result ? compare(archive, range, timed.result, &differing, error) : BASIN_STOPPED;
    basin_result_free(timed.result);
    basin_stages_free(stages);
    BASIN_TRY(status);
    if (differing && !is_revised(range, plan))
        return BASIN_FAIL(error,
                          "%s: items %" PRIu64 " to %" PRIu64 " of point %zu, computed again, do "
                          "not give the stored %s",
                          archive->path, range->first, basin_range_end(range) - 1, range->task,
                          differing);
    report->samples_excused += differing != NULL;
    report->samples_matched += !differing;
    report->items_matched += differing ? 0 : range->count;
    return BASIN_OK;
}

static int smallest_first(const void *left, const void *right) {
    const basin_range *a = left, *b = right;
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    return (a->task > b->task) - (a->task < b->task);
}

/* Appends the single units, smallest first, that have or have not this program's revision. */
static basin_status gather_samples(const basin_ranges *ranges, const basin_plan *plan, bool revised,
                                   basin_ranges *samples, basin_error *error) {
    size_t first = samples->count;
    for (size_t i = 0; i < ranges->count; i++)
        if (ranges->items[i].units == 1 && is_revised(&ranges->items[i], plan) == revised)
            BASIN_TRY(basin_ranges_append(samples, &ranges->items[i], error));
    if (samples->count > first)
        qsort(samples->items + first, samples->count - first, sizeof(basin_range), smallest_first);
    return BASIN_OK;
}

static basin_status recompute_samples(basin_archive *archive, basin_ranges *samples,
                                      basin_setup *setup, basin_isa isa, double seconds,
                                      basin_verification *report, basin_error *error) {
    BASIN_TRY(gather_samples(&archive->ranges, setup->plan, false, samples, error));
    size_t current = samples->count;
    BASIN_TRY(gather_samples(&archive->ranges, setup->plan, true, samples, error));
    report->samples = samples->count;
    report->samples_revised = samples->count - current;
    double deadline = now() + seconds;
    for (size_t i = 0; i < samples->count && (i == 0 || now() < deadline); i++) {
        basin_range *range = &samples->items[i];
        if (range->seed != setup->plan->tasks[range->task].system->seed) {
            basin_setup_free(setup);
            BASIN_TRY(basin_setup_for_seed(archive, range->seed, setup, error));
        }
        basin_status status =
            recompute(archive, range, setup->plan, isa, i ? deadline : INFINITY, report, error);
        if (status)
            return status == BASIN_STOPPED ? BASIN_OK : status;
    }
    return BASIN_OK;
}

static basin_status check_results(basin_archive *archive, basin_isa isa, double seconds,
                                  basin_verification *report, basin_error *error) {
    basin_setup setup;
    BASIN_TRY(basin_setup_load(archive, &setup, error));
    report->codes = setup.plan->code_count;
    report->tolerance = setup.plan->study->tolerance;
    basin_ranges samples = {0};
    basin_status status = BASIN_OK;
    if (basin_plan_check_plugin(setup.plan, &report->lacks_plugin) == BASIN_OK)
        status = recompute_samples(archive, &samples, &setup, isa, seconds, report, error);
    basin_ranges_free(&samples);
    basin_setup_free(&setup);
    return status;
}

static basin_status check_table(basin_archive *archive, size_t table, basin_error *error) {
    basin_cursor *cursor;
    BASIN_TRY(basin_cursor_open(archive, table, &cursor, error));
    uint64_t row_count = basin_cursor_count(cursor), indexed = 0;
    basin_cursor_close(cursor);
    if (table >= archive->study_table_count)
        return BASIN_OK;
    basin_h5 *file = archive->tables_file;
    const basin_table_layout layout = basin_index_layout(archive->tables[table]->name);
    basin_rows index = {.layout = &layout};
    basin_table_get(file, "/index", &index);
    for (size_t point = 0; point < index.count; point++) {
        const basin_cell *cells = basin_rows_at(&index, point);
        basin_h5_expect(file, (uint64_t)cells[BASIN_INDEX_FIRST_ROW].integer == indexed, "/index");
        indexed += (uint64_t)cells[BASIN_INDEX_ROW_COUNT].integer;
    }
    basin_h5_expect(file, index.count == archive->points.count && indexed == row_count, "/index");
    basin_rows_free(&index);
    return basin_h5_status(file, error);
}

static basin_status check_structure(basin_archive *archive, basin_verification *report,
                                    basin_error *error) {
    report->files = archive->file_count;
    BASIN_TRY(basin_fit_checksums(archive, &report->datasets, error));
    BASIN_TRY(basin_archive_open_tables(archive, "", error));
    for (size_t table = 0; table < archive->table_count; table++)
        BASIN_TRY(check_table(archive, table, error));
    return BASIN_OK;
}

basin_status basin_verify(const char *path, const basin_plugin *plugin, basin_isa isa,
                          double seconds, basin_verification *report, basin_error *error) {
    *report = (basin_verification){0};
    basin_archive *archive;
    BASIN_TRY(basin_archive_load(path, NULL, &archive, error));
    archive->plugin = plugin;
    basin_status status = check_structure(archive, report, error);
    if (!status)
        status = check_results(archive, isa, seconds, report, error);
    basin_archive_close(archive);
    return status;
}
