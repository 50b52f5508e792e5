#include "dynamics/linear.h"

#include <math.h>

#define ROUNDING_SHARE 1e-14
#define LEAST_LENGTH 1e-140 /* its square is still a normal number */

double basin_dot(const double *a, const double *b, size_t count, size_t stride) {
    double sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0;
    size_t at = 0, end = count * stride;
    for (; at + 3 * stride < end; at += 4 * stride) {
        sum0 += a[at] * b[at];
        sum1 += a[at + stride] * b[at + stride];
        sum2 += a[at + 2 * stride] * b[at + 2 * stride];
        sum3 += a[at + 3 * stride] * b[at + 3 * stride];
    }
    for (; at < end; at += stride)
        sum0 += a[at] * b[at];
    return (sum0 + sum1) + (sum2 + sum3);
}

void basin_add_scaled(double *restrict y, double factor, const double *restrict x, size_t count,
                      size_t stride) {
    for (size_t at = 0; at < count * stride; at += stride)
        y[at] += factor * x[at];
}

void basin_copy_strided(double *to, size_t to_stride, const double *from, size_t from_stride,
                        size_t count) {
    for (size_t i = 0; i < count; i++)
        to[i * to_stride] = from[i * from_stride];
}

double basin_distance(const double *a, const double *b, size_t count, size_t stride) {
    double largest = 0;
    for (size_t at = 0; at < count * stride; at += stride) {
        double difference = fabs(a[at] - b[at]), size = 1 + fabs(b[at]);
        if (difference < largest * size)
            continue;
        if (!isfinite(difference))
            return INFINITY;
        largest = difference / size;
    }
    return largest;
}

static double length_of(const basin_basis *basis, const double *vector) {
    return sqrt(basin_dot(vector, vector, basis->dimension, basis->stride));
}

static double remove_components(const basin_basis *basis, size_t index, double *components) {
    double *vector = basin_basis_at(basis, index);
    for (size_t earlier = 0; earlier < index; earlier++) {
        const double *unit = basin_basis_at(basis, earlier);
        double component = basin_dot(vector, unit, basis->dimension, basis->stride);
        basin_add_scaled(vector, -component, unit, basis->dimension, basis->stride);
        if (components)
            components[earlier] += component;
    }
    return length_of(basis, vector);
}

double basin_orthonormalise(const basin_basis *basis, size_t index, double *components) {
    double *vector = basin_basis_at(basis, index);
    double before = length_of(basis, vector);
    if (!isfinite(before))
        return INFINITY;
    double length = index ? remove_components(basis, index, components) : before;
    /* Cancellation spoils orthogonality, and one more pass restores it. */
    if (length < before / 2)
        length = remove_components(basis, index, components);
    if (length < LEAST_LENGTH || length < ROUNDING_SHARE * before)
        return 0;
    double factor = 1 / length;
    for (size_t at = 0; at < basis->dimension * basis->stride; at += basis->stride)
        vector[at] *= factor;
    return length;
}

void basin_draw_orthonormal(const basin_basis *basis, size_t index, basin_random *random) {
    double *vector = basin_basis_at(basis, index);
    do {
        for (size_t i = 0; i < basis->dimension; i++)
            vector[i * basis->stride] = basin_random_word(random) * 0x1p-31 - 1;
    } while (basin_orthonormalise(basis, index, NULL) == 0);
}
