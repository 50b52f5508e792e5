/*
 * Vectors of `count` doubles that lie `stride` apart: 1 for a plain array, the number of lanes for
 * one lane of an [index][lane] array. The order of every sum is fixed.
 */
#ifndef BASIN_DYNAMICS_LINEAR_H
#define BASIN_DYNAMICS_LINEAR_H

#include <stddef.h>

#include "base/random.h"

double basin_dot(const double *a, const double *b, size_t count, size_t stride);

/* y += factor x */
void basin_add_scaled(double *restrict y, double factor, const double *restrict x, size_t count,
                      size_t stride);

void basin_copy_strided(double *to, size_t to_stride, const double *from, size_t from_stride,
                        size_t count);

/* The largest |a - b| / (1 + |b|), or infinity if anything is not finite. */
double basin_distance(const double *a, const double *b, size_t count, size_t stride);

/* Orthonormal vectors of `dimension` elements each, one after another. */
typedef struct basin_basis {
    double *vectors;
    size_t dimension, stride;
} basin_basis;

static inline double *basin_basis_at(const basin_basis *basis, size_t index) {
    return basis->vectors + index * basis->dimension * basis->stride;
}

/*
 * Makes vector `index` a unit vector orthogonal to those before it, and adds its components along
 * them to `components`, which may be NULL. Returns the length of what was left of it. That is 0 if
 * only rounding error was left and infinity if it was not finite; the vector is then useless.
 */
double basin_orthonormalise(const basin_basis *basis, size_t index, double *components);

/* Draws vector `index`, which must be below the dimension, orthonormal to those before it. */
void basin_draw_orthonormal(const basin_basis *basis, size_t index, basin_random *random);

#endif
