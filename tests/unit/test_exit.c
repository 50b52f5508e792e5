/* The exit study against closed forms, known curves and the frames study. */
#include "base/random.h"
#include "studies/exit/tunnel.h"
#include "support/trial.h"

#define BERROU "type: turbo, k: 4096, encoders: [{feedback: 37, forward: 21}]"
#define SMALL "type: turbo, k: 100, encoders: [{feedback: 7, forward: 5}]"

static trial run_exit(const char *code, const char *channel, const char *more, size_t task) {
    trial job = trial_open("{study: exit, code: {%s}, channel: {%s}, %s}", code, channel, more);
    trial_run(&job, task, widest_isa());
    return job;
}

TEST(tallies_give_the_information_of_llrs_at_any_scale) {
    enum {
        COUNT = 200000
    };
    static double llrs[COUNT];
    static basin_slice bits[COUNT];
    static const double scales[] = {1, 0.1, 7};
    const double mean = 2, information = 0.485944; /* J(2) */
    for (size_t s = 0; s < BASIN_COUNT(scales); s++) {
        basin_random random = basin_random_stream(1, BASIN_DRAW_SAMPLE, 0);
        for (size_t i = 0; i < COUNT; i++) {
            bits[i] = basin_random_word(&random) & 1;
            llrs[i] = (bits[i] ? -1 : 1) * scales[s] *
                      (mean + sqrt(2 * mean) * basin_random_gaussian(&random));
        }
        uint64_t tally[BASIN_TALLY_SIZE] = {0};
        basin_tally_add(&(basin_extrinsics){llrs, bits, COUNT, 1, 1}, tally);
        assert_near(basin_tally_information(tally), information, 3 * 0.82 / sqrt(COUNT));
    }
}

TEST(straight_curves_pinch_off_where_they_meet) {
    for (int shift = -3; shift <= 3; shift++) {
        basin_chart charts[3];
        for (int chart = 0; chart < 3; chart++)
            for (size_t i = 0; i < 2 * BASIN_CHART_POINTS; i++)
                charts[chart].ie[i % 2][i / 2] =
                    0.4 + 0.02 * (chart - 1 - 0.8 * shift) + 0.5 * basin_chart_ia(i / 2);
        double found = basin_pinch_off(charts, 0.8);
        if (abs(shift) < 3)
            assert_near(found, 0.8 * shift, 2e-4);
        else
            assert_true(isnan(found));
    }
}

/* From a separate decoder, good to about 0.01: q = 5, phase mapping, 0 dB. */
TEST(chaotic_encoders_have_their_known_curves) {
    static const struct {
        const char *maps;
        double ie[10];
    } known[] = {
        {"bsm, tm", {0.157, 0.286, 0.523, 0.791, 0.940, 0.014, 0.157, 0.460, 0.826, 0.958}},
        {"mbsm, mtm", {0.165, 0.297, 0.544, 0.830, 0.957, 0.145, 0.254, 0.549, 0.890, 0.982}},
        {"imtm, bsm", {0.184, 0.282, 0.526, 0.834, 0.958, 0.157, 0.286, 0.523, 0.791, 0.940}},
    };
    for (size_t i = 0; i < BASIN_COUNT(known); i += SLOW_CASE_STEP) {
        trial job = trial_open("{study: exit, code: {type: ccm, k: 5500, maps: [%s]}, channel: "
                               "{ebn0_db: 0}, decoder: {max_iterations: 1}, "
                               "exit: {ia: [0, 0.2, 0.5, 0.8, 0.95], bits: 6e5}}",
                               known[i].maps);
        trial_run(&job, 0, widest_isa());
        for (size_t row = 0; row < 10; row++)
            assert_near(trial_number(&job, "exit", row, "ie"), known[i].ie[row], 0.015);
        trial_close(&job);
    }
}

/* An accumulator gives (C / (1 - p ia))^2 on the BEC, as a trellis and as an ensemble. */
TEST(an_accumulator_on_erasures_has_its_closed_form) {
    static const char *const codes[] = {
        "type: turbo, k: 8192, encoders: [{feedback: 1+D, forward: 1, systematic: false}]",
        "type: ira, q: 3, systematic: false"};
    for (size_t i = 0; i < 2; i++) {
        trial job = run_exit(codes[i], "type: bec, p: 0.5",
                             "exit: {ia: [0, 0.3, 0.6, 0.9]}, decoder: {max_iterations: 1}", 0);
        for (size_t row = 4; row < 8; row++) {
            double ia = trial_number(&job, "exit", row, "ia");
            assert_near(trial_number(&job, "exit", row, "ie"), pow(0.5 / (1 - 0.5 * ia), 2),
                        i ? 1e-6 : 0.005);
            if (i)
                assert_near(trial_number(&job, "exit", row - 4, "ie"), 1 - pow(1 - ia, 2), 1e-9);
        }
        trial_close(&job);
    }
}

/* On the BEC the area under an outer code's curve is 1 - R. */
TEST(the_outer_curve_of_a_serial_code_has_its_area_and_the_inner_decoder_starts) {
    trial job = run_exit("type: serial, k: 4000, outer: {feedback: 7, forward: 5}, "
                         "inner: {systematic: false}",
                         "type: bec, p: 0.6", "exit: {bits: 1e5}, decoder: {max_iterations: 1}", 0);
    double area = 0;
    for (size_t row = 0; row <= 20; row++)
        area += trial_number(&job, "exit", row, "ie") * (row % 20 ? 0.05 : 0.025);
    assert_near(area, 0.5, 0.005);
    assert_near(trial_number(&job, "trajectory", 0, "component"), 1, 0);
    assert_near(trial_number(&job, "trajectory", 0, "ie"), trial_number(&job, "exit", 21, "ie"), 0);
    trial_close(&job);
}

