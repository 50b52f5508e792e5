/*
 * A symmetric density times exp(-L/2) is even, and its cosine transform G(w) is multiplied when
 * LLRs are added. By Parseval's theorem the entropy is the integral over w >= 0 of
 *
 *     G(w) * 2 / (ln 2 * (1 + 4 w^2) * cosh(pi w)).
 *
 * G has a closed form on every channel, and the trapezoid rule is good to 1e-12 on this integrand.
 */
#include "studies/density/information.h"

#include <math.h>
#include <pthread.h>

#include "base/elementary.h"

#define NODE_STEP 0.1
#define CERTAIN_ENTROPY 1e-30

static basin_spectrum erased;

static void weigh_nodes(void) {
    double sum = 0;
    for (int node = 0; node < BASIN_SPECTRUM_NODES; node++) {
        double w = node * NODE_STEP, growth = basin_exp(M_PI * w);
        erased.terms[node] = (node ? 1 : 0.5) / ((1 + 4 * w * w) * (growth + 1 / growth));
        sum += erased.terms[node];
    }
    for (int node = 0; node < BASIN_SPECTRUM_NODES; node++)
        erased.terms[node] /= sum;
}

const basin_spectrum *basin_erased_spectrum(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, weigh_nodes);
    return &erased;
}

static double flip_transform(double p, double w) {
    if (p <= 0)
        return 0;
    double sine, cosine;
    basin_sincos_turns(w * (basin_log(1 - p) - basin_log(p)) / (2 * M_PI), &sine, &cosine);
    return 2 * sqrt(p * (1 - p)) * cosine;
}

static double channel_transform(const basin_channel *channel, double level, double w) {
    if (channel->type == BASIN_CHANNEL_BEC)
        return level;
    if (channel->type == BASIN_CHANNEL_BSC)
        return flip_transform(level, w);
    double exponent = 2 / (level * level) * (0.25 + w * w);
    if (channel->type == BASIN_CHANNEL_AWGN)
        return basin_exp(-exponent);
    double k = channel->k_factor, spread = 1 + k + exponent; /* the mean over Rician power */
    return (1 + k) / spread * basin_exp(-k * exponent / spread);
}

basin_spectrum basin_channel_spectrum(const basin_channel *channel, double level) {
    basin_spectrum spectrum = *basin_erased_spectrum();
    for (int node = 0; node < BASIN_SPECTRUM_NODES; node++)
        spectrum.terms[node] *= channel_transform(channel, level, node * NODE_STEP);
    return spectrum;
}

/* The Gaussian's G is exp(-mean (1/4 + w^2)). `decay` gets -d ln(entropy) / d mean. */
static double integrate(const basin_spectrum *spectrum, double mean, double *decay) {
    double ratio = basin_exp(-mean * NODE_STEP * NODE_STEP), ratio_step = ratio * ratio;
    double gaussian = 1, sum = 0, moment = 0;
    for (int node = 0; node < BASIN_SPECTRUM_NODES && gaussian > 1e-18; node++) {
        double term = spectrum->terms[node] * gaussian;
        sum += term;
        moment += term * (node * node);
        gaussian *= ratio;
        ratio *= ratio_step;
    }
    *decay = 0.25 + NODE_STEP * NODE_STEP * moment / sum;
    return sum * basin_exp(-mean / 4);
}

double basin_entropy_with_gaussian(const basin_spectrum *spectrum, double mean) {
    double decay;
    return fmin(fmax(integrate(spectrum, mean, &decay), 0), 1);
}

/* ln(entropy) is convex in the mean, so Newton's method climbs to the root from 0. */
double basin_gaussian_mean(double entropy) {
    if (entropy >= 1)
        return 0;
    double wanted = fmax(entropy, CERTAIN_ENTROPY), mean = 0, step;
    do {
        double decay, found = integrate(basin_erased_spectrum(), mean, &decay);
        step = basin_log(found / wanted) / decay;
        mean += step;
    } while (step > 1e-7 * mean + 1e-14);
    return fmax(mean, 0);
}

double basin_capacity(const basin_channel *channel, double level) {
    basin_spectrum spectrum = basin_channel_spectrum(channel, level);
    return 1 - basin_entropy_with_gaussian(&spectrum, 0);
}

double basin_bhattacharyya(const basin_channel *channel, double level) {
    return channel_transform(channel, level, 0);
}

double basin_level_of_quality(const basin_channel *channel, double quality) {
    double sigma = basin_exp(-quality * (BASIN_LN10 / 20));
    if (channel->unit != BASIN_UNIT_P)
        return sigma;
    double b = basin_exp(-1 / (2 * sigma * sigma));
    return channel->type == BASIN_CHANNEL_BEC ? b : b * b / (2 * (1 + sqrt(1 - b * b)));
}
