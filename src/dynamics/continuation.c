/*
 * Each trial solves for the fixed point a little further on, along the line of the last two.
 * An unstable result brackets the bifurcation, which bisection then closes in on. A failed trial
 * brackets nothing, since the step may just have been too long, so it only halves the step.
 */
#include "dynamics/continuation.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "dynamics/solver.h"

#define REACH 0.5               /* a trial that moves further has jumped to another branch */
#define STABLE_BELOW (1 - 1e-9) /* piecewise linear maps have eigenvalues of exactly 1 */
#define NEAR_UNIT_CIRCLE 0.1    /* further away, stability was lost in a jump */
#define SUCCESSES_PER_DOUBLING 3

/* Positions are distances from the start of the range. */
typedef struct branch {
    bool is_open, has_begun;
    double stable_at, trial_at, unstable_at, step;
    unsigned successes;                  /* in a row */
    basin_eigenvalue leading, rightmost; /* at the last stable point */
    double *slope; /* of the fixed point; it keeps a trial on its branch where another crosses */
} branch;

static double parameter_at(const basin_continuation *range, double position) {
    return range->from + copysign(position, range->to - range->from);
}

static void start_trial(branch *followed, const basin_continuation *range, basin_solver *solver) {
    double gap = followed->unstable_at - followed->stable_at;
    /* The last trial repeats the unstable end from close by, in case that was another branch. */
    double advance = fmin(followed->step, gap <= range->tolerance ? gap : gap / 2);
    followed->trial_at = advance == gap ? followed->unstable_at : followed->stable_at + advance;
    followed->trial_at = fmin(followed->trial_at, fabs(range->to - range->from));
    basin_solver_goal goal = {parameter_at(range, followed->trial_at), REACH, 1, true};
    basin_solver_start(solver, &goal);
    basin_add_scaled(solver->point, followed->trial_at - followed->stable_at, followed->slope,
                     solver->krylov.basis.dimension, 1);
}

static basin_bifurcation name_vanishing(const branch *followed) {
    if (followed->rightmost.imaginary == 0 && followed->rightmost.real > 1 - NEAR_UNIT_CIRCLE)
        return (basin_bifurcation){BASIN_TANGENT, .eigenvalue = followed->rightmost};
    return (basin_bifurcation){BASIN_BORDER_COLLISION, .eigenvalue = followed->leading};
}

static basin_bifurcation name_crossing(const branch *followed, basin_eigenvalue unstable) {
    basin_bifurcation found = {unstable.real < 0 ? BASIN_FLIP : BASIN_TANGENT,
                               .eigenvalue = unstable};
    if (basin_modulus(unstable) - basin_modulus(followed->leading) > NEAR_UNIT_CIRCLE)
        found.kind = BASIN_BORDER_COLLISION;
    else if (unstable.imaginary != 0)
        found.kind = BASIN_NEIMARK_SACKER;
    return found;
}

static void accept_trial(branch *followed, const basin_continuation *range, basin_solver *solver) {
    size_t dimension = solver->krylov.basis.dimension;
    double advance = followed->trial_at - followed->stable_at;
    for (size_t i = 0; i < dimension && advance > 0; i++)
        followed->slope[i] = (solver->point[i] - solver->guess[i]) / advance;
    memcpy(solver->guess, solver->point, dimension * sizeof(double));
    followed->has_begun = true;
    followed->stable_at = followed->trial_at;
    followed->leading = solver->ritz.values[0];
    followed->rightmost = solver->ritz.rightmost;
    if (followed->stable_at >= followed->unstable_at)
        followed->unstable_at = INFINITY;
    if (++followed->successes % SUCCESSES_PER_DOUBLING == 0)
        followed->step = fmin(2 * followed->step, range->step);
}

/* Takes the result of a trial. Returns whether another is needed. */
static bool judge_trial(branch *followed, const basin_continuation *range, basin_solver *solver,
                        basin_bifurcation *found) {
    bool is_solved = solver->stage == BASIN_SOLVER_SOLVED;
    if (is_solved && basin_modulus(solver->ritz.values[0]) < STABLE_BELOW) {
        accept_trial(followed, range, solver);
        *found = (basin_bifurcation){BASIN_STABLE_THROUGHOUT, NAN, followed->leading};
        return followed->stable_at < fabs(range->to - range->from);
    }
    if (!followed->has_begun)
        return false;
    double advance = followed->trial_at - followed->stable_at;
    if (advance <= range->tolerance) {
        *found =
            is_solved ? name_crossing(followed, solver->ritz.values[0]) : name_vanishing(followed);
        found->parameter = parameter_at(range, followed->stable_at + advance / 2);
        return false;
    }
    followed->successes = 0;
    if (is_solved)
        followed->unstable_at = followed->trial_at;
    else
        followed->step = advance / 2;
    return true;
}

static basin_status follow_branches(basin_solvers *solvers, const basin_continuation *range,
                                    branch *branches, basin_bifurcation *bifurcations,
                                    basin_error *error) {
    for (;;) {
        bool any_open = false;
        for (size_t lane = 0; lane < solvers->map->lanes; lane++) {
            branch *followed = &branches[lane];
            basin_solver *solver = &solvers->lanes[lane];
            if (followed->is_open && !basin_solver_is_busy(solver)) {
                followed->is_open = judge_trial(followed, range, solver, &bifurcations[lane]);
                if (followed->is_open)
                    start_trial(followed, range, solver);
            }
            any_open |= followed->is_open;
        }
        if (!any_open)
            return BASIN_OK;
        BASIN_TRY(basin_solvers_step(solvers, error));
    }
}

basin_status basin_continue_lanes(basin_lane_map *map, const basin_continuation *range,
                                  basin_slice wanted, double *state,
                                  basin_bifurcation *bifurcations, basin_error *error) {
    basin_solvers solvers;
    BASIN_TRY(basin_solvers_open(map, &solvers, error));
    double *slopes = basin_allocate(map->dimension, map->lanes * sizeof *slopes);
    if (!slopes) {
        basin_solvers_close(&solvers);
        return BASIN_NO_MEMORY(error);
    }
    branch branches[BASIN_MAX_LANES] = {0};
    for (size_t lane = 0; lane < map->lanes; lane++) {
        basin_solver *solver = &solvers.lanes[lane];
        branches[lane] = (branch){.is_open = wanted >> lane & 1,
                                  .unstable_at = INFINITY,
                                  .step = range->step,
                                  .slope = slopes + lane * map->dimension};
        bifurcations[lane] = (basin_bifurcation){BASIN_NO_FIXED_POINT, NAN, {NAN, NAN}};
        basin_copy_strided(solver->guess, 1, state + lane, map->lanes, map->dimension);
        basin_solver_start(solver, &(basin_solver_goal){range->from, INFINITY, 1, true});
        if (!branches[lane].is_open)
            solver->stage = BASIN_SOLVER_FAILED;
    }
    basin_status status = follow_branches(&solvers, range, branches, bifurcations, error);
    for (size_t lane = 0; lane < map->lanes; lane++)
        basin_copy_strided(state + lane, map->lanes, solvers.lanes[lane].guess, 1, map->dimension);
    free(slopes);
    basin_solvers_close(&solvers);
    return status;
}

double basin_continuation_bytes_per_lane(size_t dimension) {
    return basin_solvers_bytes_per_lane(dimension) + (double)dimension * sizeof(double);
}
