/*
 * The derivative of table_passes.h by the priors. Write x' for the tangent of a weight x, the
 * change of -ln x. The tangent of a product is the sum of those of its factors. That of a sum S is
 * the mean of those of its terms, each counted with its fraction f = term / S. So, with
 * g' = I'(u) + C'(c):
 *
 *     (2') alpha'_t(m)     = sum over m' of f (alpha'_{t-1}(m') + g')
 *     (3') beta'_{t-1}(m') = sum over m  of f (beta'_t(m) + g')
 *     (4') E'_t(u)         = sum over the branches with input u of
 *                            f (alpha'_{t-1}(m') + beta'_t(m))
 *     (5') E'_t,j(b)       = sum over the branches with c_j = b of
 *                            f (alpha'_{t-1}(m') + beta'_t(m) + (C'(c) without bit j))
 *
 * In each line f is the fraction of that term in the sum of the same number in table_passes.h. The
 * fractions are computed once and serve every tangent vector. They lie between 0 and 1, so tangents
 * need none of the range that weights do.
 *
 * A template: the operations on weights, of probabilities.h or logarithms.h, must come before it.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_TANGENT_PASSES_H
#define BASIN_CODES_TRELLIS_DECODER_TANGENT_PASSES_H

#ifndef NEUTRAL_WEIGHT
#error "define the operations on weights first: include probabilities.h or logarithms.h"
#endif

#include "codes/trellis/decoder/table_passes.h"

/* I' and C'. Only what has priors has tangents: the inputs, or else the labels. */
static void weight_tangents(const siso *decoder, const workspace *work, size_t step,
                            vreal *weights) {
    const basin_section *section = decoder->section;
    size_t stride = basin_weights_in_step(section);
    for (size_t v = 0; v < work->tangents; v++) {
        const vreal *priors = work->prior_tangents + v * work->tangent_stride;
        vreal *inputs = weights + (v + 1) * stride, *labels = inputs + section->inputs;
        inputs[0] = inputs[1] = labels[0] = vsplat(0);
        if (decoder->label_priors) {
            for (size_t bit = 0, known = 1; bit < section->label_bits; bit++, known *= 2)
                for (size_t i = 0; i < known; i++)
                    labels[known + i] = labels[i] + priors[step * section->label_bits + bit];
        } else if (section->inputs == 2) {
            inputs[1] = priors[step];
        } else {
            memcpy(inputs, priors + 4 * step, 4 * sizeof *inputs);
        }
    }
}

/* One step forward, over the edges that enter each state, or backward, over those that leave it. */
VECTOR_INLINE void advance_tangents(const siso *decoder, const workspace *work,
                                    const offset_edge *edges, const vreal *weights,
                                    const vreal *from, vreal *to, size_t inputs) {
    const size_t states = decoder->section->states,
                 stride = basin_weights_in_step(decoder->section);
    const bool has_label_tangents = decoder->label_priors;
    vreal scaled[BASIN_MAX_INPUTS], *fractions = work->fractions;
    scale_inputs(weights, inputs, rescaling_of_row(from, states), scaled);
    /* (2) or (3), keeping the fraction of every term */
    for (size_t state = 0; state < states; state++) {
        vreal terms[BASIN_MAX_INPUTS];
#pragma GCC unroll 4
        for (size_t j = 0; j < inputs; j++) {
            const offset_edge *edge = edges + state * inputs + j;
            vreal path =
                times(at_offset(from, edge->state), at_offset(weights + inputs, edge->label));
            terms[j] = times(path, at_offset(scaled, edge->input));
        }
        to[state] = sum_to_fractions(terms, inputs);
#pragma GCC unroll 4
        for (size_t j = 0; j < inputs; j++)
            fractions[state * inputs + j] = terms[j];
    }
    /* (2') or (3'), for each tangent vector in its own rows */
    for (size_t v = 0; v < work->tangents; v++) {
        from += states;
        to += states;
        weights += stride;
        /* What all states have in common means nothing, and would pile up along the trellis. */
        const vreal common = from[0];
        for (size_t state = 0; state < states; state++) {
            vreal mean = -common;
#pragma GCC unroll 4
            for (size_t i = state * inputs; i < (state + 1) * inputs; i++) {
                vreal branch = has_label_tangents ? at_offset(weights + inputs, edges[i].label)
                                                  : at_offset(weights, edges[i].input);
                mean = vfma(fractions[i], at_offset(from, edges[i].state) + branch, mean);
            }
            to[state] = mean;
        }
    }
}

static void advance_any_tangents(const siso *decoder, const workspace *work,
                                 const offset_edge *edges, const vreal *weights, const vreal *from,
                                 vreal *to) {
    if (decoder->section->inputs == 2)
        advance_tangents(decoder, work, edges, weights, from, to, 2);
    else
        advance_tangents(decoder, work, edges, weights, from, to, 4);
}

