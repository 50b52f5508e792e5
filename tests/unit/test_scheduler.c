/* The scheduler on a make-believe cluster, in make-believe time. */
#include "base/memory.h"
#include "cluster/cost.h"
#include "cluster/scheduler.h"
#include "support/testing.h"

#define MAX_TASKS 12
#define MAX_HELD 32
#define TICK_FRACTION 0.05 /* of a unit's intended time */

typedef struct scenario {
    size_t threads, systems, tasks;
    uint64_t items, block, resume_at, error_limit;
    uint64_t gap_first, gap_end; /* items that the store holds already */
    uint64_t error_period;       /* an item fails once in so many, on average */
    double item_seconds, unit_seconds;
    double first_item_delay; /* of task 0 */
    double guess_factor;     /* by which operations_per_item is too high */
    uint64_t window_bytes, seed;
    uint64_t stage_items, study_end; /* four stages of this length, and one that the study ends */
} scenario;

typedef struct fake_thread {
    basin_message held[MAX_HELD]; /* grants; it works on the first */
    size_t held_count;
    uint64_t serial;
    basin_want asked;
    double started, busy_until;
    const basin_system *system;
} fake_thread;

typedef struct cluster {
    scenario given;
    basin_system systems[MAX_TASKS];
    basin_task tasks[MAX_TASKS];
    basin_remaining store[MAX_TASKS];
    fake_thread *threads;
    basin_scheduler *scheduler;
    double now;
    /* Observations. */
    uint64_t units, items_run, system_changes, cancelled;
    uint64_t returned[MAX_TASKS], most_waiting; /* items back but not kept */
} cluster;

static const basin_study study = {.name = "make-believe"};

/* The make-believe store answers in its place. */
static uint64_t items_wanted(const basin_task *task, const basin_result *kept) {
    (void)kept;
    return task->items;
}

static const basin_study study_with_stages = {.items_wanted = items_wanted};

static uint64_t mix(uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}

/* One item of every `error_period` fails, at a random place among them. */
static uint64_t errors_below(const scenario *given, size_t task, uint64_t item) {
    if (!given->error_period)
        return 0;
    uint64_t whole = item / given->error_period;
    uint64_t place = mix(given->seed + mix(whole * MAX_TASKS + task)) % given->error_period;
    return whole + (place < item % given->error_period);
}

static uint64_t expected_end(const scenario *given, size_t task) {
    if (given->study_end)
        return given->study_end;
    uint64_t end = given->resume_at;
    while (end < given->items && errors_below(given, task, end) < given->error_limit)
        end += given->block - end % given->block;
    return given->error_limit && end < given->items ? end : given->items;
}

static basin_remaining remaining(void *context, const basin_task *task) {
    cluster *world = context;
    basin_remaining *stored = &world->store[task->index];
    if (stored->next == world->given.gap_first && world->given.gap_end)
        stored->next = world->given.gap_end;
    stored->end = stored->next < world->given.gap_first ? world->given.gap_first : task->items;
    if (world->given.study_end) {
        /* An estimate that is too low by half of what remains. */
        stored->wanted = (stored->next + world->given.study_end + 1) / 2;
        stored->end = stored->next < world->given.study_end ? task->items : stored->next;
    }
    return *stored;
}

static const basin_result *earlier(void *context, const basin_task *task, uint64_t item) {
    const cluster *world = context;
    assert_true(world->store[task->index].next >= basin_stage_start(task, item));
    return NULL;
}

static basin_status keep(void *context, const basin_result *result, basin_error *error) {
    (void)error;
    cluster *world = context;
    basin_remaining *stored = &world->store[result->unit.task->index];
    assert_int_equal(result->unit.first, stored->next);
    stored->next += result->unit.count;
    stored->errors += result->totals[0];
    assert_true(stored->next <= stored->end);
    return BASIN_OK;
}

static double duration(const cluster *world, const basin_unit *unit) {
    double luck = (double)(mix(world->given.seed + mix(unit->first) + unit->task->index) % 1000);
    bool delayed = unit->task->index == 0 && unit->first == 0;
    return (double)unit->count * world->given.item_seconds * (0.5 + luck / 999) +
           (delayed ? world->given.first_item_delay : 0);
}

