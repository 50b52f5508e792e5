/* The floor study's inner loops. They always work in single precision. */
#ifndef BASIN_STUDIES_FLOOR_SAMPLING_H
#define BASIN_STUDIES_FLOOR_SAMPLING_H

#include "base/isa.h"

/* Arrays of this many floats are a whole number of vectors on every instruction set. */
#define BASIN_SAMPLE_GROUP 16

typedef struct basin_sampling_kernel {
    /*
     * The first `count` variates of a stream below 2^60, normal or uniform. `variates` is aligned
     * and has room for `count` rounded up to a multiple of BASIN_SAMPLE_GROUP.
     */
    void (*draw)(uint64_t seed, uint64_t stream, bool uniform, size_t count, float *variates);
    /*
     * For a group of samples with statistics x[bit][sample], and events j with `size` bits each:
     *
     *     X_j = sum of x over the bits of j,    term_j = exp(tilt X_j - offset)
     *     sums = sum_j term_j,                  moments = sum_j term_j X_j
     */
    void (*add_terms)(const float *x, const uint32_t *bits, size_t events, size_t size, float tilt,
                      float offset, float *sums, float *moments);
} basin_sampling_kernel;

BASIN_KERNEL_DECLARE(basin_sampling_kernel, basin_sampling);

#endif
