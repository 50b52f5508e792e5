/*
 * The two factors of gamma_t(m', m) = I_t(u) C_t(c), for every input u and label c of one step.
 * Each is needed only up to a factor that is common to the step.
 *
 * A template: the operations on weights, of probabilities.h or logarithms.h, must come before it.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_BRANCH_WEIGHTS_H
#define BASIN_CODES_TRELLIS_DECODER_BRANCH_WEIGHTS_H

#ifndef NEUTRAL_WEIGHT
#error "define the operations on weights first: include probabilities.h or logarithms.h"
#endif

#include "codes/trellis/decoder/siso.h"

/* The weights of a bit's values 0 and 1: (1, ratio), scaled so that neither exceeds 1. */
VECTOR_INLINE void split_ratio(vreal ratio, vreal pair[2]) {
    pair[0] = normalizer(vmax(ratio, vsplat(NEUTRAL_WEIGHT)));
    pair[1] = times(ratio, pair[0]);
}

/*
 * I(u) = prior(u) p(y | u). Where a step takes two bits, an early and a late one in the message,
 * u = early + 2 late, and p(y | u) is the product of their channel values.
 */
VECTOR_INLINE void input_weights(const siso *decoder, size_t step, size_t inputs, vreal *weights) {
    if (inputs == 2) {
        split_ratio(joint_ratio(decoder->input_channel[step], decoder->input_priors[step]),
                    weights);
        return;
    }
    vreal early[2], late[2], symbols[4];
    split_ratio(decoder->input_channel[2 * step], early);
    split_ratio(decoder->input_channel[2 * step + 1], late);
#pragma GCC unroll 4
    for (size_t input = 0; input < 4; input++)
        symbols[input] = times(decoder->input_priors[4 * step + input],
                               times(early[input % 2], late[input / 2]));
    vreal factor = normalizer(vmax(vmax(symbols[0], symbols[1]), vmax(symbols[2], symbols[3])));
#pragma GCC unroll 4
    for (size_t input = 0; input < 4; input++)
        weights[input] = times(symbols[input], factor);
}

/*
 * C(c) = exp(u x + v y - w (x^2 + y^2)) over its largest value, where c is the point (x, y). Here u
 * is not the input: u, v and w are the symbol's three soft values, as in channel/mapping.h.
 */
VECTOR_INLINE void point_weights(const siso *decoder, size_t step, vreal *weights) {
    const vreal *soft = decoder->label_channel + 3 * step;
    const vreal u = soft[0], v = soft[1], w = soft[2];
    const point *points = decoder->points;
    size_t labels = decoder->section->labels;
    vreal best = vsplat(-INFINITY);
    for (size_t i = 0; i < labels; i++) {
        weights[i] = vfma(u, points[i].x, vfma(v, points[i].y, w * points[i].minus_energy));
        best = vmax(best, weights[i]);
    }
    for (size_t i = 0; i < labels; i++)
        weights[i] = weight_of(best - weights[i]);
}

/*
 * C(c) = the product over the bits c_j of p(y_j | c_j), times prior(c_j) in the outer decoder of a
 * serial code. Each bit doubles the labels known so far. The bits' own pairs are stored after C.
 */
VECTOR_INLINE void label_weights(const siso *decoder, size_t step, vreal *weights) {
    const basin_section *section = decoder->section;
    if (section->has_points) {
        point_weights(decoder, step, weights);
        return;
    }
    weights[0] = vsplat(NEUTRAL_WEIGHT);
    for (size_t bit = 0, known = 1; bit < section->label_bits; bit++, known *= 2) {
        size_t index = step * section->label_bits + bit;
        vreal ratio = decoder->label_channel[index], *pair = weights + section->labels + 2 * bit;
        if (decoder->label_priors)
            ratio = joint_ratio(ratio, decoder->label_priors[index]);
        split_ratio(ratio, pair);
        for (size_t i = 0; i < known; i++) {
            weights[known + i] = times(weights[i], pair[1]);
            weights[i] = times(weights[i], pair[0]);
        }
    }
}

/* C(label) without the factor of one of its bits. */
VECTOR_INLINE vreal weight_of_other_bits(const vreal *pairs, size_t bits, size_t label,
                                         size_t left_out) {
    vreal weight = vsplat(NEUTRAL_WEIGHT);
#pragma GCC unroll 2
    for (size_t bit = 0; bit < bits; bit++)
        if (bit != left_out)
            weight = times(weight, pairs[2 * bit + (label >> bit & 1)]);
    return weight;
}

VECTOR_INLINE vreal rescaling_of_row(const vreal *row, size_t states) {
    vreal peak = vsplat(LEAST_PEAK);
    for (size_t state = 0; state < states; state++)
        peak = vmax(peak, row[state]);
    return rescaling(peak, row[0]);
}

#endif
