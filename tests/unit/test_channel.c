/* Every channel against its closed form, through uncoded frames. */
#include <stdio.h>

#include "codes/source.h"
#include "support/trial.h"
#include "support/vectors.h"

#define BITS (1000.0 * 1000)

static double normal_tail(double x) {
    return erfc(x / sqrt(2)) / 2;
}

static double ratio_of_db(double db) {
    return pow(10, db / 10);
}

static void assert_ber(const char *channel, const char *source, double expected) {
    trial run = trial_open(
        "{code: {type: uncoded, k: 1000}, channel: %s, source: %s, frames: {capture: none}}",
        channel, source);
    trial_run(&run, 0, widest_isa());
    assert_near(trial_number(&run, "rates", 0, "ber"), expected,
                4 * sqrt(expected * (1 - expected) / BITS));
    trial_close(&run);
}

TEST(awgn_follows_the_q_function) {
    for (int db = -4; db <= 8; db += 3) {
        char channel[64];
        snprintf(channel, sizeof channel, "{ebn0_db: %d}", db);
        assert_ber(channel, db % 2 ? "zeros" : "random", normal_tail(sqrt(2 * ratio_of_db(db))));
    }
}

TEST(every_unit_means_what_it_says) {
    assert_ber("{sigma: 0.5}", "random", normal_tail(2));
    assert_ber("{snr_db: 3}", "random", normal_tail(sqrt(ratio_of_db(3))));
    assert_ber("{esn0_db: 1, rate: 1/3}", "random", normal_tail(sqrt(2 * ratio_of_db(1))));
    assert_ber("{ebn0_db: 1, rate: 1/3}", "random", normal_tail(sqrt(2 * ratio_of_db(1) / 3)));
}

/* Craig's form of Q, averaged with the moment generating function of the fading. */
static double rician_ber(double k_factor, double snr) {
    enum {
        STEPS = 2000
    };
    double sum = 0;
    for (int i = 0; i < STEPS; i++) {
        double weight = (1 + k_factor) * pow(sin((i + 0.5) * M_PI / 2 / STEPS), 2);
        sum += weight / (weight + snr) * exp(-k_factor * snr / (weight + snr));
    }
    return sum / (2 * STEPS);
}

TEST(fading_follows_its_closed_form) {
    assert_ber("{type: rayleigh, ebn0_db: 0}", "random", (1 - sqrt(1.0 / 2)) / 2);
    assert_ber("{type: rayleigh, ebn0_db: 20}", "random", (1 - sqrt(100.0 / 101)) / 2);
    assert_ber("{type: rician, k_factor: 0, ebn0_db: 10}", "zeros", (1 - sqrt(10.0 / 11)) / 2);
    assert_ber("{type: rician, k_factor: 5, ebn0_db: 10}", "random", rician_ber(5, 10));
}

TEST(discrete_channels_hit_their_share) {
    assert_ber("{type: bsc, p: 0.03}", "random", 0.03);
    assert_ber("{type: bsc, p: 0}", "random", 0);
    assert_ber("{type: bsc, p: 0.5}", "zeros", 0.5);
    assert_ber("{type: bec, p: 0.4}", "random", 0.2);
    assert_ber("{type: bec, p: 0.4}", "zeros", 0.2);
    assert_ber("{type: bec, p: 1}", "random", 0.5);
}

