/* The linear program of Roumy et al., eq. 25, for IRA or LDPC ensembles, by one method. */
#ifndef BASIN_STUDIES_DESIGN_DESIGNER_H
#define BASIN_STUDIES_DESIGN_DESIGNER_H

#include "studies/common/unit_loop.h"
#include "studies/density/map.h"

typedef struct basin_design_spec {
    unsigned grouping, max_degree; /* the grouping factor is 0 for LDPC */
    bool systematic;
    const double *rho;   /* LDPC: [degree]; NULL to have the design choose the checks' degrees */
    double check_degree; /* their mean over the checks; NaN for IRA, and until it is chosen */
    double max_lambda2;  /* 1 leaves only the limit that stability sets */
    basin_method method;
    size_t samples; /* the map must rise at x = 0, 1 / samples, 2 / samples, ... */
    size_t bins;
    const basin_channel *channel;
} basin_design_spec;

/* The rate if the bits had this mean degree. */
double basin_design_rate(const basin_design_spec *spec, double degree);

/* Puts all checks on the two whole degrees around this mean. */
void basin_concentrate_checks(double check_degree, double rho[BASIN_MAX_DEGREE + 1]);

/* Much quicker than a design. */
basin_status basin_design_is_feasible(const basin_design_spec *spec, double level,
                                      bool *is_feasible, basin_error *error);

/*
 * The ensemble of highest rate on the channel of `level`. Given a `rate` that is not NaN, sets
 * `level` to the worst channel that allows it instead. Where there is none, the rate is NaN.
 * Where the design chooses the checks' degrees, it sets the spec's `check_degree`.
 */
basin_status basin_design(basin_design_spec *spec, double rate, double *level,
                          const basin_unit_work *unit_work, basin_ensemble *ensemble,
                          basin_error *error);

#endif
