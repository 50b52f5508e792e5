#include "dynamics/krylov.h"

#include <gsl/gsl_eigen.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/quiet_gsl.h"

#define SIZE BASIN_KRYLOV_SIZE
#define KEPT_AT_RESTART 24

void basin_krylov_clear(basin_krylov *krylov) {
    krylov->size = 0;
    krylov->is_closed = false;
}

bool basin_krylov_extend(basin_krylov *krylov, const double *product, size_t stride) {
    double *column = memset(krylov->columns[krylov->size++], 0, sizeof krylov->columns[0]);
    basin_copy_strided(basin_krylov_next(krylov), 1, product, stride, krylov->basis.dimension);
    double length = basin_orthonormalise(&krylov->basis, krylov->size, column);
    krylov->is_closed = length == 0 || krylov->size == krylov->basis.dimension;
    column[krylov->size] = krylov->is_closed ? 0 : length;
    return isfinite(length);
}

/* Givens rotations make I - H triangular; the right side is the first unit vector. */
double basin_krylov_solve(const basin_krylov *krylov, double *weights) {
    double triangle[SIZE][SIZE + 1], cosine[SIZE], sine[SIZE], left = 1;
    size_t size = krylov->size;
    for (size_t j = 0; j < size; j++) {
        double *column = triangle[j];
        for (size_t i = 0; i <= j + 1; i++)
            column[i] = (i == j) - krylov->columns[j][i];
        for (size_t i = 0; i < j; i++) {
            double upper = cosine[i] * column[i] + sine[i] * column[i + 1];
            column[i + 1] = cosine[i] * column[i + 1] - sine[i] * column[i];
            column[i] = upper;
        }
        double length = sqrt(column[j] * column[j] + column[j + 1] * column[j + 1]);
        cosine[j] = column[j] / length;
        sine[j] = column[j + 1] / length;
        column[j] = length;
        weights[j] = cosine[j] * left;
        left *= -sine[j];
    }
    for (size_t j = size; j-- > 0;) {
        weights[j] /= triangle[j][j];
        for (size_t i = 0; i < j; i++)
            weights[i] -= triangle[j][i] * weights[j];
    }
    return fabs(left);
}

/* The eigenproblem of H. Complex numbers are pairs; `vectors` is row after row, `size` wide. */
typedef struct small_problem {
    double matrix[SIZE * SIZE], values[SIZE][2], vectors[SIZE * SIZE][2];
    double kept[(KEPT_AT_RESTART + 1) * SIZE]; /* a real basis of the leading eigenvectors */
    double kept_columns[KEPT_AT_RESTART + 1][SIZE + 1];
} small_problem;

static bool decompose(const basin_krylov *krylov, gsl_eigen_nonsymmv_workspace *workspace,
                      small_problem *small) {
    size_t size = krylov->size;
    for (size_t row = 0; row < size; row++)
        for (size_t column = 0; column < size; column++)
            small->matrix[row * size + column] = krylov->columns[column][row];
    gsl_matrix_view matrix = gsl_matrix_view_array(small->matrix, size, size);
    gsl_vector_complex_view values = gsl_vector_complex_view_array(*small->values, size);
    gsl_matrix_complex_view vectors = gsl_matrix_complex_view_array(*small->vectors, size, size);
    return !gsl_eigen_nonsymmv(&matrix.matrix, &values.vector, &vectors.matrix, workspace) &&
           !gsl_eigen_nonsymmv_sort(&values.vector, &vectors.matrix, GSL_EIGEN_SORT_ABS_DESC);
}

/* Of a conjugate pair only the upper member is looked at, so that the two stay together. */
static void read_leading(const basin_krylov *krylov, const small_problem *small, size_t count,
                         basin_ritz *ritz) {
    size_t size = krylov->size, found = 0;
    ritz->residual = 0;
    for (size_t j = 0; j < size && found < count; j++) {
        double real = small->values[j][0], imaginary = small->values[j][1], miss[2] = {0};
        if (imaginary < 0)
            continue;
        ritz->values[found++] = (basin_eigenvalue){real, imaginary};
        if (imaginary > 0 && found < count)
            ritz->values[found++] = (basin_eigenvalue){real, -imaginary};
        for (size_t i = 0; i < size && !krylov->is_closed; i++)
            for (size_t part = 0; part < 2; part++)
                miss[part] += krylov->columns[i][size] * small->vectors[i * size + j][part];
        ritz->residual = fmax(ritz->residual, sqrt(miss[0] * miss[0] + miss[1] * miss[1]));
    }
}

static basin_eigenvalue rightmost_value(const small_problem *small, size_t size) {
    size_t best = 0;
    for (size_t j = 1; j < size; j++)
        if (small->values[j][0] > small->values[best][0])
            best = j;
    return (basin_eigenvalue){small->values[best][0], fabs(small->values[best][1])};
}

static size_t keep_leading_vectors(small_problem *small, const basin_basis *kept) {
    size_t count = 0;
    for (size_t j = 0; j < SIZE && count < KEPT_AT_RESTART; j++) {
        double imaginary = small->values[j][1];
        size_t parts = imaginary > 0 ? 2 : imaginary == 0;
        for (size_t part = 0; part < parts; part++) {
            for (size_t i = 0; i < SIZE; i++)
                basin_basis_at(kept, count)[i] = small->vectors[i * SIZE + j][part];
            count += isnormal(basin_orthonormalise(kept, count, NULL)) != 0;
        }
    }
    return count;
}

/* With Y spanning the leading eigenvectors of H, V Y and Y' H Y form a shorter Arnoldi relation. */
static void restart(basin_krylov *krylov, small_problem *small) {
    basin_basis kept = {small->kept, SIZE, 1};
    size_t count = keep_leading_vectors(small, &kept), dimension = krylov->basis.dimension;
    for (size_t j = 0; j < count; j++) {
        double image[SIZE + 1] = {0};
        for (size_t i = 0; i < SIZE; i++)
            basin_add_scaled(image, basin_basis_at(&kept, j)[i], krylov->columns[i], SIZE + 1, 1);
        for (size_t i = 0; i < count; i++)
            small->kept_columns[j][i] = basin_dot(basin_basis_at(&kept, i), image, SIZE, 1);
        small->kept_columns[j][count] = image[SIZE];
    }
    memcpy(krylov->columns, small->kept_columns, sizeof small->kept_columns);

    for (size_t element = 0; element < dimension; element++) {
        double *across = krylov->basis.vectors + element, old[SIZE + 1];
        basin_copy_strided(old, 1, across, dimension, SIZE + 1);
        for (size_t j = 0; j < count; j++)
            across[j * dimension] = basin_dot(basin_basis_at(&kept, j), old, SIZE, 1);
        across[count * dimension] = old[SIZE];
    }
    krylov->size = count;
}

basin_status basin_krylov_estimate(basin_krylov *krylov, size_t count, basin_ritz *ritz,
                                   basin_error *error) {
    basin_quiet_gsl();
    small_problem *small = basin_allocate(1, sizeof *small);
    gsl_eigen_nonsymmv_workspace *workspace = small ? gsl_eigen_nonsymmv_alloc(krylov->size) : NULL;
    if (!workspace) {
        free(small);
        return BASIN_NO_MEMORY(error);
    }
    ritz->residual = NAN;
    if (decompose(krylov, workspace, small)) {
        read_leading(krylov, small, count, ritz);
        ritz->rightmost = rightmost_value(small, krylov->size);
        if (krylov->size == SIZE && !krylov->is_closed)
            restart(krylov, small);
    }
    gsl_eigen_nonsymmv_free(workspace);
    free(small);
    return BASIN_OK;
}
