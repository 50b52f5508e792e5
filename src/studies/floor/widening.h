/*
 * The laws that annealing passes through. Widening by w multiplies sigma, or the odds p / (1 - p),
 * by e^w. The decoder still expects the level that the job gave.
 *
 * With BPSK only the half of the bell that leads to errors is widened. Noise in the other direction
 * has little to do with failure, and would only scatter the weights.
 */
#ifndef BASIN_STUDIES_FLOOR_WIDENING_H
#define BASIN_STUDIES_FLOOR_WIDENING_H

#include "base/random.h"
#include "studies/floor/noise.h"

/* Draws the first `count` of `positions` anew from one variate each; if NULL, draws 0, 1, ... */
void basin_widening_draw(const basin_noise *noise, double widening, const uint32_t *positions,
                         size_t count, const float *variates, basin_random *random, float *draws);

/* Moves every draw by about r times its spread, and keeps their law. Not for discrete channels. */
void basin_widening_blend(const basin_noise *noise, double widening, double r,
                          const float *variates, basin_random *random, float *draws);

/* ln of the density at widening `to` over that at `from`. */
double basin_widening_log_ratio(const basin_noise *noise, const float *draws, double from,
                                double to);

/* A change of the widening that gives that logarithm a standard deviation of about 1. */
double basin_widening_unit(const basin_noise *noise, double widening);

#endif
