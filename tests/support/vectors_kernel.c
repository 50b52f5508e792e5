#include "support/vectors.h"

#include "base/vector_random.h"

static double probe_exp(double x) {
    return vexp(vsplat((real)x))[LANES - 1];
}

static double probe_log(double x) {
    return vlog(vsplat((real)x))[LANES - 1];
}

static double probe_log1p_unit(double x) {
    return vlog1p_unit(vsplat((real)x))[LANES - 1];
}

static void probe_sincos_turns(double turns, double *sine, double *cosine) {
    vreal sines, cosines;
    vsincos_turns(vsplat((real)turns), &sines, &cosines);
    *sine = sines[LANES - 1];
    *cosine = cosines[LANES - 1];
}

static vrandom streams_from(uint64_t seed, uint64_t first) {
    uint64_t indices[LANES];
    for (int lane = 0; lane < LANES; lane++)
        indices[lane] = first + (uint64_t)lane;
    return vrandom_streams(seed, indices);
}

static void probe_random_block(uint64_t seed, uint32_t purpose, uint64_t index, uint32_t position,
                               uint32_t words[4]) {
    int lane = (int)(position % LANES); /* odd and even lanes take different instructions */
    vrandom random = streams_from(seed, index - (uint64_t)lane);
    vuint vectors[4];
    vrandom_blocks(&random, purpose, position, 1, vectors);
    for (int i = 0; i < 4; i++)
        words[i] = (uint32_t)vectors[i][lane];
}

static double probe_gaussian_radius(uint32_t word, uint32_t tail_word) {
    vuint tail = (vuint){0} + tail_word;
    return vradius_from_log(vlog(vradius_unit((vuint){0} + word, &tail)))[LANES - 1];
}

static void probe_gaussians(uint64_t seed, uint64_t first, size_t count, double *values) {
    vrandom random = streams_from(seed, first);
    for (size_t done = 0; done < count; done += 64) {
        vreal chunk[64];
        vrandom_gaussians(&random, BASIN_DRAW_NOISE, done, 64, chunk);
        for (size_t i = 0; i < 64 && done + i < count; i++)
            vstore_doubles(values + (done + i) * LANES, chunk[i]);
    }
}

const vector_probe BASIN_KERNEL(vector_probe) = {probe_exp,          probe_log,
                                                 probe_log1p_unit,   probe_sincos_turns,
                                                 probe_random_block, probe_gaussian_radius,
                                                 probe_gaussians};
