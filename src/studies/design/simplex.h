/* One kind of linear program, solved by GLPK. */
#ifndef BASIN_STUDIES_DESIGN_SIMPLEX_H
#define BASIN_STUDIES_DESIGN_SIMPLEX_H

#include "studies/common/unit_loop.h"

/* Maximise gains . x over fractions x that sum to 1, with x <= limits and matrix x <= 0. */
typedef struct basin_mixture_problem {
    size_t rows, columns;
    const double *gains, *limits; /* [columns] */
    const double *matrix;         /* [rows][columns] */
} basin_mixture_problem;

/* For any thread. `fractions` is written only where the problem is feasible. */
basin_status basin_best_mixture(const basin_mixture_problem *problem,
                                const basin_unit_work *unit_work, double *fractions,
                                bool *is_feasible, basin_error *error);

#endif
