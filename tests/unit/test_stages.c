/* Runs, merge and verify on a toy study whose later stages depend on all that came before. */
#include <basin/archive.h>
#include <basin/run.h>

#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "archive/archive.h"
#include "archive/merge.h"
#include "archive/store.h"
#include "archive/verify.h"
#include "support/trial.h"

#define BLOCK 4
#define STAGE_2 8
#define STAGE_3 20
#define RECORD_LIMIT 10
#define POINTS 3
#define JOB                                                                                        \
    "{study: toy, seed: %d, code: {type: uncoded, k: 8}, channel: {ebn0_db: [0, 1, 2]},"           \
    " toy: {goal: %d, items: %d}}"

static const basin_key keys[] = {{"toy.goal", BASIN_KEY_INTEGER, BASIN_KEY_BUDGET},
                                 {"toy.items", BASIN_KEY_INTEGER, BASIN_KEY_BUDGET},
                                 {0}};
static const basin_column draw_columns[] = {{"item", BASIN_CELL_INTEGER},
                                            {"draw", BASIN_CELL_INTEGER}};
static const basin_column sum_columns[] = {
    {"sum", BASIN_CELL_INTEGER}, {"items", BASIN_CELL_INTEGER}, {"records", BASIN_CELL_INTEGER}};
static const basin_table_layout draws = {"draws", "", 0, draw_columns, 2};
static const basin_table_layout sums = {"sums", "", BASIN_TABLE_SUMMARY, sum_columns, 3};

/* From 0 to 9. `history` stands for the earlier stages. */
static uint64_t draw(uint64_t seed, size_t point, uint64_t item, uint64_t history) {
    uint64_t mixed = (seed + 1009 * point + 1000003 * item + 7919 * history) * 0x9e3779b97f4a7c15;
    return ((mixed ^ mixed >> 31) * 0x9e3779b97f4a7c15 >> 40) % 10;
}

static basin_status configure(basin_system *system, bool *has_search, basin_error *error) {
    (void)system, (void)error;
    *has_search = false;
    return BASIN_OK;
}

static basin_status measure(basin_task *task, basin_error *error) {
    (void)error;
    task->items = (uint64_t)basin_setting_integer(task->system->settings, "toy.items", 0);
    task->block = BLOCK;
    task->total_count = task->stage_start_count = 2;
    task->record_limits[0] = RECORD_LIMIT;
    task->stage_starts[0] = STAGE_2;
    task->stage_starts[1] = STAGE_3;
    return BASIN_OK;
}

static basin_status work(const basin_system *system, basin_isa isa, basin_feed *feed,
                         basin_error *error) {
    (void)isa;
    for (basin_unit unit; feed->take(feed, true, &unit);) {
        uint64_t history = unit.earlier ? unit.earlier->totals[0] : 0;
        for (size_t i = 0; unit.earlier && i < unit.earlier->records[0].count; i++)
            history += i * (uint64_t)basin_rows_at(&unit.earlier->records[0], i)[1].integer;
        usleep(300 * (unsigned)draw(0, unit.task->index, unit.first, 0)); /* to end out of order */
        basin_result *result;
        require(basin_result_create(&unit, &result, error) == BASIN_OK, "out of memory");
        for (uint64_t item = unit.first; item < unit.first + unit.count; item++) {
            uint64_t drawn = draw(system->seed, unit.task->index, item, history);
            const basin_cell row[] = {{(int64_t)item}, {(int64_t)drawn}};
            result->totals[0] += drawn;
            result->totals[1]++;
            assert_int_equal(basin_rows_append(&result->records[0], row, 1, error), BASIN_OK);
        }
        BASIN_TRY(feed->deliver(feed, result, error));
    }
    return BASIN_OK;
}

static basin_status summarise(const basin_task *task, const uint64_t *totals, basin_rows *tables,
                              basin_error *error) {
    (void)task;
    const basin_cell row[] = {
        {(int64_t)totals[0]}, {(int64_t)totals[1]}, {(int64_t)tables[0].count}};
    return basin_rows_append(&tables[1], row, 1, error);
}

static uint64_t items_wanted(const basin_task *task, const basin_result *kept) {
    uint64_t goal = (uint64_t)basin_setting_integer(task->system->settings, "toy.goal", 0);
    return kept->totals[0] >= goal ? 0 : kept->unit.count + 1 + (goal - kept->totals[0]) / 5;
}

static const basin_study toy = {.name = "toy",
                                .keys = (const basin_key *const[]){keys, NULL},
                                .subject = BASIN_STUDIES_CODE_ALONE,
                                .tables = (const basin_table_layout *const[]){&draws, &sums},
                                .table_count = 2,
                                .configure = configure,
                                .measure = measure,
                                .work = work,
                                .items_wanted = items_wanted,
                                .summarise = summarise};

/* These two replace the library's registry. */
const basin_study *basin_study_at(size_t index) {
    return index == 0 ? &toy : NULL;
}

const basin_study *basin_study_find(const char *name) {
    return strcmp(name, toy.name) == 0 ? &toy : NULL;
}

