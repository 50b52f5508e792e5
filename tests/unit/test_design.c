/* The design study and its linear programs. */
#include "studies/design/designer.h"
#include "studies/design/simplex.h"
#include "support/trial.h"

static const basin_channel awgn = {BASIN_CHANNEL_AWGN, BASIN_UNIT_SIGMA};
static const basin_channel bsc = {BASIN_CHANNEL_BSC, BASIN_UNIT_P};

static basin_ensemble design_at_half_capacity(const basin_channel *channel, basin_method method) {
    basin_error error;
    basin_design_spec spec = {8,      100, true, .max_lambda2 = 1, method, 200, BASIN_DEFAULT_BINS,
                              channel};
    double level = channel == &awgn ? 0.978694 : 0.110028;
    basin_ensemble ensemble;
    assert_ok(basin_design(&spec, NAN, &level, NULL, &ensemble, &error));
    return ensemble;
}

TEST(a_small_program_has_its_solution_and_an_impossible_one_none) {
    basin_error error;
    double gains[] = {3, 2, 1}, limits[] = {0.25, 1, 1}, matrix[] = {1, 1, -1}, x[3];
    basin_mixture_problem problem = {1, 3, gains, limits, matrix};
    bool is_feasible;
    assert_ok(basin_best_mixture(&problem, NULL, x, &is_feasible, &error));
    assert_true(is_feasible);
    assert_near(fabs(x[0] - 0.25) + fabs(x[1] - 0.25) + fabs(x[2] - 0.5), 0, 1e-12);
    matrix[2] = 1;
    assert_ok(basin_best_mixture(&problem, NULL, x, &is_feasible, &error));
    assert_false(is_feasible);

    problem.columns = 0; /* GLPK's own answer to this is to abort */
    assert_int_equal(basin_best_mixture(&problem, NULL, x, &is_feasible, &error), BASIN_FAILED);
    problem.columns = 3;
    assert_ok(basin_best_mixture(&problem, NULL, x, &is_feasible, &error));
}

TEST(method_2_on_the_bsc_gives_the_known_distribution) {
    static const double lambda[101] = {
        [2] = 0.04732,  [3] = 0.17984,  [9] = 0.19715,  [10] = 0.06259,
        [26] = 0.16429, [27] = 0.05676, [100] = 0.29205};
    basin_ensemble ensemble = design_at_half_capacity(&bsc, BASIN_METHOD_ERASURE_RECIPROCAL);
    for (size_t degree = 0; degree < BASIN_COUNT(lambda); degree++)
        assert_near(ensemble.lambda[degree], lambda[degree], 1e-5);
}

/* From a separate program. */
TEST(all_methods_give_their_known_rates) {
    static const double rates[2][4] = {{0.50234, 0.49700, 0.50073, 0.49754},
                                       {0.48999, 0.49620, 0.49497, 0.49731}};
    for (basin_method method = 1; method <= 4; method++) {
        assert_near(design_at_half_capacity(&awgn, method).rate, rates[0][method - 1], 3e-4);
        assert_near(design_at_half_capacity(&bsc, method).rate, rates[1][method - 1], 3e-4);
    }
}

TEST(a_gaussian_design_comes_within_a_tenth_of_a_decibel_of_capacity) {
    trial job = trial_open("{study: design, code: {type: ira, a: 8}, channel: {sigma: 0.978694}, "
                           "design: {method: 3}, density: {max_iterations: 2000}}");
    trial_run(&job, 0, widest_isa());
    assert_near(trial_number(&job, "threshold", 0, "gap_db"), 0.05, 0.05);
    trial_close(&job);
}

/* On the BEC method 2 is exact, so a design must decode up to the channel it was made for. */
TEST(a_target_rate_is_met_and_the_best_candidate_is_chosen) {
    trial job = trial_open("{study: design, code: {type: ira}, channel: {type: bec}, design: "
                           "{rate: 0.5, method: 2, a: [2, 4, 6, 3, 40], max_degree: 30}, "
                           "density: {max_iterations: 20000}}");
    trial_run(&job, 0, widest_isa());
    for (size_t row = 1; row <= 3; row++) {
        assert_near(trial_number(&job, "threshold", row, "rate"), 0.5, 1e-6);
        assert_near(trial_number(&job, "threshold", row, "p"),
                    trial_number(&job, "threshold", row, "designed_for"), 1e-3);
        assert_true(trial_number(&job, "threshold", row, "p") <=
                    trial_number(&job, "threshold", 2, "p"));
    }
    assert_string_equal(trial_text(&job, "threshold", 4, "status"), "infeasible");
    double sum = 0;
    for (size_t row = 0; row < trial_table(&job, "design")->count; row++) {
        assert_near(trial_number(&job, "design", row, "a"), 6, 0);
        sum += trial_number(&job, "design", row, "lambda");
    }
    assert_near(sum, 1, 1e-7);
    trial_close(&job);
}

TEST(the_printed_code_is_the_design) {
    trial job = trial_open("{study: design, code: {type: ira, k: 500, systematic: false}, channel: "
                           "{type: bec, p: 0.6}, design: {method: 4, max_degree: 12}, "
                           "density: {max_iterations: 2000}}");
    trial_run(&job, 0, widest_isa());
    trial again =
        trial_open("channel: {type: bec, p: 0.5}\n%s", trial_text(&job, "code", 0, "code"));
    assert_int_equal(again.plan->systems[0].code->k, 500);
    assert_near(again.plan->systems[0].channel.rate, trial_number(&job, "threshold", 0, "rate"),
                0.005);
    trial_close(&again);
    trial_close(&job);
}

