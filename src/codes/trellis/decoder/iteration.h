/*
 * One iteration of turbo decoding, the map x <- F(x; y), for decoder_kernel.c:
 *
 *     priors of the second decoder = interleave(g(extrinsics of the first, given priors x))
 *     x                            = deinterleave(g(extrinsics of the second))
 *
 * where g(L) = gain L exp(-decay |L|), cut at +-llr_limit. In a serial code the first decoder is
 * the inner one, and what they exchange is the outer codeword.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_ITERATION_H
#define BASIN_CODES_TRELLIS_DECODER_ITERATION_H

#include "codes/lanes.h"
#include "codes/trellis/decoder/windows.h"

typedef struct trellis_decoder {
    basin_decoder base;
    basin_trellis_plan plan;
    const algorithm *algorithm;
    siso sisos[2];
    passes passes[2], tangent_passes[2];
    unsigned first;      /* the constituent that starts an iteration; its priors are the state */
    vreal *channel;      /* [slot_count] */
    vreal *priors[2];    /* on what is exchanged, each in the order of its constituent */
    vreal *extrinsics;   /* of the decoder that ran last, before gain and limit */
    size_t longest;      /* of those three, with tails */
    vreal *outer_inputs; /* serial codes: neutral priors, then the posteriors */
    basin_slice *decisions;
    workspace work, tangent_work;
    size_t tangent_capacity;
} trellis_decoder;

/* BCJR on constituent `c`. The other gets its extrinsics as priors, cut to `exchange_bounds`. */
static void decode_constituent(const trellis_decoder *self, unsigned c) {
    run_bcjr(&(bcjr_run){self->algorithm, &self->sisos[c], &self->work, self->passes[c]});
}

/* What extrinsics are cut to first: the limit itself, unless gain and decay come before it. */
static bounds exchange_bounds(const trellis_decoder *self) {
    const basin_decoder_settings *settings = &self->plan.settings;
    return self->algorithm->bounds_of(controls_messages(settings) ? self->algorithm->widest_llr
                                                                  : (real)settings->llr_limit);
}

/* Interleaves the tangents, times the slope of g. Returns the lanes in which a message was cut. */
static basin_slice pass_on_tangents(const trellis_decoder *self, unsigned c) {
    const basin_decoder_settings *settings = &self->plan.settings;
    const real gain = (real)settings->gain, decay = (real)settings->decay;
    const bounds cut = self->sisos[c].exchange.limit;
    const workspace *work = &self->tangent_work;
    const uint32_t *sources = self->plan.wiring.interleavers[c];
    vint limited = {0};
    for (size_t i = 0; i < self->plan.wiring.exchanged; i++) {
        size_t from = sources[i];
        vreal weight = vclamp(self->extrinsics[from], cut.low, cut.high), slope = vsplat(1);
        vint is_cut = weight != self->extrinsics[from];
        if (controls_messages(settings)) {
            vreal llr = self->algorithm->llr_of(weight);
            is_cut |= vabs(vcontrol(llr, gain, decay)) > (real)settings->llr_limit;
            slope = vcontrol_slope(llr, gain, decay);
        }
        slope = vselect(is_cut, vsplat(0), slope);
        limited |= is_cut;
        for (size_t v = 0; v < work->tangents; v++)
            work->prior_tangents[v * work->tangent_stride + i] =
                slope * work->extrinsic_tangents[v * work->tangent_stride + from];
    }
    return vslice(limited);
}

static const siso *last_siso(const trellis_decoder *self) {
    return &self->sisos[self->first ^ (basin_constituent_count(self->plan.wiring.code) - 1)];
}

/* Tangents take passes of their own, which write no extrinsics, so x has the same bits without. */
static basin_slice iterate(trellis_decoder *self, bool with_tangents) {
    uint64_t saved = basin_flush_subnormals();
    basin_slice limited = 0;
    for (unsigned half = 0; half < basin_constituent_count(self->plan.wiring.code); half++) {
        unsigned c = self->first ^ half;
        decode_constituent(self, c);
        if (with_tangents) {
            run_bcjr(&(bcjr_run){self->algorithm, &self->sisos[c], &self->tangent_work,
                                 self->tangent_passes[c]});
            limited |= pass_on_tangents(self, c);
        }
        if (controls_messages(&self->plan.settings))
            self->algorithm->control(self->priors[!c], self->plan.wiring.exchanged,
                                     &self->plan.settings);
    }
    self->algorithm->posteriors(&self->plan, last_siso(self), self->decisions, NULL);
    basin_restore_subnormals(saved);
    return limited;
}

/*
 * Outside the decoder, LLRs come in the order of constituent 0, and a symbol has three, each
 * against symbol 0. These two convert the values of one step of constituent `c`.
 */
static size_t outside_index(const trellis_decoder *self, unsigned c, size_t step) {
    return LANES * (self->plan.wiring.by_symbols ? 3 * step
                    : c == 1                     ? self->plan.wiring.interleavers[0][step]
                                                 : step);
}

static void read_llrs(const trellis_decoder *self, unsigned c, size_t step, const double *outside,
                      vreal *llrs) {
    outside += outside_index(self, c, step);
    if (!self->plan.wiring.by_symbols) {
        llrs[0] = vload_doubles(outside);
        return;
    }
    llrs[0] = vsplat(0);
    for (size_t symbol = 1; symbol < 4; symbol++)
        llrs[symbol] = vload_doubles(outside + (symbol - 1) * LANES);
}

static void write_llrs(const trellis_decoder *self, unsigned c, size_t step, const vreal *llrs,
                       double *outside) {
    outside += outside_index(self, c, step);
    if (!self->plan.wiring.by_symbols) {
        vstore_doubles(outside, llrs[0]);
        return;
    }
    for (size_t symbol = 1; symbol < 4; symbol++)
        vstore_doubles(outside + (symbol - 1) * LANES, llrs[symbol] - llrs[0]);
}

static size_t values_in_step(const trellis_decoder *self) {
    return self->plan.wiring.by_symbols ? 4 : 1;
}

static size_t exchanged_steps(const trellis_decoder *self) {
    return self->plan.wiring.code->constituents[1].steps;
}

static void set_priors(trellis_decoder *self, unsigned c, const double *outside,
                       basin_slice lanes) {
    const vint is_set = vmask(lanes);
    size_t width = values_in_step(self);
    for (size_t step = 0; step < exchanged_steps(self); step++) {
        vreal llrs[4], *priors = self->priors[c] + step * width;
        read_llrs(self, c, step, outside, llrs);
        if (width == 4) {
            vreal best = vmin(vmin(llrs[0], llrs[1]), vmin(llrs[2], llrs[3]));
            for (size_t i = 0; i < width; i++)
                llrs[i] -= best;
        }
        self->algorithm->to_weights(llrs, width, self->algorithm->widest_llr);
        for (size_t i = 0; i < width; i++)
            priors[i] = vselect(is_set, llrs[i], priors[i]);
    }
}

static void get_llrs(const trellis_decoder *self, unsigned c, const vreal *weights,
                     double *outside) {
    size_t width = values_in_step(self);
    for (size_t step = 0; step < exchanged_steps(self); step++) {
        vreal llrs[4] = {0};
        for (size_t i = 0; i < width; i++)
            llrs[i] = self->algorithm->llr_of(weights[step * width + i]);
        write_llrs(self, c, step, llrs, outside);
    }
}

#endif