static void start_first(cluster *world, fake_thread *thread, double time) {
    if (!thread->held_count)
        return;
    const basin_unit *unit = &thread->held[0].unit;
    world->system_changes += thread->system != unit->task->system;
    thread->system = unit->task->system;
    thread->started = time;
    thread->busy_until = time + duration(world, unit);
}

static void drop(cluster *world, fake_thread *thread, size_t index, double time) {
    thread->held_count--;
    memmove(thread->held + index, thread->held + index + 1,
            (thread->held_count - index) * sizeof *thread->held);
    if (index == 0)
        start_first(world, thread, time);
}

static void check_unit(const cluster *world, const fake_thread *thread, const basin_unit *unit) {
    const basin_task *task = unit->task;
    uint64_t end = unit->first + unit->count;
    assert_true(unit->count > 0 && end <= task->items);
    assert_true(end % task->block == 0 || end == task->items);
    assert_true(unit->first % task->block == 0 || unit->count < task->block);
    assert_true(!world->given.study_end || unit->count == task->block);
    assert_true(unit->errors_before <= errors_below(&world->given, task->index, unit->first));
    assert_true(!thread->held_count || thread->held[0].unit.task->system == task->system);
}

static void send(void *context, const basin_message *message) {
    cluster *world = context;
    fake_thread *thread = &world->threads[message->thread];
    if (message->kind == BASIN_MESSAGE_GRANT) {
        check_unit(world, thread, &message->unit);
        require(thread->held_count < MAX_HELD, "a thread is swamped");
        thread->held[thread->held_count++] = *message;
        thread->serial = message->serial;
        thread->asked = BASIN_WANTS_NOTHING;
        if (thread->held_count == 1)
            start_first(world, thread, world->now);
    } else if (message->kind == BASIN_MESSAGE_CANCEL && world->cancelled++ % 3) {
        /* One cancellation in three comes too late, and the result is sent all the same. */
        for (size_t i = 0; i < thread->held_count; i++)
            if (thread->held[i].serial == message->serial)
                drop(world, thread, i, world->now);
    }
}

static void finish_first(cluster *world, fake_thread *thread) {
    basin_error error;
    basin_message message = thread->held[0];
    const basin_unit *unit = &message.unit;
    size_t task = unit->task->index;
    message.kind = BASIN_MESSAGE_RESULT;
    message.seconds = thread->busy_until - thread->started;
    assert_ok(basin_result_create(unit, &message.result, &error));
    message.result->totals[0] = errors_below(&world->given, task, unit->first + unit->count) -
                                errors_below(&world->given, task, unit->first);
    world->units++;
    world->items_run += unit->count;
    world->returned[task] += unit->count;
    drop(world, thread, 0, thread->busy_until);
    assert_ok(basin_scheduler_receive(world->scheduler, &message, &error));
    basin_message_release(&message);
    if (world->returned[task] > world->store[task].next + world->most_waiting)
        world->most_waiting = world->returned[task] - world->store[task].next;
}

static void tick(cluster *world) {
    basin_error error;
    for (uint32_t i = 0; i < world->given.threads; i++) {
        fake_thread *thread = &world->threads[i];
        while (thread->held_count && thread->busy_until <= world->now)
            finish_first(world, thread);
        basin_want want = thread->held_count ? BASIN_WANTS_AHEAD : BASIN_WANTS_ANY;
        if (thread->held_count > 1 || want <= thread->asked)
            continue;
        thread->asked = want;
        basin_message ask = {BASIN_MESSAGE_ASK, i, thread->serial, want};
        assert_ok(basin_scheduler_receive(world->scheduler, &ask, &error));
    }
    assert_ok(basin_scheduler_dispatch(world->scheduler, &error));
}

static void lay_out_tasks(cluster *world) {
    const scenario *given = &world->given;
    double lanes = (double)basin_lane_count(BASIN_ISA_PORTABLE, BASIN_SINGLE);
    for (size_t i = 0; i < given->tasks; i++) {
        world->systems[i].study = given->study_end ? &study_with_stages : &study;
        world->tasks[i] = (basin_task){
            .system = &world->systems[i * given->systems / given->tasks],
            .index = i,
            .items = given->items,
            .block = given->block,
            .total_count = 1,
            .operations_per_item = given->item_seconds * 1e9 * lanes * given->guess_factor,
        };
        for (size_t stage = 1; given->stage_items && stage <= 4; stage++)
            world->tasks[i].stage_starts[world->tasks[i].stage_start_count++] =
                stage * given->stage_items;
        world->store[i] = (basin_remaining){.next = given->resume_at,
                                            .errors = errors_below(given, i, given->resume_at),
                                            .error_limit = given->error_limit};
    }
}