/* Frame 5 of the job's first point, widened to doubles. */
static double *soft_values(const trial *run, basin_isa isa) {
    const basin_system *system = &run->plan->systems[0];
    basin_error error;
    basin_source *source;
    size_t lanes = basin_lane_count(isa, system->decoder.precision);
    assert_ok(basin_source_create(system->code, &system->channel, &system->decoder, isa, lanes,
                                  &source, &error));
    basin_order order = {.frame = {0, 5}, .level = {0.1, run->plan->tasks[0].level}, .count = 2};
    const basin_batch *batch = basin_source_make(source, &order, NULL);
    size_t count = system->code->symbols * basin_soft_per_symbol(system->code->mapping);
    double *values = test_calloc(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = system->decoder.precision == BASIN_DOUBLE
                        ? ((double *)batch->soft)[i * lanes + 1]
                        : ((float *)batch->soft)[i * lanes + 1];
    basin_source_destroy(source);
    return values;
}

/* A true LLR L of a zero satisfies E[tanh(L / 2)] = E[tanh^2(L / 2)]; a scaled one does not. */
TEST(llrs_are_exact) {
    enum {
        K = 200000
    };
    const char *channels[] = {"{sigma: 1.1}", "{type: rayleigh, sigma: 0.9}",
                              "{type: rician, k_factor: 3, sigma: 1}", "{type: bsc, p: 0.1}"};
    for (size_t c = 0; c < BASIN_COUNT(channels); c++) {
        trial run = trial_open("{code: {type: uncoded, k: %d}, channel: %s, source: zeros}", K,
                               channels[c]);
        run.plan->systems[0].channel.mirror_above = INFINITY;
        double *llrs = soft_values(&run, widest_isa()), sum = 0, squares = 0;
        for (size_t i = 0; i < K; i++) {
            double gap = tanh(llrs[i] / 2) - pow(tanh(llrs[i] / 2), 2);
            sum += gap;
            squares += gap * gap;
        }
        assert_near(sum, 0, 4 * sqrt(squares));
        test_free(llrs);
        trial_close(&run);
    }
}

TEST(normalized_noise_has_exactly_the_nominal_variance) {
    trial run = trial_open("{code: {type: uncoded, k: 101}, channel: {sigma: 2, normalize: true}, "
                           "source: zeros, decoder: {precision: double}}");
    double *llrs = soft_values(&run, widest_isa()), energy = 0;
    for (size_t i = 0; i < 101; i++)
        energy += pow(2 * llrs[i] - 1, 2);
    assert_near(energy / 101, 4, 1e-12);
    test_free(llrs);
    trial_close(&run);
}

TEST(soft_values_are_finite_and_the_same_on_every_target) {
    const char *const uncoded = "{type: uncoded, k: 333}";
    const char *const cases[][2] = {
        {uncoded, "{ebn0_db: -50}"},
        {uncoded, "{ebn0_db: 100, normalize: true}"},
        {uncoded, "{type: bsc, p: 0.2}"},
        {uncoded, "{type: bec, p: 0.2}"},
        {"{type: ccm, k: 99, maps: [tm, bsm], q: 4, mapping: phase, interleaver: random}",
         "{type: rayleigh, ebn0_db: 100}"},
        {"{type: ccm, k: 99, maps: [tm, bsm], q: 3, mapping: amplitude, interleaver: random}",
         "{ebn0_db: 1}"}};
    for (size_t c = 0; c < BASIN_COUNT(cases); c++) {
        FOR_EACH_VARIANT(isa, precision) {
            trial run = trial_open("{code: %s, channel: %s, decoder: {precision: %s}}", cases[c][0],
                                   cases[c][1], precision ? "double" : "single");
            const basin_code *code = run.plan->systems[0].code;
            double *expected = soft_values(&run, BASIN_ISA_PORTABLE),
                   *found = soft_values(&run, isa);
            for (size_t i = 0; i < code->symbols * basin_soft_per_symbol(code->mapping); i++)
                assert_true(found[i] == expected[i] &&
                            fabs(found[i]) <= BASIN_CERTAIN_LLR * 1.000001);
            test_free(expected);
            test_free(found);
            trial_close(&run);
        }
    }
}

TEST(bad_channels_are_refused) {
    const char *const cases[][2] = {{"{}", "ebn0_db"},
                                    {"{type: bsc}", "values for p"},
                                    {"{ebn0_db: 1, sigma: 1}", "channel.sigma"},
                                    {"{ebn0_db: [1, 2, 1]}", "twice"},
                                    {"{type: rician, ebn0_db: 1}", "k_factor"},
                                    {"{type: bsc, p: 0.6}", "0.5"}};
    for (size_t c = 0; c < BASIN_COUNT(cases); c++)
        trial_expect_refusal(cases[c][1], "{code: {type: uncoded}, channel: %s}", cases[c][0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(awgn_follows_the_q_function),
        cmocka_unit_test(every_unit_means_what_it_says),
        cmocka_unit_test(fading_follows_its_closed_form),
        cmocka_unit_test(discrete_channels_hit_their_share),
        cmocka_unit_test(llrs_are_exact),
        cmocka_unit_test(normalized_noise_has_exactly_the_nominal_variance),
        cmocka_unit_test(soft_values_are_finite_and_the_same_on_every_target),
        cmocka_unit_test(bad_channels_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
