/* The public estimators: a caller's map as the only lane of a basin_lane_map. */
#include <basin/dynamics.h>

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "dynamics/continuation.h"
#include "dynamics/differences.h"
#include "dynamics/orbit.h"
#include "dynamics/solver.h"

#define MAX_STEPS 1e15
#define MAX_CONTINUATION_STEPS 1e9
#define FINEST_TOLERANCE 1e-14 /* relative to the range; bisection cannot go below rounding */

typedef struct single_lane {
    basin_lane_map lane_map;
    const basin_map *map;
    double parameter;
    double *state, *displaced;
} single_lane;

static void place(basin_lane_map *lane_map, const double *parameters, const double *state) {
    single_lane *lane = (single_lane *)lane_map;
    lane->parameter = parameters[0];
    memcpy(lane->state, state, lane_map->dimension * sizeof *state);
}

static void get_state(basin_lane_map *lane_map, double *state) {
    memcpy(state, ((single_lane *)lane_map)->state, lane_map->dimension * sizeof *state);
}

static basin_status step(basin_lane_map *lane_map, double *tangents, size_t count,
                         basin_error *error) {
    (void)error;
    single_lane *lane = (single_lane *)lane_map;
    const basin_map *map = lane->map;
    if (count && map->step_tangents) {
        map->step_tangents(map->context, lane->parameter, lane->state, tangents, count);
        return BASIN_OK;
    }
    for (size_t i = 0; i < count; i++)
        basin_multiply_by_differences(map, lane->parameter, lane->state,
                                      tangents + i * map->dimension, lane->displaced);
    map->step(map->context, lane->parameter, lane->state);
    return BASIN_OK;
}

/* On success the caller frees `lane->state`. */
static basin_status open_lane(const basin_map *map, single_lane *lane, basin_error *error) {
    if (!map->step || !map->dimension)
        return BASIN_REFUSE(error, "a map needs a step function and a dimension of at least 1");
    double *memory = basin_allocate(map->dimension, 2 * sizeof *memory);
    if (!memory)
        return BASIN_NO_MEMORY(error);
    *lane = (single_lane){.lane_map = {map->dimension, 1, BASIN_DOUBLE, place, get_state, step},
                          .map = map,
                          .state = memory,
                          .displaced = memory + map->dimension};
    return BASIN_OK;
}

static basin_status check_count(const char *what, size_t count, size_t most, const basin_map *map,
                                basin_error *error) {
    if (count >= 1 && count <= most && count <= map->dimension)
        return BASIN_OK;
    return BASIN_REFUSE(error, "%zu %s asked for: expected 1 to %zu, and at most the dimension %zu",
                        count, what, most, map->dimension);
}

basin_status basin_orbit_follow(const basin_map *map, double parameter, double *state,
                                const basin_orbit_settings *settings, basin_orbit *orbit,
                                basin_error *error) {
    BASIN_TRY(check_count("exponents", settings->exponents, BASIN_MAX_EXPONENTS, map, error));
    if (!settings->iterations ||
        (double)settings->transient + (double)settings->iterations > MAX_STEPS)
        return BASIN_REFUSE(error, "an orbit needs 1 to %g iterations", MAX_STEPS);
    single_lane lane;
    BASIN_TRY(open_lane(map, &lane, error));
    basin_tracker *tracker = NULL;
    basin_status status = basin_tracker_create(&lane.lane_map, settings, &tracker, error);
    if (!status) {
        basin_random stream = basin_random_stream(0, BASIN_DRAW_TANGENT, 0);
        place(&lane.lane_map, &parameter, state);
        status = basin_tracker_start(tracker, &stream, error);
    }
    for (size_t n = 0; !status && n < settings->transient + settings->iterations; n++)
        status = basin_tracker_step(tracker, error);
    if (!status) {
        basin_tracker_finish(tracker, 0, orbit);
        get_state(&lane.lane_map, state);
    }
    basin_tracker_destroy(tracker);
    free(lane.state);
    return status;
}

static basin_status solve(basin_solvers *solvers, const basin_solver_goal *goal, double *state,
                          basin_eigenvalue *eigenvalues, basin_error *error) {
    basin_solver *solver = &solvers->lanes[0];
    size_t bytes = solvers->map->dimension * sizeof *state;
    memcpy(solver->guess, state, bytes);
    basin_solver_start(solver, goal);
    while (basin_solver_is_busy(solver))
        BASIN_TRY(basin_solvers_step(solvers, error));
    if (solver->stage != BASIN_SOLVER_SOLVED)
        return BASIN_FAIL(error, "no fixed point was found near the given state");
    if (!solver->is_accurate)
        return BASIN_FAIL(error, "the eigenvalues at the fixed point did not converge");
    memcpy(state, solver->point, bytes);
    memcpy(eigenvalues, solver->ritz.values, goal->eigenvalues * sizeof *eigenvalues);
    return BASIN_OK;
}

basin_status basin_fixed_point_find(const basin_map *map, double parameter, double *state,
                                    basin_eigenvalue *eigenvalues, size_t count,
                                    basin_error *error) {
    BASIN_TRY(check_count("eigenvalues", count, BASIN_MAX_EIGENVALUES, map, error));
    single_lane lane;
    BASIN_TRY(open_lane(map, &lane, error));
    basin_solvers solvers;
    basin_solver_goal goal = {parameter, INFINITY, count, false};
    basin_status status = basin_solvers_open(&lane.lane_map, &solvers, error);
    if (!status)
        status = solve(&solvers, &goal, state, eigenvalues, error);
    basin_solvers_close(&solvers);
    free(lane.state);
    return status;
}

basin_status basin_bifurcation_find(const basin_map *map, const basin_continuation *range,
                                    double *state, basin_bifurcation *bifurcation,
                                    basin_error *error) {
    double span = fabs(range->to - range->from);
    if (!isfinite(span) || !isfinite(range->step) || range->step <= span / MAX_CONTINUATION_STEPS)
        return BASIN_REFUSE(error,
                            "a continuation needs finite ends and a step above %g of its range",
                            1 / MAX_CONTINUATION_STEPS);
    if (!(range->tolerance > span * FINEST_TOLERANCE))
        return BASIN_REFUSE(error, "a continuation needs a tolerance above %g of its range",
                            FINEST_TOLERANCE);
    single_lane lane;
    BASIN_TRY(open_lane(map, &lane, error));
    basin_status status = basin_continue_lanes(&lane.lane_map, range, 1, state, bifurcation, error);
    free(lane.state);
    return status;
}

basin_status basin_lifetime_measure(const basin_map *map, double parameter, const double *states,
                                    size_t count, size_t iterations,
                                    bool (*escaped)(void *context, const double *state),
                                    basin_lifetime *lifetime, basin_error *error) {
    single_lane lane;
    BASIN_TRY(open_lane(map, &lane, error));
    uint64_t *escapes = basin_allocate(iterations, sizeof *escapes), censored = 0;
    if (!escapes) {
        free(lane.state);
        return BASIN_NO_MEMORY(error);
    }
    for (size_t run = 0; run < count; run++) {
        place(&lane.lane_map, &parameter, states + run * map->dimension);
        size_t survived = 0;
        for (; survived < iterations; survived++) {
            map->step(map->context, parameter, lane.state);
            if (escaped(map->context, lane.state))
                break;
        }
        if (survived < iterations)
            escapes[survived]++;
        else
            censored++;
    }
    *lifetime = basin_lifetime_fit(escapes, iterations, censored);
    free(escapes);
    free(lane.state);
    return BASIN_OK;
}