/* Runs to the end, checks what was kept, and returns the observations. */
static cluster simulate(scenario given) {
    given.systems += !given.systems;
    given.tasks += !given.tasks;
    given.guess_factor += !given.guess_factor;
    if (!given.unit_seconds)
        given.unit_seconds = basin_cost_unit_seconds(given.threads);
    cluster world = {given, .threads = basin_allocate(given.threads, sizeof *world.threads)};
    require(world.threads, "out of memory");
    lay_out_tasks(&world);
    basin_plan plan = {&study, world.systems, given.systems, world.tasks, given.tasks};
    basin_scheduler_options options = {
        .plan = &plan,
        .threads = given.threads,
        .unit_seconds = given.unit_seconds,
        .lag_seconds = 10 * given.unit_seconds,
        .window_bytes = given.window_bytes ? given.window_bytes : UINT64_MAX,
        .remaining = remaining,
        .earlier = earlier,
        .keep = keep,
        .send = send,
        .context = &world,
    };
    basin_error error;
    assert_ok(basin_scheduler_create(&options, &world.scheduler, &error));
    for (int ticks = 0; !basin_scheduler_finished(world.scheduler); ticks++) {
        require(ticks < 1000000, "the scheduler is stuck");
        world.now = ticks * TICK_FRACTION * given.unit_seconds;
        tick(&world);
    }
    for (size_t i = 0; i < given.tasks; i++)
        assert_int_equal(world.store[i].next, expected_end(&given, i));
    basin_progress progress = {0};
    basin_scheduler_survey(world.scheduler, &progress);
    assert_int_equal(progress.points_done, given.tasks);
    assert_near(progress.fraction_done, 1, 0);
    basin_scheduler_destroy(world.scheduler);
    free(world.threads);
    return world;
}

static double efficiency(const cluster *world) {
    double items = 0;
    for (size_t i = 0; i < world->given.tasks; i++)
        items += (double)world->store[i].next;
    return items * world->given.item_seconds / (double)world->given.threads / world->now;
}

TEST(keeps_the_shortest_prefix_of_blocks_whatever_the_units) {
    uint64_t redone = 0, cancelled = 0;
    for (uint64_t seed = 1; seed <= 400; seed++) {
        uint64_t draw[10];
        for (size_t i = 0; i < BASIN_COUNT(draw); i++)
            draw[i] = mix(seed * 16 + i);
        scenario given = {
            .threads = 1 + draw[0] % 9,
            .tasks = 1 + draw[1] % 6,
            .systems = 1 + draw[2] % (1 + draw[1] % 6),
            .items = 1 + draw[3] % 5000,
            .block = 1 + draw[4] % 40,
            .resume_at = seed % 3 ? 0 : draw[5] % (1 + draw[3] % 5000),
            .error_limit = draw[6] % 12,
            .error_period = 1 + draw[7] % 500,
            .item_seconds = 1e-3 / (double)(1 + draw[8] % 100),
            .guess_factor = seed % 2 ? 400 : 0.01,
            .window_bytes = seed % 5 ? 0 : 1,
            .seed = draw[9],
        };
        cluster world = simulate(given);
        cancelled += world.cancelled;
        redone += world.returned[0] > world.store[0].next;
    }
    assert_true(redone > 50 && cancelled > 50);
}

TEST(fills_the_gaps_around_what_is_stored) {
    cluster world = simulate((scenario){.threads = 3,
                                        .items = 1000,
                                        .block = 10,
                                        .gap_first = 300,
                                        .gap_end = 700,
                                        .item_seconds = 1e-3});
    assert_int_equal(world.items_run, 600);
}

TEST(short_frames_do_not_flood_the_master_of_ten_thousand_threads) {
    cluster world = simulate((scenario){.threads = 10000,
                                        .tasks = 4,
                                        .items = 500000000000,
                                        .block = 1024,
                                        .item_seconds = 1e-6,
                                        .guess_factor = 400});
    assert_true((double)world.units / world.now < 3000);
    assert_true(efficiency(&world) > 0.95);
}

