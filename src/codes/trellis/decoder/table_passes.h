/*
 * BCJR on any trellis, from its lists of edges, in the notation of siso.h:
 *
 *     (1) gamma_t(m', m) = I_t(u) C_t(c)
 *     (2) alpha_t(m)     = sum over m' of alpha_{t-1}(m') gamma_t(m', m)
 *     (3) beta_{t-1}(m') = sum over m  of beta_t(m) gamma_t(m', m)
 *     (4) E_t(u)         = sum over the branches with input u of alpha_{t-1}(m') C_t(c) beta_t(m)
 *
 * The outer decoder of a serial code also gives extrinsics on each bit j of its labels:
 *
 *     (5) E_t,j(b) = sum over the branches with c_j = b of
 *                    alpha_{t-1}(m') I_t(u) beta_t(m) (C_t(c) without the factor of bit j)
 *
 * Gamma is never stored: a term is multiplied by C and then by I. A row is rescaled by putting its
 * factor into the I of the step that reads it.
 *
 * Two arguments are constants, for speed alone. `inputs`, 2 or 4, lets loops unroll. `by_state` is
 * the section's `labels_are_states`: an edge's c and u are then known without looking them up.
 *
 * A template: the operations on weights, of probabilities.h or logarithms.h, must come before it.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_TABLE_PASSES_H
#define BASIN_CODES_TRELLIS_DECODER_TABLE_PASSES_H

#ifndef NEUTRAL_WEIGHT
#error "define the operations on weights first: include probabilities.h or logarithms.h"
#endif

#include "codes/trellis/decoder/branch_weights.h"

VECTOR_INLINE void scale_inputs(const vreal *weights, size_t inputs, vreal factor, vreal *scaled) {
#pragma GCC unroll 4
    for (size_t input = 0; input < inputs; input++)
        scaled[input] = times(weights[input], factor);
}

/* C of a step, given its row of `weights`. */
VECTOR_INLINE const vreal *labels_at(const siso *decoder, size_t step, const vreal *weights,
                                     size_t inputs) {
    return decoder->point_table ? decoder->point_table + step * decoder->section->labels
                                : weights + inputs;
}

VECTOR_INLINE void forward_steps(const siso *decoder, const workspace *work, size_t first,
                                 size_t count, size_t inputs, bool by_state) {
    const size_t states = decoder->section->states;
    const size_t stride = decoder->point_table ? inputs : basin_weights_in_step(decoder->section);
    /* (1) I and C, which the backward pass uses again */
    for (size_t i = 0; i < count; i++) {
        input_weights(decoder, first + i, inputs, work->weights + i * stride);
        if (!decoder->point_table)
            label_weights(decoder, first + i, work->weights + i * stride + inputs);
    }
    vreal *alpha = work->alphas, factor = rescaling_of_row(alpha, states);
    for (size_t i = 0; i < count; i++, alpha += states) {
        const vreal *weights = work->weights + i * stride;
        const vreal *labels = labels_at(decoder, first + i, weights, inputs);
        const offset_edge *edge = decoder->entering;
        vreal scaled[BASIN_MAX_INPUTS], peak = vsplat(LEAST_PEAK);
        scale_inputs(weights, inputs, factor, scaled);
#pragma GCC unroll 2
        for (size_t state = 0; state < states; state++) {
            /* (2) alpha_t(state) = sum over its entering edges of (alpha_{t-1}(m') C(c)) I(u) */
            vreal sum;
#pragma GCC unroll 4
            for (size_t j = 0; j < inputs; j++, edge++) {
                vreal label = by_state ? labels[state] : at_offset(labels, edge->label);
                vreal input = by_state ? scaled[j] : at_offset(scaled, edge->input);
                vreal path = times(at_offset(alpha, edge->state), label);
                sum = j ? plus_product(sum, path, input) : start_sum(path, input);
            }
            alpha[states + state] = sum;
            peak = vmax(peak, sum);
        }
        factor = rescaling(peak, alpha[states]);
    }
}

/* From the sums of (4): E(1) / E(0) for a bit, and each E(u) over the largest for a symbol. */
VECTOR_INLINE void write_input_extrinsics(const siso *decoder, size_t step, size_t inputs,
                                          const vreal *sums) {
    if (inputs == 2) {
        decoder->input_extrinsics[step] = over(sums[1], sums[0]);
        return;
    }
    vreal best = vmax(vmax(sums[0], sums[1]), vmax(sums[2], sums[3]));
#pragma GCC unroll 4
    for (size_t input = 0; input < 4; input++)
        decoder->input_extrinsics[4 * step + input] = over(sums[input], best);
}

