#include "studies/density/grid.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_sf_bessel.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/elementary.h"
#include "base/memory.h"
#include "base/quiet_gsl.h"
#include "studies/density/check_rule.h"

#define FADING_NODES 96

static double bhattacharyya_of(double magnitude) {
    double root = basin_exp(-magnitude / 2);
    return 2 * root / (1 + root * root);
}

basin_status basin_grid_open(basin_grid *grid, size_t bins, double step, basin_error *error) {
    basin_quiet_gsl();
    *grid = (basin_grid){
        .size = bins + 1,
        .step = step,
        .error = basin_allocate(bins + 1, sizeof(double)),
        .entropy = basin_allocate(bins + 1, sizeof(double)),
        .bhattacharyya = basin_allocate(bins + 1, sizeof(double)),
        .signal = basin_allocate(2 * bins, sizeof(double)),
        .wavetable = gsl_fft_real_wavetable_alloc(2 * bins),
        .workspace = gsl_fft_real_workspace_alloc(2 * bins),
    };
    if (!grid->error || !grid->entropy || !grid->bhattacharyya || !grid->signal ||
        !grid->wavetable || !grid->workspace)
        return BASIN_NO_MEMORY(error);
    for (size_t node = 0; node < grid->size; node++) {
        double magnitude = (double)node * step, odds = basin_exp(-magnitude);
        grid->error[node] = odds / (1 + odds);
        grid->entropy[node] = (basin_log1p(odds) + magnitude * grid->error[node]) / BASIN_LN2;
        grid->bhattacharyya[node] = bhattacharyya_of(magnitude);
    }
    return basin_check_rule_create(grid->bhattacharyya, grid->size, &grid->check_rule, error);
}

void basin_grid_close(basin_grid *grid) {
    basin_check_rule_destroy(grid->check_rule);
    gsl_fft_real_wavetable_free(grid->wavetable);
    gsl_fft_real_workspace_free(grid->workspace);
    free(grid->error);
    free(grid->entropy);
    free(grid->bhattacharyya);
    free(grid->signal);
    *grid = (basin_grid){0};
}

void basin_density_copy(const basin_grid *grid, double *to, const double *from) {
    memcpy(to, from, grid->size * sizeof *to);
}

static double expectation(const basin_grid *grid, const double *density, const double *values) {
    double sum = 0;
    for (size_t node = 0; node < grid->size; node++)
        sum += density[node] * values[node];
    return sum;
}

double basin_density_error(const basin_grid *grid, const double *density) {
    return fmin(expectation(grid, density, grid->error), 0.5);
}

double basin_density_entropy(const basin_grid *grid, const double *density) {
    return fmin(expectation(grid, density, grid->entropy), 1);
}

/* Shares a mass between its two neighbours so that the Bhattacharyya parameter is kept. */
static void deposit(const basin_grid *grid, double magnitude, double mass, double *density) {
    size_t last = grid->size - 1, below = (size_t)fmin(magnitude / grid->step, (double)last);
    double next = below < last ? grid->bhattacharyya[below + 1] : 0;
    double share = (bhattacharyya_of(magnitude) - next) / (grid->bhattacharyya[below] - next);
    share = fmin(fmax(share, 0), 1);
    density[below] += share * mass;
    if (below < last)
        density[below + 1] += (1 - share) * mass;
}

/* The trapezoid rule is exact to rounding for a Gaussian sampled twice in a standard deviation. */
static void add_gaussian(const basin_grid *grid, double mean, double mass, double *density) {
    if (mean <= 0) {
        density[0] += mass;
        return;
    }
    double deviation = sqrt(2 * mean), spacing = grid->step;
    while (spacing > deviation / 2)
        spacing /= 2;
    size_t samples = (size_t)(fmin(mean + 9 * deviation, 2 * BASIN_GRID_LIMIT) / spacing) + 1;
    double scale = mass * spacing / (deviation * sqrt(2 * M_PI));
    for (size_t i = 0; i < samples; i++) {
        double magnitude = (double)i * spacing, z = (magnitude - mean) / deviation;
        double both_signs = i ? 1 + basin_exp(-magnitude) : 1;
        deposit(grid, magnitude, scale * both_signs * basin_exp(-z * z / 2), density);
    }
}