TEST(the_threshold_parts_frames_that_decode_from_frames_that_do_not) {
    trial job = run_exit(BERROU, "", "exit: {bits: 2e5}", 0);
    double threshold = trial_number(&job, "threshold", 0, "ebn0_db");
    trial_close(&job);
    job = trial_open("{code: {type: turbo, k: 32768, encoders: [{feedback: 37, forward: 21}]}, "
                     "channel: {ebn0_db: [%g, %g]}, decoder: {max_iterations: 30, stop: genie}, "
                     "frames: {count: 8, capture: none}}",
                     threshold - 0.2, threshold + 0.2);
    trial_run(&job, 0, widest_isa());
    assert_true(trial_number(&job, "rates", 0, "ber") > 0.05);
    trial_run(&job, 1, widest_isa());
    assert_true(trial_number(&job, "rates", 0, "ber") < 0.005);
    trial_close(&job);
}

TEST(ensembles_pinch_off_near_their_exact_thresholds) {
    trial job = run_exit("type: ldpc, dv: 3, dc: 6", "type: bec, p: 0.4", "", 1);
    assert_near(trial_number(&job, "threshold", 0, "p"), 0.42944, 2e-5);
    trial_close(&job);
    job = run_exit("type: ldpc, dv: 3, dc: 6", "", "", 0);
    assert_near(trial_number(&job, "threshold", 0, "ebn0_db"), 1.10, 0.05);
    trial_close(&job);
}

/* The histogram of true LLRs gives their information in a second way, as 1 - E log2(1 + e^-L). */
TEST(histograms_agree_with_the_trajectory) {
    static const char *const codes[] = {BERROU, "type: ira, q: 4, a: 2"};
    for (size_t i = 0; i < 2; i++) {
        trial job = run_exit(codes[i], "ebn0_db: 0.5",
                             "exit: {ia: 0, bits: 2e5, histograms: 2, bin_width: 0.15}, "
                             "decoder: {max_iterations: 2}",
                             0);
        double mass[2] = {0}, entropy[2] = {0};
        for (size_t row = 0; row < trial_table(&job, "histogram")->count; row++) {
            size_t component = (size_t)trial_number(&job, "histogram", row, "component");
            double share = 0.15 * trial_number(&job, "histogram", row, "density");
            mass[component] += share;
            entropy[component] +=
                share * log2(1 + exp(-trial_number(&job, "histogram", row, "llr")));
        }
        for (size_t row = 2; row < 4; row++) {
            size_t component = (size_t)trial_number(&job, "trajectory", row, "component");
            assert_near(mass[component], 1, 1e-9);
            assert_near(trial_number(&job, "trajectory", row, "ie"), 1 - entropy[component], 0.002);
        }
        trial_close(&job);
    }
}

TEST(totals_depend_on_neither_the_instruction_set_nor_the_units) {
    basin_error error;
    trial job = trial_open("{study: exit, code: {" SMALL "}, channel: {ebn0_db: 0}, "
                           "exit: {bits: 3200, histograms: 1}, decoder: {max_iterations: 3}}");
    for (size_t index = 0; index < 2; index++) {
        const basin_task *task = &job.plan->tasks[index];
        trial_run(&job, index, widest_isa());
        for (basin_isa isa = 0; isa < BASIN_ISA_COUNT; isa++) {
            if (!basin_isa_available(isa) || (task->is_search && isa != widest_isa()))
                continue;
            basin_result *head, *tail;
            assert_ok(basin_unit_run(&(basin_unit){task, 0, 13}, isa, &head, &error));
            assert_ok(basin_unit_run(&(basin_unit){task, 13, 19}, isa, &tail, &error));
            for (size_t i = 0; i < task->total_count; i++)
                assert_int_equal(head->totals[i] + tail->totals[i], job.result->totals[i]);
            basin_result_free(head);
            basin_result_free(tail);
        }
    }
    trial_close(&job);
}

TEST(what_has_no_chart_is_refused) {
    const char *format = "{study: exit, code: {%s}, %s}";
    trial_expect_refusal("exposes its state", format, "type: uncoded, k: 8", "");
    trial_expect_refusal("single bits", format, "type: wimax, k: 48", "");
    trial_expect_refusal("beyond decoder.max_iterations", format, SMALL, "exit: {histograms: 21}");
    trial_expect_refusal("nothing is measured", format, SMALL, "exit: {threshold: false}");
    trial_expect_refusal("1 to 201", format, SMALL, "exit: {ia: {from: 0, to: 1, step: 0.001}}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tallies_give_the_information_of_llrs_at_any_scale),
        cmocka_unit_test(straight_curves_pinch_off_where_they_meet),
        cmocka_unit_test(chaotic_encoders_have_their_known_curves),
        cmocka_unit_test(an_accumulator_on_erasures_has_its_closed_form),
        cmocka_unit_test(
            the_outer_curve_of_a_serial_code_has_its_area_and_the_inner_decoder_starts),
        cmocka_unit_test(the_threshold_parts_frames_that_decode_from_frames_that_do_not),
        cmocka_unit_test(ensembles_pinch_off_near_their_exact_thresholds),
        cmocka_unit_test(histograms_agree_with_the_trajectory),
        cmocka_unit_test(totals_depend_on_neither_the_instruction_set_nor_the_units),
        cmocka_unit_test(what_has_no_chart_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
