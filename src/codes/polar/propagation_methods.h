/*
 * The methods of codes/decoder.h for belief propagation. A template: it needs the arithmetic that
 * propagation.h describes, and gives the kernel file PROPAGATION_METHODS.
 *
 * The decoder's vectors are the state, [N] R of the root, [2N] L, and [N] posteriors of u.
 */
#ifndef BASIN_CODES_POLAR_PROPAGATION_METHODS_H
#define BASIN_CODES_POLAR_PROPAGATION_METHODS_H

#include "base/memory.h"
#include "codes/polar/propagation.h"

static vreal *root_right(const basin_polar_decoder *self) {
    return (vreal *)self->vectors + self->base.state_size;
}

static vreal *u_posteriors(const basin_polar_decoder *self) {
    return root_right(self) + 3 * self->code->base.word_bits;
}

static tree_pass pass_of(const basin_polar_decoder *self) {
    const basin_decoder_settings *settings = &self->settings;
    bool only_scales = NEUTRAL == 0 && settings->gain < 1 && settings->decay == 0;
    return (tree_pass){
        .rule = {.least = message_from_llr(vsplat((real)-settings->llr_limit)),
                 .most = message_from_llr(vsplat((real)settings->llr_limit)),
                 .gain = (real)settings->gain,
                 .decay = (real)settings->decay,
                 .is_controlled = controls_messages(settings) && !only_scales},
        .neutral = vsplat(NEUTRAL),
        .certain = vsplat(CERTAIN),
        .decoder = self,
        .old_right = self->vectors,
        .right = self->vectors,
        .left = root_right(self) + self->code->base.word_bits,
    };
}

static void prepare(basin_decoder *decoder, basin_batch *batch) {
    const basin_polar_decoder *self = (const basin_polar_decoder *)decoder;
    vreal *soft = batch->soft, limit = vsplat((real)self->settings.llr_limit);
    for (size_t i = 0, length = self->code->base.word_bits; i < length; i++)
        soft[i] = message_from_llr(vclamp(soft[i], -limit, limit));
}

static void load(basin_decoder *decoder, const basin_batch *batch, const basin_refill *refill) {
    const basin_polar_decoder *self = (const basin_polar_decoder *)decoder;
    load_channel(decoder, batch, refill);
    vreal *right = self->vectors;
    vint lanes = vmask(refill->lanes);
    for (size_t i = 0, count = decoder->state_size + self->code->base.word_bits; i < count; i++)
        right[i] = vselect(lanes, vsplat(NEUTRAL), right[i]);
}

VECTOR_INLINE vreal x_posterior(const basin_polar_decoder *self, size_t position) {
    return add_messages(((const vreal *)self->channel)[position], root_right(self)[position]);
}

VECTOR_INLINE vreal message_posterior(const basin_polar_decoder *self, size_t bit) {
    size_t position = self->code->positions[bit];
    return self->code->is_systematic ? x_posterior(self, position) : u_posteriors(self)[position];
}

static void step(basin_decoder *decoder) {
    const basin_polar_decoder *self = (const basin_polar_decoder *)decoder;
    tree_pass pass = pass_of(self);
    pass.u_posteriors = self->code->is_systematic ? NULL : u_posteriors(self);
    visit(&pass, 1, self->code->base.word_bits, (messages){self->channel});
    for (size_t bit = 0, k = self->code->base.k; bit < k; bit++)
        self->decisions[bit] = vslice_less(message_posterior(self, bit), vsplat(NEUTRAL));
}

/* Each tangent takes a pass of its own, which leaves the state as it is. */
static basin_status step_tangents(basin_decoder *decoder, double *tangents, size_t count,
                                  basin_slice *limited, basin_error *error) {
    basin_polar_decoder *self = (basin_polar_decoder *)decoder;
    size_t size = decoder->state_size, length = self->code->base.word_bits;
    if (!self->tangent_vectors)
        self->tangent_vectors = basin_allocate_aligned(2 * size + 2 * length, sizeof(vreal));
    if (!self->tangent_vectors)
        return BASIN_NO_MEMORY(error);
    tree_pass pass = pass_of(self);
    pass.rule.has_slopes = true;
    pass.right = self->tangent_vectors;
    pass.right_slopes = pass.right + size;
    pass.left_slopes = pass.right_slopes + size;
    for (size_t vector = 0; vector < count; vector++) {
        double *tangent = tangents + vector * size * LANES;
        for (size_t i = 0; i < size; i++)
            pass.right_slopes[i] = vload_doubles(tangent + i * LANES);
        visit(&pass, 1, length, (messages){self->channel});
        for (size_t i = 0; i < size; i++)
            vstore_doubles(tangent + i * LANES, pass.right_slopes[i]);
    }
    *limited = vslice(pass.rule.limited);
    step(decoder);
    return BASIN_OK;
}

static void posteriors(basin_decoder *decoder, void *llrs) {
    const basin_polar_decoder *self = (const basin_polar_decoder *)decoder;
    for (size_t bit = 0, k = self->code->base.k; bit < k; bit++)
        ((vreal *)llrs)[bit] = llr_from_message(message_posterior(self, bit));
}

static void get_state(basin_decoder *decoder, double *state) {
    const vreal *right = ((const basin_polar_decoder *)decoder)->vectors;
    for (size_t i = 0; i < decoder->state_size; i++)
        vstore_doubles(state + i * LANES, llr_from_message(right[i]));
}

/* States are cut a little beyond the limit, so that one at the limit can still be perturbed. */
static void set_state(basin_decoder *decoder, const double *state, basin_slice lanes) {
    const basin_polar_decoder *self = (const basin_polar_decoder *)decoder;
    vreal *right = self->vectors, limit = vsplat((real)self->settings.llr_limit + 1);
    for (size_t i = 0; i < decoder->state_size; i++) {
        vreal llr = vclamp(vload_doubles(state + i * LANES), -limit, limit);
        right[i] = vselect(vmask(lanes), message_from_llr(llr), right[i]);
    }
}

/* The decisions on x are a codeword; and where the message is decided in u, it is that one's. */
static basin_slice satisfied(basin_decoder *decoder) {
    const basin_polar_decoder *self = (const basin_polar_decoder *)decoder;
    const basin_polar_code *code = self->code;
    size_t length = code->base.word_bits;
    basin_slice *u = self->bits;
    for (size_t i = 0; i < length; i++)
        u[i] = vslice_less(x_posterior(self, i), vsplat(NEUTRAL));
    basin_polar_transform(u, length);
    basin_slice lanes = ALL_LANES & basin_polar_valid_lanes(code, u);
    for (size_t bit = 0; lanes && !code->is_systematic && bit < code->base.k; bit++)
        lanes &= ~(u[code->positions[bit]] ^ self->decisions[bit]);
    return lanes;
}

#define PROPAGATION_METHODS                                                                        \
    {                                                                                              \
        .destroy = basin_polar_destroy_decoder, .prepare = prepare, .load = load, .step = step,    \
        .posteriors = posteriors, .get_state = get_state, .set_state = set_state,                  \
        .step_tangents = step_tangents, .satisfied = satisfied,                                    \
    }

#endif
