#include "dynamics/solver.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define MAX_NEWTON_STEPS 40
#define MAX_SETBACKS 3        /* Newton steps that bring no new least residual */
#define PROGRESS 0.9          /* a new least residual is below this share of the last */
#define CORRECTION_ERROR 1e-3 /* Newton's next step repairs what GMRES leaves */
#define PRODUCTS_PER_ESTIMATE 8
#define FEWEST_VECTORS 24 /* fewer can converge on an eigenvalue that is not the leading one */
#define MOST_PRODUCTS_ROUGH 400
#define MOST_PRODUCTS 10000
#define ROUGH_SHARE 1e-2 /* of the distance to the unit circle */

static double tolerance_of(const basin_lane_map *map) {
    return map->precision == BASIN_DOUBLE ? 1e-10 : 2e-5;
}

static size_t vectors_per_lane(size_t dimension) {
    return basin_krylov_vectors(dimension) + 2;
}

double basin_solvers_bytes_per_lane(size_t dimension) {
    return (double)dimension * (double)(vectors_per_lane(dimension) + 2) * sizeof(double) +
           sizeof(basin_solver);
}

basin_status basin_solvers_open(basin_lane_map *map, basin_solvers *solvers, basin_error *error) {
    size_t dimension = map->dimension, size = basin_size_product(dimension, map->lanes);
    *solvers = (basin_solvers){
        .map = map,
        .lanes = basin_allocate(map->lanes, sizeof(basin_solver)),
        .state = basin_allocate_aligned(size, sizeof(double)),
        .tangent = basin_allocate_aligned(size, sizeof(double)),
        .vectors = basin_allocate_aligned(size, vectors_per_lane(dimension) * sizeof(double)),
    };
    if (!solvers->lanes || !solvers->state || !solvers->tangent || !solvers->vectors) {
        basin_solvers_close(solvers);
        return BASIN_NO_MEMORY(error);
    }
    for (size_t lane = 0; lane < map->lanes; lane++) {
        basin_solver *solver = &solvers->lanes[lane];
        solver->guess = solvers->vectors + lane * vectors_per_lane(dimension) * dimension;
        solver->point = solver->guess + dimension;
        solver->krylov.basis = (basin_basis){solver->point + dimension, dimension, 1};
    }
    return BASIN_OK;
}

void basin_solvers_close(basin_solvers *solvers) {
    free(solvers->lanes);
    free(solvers->state);
    free(solvers->tangent);
    free(solvers->vectors);
    *solvers = (basin_solvers){0};
}

void basin_solver_start(basin_solver *solver, const basin_solver_goal *goal) {
    memcpy(solver->point, solver->guess, solver->krylov.basis.dimension * sizeof(double));
    solver->goal = *goal;
    solver->stage = BASIN_SOLVER_RESIDUAL;
    solver->random = basin_random_stream(0, BASIN_DRAW_TANGENT, 0);
    solver->least_residual = INFINITY;
    solver->newton_steps = solver->setbacks = solver->products = 0;
}

static basin_solver_stage take_image(basin_solver *solver, const basin_lane_map *map,
                                     const double *image) {
    basin_krylov *krylov = &solver->krylov;
    basin_krylov_clear(krylov);
    double *first = basin_krylov_next(krylov);
    basin_copy_strided(first, 1, image, map->lanes, map->dimension);
    if (basin_distance(first, solver->point, map->dimension, 1) <= tolerance_of(map)) {
        basin_draw_orthonormal(&krylov->basis, 0, &solver->random);
        return BASIN_SOLVER_EIGENVALUES;
    }
    basin_add_scaled(first, -1, solver->point, map->dimension, 1);
    solver->residual = basin_orthonormalise(&krylov->basis, 0, NULL);
    if (solver->residual < PROGRESS * solver->least_residual)
        solver->least_residual = solver->residual;
    else
        solver->setbacks++;
    bool gives_up = !isfinite(solver->residual) || solver->setbacks >= MAX_SETBACKS ||
                    ++solver->newton_steps > MAX_NEWTON_STEPS;
    return gives_up ? BASIN_SOLVER_FAILED : BASIN_SOLVER_CORRECTION;
}

