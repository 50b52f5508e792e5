/*
 * BCJR on a shift register of S states with one input bit u and one parity bit p, in the notation
 * of siso.h. Its trellis falls into butterflies. With o = 2 u + p the output of the branch from j
 * to 2 j, and ~o = o ^ 3 its complement, butterfly j is
 *
 *     upper:  j       --o-->  2 j          j       --~o-->  2 j + 1
 *     lower:  j + S/2 --o-->  2 j + 1      j + S/2 --~o-->  2 j
 *
 * So a step has only four gammas, and the sums have two terms:
 *
 *     (1) gamma(o)            = I(u) C(p)
 *     (2) alpha_t(2 j)        = alpha_{t-1}(j) gamma(o)       + alpha_{t-1}(j + S/2) gamma(~o)
 *         alpha_t(2 j + 1)    = alpha_{t-1}(j + S/2) gamma(o) + alpha_{t-1}(j) gamma(~o)
 *     (3) beta_{t-1}(j)       = beta_t(2 j) gamma(o)          + beta_t(2 j + 1) gamma(~o)
 *         beta_{t-1}(j + S/2) = beta_t(2 j + 1) gamma(o)      + beta_t(2 j) gamma(~o)
 *     (4) P(o)                = sum over the branches with output o of alpha_{t-1}(m') beta_t(m)
 *         E(u)                = P(2 u) C(0) + P(2 u + 1) C(1)
 *
 * The passes take two steps at a time (radix 4), the early and the late one. Over both, a group of
 * four states leads to four others and to no more. Group q is
 *
 *     start                           middle                          end
 *     (q,       q + S/2)              (2 q,     2 q + S/2)            (4 q,     4 q + 1)
 *     (q + S/4, q + 3 S/4)            (2 q + 1, 2 q + 1 + S/2)        (4 q + 2, 4 q + 3)
 *              early butterflies q and q + S/4      late butterflies 2 q and 2 q + 1
 *
 * A group is worked in registers, so middle rows are never stored: the backward pass computes the
 * middle alphas again. A row's rescaling goes into the late gammas, so that the forward recursion
 * never waits for it.
 *
 * A template: the operations on weights, of probabilities.h or logarithms.h, must come before it.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_BUTTERFLY_PASSES_H
#define BASIN_CODES_TRELLIS_DECODER_BUTTERFLY_PASSES_H

#ifndef NEUTRAL_WEIGHT
#error "define the operations on weights first: include probabilities.h or logarithms.h"
#endif

#include "codes/trellis/decoder/branch_weights.h"

#define UNROLLED _Pragma("GCC unroll 4")

/* For each step: the channel value and the prior of u, and the channel value of p. */
typedef struct step_ratios {
    const vreal *channel, *priors, *parities;
} step_ratios;

/* The alphas or betas of the two states at one side of a butterfly. */
typedef struct state_pair {
    vreal upper, lower;
} state_pair;

/* (1), times `factor`. */
VECTOR_INLINE void compute_gammas(step_ratios in, size_t step, vreal factor, vreal gamma[4]) {
    vreal input[2], parity[2];
    split_ratio(joint_ratio(in.channel[step], in.priors[step]), input);
    split_ratio(in.parities[step], parity);
    UNROLLED
    for (int output = 0; output < 4; output++)
        gamma[output] = times(times(input[output / 2], factor), parity[output % 2]);
}

/* rescaling_of_row, as a tree of maxima for the sake of latency. */
VECTOR_INLINE vreal rescaling_of(const vreal *row, size_t states) {
    vreal peak = vsplat(LEAST_PEAK);
    UNROLLED
    for (size_t i = 0; i < states; i += 4)
        peak = vmax(peak, vmax(vmax(row[i], row[i + 1]), vmax(row[i + 2], row[i + 3])));
    return rescaling(peak, row[0]);
}

/*
 * (2) or (3), which have the same form: from one side of butterfly j to the other. A middle row is
 * not stored or divided by, so its sums need not start from LEAST_WEIGHT.
 */
VECTOR_INLINE state_pair butterfly(state_pair from, const vreal gamma[4], uint64_t outputs,
                                   size_t j, bool is_to_middle) {
    unsigned output = basin_butterfly_output(outputs, j);
    vreal straight = gamma[output], crossed = gamma[output ^ 3];
    vreal upper = is_to_middle ? times(from.upper, straight) : start_sum(from.upper, straight);
    vreal lower = is_to_middle ? times(from.lower, straight) : start_sum(from.lower, straight);
    return (state_pair){plus_product(upper, from.lower, crossed),
                        plus_product(lower, from.upper, crossed)};
}

/* From either end of a group to its middle, paired for the butterflies of the other step. */
VECTOR_INLINE void to_middle(const state_pair from[2], const vreal gamma[4], uint64_t outputs,
                             size_t first_j, size_t second_j, state_pair middle[2]) {
    state_pair first = butterfly(from[0], gamma, outputs, first_j, true);
    state_pair second = butterfly(from[1], gamma, outputs, second_j, true);
    middle[0] = (state_pair){first.upper, second.upper};
    middle[1] = (state_pair){first.lower, second.lower};
}

VECTOR_INLINE void read_start(const vreal *alpha, size_t states, size_t q, state_pair start[2]) {
    start[0] = (state_pair){alpha[q], alpha[q + states / 2]};
    start[1] = (state_pair){alpha[q + states / 4], alpha[q + 3 * states / 4]};
}

