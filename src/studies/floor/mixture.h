/*
 * The sampling density q: the noise's own density p, tilted towards one known event or another.
 * Event j of a class with weight w, tilt t and `count` events, and with statistics x, gives
 *
 *     g = q / p = sum_j (w / count) exp(t sum_{i in j} x_i - sent psi(t))
 *
 * A failure counts with 1 / (g + 1 / cap) under q, so no weight exceeds `cap`. What that leaves of
 * it, the share 1 / (1 + cap g), is annealing's to estimate. Everything here gives cap g.
 */
#ifndef BASIN_STUDIES_FLOOR_MIXTURE_H
#define BASIN_STUDIES_FLOOR_MIXTURE_H

#include "studies/floor/catalog.h"

typedef struct basin_mixture_class {
    const basin_event_class *kind;
    double weight, tilt;
    float offset; /* ln(count / (w cap)) + sent psi(t) */
    /* For the group last evaluated: the class's part of cap g, and the same weighted by sum x. */
    float terms[BASIN_SAMPLE_GROUP], moments[BASIN_SAMPLE_GROUP];
} basin_mixture_class;

typedef struct basin_mixture {
    basin_mixture_class *classes;
    size_t count; /* may be 0: then g = 0, and annealing has everything */
    double cap;
    float *statistics; /* [bits][BASIN_SAMPLE_GROUP] */
} basin_mixture;

/* The cap is `cap_over_fer` times `expected_fer`, or where that is 0, times the lines' guess. */
basin_status basin_mixture_build(const basin_trials *trials, const basin_catalog *catalog,
                                 double expected_fer, double cap_over_fer, basin_mixture *mixture,
                                 basin_error *error);
void basin_mixture_free(basin_mixture *mixture);

/* Makes trials->items[row] the sample of q that `stream` gives. */
void basin_mixture_draw(const basin_mixture *mixture, basin_trials *trials, size_t row,
                        uint64_t stream);

/* cap g for up to BASIN_SAMPLE_GROUP frames. */
void basin_mixture_evaluate(basin_mixture *mixture, basin_trials *trials, const basin_trial *frames,
                            size_t count, double *capped_ratios);

/* The event with the largest term for frame `index` of the group last evaluated. */
const basin_event_class *basin_mixture_likeliest(const basin_mixture *mixture, size_t index,
                                                 size_t *member);

#endif