TEST(impossible_designs_are_refused) {
    const char *format = "{study: design, code: {%s}, %s}", *ira = "type: ira, a: 8";
    trial_expect_refusal("infeasible: at sigma = 2", format, ira, "channel: {sigma: 2}");
    trial_expect_refusal("infeasible", format, ira, "channel: {sigma: 1}, design: {max_degree: 2}");
    trial_expect_refusal("to below 0.8", format, ira, "design: {rate: 0.9}");
    trial_expect_refusal("give either", format, ira, "");
    trial_expect_refusal("not both", format, ira, "channel: {sigma: 1}, design: {rate: 0.5}");
    trial_expect_refusal("given twice", format, ira, "design: {rate: 0.5, a: [4, 4]}");
    trial_expect_refusal("leave them out", format, "type: ira, q: 3", "design: {rate: 0.2}");
    trial_expect_refusal("only IRA codes", format, "type: ldpc", "design: {rate: 0.5, a: 4}");
    trial_expect_refusal("dc = 4 with", format, "type: ldpc, dc: 4", "design: {rate: 0.6}");
    trial_expect_refusal("checks' degrees", format, "type: ldpc, dc: 40", "channel: {sigma: 2}");
}

static trial run_design(const char *code, const char *channel, const char *design) {
    trial job = trial_open("{study: design, code: {%s}, channel: {%s}, design: {%s}, "
                           "density: {bins: 64, max_iterations: 2000}}",
                           code, channel, design);
    trial_run(&job, 0, widest_isa());
    return job;
}

TEST(a_limit_on_degree_2_holds_and_its_cost_is_the_threshold_lost) {
    trial plain = run_design("type: ira, a: 5", "type: awgn", "rate: 1/2, max_degree: 20");
    trial limited =
        run_design("type: ira, a: 5", "type: awgn", "rate: 1/2, max_degree: 20, max_lambda2: 0.01");
    assert_true(trial_number(&plain, "design", 0, "lambda") > 0.05);
    assert_true(isnan(trial_number(&plain, "threshold", 0, "lambda2_cost_db")));
    assert_near(trial_number(&limited, "design", 0, "degree"), 2, 0);
    assert_near(trial_number(&limited, "design", 0, "lambda"), 0.01, 1e-12);
    double lost = trial_number(&limited, "threshold", 0, "ebn0_db") -
                  trial_number(&plain, "threshold", 0, "ebn0_db");
    assert_true(lost > 0.01);
    assert_near(trial_number(&limited, "threshold", 0, "lambda2_cost_db"), lost, 1e-4);
    assert_non_null(strstr(trial_text(&limited, "code", 0, "code"), "construction: peg"));
    trial_close(&plain);
    trial_close(&limited);
}

/* With degrees 2 and 3 alone and given checks, the rate fixes lambda_2. */
TEST(an_ldpc_design_with_one_free_fraction_has_the_closed_form) {
    trial job =
        run_design("type: ldpc, dc: 6", "type: bec", "rate: 0.52, max_degree: 3, method: 2");
    double lambda2 = 6 * (1 / (6 * 0.48) - 1.0 / 3), least = 1;
    for (int i = 1; i <= 10000; i++) {
        double x = i / 10000.0, y = 1 - pow(1 - x, 5);
        least = fmin(least, x / (lambda2 * y + (1 - lambda2) * y * y));
    }
    assert_near(trial_number(&job, "design", 0, "lambda"), lambda2, 1e-4);
    assert_near(trial_number(&job, "threshold", 0, "p"), least, 1e-4);
    trial_close(&job);
}

/* Richardson, Shokrollahi and Urbanke 2001 reach sigma = 0.9497 with degrees up to 8. */
TEST(an_ldpc_design_chooses_its_checks_and_comes_near_the_best_known) {
    trial job = run_design("type: ldpc", "type: awgn", "rate: 1/2, max_degree: 8, samples: 50");
    assert_near(trial_number(&job, "threshold", 0, "rate"), 0.5, 1e-4);
    assert_near(trial_number(&job, "threshold", 0, "sigma"), 0.9497, 0.006);
    assert_near(trial_number(&job, "threshold", 0, "dc"), 6.8, 0.4);
    trial_close(&job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_small_program_has_its_solution_and_an_impossible_one_none),
        cmocka_unit_test(method_2_on_the_bsc_gives_the_known_distribution),
        cmocka_unit_test(all_methods_give_their_known_rates),
        cmocka_unit_test(a_gaussian_design_comes_within_a_tenth_of_a_decibel_of_capacity),
        cmocka_unit_test(a_target_rate_is_met_and_the_best_candidate_is_chosen),
        cmocka_unit_test(the_printed_code_is_the_design),
        cmocka_unit_test(impossible_designs_are_refused),
        cmocka_unit_test(a_limit_on_degree_2_holds_and_its_cost_is_the_threshold_lost),
        cmocka_unit_test(an_ldpc_design_with_one_free_fraction_has_the_closed_form),
        cmocka_unit_test(an_ldpc_design_chooses_its_checks_and_comes_near_the_best_known),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
