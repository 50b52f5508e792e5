/* The linear program of Roumy et al., eq. 25, for one grouping factor and one method. */
#ifndef BASIN_STUDIES_DESIGN_DESIGNER_H
#define BASIN_STUDIES_DESIGN_DESIGNER_H

#include "studies/common/unit_loop.h"
#include "studies/density/map.h"

typedef struct basin_design_spec {
    unsigned grouping, max_degree;
    bool systematic;
    double max_lambda2; /* 1 leaves only the limit that stability sets */
    basin_method method;
    size_t samples; /* the map must rise at x = 0, 1 / samples, 2 / samples, ... */
    size_t bins;
    const basin_channel *channel;
} basin_design_spec;

/* The rate if every bit had this degree. */
double basin_design_rate(const basin_design_spec *spec, double degree);

/* Much quicker than a design. */
basin_status basin_design_is_feasible(const basin_design_spec *spec, double level,
                                      bool *is_feasible, basin_error *error);

/*
 * The ensemble of highest rate on the channel of `level`. Given a `rate` that is not NaN, sets
 * `level` to the worst channel that allows it instead. Where there is none, the rate is NaN.
 */
basin_status basin_design(const basin_design_spec *spec, double rate, double *level,
                          const basin_unit_work *unit_work, basin_ensemble *ensemble,
                          basin_error *error);

#endif
