/* The density study against known thresholds, closed forms and real decoders. */
#include "studies/density/map.h"
#include "support/trial.h"

static trial run_density(const char *code, const char *channel, const char *more) {
    trial job = trial_open("{study: density, code: {%s}, channel: {%s}, %s}", code, channel, more);
    trial_run(&job, 0, widest_isa());
    return job;
}

static double threshold_of(const char *code, const char *channel, const char *more,
                           const char *column) {
    trial job = run_density(code, channel, more);
    double value = trial_number(&job, "threshold", 0, column);
    trial_close(&job);
    return value;
}

/* From a separate program. The LDPC sigmas agree with the three digits found in textbooks. */
TEST(regular_ensembles_have_their_known_thresholds) {
    static const struct {
        const char *code;
        double sigma, flips, erasures;
    } known[] = {
        {"type: ldpc, dv: 3, dc: 6", 0.8809, 0.0841, 0.42944},
        {"type: ldpc, dv: 4, dc: 8", 0.8377, 0.0768, 0.38345},
        {"type: ldpc, dv: 5, dc: 10", 0.7936, 0.0680, 0.34155},
        {"type: ldpc, dv: 3, dc: 5", 1.0094, 0.1138, 0.51757},
        {"type: ldpc, dv: 4, dc: 6", 1.0110, 0.1170, 0.50613},
        {"type: ldpc, dv: 3, dc: 4", 1.2667, 0.1671, 0.64743},
        {"type: ira, q: 3, systematic: false", 1.1568, 0.1425, 0.6174},
        {"type: ira, q: 4, systematic: false", 1.3946, 0.1884, 0.7033},
        {"type: ira, q: 5, systematic: false", 1.5698, 0.2163, 0.7501},
        {"type: ira, q: 6, systematic: false", 1.7111, 0.2359, 0.7805},
        {"type: ira, q: 3, a: 3", 0.8796, 0.0807, 0.4448},
        {"type: ira, q: 4, a: 4", 0.9014, 0.0891, 0.4451},
    };
    const char *quicker = "density: {max_iterations: 2000}";
    for (size_t i = 0; i < BASIN_COUNT(known); i += SLOW_CASE_STEP) {
        const char *code = known[i].code;
        assert_near(threshold_of(code, "type: awgn", quicker, "sigma"), known[i].sigma, 1e-3);
        assert_near(threshold_of(code, "type: bsc", quicker, "p"), known[i].flips, 3e-4);
        assert_near(threshold_of(code, "type: bec", "", "p"), known[i].erasures, 1e-4);
    }
}

TEST(a_threshold_comes_in_every_unit_with_its_gap) {
    const double shannon_limit_db = 0.18706; /* rate 1/2, binary input */
    trial job = run_density("type: ldpc, lambda: {2: 0.38354, 3: 0.04237, 4: 0.57409}, "
                            "rho: {5: 0.24123, 6: 0.75877}",
                            "type: awgn", "");
    double sigma = trial_number(&job, "threshold", 0, "sigma"), db = -20 * log10(sigma);
    assert_near(sigma, 0.9114, 1e-3);
    assert_near(trial_number(&job, "threshold", 0, "ebn0_db"), db, 1e-4);
    assert_near(trial_number(&job, "threshold", 0, "esn0_db"), db - 10 * log10(2), 1e-9);
    assert_near(trial_number(&job, "threshold", 0, "gap_db"), db - shannon_limit_db, 1e-4);
    assert_near(trial_number(&job, "threshold", 0, "lambda2_limit"),
                exp(0.5 / (sigma * sigma)) / (4 * 0.24123 + 5 * 0.75877), 1e-9);
    assert_true(isnan(trial_number(&job, "threshold", 0, "p")));
    trial_close(&job);
}

TEST(cycle_codes_fail_where_zero_error_turns_unstable) {
    const char *code = "type: ldpc, dv: 2, dc: 4";
    assert_near(threshold_of(code, "type: bec", "", "p"), 1.0 / 3, 1e-5);
    assert_near(threshold_of(code, "type: awgn", "", "sigma"), 1 / sqrt(2 * log(3)), 1e-4);
    assert_near(threshold_of(code, "type: rayleigh", "", "sigma"), 0.5, 1e-4);
}

