/* The laws that annealing passes through, against their closed forms. */
#include <math.h>

#include "studies/floor/widening.h"
#include "support/trial.h"

enum {
    DRAWS = 20000
};

static const double scale = 1.6;
static basin_random stream;
static float variates[DRAWS], draws[DRAWS];

static const float *fresh_variates(void) {
    for (size_t i = 0; i < DRAWS; i++)
        variates[i] = (float)basin_random_gaussian(&stream);
    return variates;
}

static basin_noise draw_widened(bool is_bpsk) {
    basin_noise noise = {BASIN_NOISE_GAUSSIAN, DRAWS, DRAWS, .is_bpsk = is_bpsk};
    stream = basin_random_stream(1, BASIN_DRAW_NOISE, 0);
    basin_widening_draw(&noise, log(scale), NULL, DRAWS, fresh_variates(), &stream, draws);
    return noise;
}

static double tail(double x) {
    return erfc(x / sqrt(2)) / 2;
}

/* Within four standard errors, at points on both sides of a bell with these two spreads. */
static void expect_split_normal(double below, double above) {
    for (int half_steps = -3; half_steps <= 5; half_steps++) {
        double x = half_steps / 2.0, seen = 0;
        double beyond = x > 0 ? 2 * above / (below + above) * tail(x / above)
                              : 1 - 2 * below / (below + above) * tail(-x / below);
        for (size_t i = 0; i < DRAWS; i++)
            seen += draws[i] > x;
        require(fabs(seen / DRAWS - beyond) < 4 * sqrt(beyond * (1 - beyond) / DRAWS),
                "%g of the draws exceed %g, not %g", seen / DRAWS, x, beyond);
    }
}

TEST(blending_moves_the_draws_and_keeps_their_law) {
    for (int is_bpsk = 0; is_bpsk < 2; is_bpsk++) {
        basin_noise noise = draw_widened(is_bpsk);
        expect_split_normal(is_bpsk ? 1 : scale, scale);
        for (size_t i = 0; i < DRAWS; i++)
            draws[i] = 3; /* blending alone must find the law again */
        for (int move = 0; move < 30; move++)
            basin_widening_blend(&noise, log(scale), 0.8, fresh_variates(), &stream, draws);
        expect_split_normal(is_bpsk ? 1 : scale, scale);
    }
}

TEST(weighted_by_their_ratios_widened_draws_are_standard_normal) {
    for (int is_bpsk = 0; is_bpsk < 2; is_bpsk++) {
        basin_noise one = draw_widened(is_bpsk);
        one.noise_count = one.count = 1;
        double mass = 0, beyond_2 = 0;
        for (size_t i = 0; i < DRAWS; i++) {
            double weight = exp(basin_widening_log_ratio(&one, &draws[i], log(scale), 0)) / DRAWS;
            mass += weight;
            beyond_2 += draws[i] > 2 ? weight : 0;
        }
        /* Four standard errors again. */
        require(fabs(mass - 1) < 0.015, "the mass is %g", mass);
        require(fabs(beyond_2 / tail(2) - 1) < 0.1, "the tail is %g", beyond_2);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blending_moves_the_draws_and_keeps_their_law),
        cmocka_unit_test(weighted_by_their_ratios_widened_draws_are_standard_normal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