TEST(long_frames_leave_no_thread_idle) {
    for (uint64_t limit = 0; limit <= 30; limit += 30) {
        cluster world = simulate((scenario){.threads = 64,
                                            .items = 64,
                                            .block = 1,
                                            .item_seconds = 20,
                                            .error_limit = limit,
                                            .error_period = 1000});
        assert_true(world.now <= 1.51 * 20); /* the longest that one item takes */
    }
}

TEST(little_is_wasted_at_an_error_limit) {
    cluster world = simulate((scenario){.threads = 16,
                                        .tasks = 6,
                                        .items = 1000000000000,
                                        .block = 64,
                                        .error_limit = 100,
                                        .error_period = 10000,
                                        .item_seconds = 2e-5,
                                        .guess_factor = 100});
    assert_true(efficiency(&world) > 0.9);
}

TEST(threads_spread_over_systems_and_stay) {
    cluster world = simulate((scenario){.threads = 12,
                                        .systems = 12,
                                        .tasks = 12,
                                        .items = 10000,
                                        .block = 16,
                                        .item_seconds = 1e-3});
    assert_true(world.system_changes < 4 * 12); /* against 144 if all went through each */
    assert_true(efficiency(&world) > 0.9);
}

TEST(work_turns_away_from_a_task_with_a_slow_unit) {
    cluster world = simulate((scenario){.threads = 4,
                                        .tasks = 2,
                                        .items = 100000,
                                        .block = 10,
                                        .item_seconds = 1e-3,
                                        .first_item_delay = 20});
    assert_true(world.most_waiting < 6000); /* patience is 4000 items; turns would give 30000 */
    assert_true(efficiency(&world) > 0.85);
}

TEST(the_window_bounds_what_waits_behind_a_slow_unit) {
    scenario given = {
        .threads = 4, .items = 100000, .block = 10, .item_seconds = 1e-3, .first_item_delay = 20};
    assert_true(simulate(given).most_waiting > 50000); /* idling would be the greater loss */
    given.window_bytes = 20 * sizeof(basin_result);
    assert_true(simulate(given).most_waiting < 3000);
}

TEST(other_tasks_keep_threads_busy_while_one_waits_at_the_end_of_a_stage) {
    scenario given = {.threads = 16,
                      .items = 1000000,
                      .block = 2,
                      .item_seconds = 0.1,
                      .stage_items = 8,
                      .study_end = 40};
    cluster alone = simulate(given);
    assert_true(efficiency(&alone) < 0.25); /* a stage has work for four threads */
    given.tasks = MAX_TASKS;
    for (given.systems = 1; given.systems <= MAX_TASKS; given.systems *= MAX_TASKS) {
        cluster world = simulate(given);
        assert_true(efficiency(&world) > 0.8);
    }
}

TEST(work_beyond_what_a_study_expects_to_need_is_bounded) {
    scenario given = {.threads = 8,
                      .items = 1000000,
                      .block = 2,
                      .item_seconds = 0.01,
                      .first_item_delay = 100,
                      .study_end = 400};
    assert_true(simulate(given).items_run <= given.study_end + 2 * given.threads * given.block);
    given.threads = 1;
    assert_int_equal(simulate(given).items_run, given.study_end);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keeps_the_shortest_prefix_of_blocks_whatever_the_units),
        cmocka_unit_test(fills_the_gaps_around_what_is_stored),
        cmocka_unit_test(short_frames_do_not_flood_the_master_of_ten_thousand_threads),
        cmocka_unit_test(long_frames_leave_no_thread_idle),
        cmocka_unit_test(little_is_wasted_at_an_error_limit),
        cmocka_unit_test(threads_spread_over_systems_and_stay),
        cmocka_unit_test(work_turns_away_from_a_task_with_a_slow_unit),
        cmocka_unit_test(the_window_bounds_what_waits_behind_a_slow_unit),
        cmocka_unit_test(other_tasks_keep_threads_busy_while_one_waits_at_the_end_of_a_stage),
        cmocka_unit_test(work_beyond_what_a_study_expects_to_need_is_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
