/*
 * Exact BCJR on a section of butterflies, and a quicker form of tangent_passes.h for it, whose
 * notation this follows. A state is reached from a state a by input 0 and from a state b by
 * input 1. With f the fraction of the second term, and I' the tangent of the prior, (2') becomes
 *
 *     alpha'_t = alpha'_{t-1}(a) + f (I' + alpha'_{t-1}(b) - alpha'_{t-1}(a)),
 *
 * and (3') is the same on the betas.
 */
#include "codes/trellis/decoder/probabilities.h"

#include "codes/trellis/decoder/butterfly_variants.h"

/* A butterfly, ordered so that input 0 leads from `from[i]` to `to[i]` with parity `parity`. */
typedef struct ordered_butterfly {
    size_t from[2], to[2];
    unsigned parity;
} ordered_butterfly;

VECTOR_INLINE ordered_butterfly order_by_input(uint64_t outputs, size_t half, size_t j) {
    unsigned output = basin_butterfly_output(outputs, j), is_crossed = output / 2;
    return (ordered_butterfly){
        {j, j + half}, {2 * j + is_crossed, 2 * j + !is_crossed}, output % 2 ^ is_crossed};
}

/* One step of a row and its tangents, in either direction. */
VECTOR_INLINE void advance(const siso *decoder, const workspace *work, size_t step, bool is_forward,
                           const vreal *last, vreal *next) {
    const step_ratios in = {decoder->input_channel, decoder->input_priors, decoder->label_channel};
    const size_t states = decoder->section->states, stride = work->tangent_stride;
    const size_t tangents = work->tangents;
    const uint64_t outputs = decoder->section->outputs;
    const vreal *priors = work->prior_tangents + step;
    vreal gamma[4];
    compute_gammas(in, step, rescaling_of(last, states), gamma);
    for (size_t j = 0; j < states / 2; j++) {
        ordered_butterfly at = order_by_input(outputs, states / 2, j);
        const size_t *read = is_forward ? at.from : at.to, *write = is_forward ? at.to : at.from;
        /* (2) or (3), keeping f */
        vreal metrics[2] = {last[read[0]], last[read[1]]}, fractions[2];
        UNROLLED
        for (size_t i = 0; i < 2; i++) {
            vreal by_one = start_sum(metrics[!i], gamma[at.parity ^ 3]);
            vreal sum = plus_product(by_one, metrics[i], gamma[at.parity]);
            next[write[i]] = sum;
            fractions[i] = by_one / sum;
        }
        /* (2') or (3'), less the tangent of state 0, which would pile up along the trellis */
        for (size_t v = 0, row = states; v < tangents; v++, row += states) {
            vreal upper = last[row + read[0]] - last[row], lower = last[row + read[1]] - last[row];
            vreal prior = priors[v * stride], gap = lower - upper;
            next[row + write[0]] = vfma(fractions[0], prior + gap, upper);
            next[row + write[1]] = vfma(fractions[1], prior - gap, lower);
        }
    }
}

VECTOR_INLINE void write_tangents(const siso *decoder, const workspace *work, size_t step,
                                  const vreal *alpha, const vreal *beta) {
    const size_t states = decoder->section->states;
    const size_t tangents = work->tangents;
    const uint64_t outputs = decoder->section->outputs;
    vreal parity[2], *terms = work->fractions,
                     sums[2] = {vsplat(LEAST_WEIGHT), vsplat(LEAST_WEIGHT)};
    split_ratio(decoder->label_channel[step], parity);
    /* (4): the terms alpha beta C of each butterfly, two for input 0 and then two for input 1 */
    for (size_t j = 0; j < states / 2; j++) {
        ordered_butterfly at = order_by_input(outputs, states / 2, j);
        UNROLLED
        for (size_t input = 0; input < 2; input++) {
            vreal upper = alpha[at.from[0]] * beta[at.to[input]] * parity[at.parity ^ input];
            vreal lower = alpha[at.from[1]] * beta[at.to[!input]] * parity[at.parity ^ input];
            terms[4 * j + 2 * input] = upper;
            terms[4 * j + 2 * input + 1] = lower;
            sums[input] += upper + lower;
        }
    }
    /* (4'), with f = term / E(u), and then E'(1) - E'(0) */
    const vreal inverses[2] = {1 / sums[0], 1 / sums[1]};
    for (size_t v = 0; v < tangents; v++) {
        alpha += states;
        beta += states;
        vreal means[4] = {0};
        for (size_t j = 0; j < states / 2; j++) {
            ordered_butterfly at = order_by_input(outputs, states / 2, j);
            UNROLLED
            for (size_t i = 0; i < 4; i++)
                means[i] = vfma(terms[4 * j + i] * inverses[i / 2],
                                alpha[at.from[i % 2]] + beta[at.to[i / 2 ^ i % 2]], means[i]);
        }
        work->extrinsic_tangents[v * work->tangent_stride + step] =
            (means[2] + means[3]) - (means[0] + means[1]);
    }
}

static void forward_with_tangents(const siso *decoder, const workspace *work, size_t first,
                                  size_t count) {
    const size_t row = decoder->section->states * (work->tangents + 1);
    vreal *alpha = work->alphas;
    for (size_t step = first; step < first + count; step++, alpha += row)
        advance(decoder, work, step, true, alpha, alpha + row);
}

static void backward_with_tangents(const siso *decoder, const workspace *work, size_t first,
                                   size_t count) {
    const size_t row = decoder->section->states * (work->tangents + 1);
    vreal *beta = work->betas;
    for (size_t i = count; i-- > 0; beta = other_betas(work, beta, row)) {
        advance(decoder, work, first + i, false, beta, other_betas(work, beta, row));
        write_tangents(decoder, work, first + i, work->alphas + i * row, beta);
    }
    keep_betas(work, beta, row);
}

const butterfly_kernel BASIN_KERNEL(basin_trellis_map_butterflies) = {
    choose_butterflies, {forward_with_tangents, backward_with_tangents, 1}};