TEST(the_target_decides_between_the_waterfall_and_zero_error) {
    const char *code = "type: ira, a: 2, lambda: {2: 0.139025, 3: 0.222155, 6: 0.638820}";
    double strict = threshold_of(code, "type: awgn", "", "sigma");
    double e_r = exp(0.5 / (strict * strict));
    assert_near(e_r * (e_r - 1) / (2 + 1 + e_r * (2 - 1)), 0.139025, 1e-6); /* eq. 15 */
    assert_near(threshold_of(code, "type: awgn",
                             "density: {target: 0.01, stability: false, bins: 128}", "sigma"),
                1.2024, 1e-3);
}

TEST(erasures_follow_their_recursion) {
    trial job = run_density("type: ldpc, dv: 3, dc: 6", "type: bec, p: 0.42", "");
    double erased = 0.42;
    size_t rows = trial_table(&job, "evolution")->count;
    for (size_t row = 1; row < rows; row++) {
        double answer = 1 - pow(1 - erased, 5);
        erased = 0.42 * answer * answer;
        assert_near(trial_number(&job, "evolution", row, "message_entropy"), erased, 1e-10);
        assert_near(trial_number(&job, "evolution", row, "ber"), erased * answer / 2, 1e-10);
    }
    assert_true(erased <= 1e-5);
    assert_string_equal(trial_text(&job, "outcome", 0, "outcome"), "decoded");
    trial_close(&job);
}

/* Half a million bits or so give these error rates a standard deviation below 0.0007. */
TEST(long_codes_follow_density_evolution) {
    static const char *const systems[][3] = {
        {"type: ldpc, n: 60000, dv: 3, rho: {5: 0.5, 8: 0.5}", "sigma: 0.85", "flooding"},
        {"type: ldpc, n: 60000, dv: 3, dc: 6", "type: rician, k_factor: 2, sigma: 0.7", "flooding"},
        {"type: ira, k: 30000, a: 3, lambda: {3: 0.6, 6: 0.4}", "type: bsc, p: 0.1", "flooding"},
        {"type: ira, k: 30000, a: 4, q: 4", "sigma: 0.86", "turbo"},
    };
    for (size_t i = 0; i < BASIN_COUNT(systems); i++) {
        const char *format = "{code: {%s}, channel: {%s}, decoder: {schedule: %s, "
                             "max_iterations: 4}, %s}";
        const char *const *system = systems[i];
        trial theory = trial_open(format, system[0], system[1], system[2], "study: density");
        trial real = trial_open(format, system[0], system[1], system[2],
                                "source: zeros, frames: {count: 16, capture: none}");
        trial_run(&theory, 0, widest_isa());
        trial_run(&real, 0, widest_isa());
        for (size_t done = 1; done <= 4; done++)
            assert_near(trial_number(&real, "iterations", done - 1, "ber"),
                        trial_number(&theory, "evolution", done, "ber"), 0.002);
        trial_close(&theory);
        trial_close(&real);
    }
}

/* From a separate program, for a = 8 on the channels of capacity 1/2. */
TEST(the_four_methods_give_their_known_answers) {
    static const double x[] = {0.5, 0.8, 0.95};
    static const double g[2][4][3] = {{{0.00452, 0.08665, 0.40834},
                                       {0.00196, 0.06247, 0.39091},
                                       {0.00426, 0.08506, 0.40774},
                                       {0.00207, 0.06463, 0.38565}},
                                      {{0.00451, 0.08535, 0.39611},
                                       {0.00196, 0.06247, 0.39091},
                                       {0.00491, 0.09039, 0.39858},
                                       {0.00224, 0.06744, 0.37861}}};
    static const basin_channel channels[] = {{BASIN_CHANNEL_AWGN}, {BASIN_CHANNEL_BSC}};
    static const double levels[] = {0.978694, 0.110028};
    static const basin_ensemble ensemble = {.grouping = 8, .systematic = true};
    basin_error error;
    for (size_t c = 0; c < 2; c++) {
        for (basin_method method = 1; method <= 4; method++) {
            basin_entropy_map map;
            assert_ok(basin_map_open(&map, method, &ensemble, &channels[c], 256, NULL, &error));
            assert_ok(basin_map_set_level(&map, levels[c], &error));
            for (size_t i = 0; i < BASIN_COUNT(x); i++) {
                basin_messages answers;
                assert_ok(basin_map_checks(&map, 1 - x[i], &answers, &error));
                assert_near(1 - answers.entropy, g[c][method - 1][i], method < 3 ? 1e-5 : 2e-4);
            }
            basin_map_close(&map);
        }
    }
}

