/* Thresholds of protographs, against published values and closed forms. */
#include "studies/density/protograph.h"
#include "support/trial.h"

#define AR4JA "protograph: [[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], punctured: [4]"
#define REPEAT_ACCUMULATE "protograph: [[1, 2, 0, 0], [1, 0, 2, 0], [1, 0, 0, 2]], punctured: [0]"

static double threshold_of(const char *study, const char *code, const char *channel,
                           const char *more, const char *column) {
    trial job = trial_open("{study: %s, code: {type: ldpc, %s}, channel: {type: %s}, %s}", study,
                           code, channel, more);
    trial_run(&job, 0, widest_isa());
    double value = trial_number(&job, "threshold", 0, column);
    trial_close(&job);
    return value;
}

static double density_threshold(const char *code, const char *channel, const char *column) {
    return threshold_of("density", code, channel, "density: {bins: 128}", column);
}

/* The grid of 128 bins is good to 0.0005 in sigma. */
TEST(protographs_of_classic_ensembles_have_their_thresholds) {
    assert_near(density_threshold("protograph: [[3, 3]]", "awgn", "sigma"), 0.8809, 7e-4);
    assert_near(density_threshold("protograph: [[3, 3]]", "bsc", "p"), 0.0841, 2e-4);
    assert_near(density_threshold("protograph: [[1, 2, 2, 1], [2, 1, 1, 2]]", "bec", "p"), 0.42944,
                2e-5);
    assert_near(density_threshold("protograph: [[4, 2]]", "awgn", "sigma"), 0.9014, 7e-4);
    assert_near(density_threshold(REPEAT_ACCUMULATE, "bec", "p"), 0.6174, 1e-4);
    assert_near(density_threshold(REPEAT_ACCUMULATE, "awgn", "sigma"), 1.1568, 1e-3);
}

/* Divsalar et al. 2009 give 0.628 dB, by the reciprocal-channel approximation. */
TEST(ar4ja_has_its_published_thresholds) {
    assert_near(density_threshold(AR4JA, "awgn", "ebn0_db"), 0.628, 0.03);
    assert_near(threshold_of("exit", AR4JA, "awgn", "", "ebn0_db"), 0.628, 0.05);
    assert_near(density_threshold(AR4JA, "bec", "p"), 0.4387, 1e-4);
    assert_near(threshold_of("exit", AR4JA, "bec", "", "p"), 0.4387, 1e-4);
}

TEST(a_standard_has_the_threshold_of_its_protograph) {
    assert_near(density_threshold("standard: ccsds-ar4ja, k: 1024, rate: 1/2", "bec", "p"),
                density_threshold(AR4JA, "bec", "p"), 1e-5);
}

/* Zero error in the (2,4) ensemble is stable while 3 B < 1. */
TEST(stability_limits_a_cycle_code) {
    assert_near(density_threshold("protograph: [[2, 2]]", "bec", "p"), 1.0 / 3, 1e-5);
    assert_near(
        density_threshold("protograph: [[1, 1, 1, 1], [1, 1, 1, 1]]", "awgn", "stability_limit"),
        1 / sqrt(2 * log(3)), 1e-5);
    assert_true(isnan(density_threshold("protograph: [[1, 1, 3]]", "bec", "p")));
}

TEST(a_regular_protograph_evolves_as_its_ensemble) {
    const char *format = "{study: density, code: {type: ldpc, %s}, decoder: {max_iterations: 8}, "
                         "channel: {type: rayleigh, ebn0_db: 3.5}}";
    trial graph = trial_open(format, "protograph: [[1, 2, 2, 1], [2, 1, 1, 2]]");
    trial degrees = trial_open(format, "dv: 3, dc: 6");
    trial_run(&graph, 0, widest_isa());
    trial_run(&degrees, 0, widest_isa());
    for (size_t row = 0; row <= 8; row++)
        assert_near(trial_number(&graph, "evolution", row, "ber"),
                    trial_number(&degrees, "evolution", row, "ber"), 1e-5);
    trial_close(&graph);
    trial_close(&degrees);
}

/* A bit that is sent m times sees sigma^2 / m. */
TEST(a_column_mixes_its_known_and_repeated_bits) {
    static const basin_protograph graph = {1, 2, {{3, 3}}, .known = {0.25}, .sent = {2.4, 0.5}};
    const basin_channel awgn = {BASIN_CHANNEL_AWGN, BASIN_UNIT_SIGMA};
    const double shares[] = {0.5, 0.5, 0.75 * 0.6, 0.75 * 0.4};
    double expected = shares[0];
    for (unsigned m = 1; m <= 3; m++)
        expected += shares[m] * (1 - basin_capacity(&awgn, 1.5 / sqrt(m)));
    for (basin_message_model model = BASIN_MODEL_DENSITY; model <= BASIN_MODEL_GAUSSIAN; model++) {
        basin_error error;
        basin_protograph_evolution evolution;
        assert_ok(basin_protograph_open(&evolution, &graph, &awgn, model, 256, NULL, &error));
        assert_ok(basin_protograph_start(&evolution, 1.5, &error));
        const double *mean = basin_protograph_posterior(&evolution);
        assert_near(model == BASIN_MODEL_DENSITY
                        ? basin_density_entropy(&evolution.rules.grid, mean)
                        : *mean,
                    expected / 1.75, 1e-6);
        basin_protograph_close(&evolution);
    }
}

TEST(what_a_protograph_cannot_give_is_refused) {
    const char *format = "{study: density, code: {type: ldpc, %s}, %s}";
    trial_expect_refusal("no one-dimensional map", format, AR4JA, "density: {method: 3}");
    trial_expect_refusal("no one-dimensional map", format, AR4JA,
                         "density: {method: 1}, channel: {sigma: 1}");
    trial_expect_refusal("degrees alone", format, AR4JA, "density: {ensemble: degrees}");
    trial_expect_refusal("no base graph", format, "dv: 3, dc: 6",
                         "density: {ensemble: protograph}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(protographs_of_classic_ensembles_have_their_thresholds),
        cmocka_unit_test(ar4ja_has_its_published_thresholds),
        cmocka_unit_test(a_standard_has_the_threshold_of_its_protograph),
        cmocka_unit_test(stability_limits_a_cycle_code),
        cmocka_unit_test(a_regular_protograph_evolves_as_its_ensemble),
        cmocka_unit_test(a_column_mixes_its_known_and_repeated_bits),
        cmocka_unit_test(what_a_protograph_cannot_give_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