typedef struct request {
    int seed, goal, items;
} request;

/* Adds the row of `sums` that one plain loop gives. */
static void add_expected(request job, size_t point, double row[3]) {
    uint64_t sum = 0, weighted = 0, history = 0, item = 0;
    for (; item < (uint64_t)job.items && (item % BLOCK || sum < (uint64_t)job.goal); item++) {
        if (item == STAGE_2 || item == STAGE_3)
            history = sum + weighted;
        uint64_t drawn = draw((uint64_t)job.seed, point, item, history);
        sum += drawn;
        weighted += item < RECORD_LIMIT ? item * drawn : 0;
    }
    row[0] += (double)sum;
    row[1] += (double)item;
    row[2] += fmin((double)item, RECORD_LIMIT);
}

static bool is_complete(const char *path) {
    basin_error error;
    basin_archive *archive;
    assert_ok(basin_archive_open(path, &archive, &error));
    bool complete = archive->complete;
    basin_archive_close(archive);
    return complete;
}

/* Also verifies the archive, and removes it. */
static void expect_pool(const char *path, const request *jobs, size_t count) {
    basin_error error;
    basin_archive *archive;
    assert_ok(basin_archive_open(path, &archive, &error));
    assert_true(archive->complete);
    for (size_t point = 0; point < POINTS; point++) {
        double expected[3] = {0}, found;
        for (size_t i = 0; i < count; i++)
            add_expected(jobs[i], point, expected);
        for (size_t c = 0; c < 3; c++) {
            assert_ok(
                basin_archive_read(archive, "sums", sum_columns[c].name, point, 1, &found, &error));
            assert_near(found, expected[c], 0);
        }
    }
    basin_archive_close(archive);
    basin_verification report;
    assert_ok(basin_verify(path, NULL, widest_isa(), 1000, &report, &error));
    assert_true(report.samples_matched == report.samples && report.samples >= count * 3 * POINTS);
    assert_int_equal(unlink(path), 0);
}

static void add_block(basin_store *store, const basin_task *task, basin_remaining left) {
    basin_error error;
    uint64_t room = BLOCK - left.next % BLOCK, count = left.end - left.next;
    const basin_unit unit = {task, left.next, count < room ? count : room,
                             .earlier = basin_store_earlier(store, task, left.next)};
    assert_true(left.next < left.wanted && left.wanted <= left.end);
    assert_true(left.next >= STAGE_3 || !basin_store_earlier(store, task, STAGE_3));
    basin_result *result;
    assert_ok(basin_unit_run(&unit, widest_isa(), &result, &error));
    assert_ok(basin_store_add(store, result, &error));
    basin_result_free(result);
}

/* Adds a block to each task in every round. If the rounds run out, it ends as after a kill. */
static bool run_rounds(request asked, basin_store_options options, int rounds) {
    basin_error error;
    basin_store *store;
    trial job = trial_open(JOB, asked.seed, asked.goal, asked.items);
    assert_ok(basin_store_open(&options, job.job, job.plan, &store, &error));
    for (; rounds > 0 && !basin_store_complete(store); rounds--) {
        for (const basin_task *task = job.plan->tasks; task < job.plan->tasks + POINTS; task++) {
            basin_remaining left = basin_store_remaining(store, task);
            if (left.next < left.end)
                add_block(store, task, left);
        }
    }
    assert_ok(rounds ? basin_store_join(store, &error) : basin_store_seal(store, &error));
    basin_store_close(store);
    trial_close(&job);
    return rounds > 0;
}

static basin_store_options whole(const char *path) {
    return (basin_store_options){path, .shard_count = 1};
}

static void run(request asked, const char *path) {
    assert_true(run_rounds(asked, whole(path), 1000));
}

static void merge(const char *output, const char *first, const char *second) {
    basin_error error;
    assert_ok(basin_merge(output, (const char *[]){first, second}, second ? 2 : 1, "", &error));
}

static const request usual = {1, 150, 1000};

TEST(a_run_resumed_anywhere_equals_a_plain_loop) {
    for (int rounds = 1; rounds <= 12; rounds += 1 + rounds / 3) {
        while (!run_rounds(usual, whole("out.h5"), rounds))
            assert_false(is_complete("out.h5"));
        expect_pool("out.h5", &usual, 1);
    }
}

TEST(a_tighter_goal_or_a_larger_budget_extends) {
    const request smaller[] = {{1, 20, 1000}, {1, 100, 1000}, {1, 150, 6}, {1, 70, 17}};
    for (size_t i = 0; i < BASIN_COUNT(smaller); i++) {
        run(smaller[i], "out.h5");
        assert_true(is_complete("out.h5"));
        assert_false(run_rounds(usual, whole("out.h5"), 0));
        assert_false(is_complete("out.h5"));
        run(usual, "out.h5");
        expect_pool("out.h5", &usual, 1);
    }
}

