/*
 * The law of a frame's draws, and how importance sampling tilts it on the bits of one event.
 *
 * Draws are held so that they mean the same whatever was sent. With BPSK a positive noise draw
 * pushes its bit towards an error; on the BSC and BEC a draw is 1 for a hit and else 0.
 */
#ifndef BASIN_STUDIES_FLOOR_NOISE_H
#define BASIN_STUDIES_FLOOR_NOISE_H

#include "studies/floor/directions.h"
#include "studies/study.h"

typedef enum basin_noise_kind {
    BASIN_NOISE_GAUSSIAN,
    BASIN_NOISE_FADING,
    BASIN_NOISE_DISCRETE
} basin_noise_kind;

typedef struct basin_noise {
    basin_noise_kind kind;
    size_t noise_count, count; /* draws: those of the noise, and with those of the fading */
    size_t bits;               /* sent, if they can be tilted; else 0 */
    bool is_bpsk;
    const basin_direction *directions; /* with a modem, for the frame in hand; the caller's */
    double half_distance;              /* between points that differ in a bit */
    double level;                      /* sigma or p */
    double direct, scatter; /* the gain is |direct + scatter (u + i v)| for draws u and v */
} basin_noise;

basin_noise basin_noise_of(const basin_system *system, double level);

/* Variates are standard normal, or uniform on the discrete channels. */
void basin_noise_draw(const basin_noise *noise, const float *variates, float *draws);

/* On the BSC and BEC: p, with its odds p / (1 - p) multiplied by e^tilt. */
double basin_noise_hit_chance(const basin_noise *noise, double tilt);

/*
 * Tilting by t multiplies the density of a bit's draws by exp(t x - psi(t)). The statistic x is the
 * noise towards an error, the hit, or under fading minus the LLR.
 */
void basin_noise_tilt(const basin_noise *noise, double tilt, const uint32_t *bits, size_t count,
                      const float *variates, float *draws);
float basin_noise_statistic(const basin_noise *noise, const float *draws, size_t bit);
double basin_noise_mean_statistic(const basin_noise *noise, const float *draws,
                                  const uint32_t *bits, size_t count);
double basin_noise_cumulant(const basin_noise *noise, double tilt); /* psi */
double basin_noise_largest_tilt(const basin_noise *noise);

/* The tilt, up to the largest, under which x has this mean. */
double basin_noise_tilt_for(const basin_noise *noise, double mean);

/* Chernoff's exponent: the mean of x over a bits exceeds `mean` with chance below exp(-a this). */
double basin_noise_exponent(const basin_noise *noise, double mean);

#endif