TEST(on_erasures_the_erasure_methods_are_exact) {
    const char *code = "type: ira, q: 4, a: 4";
    trial job = run_density(code, "type: bec, p: 0.46", "density: {method: [exact, 2, 4]}");
    assert_string_equal(trial_text(&job, "outcome", 0, "outcome"), "stuck");
    assert_int_equal(trial_table(&job, "fixed_points")->count, 6);
    for (size_t first = 0; first < 6; first += 3) {
        assert_near(trial_number(&job, "fixed_points", first, "x"),
                    1 - trial_number(&job, "outcome", 0, "message_entropy"), 1e-6);
        assert_string_equal(trial_text(&job, "fixed_points", first, "kind"), "stable");
        assert_string_equal(trial_text(&job, "fixed_points", first + 1, "kind"), "unstable");
        assert_near(trial_number(&job, "fixed_points", first + 2, "x"), 1, 0);
    }
    trial_close(&job);
    assert_near(threshold_of(code, "type: bec", "density: {method: 2}", "p"), 0.4451, 1e-4);
    assert_near(threshold_of(code, "type: bec", "density: {method: 4}", "p"), 0.4451, 1e-4);
}

TEST(extreme_channels_stay_finite) {
    static const char *const channels[] = {
        "snr_db: 100", "type: bsc, p: 0",   "type: bec, p: 0", "type: rayleigh, snr_db: 100",
        "snr_db: -50", "type: bsc, p: 0.5", "type: bec, p: 1"};
    for (size_t i = 0; i < BASIN_COUNT(channels); i++) {
        trial job = run_density("type: ira, q: 3, a: 2", channels[i],
                                "density: {method: [exact, 1, 2, 3, 4], bins: 32}");
        assert_near(trial_number(&job, "outcome", 0, "entropy"), i < 4 ? 0 : 1, 1e-4);
        for (size_t row = 0; row < trial_table(&job, "map")->count; row++)
            assert_near(trial_number(&job, "map", row, "next"), 0.5, 0.5);
        trial_close(&job);
    }
}

TEST(what_densities_cannot_describe_is_refused) {
    const char *format = "{study: density, code: {%s}, %s}";
    const char *regular = "type: ldpc, dv: 3, dc: 6";
    trial_expect_refusal("sum to 0.9", format, "type: ira, lambda: {2: 0.5, 3: 0.4}", "");
    trial_expect_refusal("expected a degree distribution", format, "type: ira, a: 3", "");
    trial_expect_refusal("never starts", format, "type: ira, q: 4, a: 2, systematic: false", "");
    trial_expect_refusal("degree 1", format, "type: ira, lambda: {1: 0.1, 3: 0.9}", "");
    trial_expect_refusal("degree distributions", format, "type: uncoded, k: 8", "");
    trial_expect_refusal("exact sum-product", format, regular, "decoder: {algorithm: min-sum}");
    trial_expect_refusal("exact sum-product", format, regular, "decoder: {llr_scale: 3}");
    trial_expect_refusal("no layers", format, regular, "decoder: {schedule: layered}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(regular_ensembles_have_their_known_thresholds),
        cmocka_unit_test(a_threshold_comes_in_every_unit_with_its_gap),
        cmocka_unit_test(cycle_codes_fail_where_zero_error_turns_unstable),
        cmocka_unit_test(the_target_decides_between_the_waterfall_and_zero_error),
        cmocka_unit_test(erasures_follow_their_recursion),
        cmocka_unit_test(long_codes_follow_density_evolution),
        cmocka_unit_test(the_four_methods_give_their_known_answers),
        cmocka_unit_test(on_erasures_the_erasure_methods_are_exact),
        cmocka_unit_test(extreme_channels_stay_finite),
        cmocka_unit_test(what_densities_cannot_describe_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