static basin_solver_stage correct_point(basin_solver *solver) {
    basin_krylov *krylov = &solver->krylov;
    size_t dimension = krylov->basis.dimension;
    double weights[BASIN_KRYLOV_SIZE];
    if (basin_krylov_solve(krylov, weights) > CORRECTION_ERROR && !krylov->is_closed &&
        krylov->size < BASIN_KRYLOV_SIZE)
        return BASIN_SOLVER_CORRECTION;
    for (size_t i = 0; i < krylov->size; i++)
        basin_add_scaled(solver->point, solver->residual * weights[i],
                         basin_basis_at(&krylov->basis, i), dimension, 1);
    bool is_near = basin_distance(solver->point, solver->guess, dimension, 1) < solver->goal.reach;
    return is_near ? BASIN_SOLVER_RESIDUAL : BASIN_SOLVER_FAILED;
}

static void judge_estimate(basin_solver *solver, const basin_lane_map *map) {
    double modulus = basin_modulus(solver->ritz.values[0]);
    double allowed = tolerance_of(map) * modulus;
    if (solver->goal.is_rough)
        allowed = fmax(allowed, ROUGH_SHARE * fabs(1 - modulus));
    solver->is_accurate = solver->ritz.residual <= allowed;
    if (isnan(solver->ritz.residual))
        solver->stage = BASIN_SOLVER_FAILED;
    else if (solver->is_accurate ||
             solver->products >= (solver->goal.is_rough ? MOST_PRODUCTS_ROUGH : MOST_PRODUCTS))
        solver->stage = BASIN_SOLVER_SOLVED;
}

static basin_status refine_eigenvalues(basin_solver *solver, const basin_lane_map *map,
                                       basin_error *error) {
    basin_krylov *krylov = &solver->krylov;
    solver->products++;
    bool has_enough = krylov->size >= FEWEST_VECTORS || krylov->size == map->dimension;
    if (has_enough && (krylov->is_closed || krylov->size % PRODUCTS_PER_ESTIMATE == 0)) {
        BASIN_TRY(basin_krylov_estimate(krylov, solver->goal.eigenvalues, &solver->ritz, error));
        judge_estimate(solver, map);
    } else if (krylov->is_closed) {
        /* One start vector finds a repeated eigenvalue only once. */
        basin_draw_orthonormal(&krylov->basis, krylov->size, &solver->random);
    }
    return BASIN_OK;
}

static bool wants_product(const basin_solver *solver) {
    return solver->stage > BASIN_SOLVER_RESIDUAL;
}

static void place_requests(basin_solvers *solvers) {
    basin_lane_map *map = solvers->map;
    double parameters[BASIN_MAX_LANES];
    memset(solvers->tangent, 0, map->dimension * map->lanes * sizeof(double));
    for (size_t lane = 0; lane < map->lanes; lane++) {
        const basin_solver *solver = &solvers->lanes[lane];
        const double *state = basin_solver_is_busy(solver) ? solver->point : solver->guess;
        parameters[lane] = solver->goal.parameter;
        basin_copy_strided(solvers->state + lane, map->lanes, state, 1, map->dimension);
        if (wants_product(solver))
            basin_copy_strided(solvers->tangent + lane, map->lanes,
                               basin_krylov_next(&solver->krylov), 1, map->dimension);
    }
    map->place(map, parameters, solvers->state);
}

basin_status basin_solvers_step(basin_solvers *solvers, basin_error *error) {
    basin_lane_map *map = solvers->map;
    place_requests(solvers);
    BASIN_TRY(map->step(map, solvers->tangent, 1, error));
    map->get_state(map, solvers->state);
    for (size_t lane = 0; lane < map->lanes; lane++) {
        basin_solver *solver = &solvers->lanes[lane];
        BASIN_TRY(basin_lane_map_poll(map, error));
        if (solver->stage == BASIN_SOLVER_RESIDUAL)
            solver->stage = take_image(solver, map, solvers->state + lane);
        else if (!wants_product(solver))
            continue;
        else if (!basin_krylov_extend(&solver->krylov, solvers->tangent + lane, map->lanes))
            solver->stage = BASIN_SOLVER_FAILED;
        else if (solver->stage == BASIN_SOLVER_CORRECTION)
            solver->stage = correct_point(solver);
        else
            BASIN_TRY(refine_eigenvalues(solver, map, error));
    }
    return BASIN_OK;
}