VECTOR_INLINE void forward_butterflies(const siso *decoder, const workspace *work, size_t first,
                                       size_t count, size_t states, uint64_t outputs) {
    const step_ratios in = {decoder->input_channel, decoder->input_priors, decoder->label_channel};
    const size_t groups = states / 4;
    vreal *alpha = work->alphas;
    for (size_t step = first; step < first + count; step += 2, alpha += states) {
        /* (1) */
        vreal early[4], late[4];
        compute_gammas(in, step, vsplat(NEUTRAL_WEIGHT), early);
        compute_gammas(in, step + 1, rescaling_of(alpha, states), late);
        UNROLLED
        for (size_t q = 0; q < groups; q++) {
            /* (2) over the early step */
            state_pair start[2], middle[2];
            read_start(alpha, states, q, start);
            to_middle(start, early, outputs, q, q + groups, middle);
            /* (2) over the late step, into the next stored row */
            UNROLLED
            for (size_t i = 0; i < 2; i++) {
                state_pair end = butterfly(middle[i], late, outputs, 2 * q + i, false);
                alpha[states + 4 * q + 2 * i] = end.upper;
                alpha[states + 4 * q + 2 * i + 1] = end.lower;
            }
        }
    }
}

/* sum + alpha beta. A sum that the compiler knows to be a constant is still NO_WEIGHT. */
VECTOR_INLINE vreal add_branch(vreal sum, vreal alpha, vreal beta) {
    return __builtin_constant_p(sum[0]) ? times(alpha, beta) : plus_product(sum, alpha, beta);
}

/* (4): adds the two straight branches of butterfly j to P(o), and its two crossed ones to P(~o). */
VECTOR_INLINE void add_butterfly(vreal sums[4], uint64_t outputs, size_t j, state_pair alpha,
                                 state_pair beta) {
    unsigned output = basin_butterfly_output(outputs, j);
    sums[output] =
        plus_product(add_branch(sums[output], alpha.upper, beta.upper), alpha.lower, beta.lower);
    sums[output ^ 3] = plus_product(add_branch(sums[output ^ 3], alpha.upper, beta.lower),
                                    alpha.lower, beta.upper);
}

/* (4): E(1) / E(0) from the four P. */
VECTOR_INLINE vreal extrinsic_of(const vreal sums[4], vreal parity_ratio) {
    vreal parity[2];
    split_ratio(parity_ratio, parity);
    return over(plus_product(start_sum(sums[2], parity[0]), sums[3], parity[1]),
                plus_product(start_sum(sums[0], parity[0]), sums[1], parity[1]));
}

/*
 * Speed only, in frames of several windows: fetches where the extrinsics of two steps will go, and
 * the ratios of their counterparts in the window that is decoded next.
 */
VECTOR_INLINE void prefetch_pair(const siso *decoder, step_ratios in, size_t step, size_t window) {
    const exchange *out = &decoder->exchange;
    if (step < window || step + 2 > out->count)
        return;
    UNROLLED
    for (size_t i = 0; i < 2; i++) {
        vprefetch(out->priors, out->interleaver[step + i], sizeof(vreal));
        vprefetch(in.channel, step + i - window, sizeof(vreal));
        vprefetch(in.priors, step + i - window, sizeof(vreal));
        vprefetch(in.parities, step + i - window, sizeof(vreal));
    }
}

VECTOR_INLINE void backward_butterflies(const siso *decoder, const workspace *work, size_t first,
                                        size_t count, size_t states, uint64_t outputs) {
    const step_ratios in = {decoder->input_channel, decoder->input_priors, decoder->label_channel};
    const size_t groups = states / 4;
    const vreal *alpha = work->alphas + count / 2 * states;
    vreal *extrinsics = decoder->input_extrinsics, *beta = work->betas;
    for (size_t step = first + count; step > first;) {
        step -= 2;
        alpha -= states;
        prefetch_pair(decoder, in, step, work->window_steps);
        vreal *earlier = other_betas(work, beta, states);
        /* (1) */
        vreal early[4], late[4], early_sums[4], late_sums[4];
        compute_gammas(in, step, vsplat(NEUTRAL_WEIGHT), early);
        compute_gammas(in, step + 1, rescaling_of(beta, states), late);
        UNROLLED
        for (int output = 0; output < 4; output++)
            early_sums[output] = late_sums[output] = vsplat(NO_WEIGHT);
        UNROLLED
        for (size_t q = 0; q < groups; q++) {
            /* (2) over the early step: the middle alphas */
            state_pair start[2], middle[2], end[2];
            read_start(alpha, states, q, start);
            to_middle(start, early, outputs, q, q + groups, middle);
            /* (4) for the late step: middle alphas times end betas */
            UNROLLED
            for (size_t i = 0; i < 2; i++) {
                end[i] = (state_pair){beta[4 * q + 2 * i], beta[4 * q + 2 * i + 1]};
                add_butterfly(late_sums, outputs, 2 * q + i, middle[i], end[i]);
            }
            /* (3) over the late step: `middle` holds betas from here on */
            to_middle(end, late, outputs, 2 * q, 2 * q + 1, middle);
            UNROLLED
            for (size_t i = 0; i < 2; i++) {
                /* (3) over the early step */
                size_t j = q + i * groups;
                state_pair start_betas = butterfly(middle[i], early, outputs, j, false);
                earlier[j] = start_betas.upper;
                earlier[j + states / 2] = start_betas.lower;
                /* (4) for the early step: start alphas times middle betas */
                add_butterfly(early_sums, outputs, j, start[i], middle[i]);
            }
        }
        extrinsics[step + 1] = extrinsic_of(late_sums, in.parities[step + 1]);
        extrinsics[step] = extrinsic_of(early_sums, in.parities[step]);
        beta = earlier;
    }
    keep_betas(work, beta, states);
}

#endif
