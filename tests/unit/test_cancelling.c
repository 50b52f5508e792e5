/* Every study asks its feed often whether to stop, and then stops. Polls are counted, not timed. */
#include "studies/design/simplex.h"
#include "support/trial.h"

#define TURBO "code: {type: lte, k: 40}\n"
#define IRA "code: {type: ira, a: 4, lambda: {3: 0.5, 8: 0.5}}\n"

typedef struct counting_feed {
    basin_feed feed;
    basin_unit unit;
    bool is_taken, is_delivered;
    uint64_t polls, stop_at;
} counting_feed;

static bool take(basin_feed *feed, bool idle, basin_unit *unit) {
    (void)idle;
    counting_feed *counting = (counting_feed *)feed;
    *unit = counting->unit;
    bool is_new = !counting->is_taken;
    counting->is_taken = true;
    return is_new;
}

static basin_status deliver(basin_feed *feed, basin_result *result, basin_error *error) {
    (void)error;
    ((counting_feed *)feed)->is_delivered = true;
    basin_result_free(result);
    return BASIN_OK;
}

static bool cancelled(basin_feed *feed, const basin_unit *unit) {
    counting_feed *counting = (counting_feed *)feed;
    counting->polls += !unit;
    return counting->polls >= counting->stop_at;
}

/*
 * The job's last task must poll at least `least` times before it ends. Stopped at that poll or at
 * an earlier one, it must do no further work, and deliver nothing.
 */
static void assert_polls(uint64_t least, const char *job) {
    trial run = trial_open("%s", job);
    const basin_task *task = &run.plan->tasks[run.plan->task_count - 1];
    for (uint64_t stop_at = least; stop_at > 0; stop_at /= 5) {
        basin_error error;
        counting_feed counting = {
            {take, deliver, cancelled}, {.task = task, .count = task->items}, .stop_at = stop_at};
        basin_status status =
            run.plan->study->work(task->system, widest_isa(), &counting.feed, &error);
        require(status == BASIN_STOPPED, "%s\nended after %d polls", job, (int)counting.polls);
        assert_false(counting.is_delivered);
        assert_in_range(counting.polls, stop_at, stop_at + 2);
    }
    trial_close(&run);
}

TEST(bound_polls_within_the_search_from_one_bit) {
    assert_polls(100, "study: bound\n" TURBO "channel: {ebn0_db: 2}\n"
                      "bound: {max_input_weight: 8, max_distance: 24}");
}

TEST(density_polls_within_one_iteration) {
    assert_polls(8, "study: density\n" IRA "channel: {sigma: 0.7}\n"
                    "decoder: {schedule: turbo, max_iterations: 1}");
    assert_polls(5, "study: density\nchannel: {sigma: 0.7}\ndecoder: {max_iterations: 1}\n"
                    "code: {type: ldpc, lambda: {3: 1}, rho: {5: 0.2, 6: 0.2, 7: 0.3, 8: 0.3}}");
    assert_polls(100, "study: density\n" IRA "density: {method: [1]}");
    assert_polls(12, "study: density\ncode: {type: ldpc, protograph: [[3, 3]]}\n"
                     "channel: {sigma: 0.9}\ndecoder: {max_iterations: 1}");
}

/* No fraction may exceed 1 / 400, so the 400 of highest gain get just that, a pivot for each. */
static basin_status solve_long_program(void *unused, const basin_unit_work *unit_work,
                                       basin_error *error) {
    (void)unused;
    enum {
        SIZE = 600,
        CHOSEN = 400
    };
    static double gains[SIZE], limits[SIZE], matrix[SIZE * SIZE], fractions[SIZE];
    for (size_t i = 0; i < SIZE; i++) {
        gains[i] = 1 / (1 + (double)i);
        limits[i] = 1;
        for (size_t j = 0; j < SIZE; j++)
            matrix[i * SIZE + j] = (i == j) - 1.0 / CHOSEN;
    }
    bool is_feasible;
    BASIN_TRY(basin_best_mixture(&(basin_mixture_problem){SIZE, SIZE, gains, limits, matrix},
                                 unit_work, fractions, &is_feasible, error));
    for (size_t i = 0; i < SIZE; i++)
        assert_near(fractions[i], i < CHOSEN ? 1.0 / CHOSEN : 0, 1e-9);
    return BASIN_OK;
}

TEST(design_polls_within_the_simplex_method) {
    const char *job = "study: design\ncode: {type: ira, a: 8}\nchannel: {type: bec, p: 0.45}";
    assert_polls(200, job);
    basin_error error;
    trial run = trial_open("%s", job);
    counting_feed whole = {
        {take, deliver, cancelled}, {.task = run.plan->tasks, .count = 1}, .stop_at = UINT64_MAX};
    counting_feed stopped = whole;
    stopped.stop_at = 2;
    assert_ok(basin_run_units(&whole.feed, solve_long_program, NULL, &error));
    assert_true(whole.polls > 3);
    assert_int_equal(basin_run_units(&stopped.feed, solve_long_program, NULL, &error),
                     BASIN_STOPPED);
    trial_close(&run);
}

TEST(exit_polls_between_passes) {
    assert_polls(100, "study: exit\n" IRA "channel: {sigma: 0.7}\ndecoder: {max_iterations: 2}\n"
                      "exit: {threshold: false}");
    assert_polls(100, "study: exit\n" TURBO);
}

TEST(orbits_poll_between_tangents) {
    assert_polls(64, "study: orbits\n" TURBO "channel: {ebn0_db: 0}\n"
                     "orbits: {transient: 0, iterations: 1, exponents: 32}");
    assert_polls(500, "study: orbits\n" TURBO "channel: {ebn0_db: [-3, 0]}");
}

TEST(frames_and_lifetime_poll_at_every_iteration) {
    assert_polls(50, TURBO "channel: {ebn0_db: -9}\ndecoder: {max_iterations: 50, stop: none}\n"
                           "frames: {count: 1}");
    assert_polls(50, "study: lifetime\n" TURBO "channel: {ebn0_db: -9}\n"
                     "decoder: {max_iterations: 50}\nlifetime: {samples: 1}");
}

TEST(trapping_polls_within_the_search_from_one_root) {
    trial run = trial_open("study: trapping\ncode: {type: ldpc, n: 96, dv: 3, dc: 6}\n"
                           "trapping: {max_a: 40, max_b: 40, max_listed: 1}");
    counting_feed counting = {
        {take, deliver, cancelled}, {.task = run.plan->tasks, .count = 1}, .stop_at = 20};
    basin_error error;
    assert_int_equal(run.plan->study->work(run.plan->systems, widest_isa(), &counting.feed, &error),
                     BASIN_STOPPED);
    trial_close(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bound_polls_within_the_search_from_one_bit),
        cmocka_unit_test(density_polls_within_one_iteration),
        cmocka_unit_test(design_polls_within_the_simplex_method),
        cmocka_unit_test(exit_polls_between_passes),
        cmocka_unit_test(orbits_poll_between_tangents),
        cmocka_unit_test(frames_and_lifetime_poll_at_every_iteration),
        cmocka_unit_test(trapping_polls_within_the_search_from_one_root),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