TEST(shards_take_whole_points_and_merge_into_the_unsharded_run) {
    assert_true(run_rounds(usual, (basin_store_options){"a.h5", 0, 2}, 1000));
    assert_false(run_rounds(usual, (basin_store_options){"b.h5", 1, 2}, 3));
    assert_true(is_complete("a.h5"));
    merge("early.h5", "a.h5", "b.h5");
    assert_false(is_complete("early.h5"));
    run(usual, "early.h5");
    expect_pool("early.h5", &usual, 1);
    assert_true(run_rounds(usual, (basin_store_options){"b.h5", 1, 2}, 1000));
    merge("out.h5", "a.h5", "b.h5");
    expect_pool("out.h5", &usual, 1);
    assert_false(unlink("a.h5") || unlink("b.h5"));
}

TEST(a_merge_sees_that_work_which_was_only_sealed_is_finished) {
    basin_error error;
    const request quick = {1, 1, 1000};
    assert_false(run_rounds(quick, whole("a.h5"), 1));
    merge("copy.h5", "a.h5", NULL);
    assert_true(is_complete("copy.h5"));
    assert_ok(basin_verify("a.h5", NULL, widest_isa(), 0, &(basin_verification){0}, &error));
    run(quick, "a.h5");
    assert_false(unlink("a.h5") || unlink("copy.h5"));
}

TEST(pooled_seeds_add_up_and_the_pools_own_seed_extends) {
    request jobs[] = {usual, {2, 120, 1000}};
    run(jobs[0], "a.h5");
    run(jobs[1], "b.h5");
    merge("out.h5", "a.h5", "b.h5");
    merge("again.h5", "out.h5", NULL);
    expect_pool("again.h5", jobs, 2);
    jobs[0].goal = 300;
    run(jobs[0], "out.h5");
    expect_pool("out.h5", jobs, 2);
    assert_false(unlink("a.h5") || unlink("b.h5"));
}

static void write_job(request asked) {
    FILE *file = fopen("job.yaml", "w");
    require(file && fprintf(file, JOB, asked.seed, asked.goal, asked.items) > 0 && !fclose(file),
            "cannot write the job");
}

static basin_status run_job(unsigned threads) {
    basin_error error;
    const basin_run_options options = {sizeof options, "job.yaml", "out.h5", .threads = threads};
    basin_status status = basin_run(&options, &error);
    if (status != BASIN_OK)
        fprintf(stderr, "%s\n", error.message);
    return status;
}

TEST(any_number_of_threads_ends_where_a_plain_loop_does) {
    const request jobs[] = {usual, {2, 3000, 1000}, {3, 3000, 202}};
    for (size_t i = 0; i < BASIN_COUNT(jobs); i++) {
        write_job(jobs[i]);
        for (unsigned threads = 1; threads <= 16; threads *= 4) {
            if (threads == 4) /* this one resumes, in the middle of a stage */
                assert_false(run_rounds(jobs[i], whole("out.h5"), 3));
            assert_int_equal(run_job(threads), BASIN_OK);
            expect_pool("out.h5", &jobs[i], 1);
        }
    }
    assert_int_equal(unlink("job.yaml"), 0);
}

/* The ranks are this program, with an argument. Open MPI's own leaks are not ours to report. */
static void run_on_three_ranks(void) {
    char self[PATH_MAX] = "";
    assert_true(readlink("/proc/self/exe", self, sizeof self - 1) > 0);
    char *command[] = {"mpirun",
                       "--allow-run-as-root",
                       "--oversubscribe",
                       "--bind-to",
                       "none",
                       "--mca",
                       "btl",
                       "self,vader",
                       "--mca",
                       "oob_tcp_if_include",
                       "lo",
                       "-x",
                       "ASAN_OPTIONS=detect_leaks=0",
                       "-np",
                       "3",
                       self,
                       "rank",
                       NULL};
    pid_t child;
    int status;
    assert_int_equal(posix_spawnp(&child, command[0], NULL, NULL, command, environ), 0);
    assert_true(waitpid(child, &status, 0) == child && status == 0);
}

TEST(other_ranks_get_the_earlier_stages_also_after_a_resume) {
    const request job = {4, 3000, 1000};
    write_job(job);
    for (int rounds = 0; rounds <= 6; rounds += 6) {
        assert_false(run_rounds(job, whole("out.h5"), rounds));
        run_on_three_ranks();
        expect_pool("out.h5", &job, 1);
    }
    assert_int_equal(unlink("job.yaml"), 0);
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "rank") == 0)
        return (int)run_job(2);
    char folder[] = "/tmp/basin-stages-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_resumed_anywhere_equals_a_plain_loop),
        cmocka_unit_test(a_tighter_goal_or_a_larger_budget_extends),
        cmocka_unit_test(shards_take_whole_points_and_merge_into_the_unsharded_run),
        cmocka_unit_test(a_merge_sees_that_work_which_was_only_sealed_is_finished),
        cmocka_unit_test(pooled_seeds_add_up_and_the_pools_own_seed_extends),
        cmocka_unit_test(any_number_of_threads_ends_where_a_plain_loop_does),
        cmocka_unit_test(other_ranks_get_the_earlier_stages_also_after_a_resume),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    return rmdir(folder) != 0 || failures;
}
