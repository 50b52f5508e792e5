/* Whether decoding succeeds on a channel, and the worst channel on which it does. */
#ifndef BASIN_STUDIES_DENSITY_THRESHOLD_H
#define BASIN_STUDIES_DENSITY_THRESHOLD_H

#include "studies/common/unit_loop.h"
#include "studies/density/map.h"

/* What counts as success, and how it is computed: the keys under `density`. */
typedef struct basin_goal {
    double target;        /* on the entropy of the bits' messages, or a protograph's posteriors */
    bool needs_stability; /* of zero error, for a threshold */
    uint64_t max_iterations;
    bool turbo;
    size_t bins;
} basin_goal;

extern const basin_key basin_goal_keys[];

/* Hides the keys that mean nothing where densities take the place of frames. */
extern const basin_key basin_frameless_keys[];

/* Refuses a decoder other than the exact one, which is all that densities describe. */
basin_status basin_goal_read(const basin_system *system, basin_goal *goal, basin_error *error);

/* Roughly, for the scheduler: one search of a threshold. */
double basin_threshold_operations(const basin_system *system, const basin_goal *goal);

typedef enum basin_convergence {
    BASIN_CONVERGING,
    BASIN_DECODED,
    BASIN_STUCK
} basin_convergence;

/* Call after each iteration. `last_entropy` starts as infinity. */
basin_convergence basin_test_convergence(const basin_evolution *evolution, double target,
                                         double *last_entropy);

/* The worst level at which zero error is stable; NaN if it is on every channel, or on none. */
basin_status basin_stability_level(const basin_ensemble *ensemble, const basin_channel *channel,
                                   const basin_unit_work *unit_work, double *level,
                                   basin_error *error);

/* On the scale of basin_level_of_quality; NaN where no channel is good enough. */
basin_status basin_find_threshold(const basin_ensemble *ensemble, const basin_channel *channel,
                                  basin_method method, const basin_goal *goal,
                                  const basin_unit_work *unit_work, double *quality,
                                  basin_error *error);

#endif
