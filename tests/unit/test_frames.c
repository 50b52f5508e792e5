/* The frames study: its tables against its own trajectories, replays and separate runs. */
#include <stdio.h>

#include "studies/frames/frames.h"
#include "studies/replay.h"
#include "support/trial.h"

#define TURBO "code: {type: turbo, k: 100, feedback: 13, forward: 15}"

static trial run_job(const char *channel, const char *decoder, const char *frames) {
    trial run = trial_open("{" TURBO ", channel: {%s}, decoder: {%s}, frames: {%s}}", channel,
                           decoder, frames);
    trial_run(&run, 0, widest_isa());
    return run;
}

static void assert_same_rows(const basin_rows *a, size_t first_a, const basin_rows *b,
                             size_t first_b, size_t count) {
    assert_true(count > 0 && first_a + count <= a->count && first_b + count <= b->count);
    assert_memory_equal(basin_rows_at(a, first_a), basin_rows_at(b, first_b),
                        count * a->layout->column_count * sizeof(basin_cell));
}

TEST(summaries_follow_from_the_trajectories) {
    enum {
        FRAMES = 300,
        MOST = 30
    };
    trial run = run_job("ebn0_db: 0.5", "max_iterations: 30, stop: {zed: 0.02}",
                        "count: 300, capture: all");
    double errors_at[MOST + 1] = {0}, failures_at[MOST + 1] = {0}, bins[5] = {0};
    size_t row = 0;
    for (size_t frame = 0; frame < FRAMES; frame++) {
        size_t iterations = (size_t)trial_number(&run, "frames", frame, "iterations"),
               converged = 0;
        double errors = 0;
        for (size_t iteration = 1; iteration <= MOST; iteration++) {
            if (iteration <= iterations) {
                assert_int_equal(trial_number(&run, "trajectories", row, "frame"), frame);
                errors = trial_number(&run, "trajectories", row++, "bit_errors");
            }
            converged = converged || errors > 0 ? converged : iteration;
            errors_at[iteration] += errors;
            failures_at[iteration] += errors > 0;
        }
        bins[converged ? (converged > 5) + (converged > 10) + (converged > 20) : 4]++;
        assert_int_equal(strcmp(trial_text(&run, "frames", frame, "outcome"), "correct") != 0,
                         errors > 0);
    }
    for (size_t i = 1; i <= MOST; i++) {
        assert_near(trial_number(&run, "iterations", i - 1, "ber"), errors_at[i] / (FRAMES * 100),
                    1e-15);
        assert_near(trial_number(&run, "iterations", i - 1, "fer"), failures_at[i] / FRAMES, 1e-15);
    }
    for (size_t bin = 0; bin < 5; bin++) {
        assert_true(trial_number(&run, "convergence", bin, "up_to") ==
                    ((double[]){5, 10, 20, 30, INFINITY})[bin]);
        assert_int_equal(trial_number(&run, "convergence", bin, "frames"), bins[bin]);
    }
    assert_true(failures_at[MOST] > 20);
    assert_int_equal(trial_number(&run, "rates", 0, "frame_errors"), failures_at[MOST]);
    assert_near(trial_number(&run, "rates", 0, "mean_iterations"), (double)row / FRAMES, 1e-12);
    trial_close(&run);
}

/* Few frames fail here, so most of them are decoded a second time to be captured. */
TEST(captured_failures_equal_their_replays_and_a_full_capture) {
    const char *const decoder = "max_iterations: 3";
    trial all = run_job("ebn0_db: 2.6", decoder, "count: 2500, capture: all, max_captured: 9");
    trial some = run_job("ebn0_db: 2.6", decoder, "count: 2500, max_captured: 9");
    trial none = run_job("ebn0_db: 2.6", decoder, "count: 2500, capture: none");
    size_t total_bytes = all.plan->tasks[0].total_count * sizeof(uint64_t), captured = 0;
    assert_memory_equal(all.result->totals, some.result->totals, total_bytes);
    assert_memory_equal(all.result->totals, none.result->totals, total_bytes);
    assert_true(all.result->totals[0] > 9);
    assert_int_equal(trial_table(&some, "frames")->count, 9);
    assert_int_equal(trial_table(&none, "frames")->count, 0);
    for (size_t frame = 0; captured < 9; frame++) {
        if (trial_number(&all, "frames", frame, "bit_errors") == 0)
            continue;
        basin_error error;
        basin_rows replayed;
        assert_ok(basin_replay(&all.plan->tasks[0], frame, BASIN_REPLAY_TRAJECTORIES,
                               BASIN_ISA_PORTABLE, &replayed, &error));
        assert_same_rows(&replayed, 0, trial_table(&all, "trajectories"), 3 * frame, 3);
        assert_same_rows(&replayed, 0, trial_table(&some, "trajectories"), 3 * captured, 3);
        assert_same_rows(trial_table(&all, "frames"), frame, trial_table(&some, "frames"),
                         captured++, 1);
        basin_rows_free(&replayed);
    }
    assert_same_rows(trial_table(&all, "patterns"), 0, trial_table(&some, "patterns"), 0, 9);
    trial_close(&all);
    trial_close(&some);
    trial_close(&none);
}

