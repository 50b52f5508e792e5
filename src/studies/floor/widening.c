/*
 * With s = e^w, the one-sided law is the split normal, of density
 *
 *     2 / (1 + s) phi(z / s) for z > 0,    2 / (1 + s) phi(z) for z < 0
 */
#include "studies/floor/widening.h"

#include <math.h>

#include "base/elementary.h"

/* The half below zero has the mass 1 / (1 + s), so some of its variates change sides. */
static float widen(const basin_noise *noise, float scale, float variate, basin_random *random) {
    if (!noise->is_bpsk || variate >= 0)
        return scale * variate;
    return basin_random_uniform(random) * (1 + scale) < 2 ? variate : -scale * variate;
}

void basin_widening_draw(const basin_noise *noise, double widening, const uint32_t *positions,
                         size_t count, const float *variates, basin_random *random, float *draws) {
    bool is_discrete = noise->kind == BASIN_NOISE_DISCRETE;
    float widened =
        (float)(is_discrete ? basin_noise_hit_chance(noise, widening) : basin_exp(widening));
    for (size_t i = 0; i < count; i++) {
        size_t at = positions ? positions[i] : i;
        if (is_discrete)
            draws[at] = variates[i] < widened ? 1.0f : 0.0f;
        else if (at < noise->noise_count)
            draws[at] = widen(noise, widened, variates[i], random);
        else
            draws[at] = variates[i];
    }
}

/*
 * u' = sqrt(1 - r^2) u + r variate keeps a standard normal u. A split normal, with its upper half
 * scaled back, is s times as dense above zero as below: Metropolis lets 1 in s steps down through.
 */
void basin_widening_blend(const basin_noise *noise, double widening, double r,
                          const float *variates, basin_random *random, float *draws) {
    float kept = (float)sqrt(1 - r * r), added = (float)r, scale = (float)basin_exp(widening);
    const float spreads[2] = {noise->is_bpsk ? 1 : scale, scale};
    for (size_t i = 0; i < noise->noise_count; i++) {
        bool was_above = draws[i] > 0;
        float u = kept * (draws[i] / spreads[was_above]) + added * variates[i];
        bool steps_down = noise->is_bpsk & was_above & (u <= 0);
        if (!steps_down || basin_random_uniform(random) * scale < 1)
            draws[i] = spreads[u > 0] * u;
    }
    for (size_t i = noise->noise_count; i < noise->count; i++)
        draws[i] = kept * draws[i] + added * variates[i];
}

double basin_widening_log_ratio(const basin_noise *noise, const float *draws, double from,
                                double to) {
    double n = (double)noise->noise_count, squares = 0;
    for (size_t i = 0; i < noise->noise_count; i++)
        squares += (!noise->is_bpsk | (draws[i] > 0)) * (double)draws[i] * draws[i];
    if (noise->kind == BASIN_NOISE_DISCRETE)
        return (to - from) * squares -
               n * (basin_noise_cumulant(noise, to) - basin_noise_cumulant(noise, from));
    double log_spreads =
        noise->is_bpsk ? basin_log((1 + basin_exp(from)) / (1 + basin_exp(to))) : from - to;
    return n * log_spreads - squares / 2 * (basin_exp(-2 * to) - basin_exp(-2 * from));
}

double basin_widening_unit(const basin_noise *noise, double widening) {
    double n = (double)noise->noise_count;
    if (noise->kind == BASIN_NOISE_DISCRETE) {
        double p = basin_noise_hit_chance(noise, widening);
        return 1 / sqrt(n * p * (1 - p) + 1);
    }
    /* A draw adds u^2 to the logarithm's slope if it lies where the law is widened. */
    double share = noise->is_bpsk ? 1 / (1 + basin_exp(-widening)) : 1;
    return 1 / sqrt(n * share * (3 - share) + 8);
}
