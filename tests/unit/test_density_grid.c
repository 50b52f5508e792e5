/* Densities on the grid and entropies from spectra, against sums and integrals done directly. */
#include <gsl/gsl_integration.h>

#include "base/random.h"
#include "studies/density/check_rule.h"
#include "studies/density/grid.h"
#include "studies/density/information.h"
#include "support/testing.h"

#define BINS 256
#define SIZE (BINS + 1)

static const basin_channel awgn = {BASIN_CHANNEL_AWGN, BASIN_UNIT_SIGMA};
static const basin_channel rayleigh = {BASIN_CHANNEL_RAYLEIGH, BASIN_UNIT_SIGMA};
static const basin_channel rician = {BASIN_CHANNEL_RICIAN, BASIN_UNIT_SIGMA, .k_factor = 5};
static const basin_channel bsc = {BASIN_CHANNEL_BSC, BASIN_UNIT_P};
static const basin_channel bec = {BASIN_CHANNEL_BEC, BASIN_UNIT_P};

static basin_grid open_grid(void) {
    basin_error error;
    basin_grid grid;
    assert_ok(basin_grid_open(&grid, BINS, BASIN_GRID_LIMIT / BINS, &error));
    return grid;
}

/* Random masses on the first nodes, and a tenth or so left at infinity. */
static void draw_density(basin_random *random, size_t nodes, double density[SIZE]) {
    for (size_t i = 0; i < SIZE; i++)
        density[i] = i < nodes ? basin_random_uniform(random) * 1.7 / (double)nodes : 0;
}

static double total(const double density[SIZE]) {
    double sum = 0;
    for (size_t i = 0; i < SIZE; i++)
        sum += density[i];
    return sum;
}

typedef struct shifted_gaussian {
    double mean, shift;
} shifted_gaussian;

static double entropy_integrand(double z, void *parameters) {
    const shifted_gaussian *sum = parameters;
    double llr = sum->shift + sum->mean + sqrt(2 * sum->mean) * z;
    return exp(-z * z / 2) / sqrt(2 * M_PI) * log1p(exp(-llr)) / M_LN2;
}

static double entropy_by_quadrature(double mean, double shift) {
    shifted_gaussian sum = {mean, shift};
    gsl_function integrand = {entropy_integrand, &sum};
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(1024);
    double entropy = gsl_integration_glfixed(&integrand, -16, 16, rule);
    gsl_integration_glfixed_table_free(rule);
    return entropy;
}

TEST(the_j_function_and_its_inverse_equal_quadrature) {
    for (int power = -14; power <= 6; power++) {
        double mean = ldexp(1, power), expected = entropy_by_quadrature(mean, 0);
        assert_near(basin_entropy_with_gaussian(basin_erased_spectrum(), mean), expected,
                    1e-11 + 1e-9 * expected);
        assert_near(basin_gaussian_mean(expected), mean, 1e-6 * mean);
    }
    assert_true(basin_gaussian_mean(1) == 0 && isfinite(basin_gaussian_mean(0)));
}

TEST(a_channel_plus_a_gaussian_equals_quadrature) {
    const double p = 0.11, flip = log((1 - p) / p), mean = 1.7;
    basin_spectrum flips = basin_channel_spectrum(&bsc, p);
    assert_near(basin_entropy_with_gaussian(&flips, mean),
                (1 - p) * entropy_by_quadrature(mean, flip) +
                    p * entropy_by_quadrature(mean, -flip),
                1e-10);
    basin_spectrum noise = basin_channel_spectrum(&awgn, 0.8);
    assert_near(basin_entropy_with_gaussian(&noise, mean),
                entropy_by_quadrature(mean + 2 / 0.64, 0), 1e-10);
    assert_near(basin_capacity(&bsc, p), 1 + p * log2(p) + (1 - p) * log2(1 - p), 1e-10);
    assert_near(basin_capacity(&bec, 0.3), 0.7, 1e-14);
}