TEST(compared_rules_equal_separate_runs) {
    const char *const rules[] = {
        "none",       "genie",    "oracle", "{zed: 0.06}", "{zed: 0.06, sedd: 2}",
        "{mean: 10}", "{min: 5}", "sum",    "{comb: 5}",   "{scr: 0.005}"};
    char text[400] = "count: 150, compare_rules: [";
    for (size_t i = 0; i < BASIN_COUNT(rules); i++)
        snprintf(text + strlen(text), sizeof text - strlen(text), "%s%c", rules[i],
                 i + 1 < BASIN_COUNT(rules) ? ',' : ']');
    trial together = run_job("ebn0_db: 0.5", "max_iterations: 10, stop: genie", text);
    for (size_t i = 0; i < BASIN_COUNT(rules); i++) {
        snprintf(text, sizeof text, "max_iterations: 10, stop: %s", rules[i]);
        trial alone = run_job("ebn0_db: 0.5", text, "count: 150");
        const basin_rows *rates = trial_table(&alone, "rates");
        assert_memory_equal(basin_rows_at(trial_table(&together, "stopping"), i) + 1, rates->cells,
                            rates->layout->column_count * sizeof(basin_cell));
        assert_true((trial_number(&alone, "rates", 0, "mean_iterations") < 10) == (i > 0));
        trial_close(&alone);
    }
    assert_string_equal(trial_text(&together, "stopping", 4, "rule"), "zed 0.06 + sedd 2");
    double lost = trial_number(&together, "stopping", 1, "fer");
    assert_near(trial_number(&together, "stopping", 2, "mean_iterations"),
                trial_number(&together, "rates", 0, "mean_iterations") - 10 * lost, 1e-12);
    trial_close(&together);
}

static size_t count_outcome(const trial *run, const char *outcome) {
    size_t count = 0;
    for (size_t row = 0; row < trial_table(run, "frames")->count; row++)
        count += strcmp(trial_text(run, "frames", row, "outcome"), outcome) == 0;
    return count;
}

TEST(outcomes_tell_the_regimes_apart) {
    trial quiet = run_job("ebn0_db: -10", "max_iterations: 30", "count: 32");
    assert_int_equal(count_outcome(&quiet, "indecisive"), 32);
    trial chaotic = run_job("ebn0_db: -2", "max_iterations: 30, llr_scale: 3", "count: 32");
    assert_true(count_outcome(&chaotic, "wandering") >= 24);
    trial floor =
        trial_open("{code: {type: turbo, k: 40, feedback: 7, forward: 5}, channel: {ebn0_db: 3.5}, "
                   "decoder: {max_iterations: 30, stop: genie}, frames: {count: 10000}}");
    trial_run(&floor, 0, widest_isa());
    assert_true(count_outcome(&floor, "wrong") > 0);
    trial_close(&quiet);
    trial_close(&chaotic);
    trial_close(&floor);
}

/* The (8,4) x (8,4) code has only weights that 4 divides, from 16 up. */
TEST(failures_are_grouped_by_weight) {
    trial run = trial_open(
        "{code: {type: product, rows: [8, 4]}, channel: {ebn0_db: 1}, frames: {count: 1000}}");
    trial_run(&run, 0, widest_isa());
    double grouped = 0;
    for (size_t row = 0; row < trial_table(&run, "failures")->count; row++) {
        double weight = trial_number(&run, "failures", row, "codeword_weight");
        assert_true(weight >= 16 && fmod(weight, 4) == 0);
        assert_true(trial_number(&run, "failures", row, "frames") <=
                    trial_number(&run, "failures", 0, "frames"));
        grouped += trial_number(&run, "failures", row, "frames");
    }
    assert_int_equal(trial_number(&run, "failures", 0, "codeword_weight"), 16);
    assert_int_equal(grouped, trial_number(&run, "rates", 0, "frame_errors"));
    assert_in_range(trial_number(&run, "rates", 0, "undetected"), 1, count_outcome(&run, "wrong"));
    trial_close(&run);
}

TEST(frame_numbers_have_64_bits) {
    trial run = run_job("ebn0_db: -5", "max_iterations: 1", "count: 1");
    basin_error error;
    basin_result *late;
    basin_unit unit = {.task = &run.plan->tasks[0], .first = (uint64_t)1 << 40, .count = 1};
    assert_ok(basin_unit_run(&unit, widest_isa(), &late, &error));
    const basin_cell *row = late->records[BASIN_FRAMES_FRAMES].cells;
    assert_int_equal(row[0].integer, unit.first);
    assert_true(row[3].real != trial_number(&run, "frames", 0, "entropy"));
    basin_result_free(late);
    trial_close(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(summaries_follow_from_the_trajectories),
        cmocka_unit_test(captured_failures_equal_their_replays_and_a_full_capture),
        cmocka_unit_test(compared_rules_equal_separate_runs),
        cmocka_unit_test(outcomes_tell_the_regimes_apart),
        cmocka_unit_test(failures_are_grouped_by_weight),
        cmocka_unit_test(frame_numbers_have_64_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
