/*
 * What happens to weights outside the recursions, and ALGORITHM_OF_OPERATIONS, which initialises an
 * `algorithm`. In the notation of siso.h, the posterior of an input is I(u) E(u).
 *
 * A template: the operations on weights, of probabilities.h or logarithms.h, must come before it.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_ALGORITHM_H
#define BASIN_CODES_TRELLIS_DECODER_ALGORITHM_H

#ifndef NEUTRAL_WEIGHT
#error "define the operations on weights first: include probabilities.h or logarithms.h"
#endif

#include "codes/lanes.h"
#include "codes/trellis/decoder/tangent_passes.h"

#define WIDEST_LLR (2 * CHANNEL_RANGE)

VECTOR_INLINE vreal limited_weight_of(vreal llr, real limit) {
    return weight_of(vclamp(llr, vsplat(-limit), vsplat(limit)));
}

static void to_weights(vreal *llrs, size_t count, real limit) {
    for (size_t i = 0; i < count; i++)
        llrs[i] = limited_weight_of(llrs[i], limit);
}

static void to_llrs(vreal *weights, size_t count) {
    for (size_t i = 0; i < count; i++)
        weights[i] = llr_of(weights[i]);
}

/* x <- gain x exp(-decay |x|) on the LLR x of each weight, and then the limit. */
static void control(vreal *weights, size_t count, const basin_decoder_settings *settings) {
    const real gain = (real)settings->gain, decay = (real)settings->decay;
    const real limit = (real)settings->llr_limit;
    for (size_t i = 0; i < count; i++)
        weights[i] = limited_weight_of(vcontrol(llr_of(weights[i]), gain, decay), limit);
}

static bounds bounds_of(real limit) {
    return (bounds){weight_of(vsplat(limit)), weight_of(vsplat(-limit))};
}

static void fill_point_table(const siso *decoder) {
    for (size_t step = 0; step < decoder->section->steps; step++)
        point_weights(decoder, step, decoder->point_table + step * decoder->section->labels);
}

/* Where the posteriors go, in the order of the message. Either array may be NULL. */
typedef struct posterior_arrays {
    basin_slice *decisions;
    vreal *ratios;
    bounds widest;
} posterior_arrays;

VECTOR_INLINE void store_posterior(posterior_arrays out, size_t bit, vreal ratio) {
    if (out.decisions)
        out.decisions[bit] = vslice_less(vsplat(NEUTRAL_WEIGHT), ratio);
    if (out.ratios)
        out.ratios[bit] = vclamp(ratio, out.widest.low, out.widest.high);
}

/*
 * p1 / p0 = channel x prior x extrinsic, with the extrinsic cut to `limit`. Step i of the last
 * decoder is message bit order[i], or i where there is no `order`.
 */
VECTOR_INLINE void posteriors_of_bits(const siso *last, const uint32_t *order, size_t k,
                                      bounds limit, posterior_arrays out) {
    const vreal *channel = last->input_channel, *priors = last->input_priors;
    const vreal *extrinsics = last->input_extrinsics;
#pragma GCC unroll 2
    for (size_t i = 0; i < k; i++)
        store_posterior(
            out, order ? order[i] : i,
            times(channel[i], times(priors[i], vclamp(extrinsics[i], limit.low, limit.high))));
}

/* I(u) E(u) for the four u = early + 2 late, and for each bit the sum over the other. */
static void posteriors_of_symbols(const siso *last, const uint32_t *order, size_t k, bounds limit,
                                  posterior_arrays out) {
    for (size_t step = 0; step < k / 2; step++) {
        vreal symbols[4];
        input_weights(last, step, 4, symbols);
#pragma GCC unroll 4
        for (size_t input = 0; input < 4; input++)
            symbols[input] = start_sum(symbols[input],
                                       vmax(last->input_extrinsics[4 * step + input], limit.low));
        store_posterior(out, order[2 * step],
                        over(plus(symbols[1], symbols[3]), plus(symbols[0], symbols[2])));
        store_posterior(out, order[2 * step + 1],
                        over(plus(symbols[2], symbols[3]), plus(symbols[0], symbols[1])));
    }
}

/* The outer decoder of a serial code has no priors on its inputs, so there E is the posterior. */
static void posteriors(const basin_trellis_plan *plan, const siso *last, basin_slice *decisions,
                       vreal *ratios) {
    const basin_concatenation *code = plan->wiring.code;
    posterior_arrays out = {decisions, ratios, bounds_of(WIDEST_LLR)};
    bounds limit = bounds_of((real)plan->settings.llr_limit);
    if (code->is_serial)
        for (size_t i = 0; i < code->code.k; i++)
            store_posterior(out, i, last->input_extrinsics[i]);
    else if (!code->permutation)
        posteriors_of_bits(last, NULL, code->code.k, limit, out);
    else if (plan->wiring.by_symbols)
        posteriors_of_symbols(last, code->permutation, code->code.k, limit, out);
    else if (decisions && !ratios) /* as after every iteration: a loop without tests */
        posteriors_of_bits(last, code->permutation, code->code.k, limit,
                           (posterior_arrays){decisions});
    else
        posteriors_of_bits(last, code->permutation, code->code.k, limit, out);
}

#define ALGORITHM_OF_OPERATIONS                                                                    \
    {                                                                                              \
        .channel_range = CHANNEL_RANGE, .widest_llr = WIDEST_LLR, .neutral = NEUTRAL_WEIGHT,       \
        .possible = BEST_METRIC, .ruled_out = LEAST_WEIGHT, .llr_of = llr_of,                      \
        .bounds_of = bounds_of, .to_weights = to_weights, .to_llrs = to_llrs, .control = control,  \
        .fill_point_table = fill_point_table, .posteriors = posteriors,                            \
        .by_table = {forward_by_table, backward_by_table, 1},                                      \
        .with_tangents = {forward_with_tangents, backward_with_tangents, 1},                       \
    }

#endif
