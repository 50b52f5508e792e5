#include "base/vector_random.h"
#include "studies/density/information.h"
#include "studies/exit/priors.h"

static void store_lanes(double *priors, size_t room, vreal llrs) {
    for (size_t lane = 0; lane < LANES && lane < room; lane++)
        priors[lane] = llrs[lane];
}

static void draw_gaussians(uint64_t seed, const uint64_t *frames, size_t count, void *draws) {
    vrandom random = vrandom_streams(seed, frames);
    vrandom_gaussians(&random, BASIN_DRAW_PRIOR, 0, count, draws);
}

static void shape_gaussians(const void *draws, const basin_slice *bits, size_t count, size_t first,
                            size_t lanes, double information, double *priors) {
    const vreal *gaussians = draws;
    double mean = basin_gaussian_mean(1 - information);
    const vreal means = vsplat((real)mean), deviations = vsplat((real)sqrt(2 * mean));
    for (size_t i = 0; i < count; i++)
        store_lanes(priors + i * lanes + first, lanes - first,
                    vflip(means + deviations * gaussians[i], vmask(bits[i] >> first)));
}

static void draw_uniforms(uint64_t seed, const uint64_t *frames, size_t count, void *draws) {
    vrandom random = vrandom_streams(seed, frames);
    vreal *uniforms = draws;
    for (size_t first = 0; first < count; first += 4) {
        vuint words[4];
        vrandom_blocks(&random, BASIN_DRAW_PRIOR, (uint32_t)(first / 4), 1, words);
        for (size_t i = 0; i < 4 && first + i < count; i++)
            uniforms[first + i] = vunit_from_word(words[i], vsplat((real)0.5));
    }
}

static void shape_erasures(const void *draws, const basin_slice *bits, size_t count, size_t first,
                           size_t lanes, double information, double *priors) {
    const vreal *uniforms = draws;
    for (size_t i = 0; i < count; i++) {
        vreal certain = vflip(vsplat(BASIN_CERTAIN_LLR), vmask(bits[i] >> first));
        store_lanes(priors + i * lanes + first, lanes - first,
                    vselect(uniforms[i] <= (real)information, certain, vsplat(0)));
    }
}

const basin_prior_kinds BASIN_KERNEL(basin_priors) = {
    .gaussian = {draw_gaussians, shape_gaussians},
    .erasures = {draw_uniforms, shape_erasures},
};
