/* A-priori LLRs of chosen information, from one draw for each frame and bit. */
#ifndef BASIN_STUDIES_EXIT_PRIORS_H
#define BASIN_STUDIES_EXIT_PRIORS_H

#include "base/isa.h"

/* A decoder's lanes need not be those of a vector, so they are taken a vector at a time. */
typedef struct basin_prior_kind {
    /* `draws` is [count] vectors; `frames` has one number for each lane of a vector. */
    void (*draw)(uint64_t seed, const uint64_t *frames, size_t count, void *draws);
    /* Of the [count][lanes] LLRs on `bits`, writes one vector's worth of lanes from `first` on. */
    void (*shape)(const void *draws, const basin_slice *bits, size_t count, size_t first,
                  size_t lanes, double information, double *priors);
} basin_prior_kind;

typedef struct basin_prior_kinds {
    basin_prior_kind gaussian, erasures;
} basin_prior_kinds;

BASIN_KERNEL_DECLARE(basin_prior_kinds, basin_priors);

#endif
