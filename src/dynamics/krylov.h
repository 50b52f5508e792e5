/*
 * The Arnoldi relation J V = V H + (next vector) (last row of H), for a Jacobian J that is known
 * only by its products. It serves both Newton's equation (GMRES) and the leading eigenvalues.
 */
#ifndef BASIN_DYNAMICS_KRYLOV_H
#define BASIN_DYNAMICS_KRYLOV_H

#include <basin/dynamics.h>

#include "base/error.h"
#include "dynamics/linear.h"

#define BASIN_KRYLOV_SIZE 64

typedef struct basin_krylov {
    basin_basis basis; /* V and the next vector; the owner provides basin_krylov_vectors() */
    size_t size;       /* columns of V */
    bool is_closed;    /* J maps V into itself, so there is no next vector */
    double columns[BASIN_KRYLOV_SIZE][BASIN_KRYLOV_SIZE + 1]; /* of H */
} basin_krylov;

static inline size_t basin_krylov_vectors(size_t dimension) {
    return (dimension < BASIN_KRYLOV_SIZE ? dimension : BASIN_KRYLOV_SIZE) + 1;
}

/* The vector to multiply by J next, or to fill after basin_krylov_clear. */
static inline double *basin_krylov_next(const basin_krylov *krylov) {
    return basin_basis_at(&krylov->basis, krylov->size);
}

void basin_krylov_clear(basin_krylov *krylov);

/* Takes J times the next vector, its elements `stride` apart. False if that is not finite. */
bool basin_krylov_extend(basin_krylov *krylov, const double *product, size_t stride);

/*
 * The `size` weights of V whose sum d brings (I - J) d nearest to the first vector of V. Returns
 * the distance that is left: NaN or infinite weights mean that I - J is singular there.
 */
double basin_krylov_solve(const basin_krylov *krylov, double *weights);

/* Estimates of J's eigenvalues of largest modulus, in that order. */
typedef struct basin_ritz {
    basin_eigenvalue values[BASIN_MAX_EIGENVALUES];
    double residual; /* the largest |J v - value v| among them; NaN if there are no estimates */
    basin_eigenvalue rightmost; /* of all estimates, converged or not */
} basin_ritz;

/* Needs `count` <= size. A full basis is then shrunk to its leading part, so that it can go on. */
basin_status basin_krylov_estimate(basin_krylov *krylov, size_t count, basin_ritz *ritz,
                                   basin_error *error);

#endif