/* The grid integrates over LLRs and the spectrum over frequencies: they share nothing. */
TEST(channel_densities_have_the_entropy_and_bhattacharyya_parameter_of_the_channel) {
    const basin_channel *channels[] = {&awgn, &rayleigh, &rician, &bsc, &bec};
    basin_error error;
    basin_grid grid = open_grid();
    for (size_t c = 0; c < BASIN_COUNT(channels); c++) {
        for (int quality = -30; quality <= 12; quality += 14) {
            double level = basin_level_of_quality(channels[c], quality), density[SIZE];
            assert_ok(basin_density_of_channel(&grid, channels[c], level, density, &error));
            assert_near(basin_density_entropy(&grid, density),
                        1 - basin_capacity(channels[c], level), 2e-4);
            assert_ok(basin_density_transform(&grid, density, density, &error));
            assert_near(density[0], basin_bhattacharyya(channels[c], level), 1e-9);
        }
    }
    basin_grid_close(&grid);
}

TEST(a_bit_node_equals_direct_convolution) {
    basin_error error;
    basin_grid grid = open_grid();
    basin_random random = basin_random_stream(1, BASIN_DRAW_SAMPLE, 0);
    double a[SIZE], b[SIZE], expected[SIZE] = {0};
    draw_density(&random, BINS / 2, a);
    draw_density(&random, BINS / 2, b);
    for (size_t i = 0; i < BINS / 2; i++) {
        for (size_t j = 0; j < BINS / 2; j++) {
            double opposed = grid.error[i] + grid.error[j] - 2 * grid.error[i] * grid.error[j];
            expected[i + j] += a[i] * b[j] * (1 - opposed);
            expected[i > j ? i - j : j - i] += a[i] * b[j] * opposed;
        }
    }
    assert_ok(basin_density_transform(&grid, a, a, &error));
    assert_ok(basin_density_transform(&grid, b, b, &error));
    for (size_t i = 0; i < SIZE; i++)
        a[i] *= b[i];
    assert_ok(basin_density_restore(&grid, a, a, &error));
    for (size_t i = 0; i < SIZE; i++)
        assert_near(a[i], expected[i], 1e-11);
    basin_grid_close(&grid);
}

static double squared_tanh(const basin_grid *grid, size_t node) {
    return pow(tanh((double)node * grid->step / 2), 2);
}

TEST(a_check_node_equals_the_sum_over_all_pairs) {
    basin_grid grid = open_grid();
    basin_random random = basin_random_stream(2, BASIN_DRAW_SAMPLE, 0);
    double a[SIZE], b[SIZE], expected[SIZE], found[SIZE];
    draw_density(&random, 150, a);
    draw_density(&random, 120, b);
    for (size_t i = 0; i < SIZE; i++)
        expected[i] = a[i] * (1 - total(b)) + b[i] * (1 - total(a));
    for (size_t i = 0; i < 150; i++) {
        for (size_t j = 0; j < 120; j++) {
            double product = squared_tanh(&grid, i) * squared_tanh(&grid, j);
            size_t cell = (size_t)(2 * atanh(sqrt(product)) / grid.step);
            double low = squared_tanh(&grid, cell), high = squared_tanh(&grid, cell + 1);
            expected[cell] += a[i] * b[j] * (high - product) / (high - low);
            expected[cell + 1] += a[i] * b[j] * (product - low) / (high - low);
        }
    }
    basin_check_combine(grid.check_rule, a, b, found);
    for (size_t i = 0; i < SIZE; i++)
        assert_near(found[i], expected[i], 1e-11);
    basin_grid_close(&grid);
}

TEST(powers_at_a_check_multiply_the_mean_of_squared_tanh) {
    basin_grid grid = open_grid();
    double density[SIZE], power[SIZE], single = 0;
    basin_density_of_gaussian(&grid, 9, density);
    for (unsigned count = 1; count < 20; count++) {
        basin_check_power(grid.check_rule, density, count, power);
        double mean = 1 - total(power);
        for (size_t i = 0; i < SIZE; i++)
            mean += power[i] * squared_tanh(&grid, i);
        single = count == 1 ? mean : single;
        assert_near(mean, pow(single, count), 1e-12);
    }
    basin_grid_close(&grid);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_j_function_and_its_inverse_equal_quadrature),
        cmocka_unit_test(a_channel_plus_a_gaussian_equals_quadrature),
        cmocka_unit_test(
            channel_densities_have_the_entropy_and_bhattacharyya_parameter_of_the_channel),
        cmocka_unit_test(a_bit_node_equals_direct_convolution),
        cmocka_unit_test(a_check_node_equals_the_sum_over_all_pairs),
        cmocka_unit_test(powers_at_a_check_multiply_the_mean_of_squared_tanh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
