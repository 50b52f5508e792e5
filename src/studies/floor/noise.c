#include "studies/floor/noise.h"

#include <math.h>
#include <string.h>

#include "base/elementary.h"
#include "channel/modem.h"

basin_noise basin_noise_of(const basin_system *system, double level) {
    const basin_channel *channel = &system->channel;
    size_t bits = system->code->symbols;
    bool is_bpsk = !channel->mapping && !channel->modem;
    bool can_tilt = channel->fading_draws ? is_bpsk && channel->coherence == 1 : !channel->mapping;
    return (basin_noise){
        .kind = basin_channel_is_discrete(channel) ? BASIN_NOISE_DISCRETE
                : channel->fading_draws            ? BASIN_NOISE_FADING
                                                   : BASIN_NOISE_GAUSSIAN,
        .noise_count = channel->noise_draws,
        .count = channel->noise_draws + channel->fading_draws,
        .bits = can_tilt ? bits : 0,
        .is_bpsk = is_bpsk,
        .half_distance = channel->modem ? sqrt(channel->modem->mean_square_distance) / 2 : 1,
        .level = level,
        .direct = sqrt(channel->k_factor / (channel->k_factor + 1)),
        .scatter = sqrt(0.5 / (channel->k_factor + 1)),
    };
}

static double log_odds(double p) {
    return basin_log(p / (1 - p));
}

double basin_noise_hit_chance(const basin_noise *noise, double tilt) {
    return 1 / (1 + basin_exp(-log_odds(noise->level) - tilt));
}

void basin_noise_draw(const basin_noise *noise, const float *variates, float *draws) {
    if (noise->kind != BASIN_NOISE_DISCRETE) {
        memcpy(draws, variates, noise->count * sizeof *draws);
        return;
    }
    float p = (float)basin_noise_hit_chance(noise, 0);
    for (size_t i = 0; i < noise->count; i++)
        draws[i] = variates[i] < p ? 1.0f : 0.0f;
}

/* Under fading, E exp(-t LLR) = E exp(-g gain^2) with this g. */
static double fading_rate(const basin_noise *noise, double tilt) {
    return 2 * tilt * (1 - tilt) / (noise->level * noise->level);
}

/* exp(-g gain^2) divides the mean and the variance of the complex gain by this. */
static double fading_divisor(const basin_noise *noise, double tilt) {
    return 1 + 2 * fading_rate(noise, tilt) * noise->scatter * noise->scatter;
}

static double gain_of(const basin_noise *noise, const float *draws, size_t bit) {
    const float *parts = draws + noise->noise_count + 2 * bit;
    double in_phase = noise->direct + noise->scatter * parts[0], across = noise->scatter * parts[1];
    return sqrt(in_phase * in_phase + across * across);
}

static void tilt_fading(const basin_noise *noise, double tilt, size_t bit, const float *variates,
                        float *draws) {
    double divisor = fading_divisor(noise, tilt), spread = 1 / sqrt(divisor);
    size_t at = noise->noise_count + 2 * bit;
    draws[at] = (float)(noise->direct * (1 / divisor - 1) / noise->scatter + spread * variates[at]);
    draws[at + 1] = (float)(spread * variates[at + 1]);
    draws[bit] = (float)(variates[bit] + 2 * tilt * gain_of(noise, draws, bit) / noise->level);
}

void basin_noise_tilt(const basin_noise *noise, double tilt, const uint32_t *bits, size_t count,
                      const float *variates, float *draws) {
    float p = noise->kind == BASIN_NOISE_DISCRETE ? (float)basin_noise_hit_chance(noise, tilt) : 0;
    for (size_t i = 0; i < count; i++) {
        if (noise->directions)
            for (int axis = 0; axis < 2; axis++)
                draws[noise->directions[bits[i]].draws[axis]] +=
                    (float)tilt * noise->directions[bits[i]].unit[axis];
        else if (noise->kind == BASIN_NOISE_GAUSSIAN)
            draws[bits[i]] = variates[bits[i]] + (float)tilt;
        else if (noise->kind == BASIN_NOISE_DISCRETE)
            draws[bits[i]] = variates[bits[i]] < p ? 1.0f : 0.0f;
        else
            tilt_fading(noise, tilt, bits[i], variates, draws);
    }
}

float basin_noise_statistic(const basin_noise *noise, const float *draws, size_t bit) {
    if (noise->directions) {
        const basin_direction *towards = &noise->directions[bit];
        return towards->unit[0] * draws[towards->draws[0]] +
               towards->unit[1] * draws[towards->draws[1]];
    }
    if (noise->kind != BASIN_NOISE_FADING)
        return draws[bit];
    double amplitude = gain_of(noise, draws, bit) / noise->level;
    return (float)(2 * amplitude * (draws[bit] - amplitude));
}

double basin_noise_mean_statistic(const basin_noise *noise, const float *draws,
                                  const uint32_t *bits, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += basin_noise_statistic(noise, draws, bits[i]);
    return sum / (double)count;
}

double basin_noise_cumulant(const basin_noise *noise, double tilt) {
    if (noise->kind == BASIN_NOISE_GAUSSIAN)
        return tilt * tilt / 2;
    if (noise->kind == BASIN_NOISE_DISCRETE)
        return basin_log1p(noise->level * (basin_exp(tilt) - 1));
    double divisor = fading_divisor(noise, tilt);
    return -basin_log(divisor) - fading_rate(noise, tilt) * noise->direct * noise->direct / divisor;
}

double basin_noise_largest_tilt(const basin_noise *noise) {
    if (noise->kind == BASIN_NOISE_GAUSSIAN)
        return 4 * noise->half_distance / noise->level + 3;
    /* The discrete limit makes 98% of the bits hits; beyond 1, fading has no tilted law. */
    return noise->kind == BASIN_NOISE_DISCRETE ? fmax(4 - log_odds(noise->level), 1) : 1;
}

double basin_noise_tilt_for(const basin_noise *noise, double mean) {
    double low = 0, high = basin_noise_largest_tilt(noise);
    for (int halving = 0; halving < 24; halving++) {
        double middle = (low + high) / 2, step = (high - low) / 64;
        double rise =
            basin_noise_cumulant(noise, middle + step) - basin_noise_cumulant(noise, middle - step);
        *(rise < 2 * step * mean ? &low : &high) = middle; /* the mean is psi' */
    }
    return low;
}

double basin_noise_exponent(const basin_noise *noise, double mean) {
    double tilt = basin_noise_tilt_for(noise, mean);
    return tilt * mean - basin_noise_cumulant(noise, tilt);
}