static void write_input_tangents(const siso *decoder, const workspace *work, size_t step,
                                 const vreal *alpha, const vreal *weights, const vreal *beta) {
    const size_t states = decoder->section->states, inputs = decoder->section->inputs;
    vreal best = vsplat(-INFINITY);
    vint is_best[BASIN_MAX_INPUTS];
    /* (4), keeping the fraction of every term */
    for (size_t input = 0; input < inputs; input++) {
        vreal *terms = work->fractions + input * states;
        const offset_edge *edge = decoder->leaving + input;
        for (size_t state = 0; state < states; state++, edge += inputs)
            terms[state] =
                times(times(at_offset(beta, edge->state), at_offset(weights + inputs, edge->label)),
                      alpha[state]);
        vreal sum = sum_to_fractions(terms, states);
        is_best[input] = sum > best;
        best = vmax(best, sum);
    }
    /* (4'), and then the tangent of E(1) / E(0), or of each E(u) over the largest */
    for (size_t v = 0; v < work->tangents; v++) {
        alpha += states;
        beta += states;
        vreal means[BASIN_MAX_INPUTS] = {0}, of_best = {0};
        for (size_t input = 0; input < inputs; input++) {
            const vreal *fractions = work->fractions + input * states;
            const offset_edge *edge = decoder->leaving + input;
            vreal mean = {0};
            for (size_t state = 0; state < states; state++, edge += inputs)
                mean = vfma(fractions[state], alpha[state] + at_offset(beta, edge->state), mean);
            means[input] = mean;
            of_best = vselect(is_best[input], mean, of_best);
        }
        vreal *extrinsics = work->extrinsic_tangents + v * work->tangent_stride;
        if (inputs == 2)
            extrinsics[step] = means[1] - means[0];
        else
            for (size_t input = 0; input < inputs; input++)
                extrinsics[inputs * step + input] = means[input] - of_best;
    }
}

/* The fraction of each edge in the sum (5) for its own value of a label bit, negated for a 0. */
static void label_fractions(const siso *decoder, size_t bit, const vreal *alpha,
                            const vreal *weights, const vreal *beta, vreal *fractions) {
    const basin_section *section = decoder->section;
    for (size_t value = 0; value < 2; value++) {
        vreal terms[2 * BASIN_MAX_STATES];
        size_t count = 0;
        for (size_t i = 0; i < 2 * section->states; i++) {
            size_t label = section->leaving[i].label;
            if ((label >> bit & 1) == value)
                terms[count++] = times(paths_over_edge(decoder, i, alpha, weights, beta),
                                       weight_of_other_bits(weights + 2 + section->labels,
                                                            section->label_bits, label, bit));
        }
        sum_to_fractions(terms, count);
        for (size_t i = 2 * section->states; i-- > 0 && count > 0;)
            if ((section->leaving[i].label >> bit & 1) == value)
                fractions[i] = value ? terms[--count] : -terms[--count];
    }
}

/* E'_j(1) - E'_j(0) by (5'), as one sum over all edges, thanks to the signs of the fractions. */
static void write_label_tangents(const siso *decoder, const workspace *work, size_t step,
                                 const vreal *alpha, const vreal *weights, const vreal *beta) {
    const basin_section *section = decoder->section;
    for (size_t bit = 0; bit < section->label_bits; bit++) {
        label_fractions(decoder, bit, alpha, weights, beta, work->fractions);
        for (size_t v = 0; v < work->tangents; v++) {
            size_t row = (v + 1) * section->states;
            const vreal *labels = weights + (v + 1) * basin_weights_in_step(section) + 2;
            vreal difference = {0};
            for (size_t i = 0; i < 2 * section->states; i++) {
                basin_edge edge = section->leaving[i];
                vreal others = labels[edge.label & ~(1u << bit)];
                difference = vfma(work->fractions[i],
                                  alpha[row + i / 2] + others + beta[row + edge.state], difference);
            }
            size_t index = step * section->label_bits + bit;
            work->extrinsic_tangents[v * work->tangent_stride + index] = difference;
        }
    }
}

static void forward_with_tangents(const siso *decoder, const workspace *work, size_t first,
                                  size_t count) {
    const basin_section *section = decoder->section;
    size_t row = section->states * (work->tangents + 1);
    for (size_t i = 0; i < count; i++) {
        vreal *weights = work->weights + i * basin_weights_in_step(section) * (work->tangents + 1);
        input_weights(decoder, first + i, section->inputs, weights);
        label_weights(decoder, first + i, weights + section->inputs);
        weight_tangents(decoder, work, first + i, weights);
        advance_any_tangents(decoder, work, decoder->entering, weights, work->alphas + i * row,
                             work->alphas + (i + 1) * row);
    }
}

static void backward_with_tangents(const siso *decoder, const workspace *work, size_t first,
                                   size_t count) {
    const basin_section *section = decoder->section;
    size_t row = section->states * (work->tangents + 1);
    vreal *beta = work->betas;
    for (size_t i = count; i-- > 0; beta = other_betas(work, beta, row)) {
        const vreal *weights =
            work->weights + i * basin_weights_in_step(section) * (work->tangents + 1);
        if (decoder->label_priors)
            write_label_tangents(decoder, work, first + i, work->alphas + i * row, weights, beta);
        else
            write_input_tangents(decoder, work, first + i, work->alphas + i * row, weights, beta);
        advance_any_tangents(decoder, work, decoder->leaving, weights, beta,
                             other_betas(work, beta, row));
    }
    keep_betas(work, beta, row);
}

#endif
