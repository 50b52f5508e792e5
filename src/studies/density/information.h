/*
 * Information in symmetric LLRs, for a channel with binary input. It is given as the entropy that
 * is left, 1 - I in bits, which keeps its digits where decoding succeeds.
 */
#ifndef BASIN_STUDIES_DENSITY_INFORMATION_H
#define BASIN_STUDIES_DENSITY_INFORMATION_H

#include "channel/channel.h"

#define BASIN_SPECTRUM_NODES 100

/* E[exp(-L/2) cos(w L)] of an LLR, times the weights that turn its sum over w into an entropy. */
typedef struct basin_spectrum {
    double terms[BASIN_SPECTRUM_NODES];
} basin_spectrum;

/* Of the LLR 0: a bit that was not sent. */
const basin_spectrum *basin_erased_spectrum(void);
basin_spectrum basin_channel_spectrum(const basin_channel *channel, double level);

/* Of that LLR plus a Gaussian one of variance 2 `mean`. With the erased spectrum, 1 - J(mean). */
double basin_entropy_with_gaussian(const basin_spectrum *spectrum, double mean);

/* The inverse of 1 - J. Finite even at 0. */
double basin_gaussian_mean(double entropy);

double basin_capacity(const basin_channel *channel, double level);
double basin_bhattacharyya(const basin_channel *channel, double level);

/*
 * Searches move along one scale for all channels, which rises with quality: 1 / sigma^2 in dB.
 * The BSC and BEC get the Bhattacharyya parameter that AWGN has there. NaN gives NaN.
 */
#define BASIN_WORST_QUALITY (-40.0)
#define BASIN_BEST_QUALITY 60.0
double basin_level_of_quality(const basin_channel *channel, double quality);

#endif
