/* The settings of the exit study, and how it lays out a task's totals. */
#ifndef BASIN_STUDIES_EXIT_TOTALS_H
#define BASIN_STUDIES_EXIT_TOTALS_H

#include <math.h>

#include "studies/density/threshold.h"
#include "studies/exit/tunnel.h"

#define BASIN_EXIT_MAX_POINTS 201
#define BASIN_EXIT_MAX_ITERATIONS 200
#define BASIN_EXIT_MAX_HISTOGRAMS 32

typedef struct basin_exit_config {
    double ia[BASIN_EXIT_MAX_POINTS];
    size_t ia_count;
    size_t iterations;        /* of the trajectory */
    unsigned first_component; /* in an iteration */
    size_t histogram_iterations[BASIN_EXIT_MAX_HISTOGRAMS], histogram_count;
    double bin_width;
    double target;     /* the information up to which the tunnel must be open */
    size_t value_size; /* totals for one value of information */
    basin_goal goal;   /* for an ensemble */
} basin_exit_config;

/* A job without channel values has a point without one, which does the search. */
static inline bool basin_exit_is_search(const basin_task *task) {
    return isnan(task->level);
}

/*
 * totals[0] counts the items. For a code, whose items are frames, each value of information is a
 * tally. An ensemble has one item and nothing to count, so its values and histograms are in fixed
 * point.
 */
#define BASIN_EXIT_FIXED_ONE 0x1p44

/* At a point: the curves, then the trajectory, then the histograms. */
static inline size_t basin_exit_curve_at(const basin_exit_config *config, size_t component,
                                         size_t point) {
    return 1 + (component * config->ia_count + point) * config->value_size;
}

/* After so many half iterations. */
static inline size_t basin_exit_trajectory_at(const basin_exit_config *config, size_t halves) {
    return basin_exit_curve_at(config, 2, halves);
}

static inline size_t basin_exit_histogram_at(const basin_exit_config *config, size_t histogram,
                                             size_t half) {
    return basin_exit_trajectory_at(config, 2 * config->iterations + 1) +
           (2 * histogram + half) * BASIN_HISTOGRAM_SIZE;
}

/*
 * In a search each item adds to totals[1] a channel, as steps above the worst quality. For an
 * ensemble that is the threshold in fixed point, or 0 without one. For a code it is a first guess,
 * and the tallies of three charts follow: at that channel, and a span to either side.
 */
#define BASIN_EXIT_QUALITY_STEP 0.2
#define BASIN_EXIT_SPAN_STEPS 2
static inline size_t basin_exit_chart_at(size_t chart) {
    return 2 + chart * BASIN_CHART_TALLIES;
}

static inline double basin_exit_level_at(const basin_channel *channel, double steps) {
    return basin_level_of_quality(channel, BASIN_WORST_QUALITY + steps * BASIN_EXIT_QUALITY_STEP);
}

#endif