/* alpha_{t-1}(m') I(u) beta_t(m) for the edge number 2 m' + u. */
VECTOR_INLINE vreal paths_over_edge(const siso *decoder, size_t index, const vreal *alpha,
                                    const vreal *weights, const vreal *beta) {
    return times(times(alpha[index / 2], weights[index % 2]),
                 at_offset(beta, decoder->leaving[index].state));
}

/* (5), and then E_j(1) / E_j(0). */
VECTOR_INLINE void write_label_bits(const siso *decoder, size_t step, const vreal *alpha,
                                    const vreal *weights, const vreal *beta, size_t bits) {
    const basin_section *section = decoder->section;
    const vreal *pairs = weights + 2 + section->labels; /* past I and C */
    vreal sums[BASIN_MAX_LABEL_BITS][2];
    for (size_t bit = 0; bit < bits; bit++)
        sums[bit][0] = sums[bit][1] = vsplat(LEAST_WEIGHT);
    for (size_t i = 0; i < 2 * section->states; i++) {
        size_t label = section->leaving[i].label;
        vreal paths = paths_over_edge(decoder, i, alpha, weights, beta);
#pragma GCC unroll 2
        for (size_t bit = 0; bit < bits; bit++) {
            vreal *sum = &sums[bit][label >> bit & 1];
            *sum = plus_product(*sum, paths, weight_of_other_bits(pairs, bits, label, bit));
        }
    }
    for (size_t bit = 0; bit < bits; bit++)
        decoder->label_extrinsics[step * bits + bit] = over(sums[bit][1], sums[bit][0]);
}

static void write_label_extrinsics(const siso *decoder, size_t step, const vreal *alpha,
                                   const vreal *weights, const vreal *beta) {
    if (decoder->section->label_bits == 2)
        write_label_bits(decoder, step, alpha, weights, beta, 2);
    else
        write_label_bits(decoder, step, alpha, weights, beta, decoder->section->label_bits);
}

VECTOR_INLINE void backward_steps(const siso *decoder, const workspace *work, size_t first,
                                  size_t count, size_t inputs, bool by_state) {
    const size_t states = decoder->section->states;
    const size_t stride = decoder->point_table ? inputs : basin_weights_in_step(decoder->section);
    vreal *beta = work->betas, factor = rescaling_of_row(beta, states);
    for (size_t i = count; i-- > 0;) {
        const vreal *alpha = work->alphas + i * states;
        vreal *earlier = other_betas(work, beta, states);
        const vreal *weights = work->weights + i * stride;
        const vreal *labels = labels_at(decoder, first + i, weights, inputs);
        const offset_edge *edge = decoder->leaving;
        vreal scaled[BASIN_MAX_INPUTS], sums[BASIN_MAX_INPUTS], peak = vsplat(LEAST_PEAK);
        scale_inputs(weights, inputs, factor, scaled);
#pragma GCC unroll 4
        for (size_t input = 0; input < inputs; input++)
            sums[input] = vsplat(LEAST_WEIGHT);
#pragma GCC unroll 2
        for (size_t state = 0; state < states; state++) {
            vreal sum;
#pragma GCC unroll 4
            for (size_t u = 0; u < inputs; u++, edge++) {
                /* beta_t(m) C(c), along the edge that leaves m' = state with input u */
                vreal label = at_offset(labels, by_state ? edge->state : edge->label);
                vreal path = times(at_offset(beta, edge->state), label);
                /* (3) beta_{t-1}(m') += path I(u) */
                sum = u ? plus_product(sum, path, scaled[u]) : start_sum(path, scaled[u]);
                /* (4) E(u) += path alpha_{t-1}(m') */
                sums[u] = plus_product(sums[u], path, alpha[state]);
            }
            earlier[state] = sum;
            peak = vmax(peak, sum);
        }
        write_input_extrinsics(decoder, first + i, inputs, sums);
        if (decoder->label_extrinsics)
            write_label_extrinsics(decoder, first + i, alpha, weights, beta);
        factor = rescaling(peak, earlier[0]);
        beta = earlier;
    }
    keep_betas(work, beta, states);
}

static void forward_by_table(const siso *decoder, const workspace *work, size_t first,
                             size_t count) {
    if (decoder->section->labels_are_states)
        forward_steps(decoder, work, first, count, 2, true);
    else if (decoder->section->inputs == 2)
        forward_steps(decoder, work, first, count, 2, false);
    else
        forward_steps(decoder, work, first, count, 4, false);
}

static void backward_by_table(const siso *decoder, const workspace *work, size_t first,
                              size_t count) {
    if (decoder->section->labels_are_states)
        backward_steps(decoder, work, first, count, 2, true);
    else if (decoder->section->inputs == 2)
        backward_steps(decoder, work, first, count, 2, false);
    else
        backward_steps(decoder, work, first, count, 4, false);
}

#endif
