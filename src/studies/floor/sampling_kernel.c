#include "studies/floor/sampling.h"

#ifndef BASIN_REAL_DOUBLE
#include "base/vector_random.h"

#define VECTORS (BASIN_SAMPLE_GROUP / LANES)

/* A weight is 1 / (1 + sums), so neither dropping nor cutting such terms changes it. */
#define LEAST_EXPONENT (-28)
#define LARGEST_EXPONENT 60

/* Variate i comes from substream i mod 16, whatever the width of a vector. */
static void draw(uint64_t seed, uint64_t stream, bool uniform, size_t count, float *variates) {
    size_t rows = (count + BASIN_SAMPLE_GROUP - 1) / BASIN_SAMPLE_GROUP;
    for (size_t part = 0; part < VECTORS; part++) {
        uint64_t substreams[LANES];
        for (size_t lane = 0; lane < LANES; lane++)
            substreams[lane] = stream * BASIN_SAMPLE_GROUP + part * LANES + lane;
        vrandom random = vrandom_streams(seed, substreams);
        for (size_t first = 0; first < rows; first += GAUSSIAN_CHUNK) {
            size_t length = rows - first < GAUSSIAN_CHUNK ? rows - first : GAUSSIAN_CHUNK;
            vreal chunk[GAUSSIAN_CHUNK];
            if (!uniform)
                vrandom_gaussians(&random, BASIN_DRAW_FLOOR, first, length, chunk);
            for (size_t i = 0; uniform && i < length; i += 4) {
                vuint words[4];
                vrandom_blocks(&random, BASIN_DRAW_FLOOR, (uint32_t)((first + i) / 4), 1, words);
                for (size_t j = 0; j < 4; j++)
                    chunk[i + j] = vunit_from_word(words[j], vsplat(0.5f));
            }
            for (size_t i = 0; i < length; i++)
                ((vreal *)variates)[(first + i) * VECTORS + part] = chunk[i];
        }
    }
}

static void add_terms(const float *x, const uint32_t *bits, size_t events, size_t size, float tilt,
                      float offset, float *sums, float *moments) {
    vreal sum[VECTORS] = {0}, moment[VECTORS] = {0};
    for (size_t event = 0; event < events; event++, bits += size) {
        vreal total[VECTORS] = {0};
        for (size_t i = 0; i < size; i++) {
#pragma GCC unroll 4
            for (size_t part = 0; part < VECTORS; part++)
                total[part] += ((const vreal *)x)[bits[i] * (size_t)VECTORS + part];
        }
#pragma GCC unroll 4
        for (size_t part = 0; part < VECTORS; part++) {
            vreal exponent = vfma(total[part], vsplat(tilt), vsplat(-offset));
            vint counts = exponent > LEAST_EXPONENT;
            if (!vslice(counts))
                continue;
            vreal term = (vreal)(counts & (vint)vexp(vmin(exponent, vsplat(LARGEST_EXPONENT))));
            sum[part] += term;
            moment[part] = vfma(term, total[part], moment[part]);
        }
    }
    for (size_t i = 0; i < BASIN_SAMPLE_GROUP; i++) {
        sums[i] = sum[i / LANES][i % LANES];
        moments[i] = moment[i / LANES][i % LANES];
    }
}

const basin_sampling_kernel BASIN_KERNEL(basin_sampling) = {draw, add_terms};
#endif
