/*
 * In an exponential tail each iteration of each surviving run is one trial with the same chance of
 * escape. The likelihood is therefore binomial, and censored runs add trials but no escape.
 */
#include <basin/dynamics.h>

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdbool.h>

#include "base/elementary.h"
#include "base/quiet_gsl.h"

#define MAX_BINS 10
#define MIN_ESCAPES_PER_BIN 5
#define ACCEPTED_P 0.1
#define HALF_CHI_SQUARE_95 1.920729410347062 /* with one degree of freedom */

typedef struct escape_counts {
    const uint64_t *escapes;
    size_t iterations;
    uint64_t censored;
} escape_counts;

/* The runs that outlast iteration `start`. */
typedef struct tail {
    size_t start;
    uint64_t runs;
    double escapes, trials;
} tail;

static tail tail_after(const escape_counts *data, size_t start) {
    tail found = {.start = start, .runs = data->censored};
    for (size_t i = data->iterations; i-- > start;) {
        found.runs += data->escapes[i];
        found.trials += (double)found.runs;
    }
    found.escapes = (double)(found.runs - data->censored);
    return found;
}

/* Pearson's test of one escape rate, over stretches of time that hold equally many trials. */
static double fit_probability(const escape_counts *data, tail fitted) {
    double wanted_bins = fmin(MAX_BINS, floor(fitted.escapes / MIN_ESCAPES_PER_BIN));
    if (wanted_bins < 2 || fitted.escapes == fitted.trials)
        return NAN;
    double rate = fitted.escapes / fitted.trials, bin_trials = fitted.trials / wanted_bins;
    double chi_square = 0, bins = 0, escapes = 0, trials = 0, trials_left = fitted.trials;
    uint64_t alive = fitted.runs;
    for (size_t i = fitted.start; i < data->iterations && alive; i++) {
        trials += (double)alive;
        trials_left -= (double)alive;
        escapes += (double)data->escapes[i];
        alive -= data->escapes[i];
        bool is_last = !alive || i + 1 == data->iterations;
        if (is_last || (trials >= bin_trials && trials_left >= bin_trials / 2)) {
            double excess = escapes - rate * trials;
            chi_square += excess * excess / (rate * (1 - rate) * trials);
            bins++;
            escapes = trials = 0;
        }
    }
    basin_quiet_gsl();
    return bins < 2 ? NAN : gsl_cdf_chisq_Q(chi_square, bins - 1);
}

/* The shorter tail that is left once at least `share` of the escapes have passed. */
static tail shorten(const escape_counts *data, tail longer, double share) {
    size_t start = longer.start;
    for (double passed = 0; start < data->iterations && passed < share * longer.escapes; start++)
        passed += (double)data->escapes[start];
    return tail_after(data, start);
}

/*
 * Starts after the first escape, and drops a quarter of the escapes until the test accepts or
 * would have too little to go on. A misfit that the test just misses still biases tau, so half
 * of what remains goes too.
 */
static tail choose_tail(const escape_counts *data) {
    size_t first = 0;
    while (first < data->iterations && !data->escapes[first])
        first++;
    tail chosen = tail_after(data, first < data->iterations ? first + 1 : 0);
    while (fit_probability(data, chosen) < ACCEPTED_P) {
        tail shorter = shorten(data, chosen, 0.25);
        if (isnan(fit_probability(data, shorter)))
            return chosen;
        chosen = shorter;
    }
    tail safer = shorten(data, chosen, 0.5);
    return isnan(fit_probability(data, safer)) ? chosen : safer;
}

static double log_likelihood(tail fitted, double rate) {
    return fitted.escapes * basin_log(rate) + (fitted.trials - fitted.escapes) * basin_log1p(-rate);
}

/* The end of the likelihood-ratio interval that lies between the best rate and `outside`. */
static double rate_limit(tail fitted, double outside) {
    double inside = fitted.escapes / fitted.trials;
    double least = log_likelihood(fitted, inside) - HALF_CHI_SQUARE_95;
    for (int halving = 0; halving < 128; halving++) {
        double middle = (inside + outside) / 2;
        if (log_likelihood(fitted, middle) >= least)
            inside = middle;
        else
            outside = middle;
    }
    return inside;
}

static double tau_of_rate(double rate) {
    return -1 / basin_log1p(-rate);
}

basin_lifetime basin_lifetime_fit(const uint64_t *escapes, size_t iterations, uint64_t censored) {
    escape_counts data = {escapes, iterations, censored};
    tail chosen = choose_tail(&data);
    basin_lifetime fit = {
        NAN, NAN, NAN, fit_probability(&data, chosen), chosen.start, chosen.runs,
    };
    if (chosen.escapes == chosen.trials)
        return fit;
    if (chosen.escapes == 0) {
        fit.tau_low = -chosen.trials / basin_log(0.025);
        return fit;
    }
    fit.tau = tau_of_rate(chosen.escapes / chosen.trials);
    fit.tau_low = tau_of_rate(rate_limit(chosen, 1));
    fit.tau_high = tau_of_rate(rate_limit(chosen, 0));
    return fit;
}
