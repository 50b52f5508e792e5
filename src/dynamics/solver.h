/*
 * Fixed points by Newton-GMRES, then their leading eigenvalues by restarted Arnoldi. Every stage
 * asks the map for the same thing, f(x) and one Jacobian product at x. So each lane runs a solver
 * of its own, at its own stage and parameter, and one step of the map serves them all.
 */
#ifndef BASIN_DYNAMICS_SOLVER_H
#define BASIN_DYNAMICS_SOLVER_H

#include <math.h>

#include "dynamics/krylov.h"
#include "dynamics/lane_map.h"

typedef struct basin_solver_goal {
    double parameter;
    double reach;       /* fail rather than end further than this from `guess` */
    size_t eigenvalues; /* 1 to BASIN_MAX_EIGENVALUES, and at most the dimension */
    bool is_rough;      /* they need only be good enough to tell stable from unstable */
} basin_solver_goal;

typedef enum basin_solver_stage {
    BASIN_SOLVER_FAILED, /* also before the first start */
    BASIN_SOLVER_SOLVED,
    BASIN_SOLVER_RESIDUAL,
    BASIN_SOLVER_CORRECTION,
    BASIN_SOLVER_EIGENVALUES
} basin_solver_stage;

typedef struct basin_solver {
    double *guess; /* the caller's to write, before a start */
    double *point; /* a start sets it to `guess`; the fixed point, once solved */
    basin_ritz ritz;
    bool is_accurate; /* whether `ritz` converged; if not, it is the best estimate */
    basin_solver_stage stage;

    basin_solver_goal goal;
    basin_krylov krylov;
    basin_random random;
    double residual, least_residual; /* Euclidean lengths of f(x) - x */
    unsigned newton_steps, setbacks, products;
} basin_solver;

typedef struct basin_solvers {
    basin_lane_map *map;
    basin_solver *lanes;
    double *state, *tangent, *vectors;
} basin_solvers;

/* After a failure there is nothing to close. */
basin_status basin_solvers_open(basin_lane_map *map, basin_solvers *solvers, basin_error *error);
void basin_solvers_close(basin_solvers *solvers);
double basin_solvers_bytes_per_lane(size_t dimension);

/* Every lane must have been started once before the first step. */
void basin_solver_start(basin_solver *solver, const basin_solver_goal *goal);

static inline bool basin_solver_is_busy(const basin_solver *solver) {
    return solver->stage >= BASIN_SOLVER_RESIDUAL;
}

/* One step of the map, which takes every busy solver a little further. */
basin_status basin_solvers_step(basin_solvers *solvers, basin_error *error);

static inline double basin_modulus(basin_eigenvalue value) {
    return sqrt(value.real * value.real + value.imaginary * value.imaginary);
}

#endif
