/*
 * One soft-in soft-out (SISO) decoder: the algorithm of Bahl, Cocke, Jelinek and Raviv (1974).
 *
 * At step t a branch leads from state m' to state m. It has an input u and a label c, the output.
 *
 *     gamma_t(m', m) = I_t(u) C_t(c)     I: prior and channel value of u; C: channel values of c
 *     alpha_t(m)     = sum over m' of alpha_{t-1}(m') gamma_t(m', m)
 *     beta_{t-1}(m') = sum over m  of beta_t(m) gamma_t(m', m)
 *     E_t(u)         = sum over the branches with input u of alpha_{t-1}(m') C_t(c) beta_t(m)
 *
 * E leaves out I, so it is the extrinsic information, and I E is the posterior. In the code `step`
 * counts from 0: it is t - 1. A row is the alphas or betas of all states at one time.
 *
 * All these are weights: probabilities up to a common factor, or the logarithms of such. A bit is
 * held as one ratio, the weight of 1 over that of 0, which is e^-LLR or -LLR. A symbol of two bits
 * is held as four weights, each over the largest.
 *
 * Tangents serve the studies of dynamics, and decoding does not need them. A tangent is a small
 * change of minus the logarithm of a weight, so for a bit it is a change of the LLR.
 *
 *     section.h                       the states and branches of one step
 *     wiring.h, plan.h                which channel values each decoder reads, and its settings
 *     probabilities.h, logarithms.h   what a weight is: `times`, `plus` and rescaling
 *     branch_weights.h                I and C
 *     table_passes.h                  the recursions on any trellis: read this first
 *     butterfly_passes.h              the same, faster, on the usual shift registers
 *     tangent_passes.h                their derivative
 *     algorithm.h                     posteriors, and conversions between LLRs and weights
 *     windows.h                       the order in which the passes cover a frame
 *     iteration.h                     two such decoders taking turns
 *
 * integer_passes.h and viterbi_kernel.c are decoders of their own, in the same notation.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_SISO_H
#define BASIN_CODES_TRELLIS_DECODER_SISO_H

#include <string.h>

#include "base/vector_math.h"
#include "codes/trellis/decoder/plan.h"

/* A basin_edge with byte offsets into rows of vectors, which saves a shift at every use. */
typedef basin_edge offset_edge;

/* row[i], given the offset of i. */
VECTOR_INLINE vreal at_offset(const vreal *row, size_t offset) {
    return *(const vreal *)((const char *)row + offset);
}

/* A point of a constellation, with -(x^2 + y^2). */
typedef struct point {
    vreal x, y, minus_energy;
} point;

/* The weights of the LLRs +limit and -limit. */
typedef struct bounds {
    vreal low, high;
} bounds;

/* Where extrinsics go: priors[interleaver[i]] gets extrinsics[i] within `limit`, for i < count. */
typedef struct exchange {
    const vreal *extrinsics;
    vreal *priors; /* of the other decoder */
    const uint32_t *interleaver;
    size_t count, per_step; /* `count` leaves out those of a tail that the other does not see */
    bounds limit;
} exchange;

/* Arrays are [step][value]. The priors of tail steps stay neutral. */
typedef struct siso {
    const basin_section *section;
    offset_edge leaving[BASIN_MAX_EDGES], entering[BASIN_MAX_EDGES];
    point *points;      /* [labels] */
    vreal *point_table; /* [step][label]: C, if it is kept from iteration to iteration, or NULL */
    const vreal *input_channel, *label_channel;
    vreal *input_priors, *input_extrinsics;
    vreal *label_priors, *label_extrinsics; /* NULL except in the outer decoder of a serial code */
    exchange exchange;
} siso;

/*
 * The memory of the recursions. Every row of alphas, betas or weights is followed by `tangents`
 * rows of its tangents. Those of priors and extrinsics belong to the labels where these have
 * priors.
 */
typedef struct workspace {
    size_t window_steps, tangents;
    vreal *alphas;      /* [window_steps + 1] rows */
    vreal *checkpoints; /* the first row of alphas of each window */
    vreal *betas;       /* two rows; the first is current between passes */
    vreal *weights;     /* [window_steps] rows of I and C: see basin_weights_in_step */
    vreal *fractions;   /* [edges]: see tangent_passes.h */
    vreal *prior_tangents, *extrinsic_tangents; /* [tangents][tangent_stride] */
    size_t tangent_stride;
} workspace;

/* A backward pass reads one row of betas and writes the other, and ends with `keep_betas`. */
VECTOR_INLINE vreal *other_betas(const workspace *work, const vreal *row, size_t length) {
    return row == work->betas ? work->betas + length : work->betas;
}

VECTOR_INLINE void keep_betas(const workspace *work, const vreal *row, size_t length) {
    if (row != work->betas)
        memcpy(work->betas, row, length * sizeof *row);
}

/*
 * Over `count` steps from `first`, at most a window of them. `forward` starts from the first row of
 * alphas and fills the later ones. `backward` follows it on the same steps: it takes the betas from
 * the end of those steps to their start, and writes their extrinsics.
 */
typedef void pass(const siso *decoder, const workspace *work, size_t first, size_t count);
typedef struct passes {
    pass *forward, *backward;
    size_t steps_per_row; /* of alphas that are stored; `count` must be a multiple */
} passes;

/* All that depends on what a weight is. algorithm.h fills it in. */
typedef struct algorithm {
    real channel_range;       /* channel LLRs are cut to this */
    real widest_llr;          /* and so is any other, whatever the limit */
    real neutral;             /* the weight of LLR 0 */
    real possible, ruled_out; /* alpha and beta at the ends of a trellis */
    vreal (*llr_of)(vreal weight);
    bounds (*bounds_of)(real limit);
    /* These three work in place. The first cuts each LLR to +-`limit`. */
    void (*to_weights)(vreal *llrs, size_t count, real limit);
    void (*to_llrs)(vreal *weights, size_t count);
    void (*control)(vreal *weights, size_t count, const basin_decoder_settings *settings);
    void (*fill_point_table)(const siso *decoder);
    /* From what the last decoder of an iteration read and wrote. Either output may be NULL. */
    void (*posteriors)(const basin_trellis_plan *plan, const siso *last, basin_slice *decisions,
                       vreal *ratios);
    passes by_table, with_tangents;
} algorithm;

extern const algorithm BASIN_KERNEL(basin_trellis_map), BASIN_KERNEL(basin_trellis_max_log),
    BASIN_KERNEL(basin_trellis_log_map_table);

/* Passes for a section of butterflies. */
typedef struct butterfly_kernel {
    passes (*choose)(const basin_section *section, bool uses_fixed_polynomials);
    passes with_tangents; /* may be empty */
} butterfly_kernel;

extern const butterfly_kernel BASIN_KERNEL(basin_trellis_map_butterflies),
    BASIN_KERNEL(basin_trellis_max_log_butterflies);

#endif