static basin_status add_fading(const basin_grid *grid, double k_factor, double mean,
                               double *density, basin_error *error) {
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(FADING_NODES);
    if (!rule)
        return BASIN_NO_MEMORY(error);
    double power = 1 + k_factor, direct = sqrt(k_factor / power), reach = 6 / sqrt(power);
    int outcome = GSL_SUCCESS;
    for (size_t node = 0; node < FADING_NODES && outcome == GSL_SUCCESS; node++) {
        double gain = 0, weight = 0;
        outcome = gsl_integration_glfixed_point(fmax(direct - reach, 0), direct + reach, node,
                                                &gain, &weight, rule);
        double rice = 2 * power * gain * basin_exp(-power * (gain - direct) * (gain - direct)) *
                      gsl_sf_bessel_I0_scaled(2 * power * gain * direct);
        add_gaussian(grid, mean * gain * gain, weight * rice, density);
    }
    gsl_integration_glfixed_table_free(rule);
    return outcome ? BASIN_FAIL(error, "quadrature failed: %s", gsl_strerror(outcome)) : BASIN_OK;
}

void basin_density_of_erasures(const basin_grid *grid, double probability, double *density) {
    memset(density, 0, grid->size * sizeof *density);
    density[0] = probability;
}

void basin_density_of_gaussian(const basin_grid *grid, double mean, double *density) {
    basin_density_of_erasures(grid, 0, density);
    add_gaussian(grid, mean, 1, density);
}

basin_status basin_density_of_channel(const basin_grid *grid, const basin_channel *channel,
                                      double level, double *density, basin_error *error) {
    basin_density_of_erasures(grid, channel->type == BASIN_CHANNEL_BEC ? level : 0, density);
    switch (channel->type) {
    case BASIN_CHANNEL_BSC:
        deposit(grid, basin_log(1 - level) - basin_log(level), 1, density);
        return BASIN_OK;
    case BASIN_CHANNEL_AWGN:
        add_gaussian(grid, 2 / (level * level), 1, density);
        return BASIN_OK;
    case BASIN_CHANNEL_RAYLEIGH:
    case BASIN_CHANNEL_RICIAN:
        return add_fading(grid, channel->k_factor, 2 / (level * level), density, error);
    default:
        return BASIN_OK;
    }
}

/* The cosine transform, in place, of the even sequence of which `half` is the first half. */
static basin_status cosine_transform(basin_grid *grid, double *half, basin_error *error) {
    size_t bins = grid->size - 1, period = 2 * bins;
    basin_density_copy(grid, grid->signal, half);
    for (size_t node = 1; node < bins; node++)
        grid->signal[period - node] = half[node];
    int outcome = gsl_fft_real_transform(grid->signal, 1, period, grid->wavetable, grid->workspace);
    if (outcome != GSL_SUCCESS)
        return BASIN_FAIL(error, "Fourier transform failed: %s", gsl_strerror(outcome));
    half[0] = grid->signal[0];
    for (size_t node = 1; node <= bins; node++)
        half[node] = grid->signal[2 * node - 1];
    return BASIN_OK;
}

/* The signed density times exp(-L/2), over the mass. At either end of the period the signs meet. */
static double even_weight(const basin_grid *grid, size_t node) {
    return grid->bhattacharyya[node] * (node == 0 || node == grid->size - 1 ? 1 : 0.5);
}

basin_status basin_density_transform(basin_grid *grid, const double *density, double *transform,
                                     basin_error *error) {
    for (size_t node = 0; node < grid->size; node++)
        transform[node] = density[node] * even_weight(grid, node);
    return cosine_transform(grid, transform, error);
}

basin_status basin_density_restore(basin_grid *grid, const double *transform, double *density,
                                   basin_error *error) {
    memmove(density, transform, grid->size * sizeof *density);
    BASIN_TRY(cosine_transform(grid, density, error));
    double period = 2 * (double)(grid->size - 1);
    for (size_t node = 0; node < grid->size; node++)
        density[node] = density[node] > 0 ? density[node] / (period * even_weight(grid, node)) : 0;
    return BASIN_OK;
}
