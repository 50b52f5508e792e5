/* The iteration of iteration.h on 16-bit integers. integer_passes.h has the recursions. */
#include "codes/trellis/decoder/integer_passes.h"

static basin_integer_turbo *self_of(basin_decoder *decoder) {
    return (basin_integer_turbo *)decoder;
}

/* Adds up the LLRs of repeated bits, and rounds. The words take the place of the first tile. */
static void prepare(basin_decoder *decoder, basin_batch *batch) {
    const basin_wiring *wiring = &self_of(decoder)->wiring;
    const basin_integer_format format = self_of(decoder)->format;
    const size_t count = wiring->soft_count;
    vreal *soft = batch->soft;
    for (vreal *tile = soft; tile < soft + WORD_TILES * count; tile += count)
        for (size_t i = 0; i < wiring->repeat_count; i++)
            tile[wiring->repeats[i].first] += tile[wiring->repeats[i].copy];
    for (size_t i = 0; i < count; i++)
        ((vword *)soft)[i] =
            vword_quantise(soft + i, count, (real)format.steps_per_llr, (real)format.channel_limit);
}

static void load(basin_decoder *decoder, const basin_batch *batch, const basin_refill *refill) {
    const basin_integer_turbo *self = self_of(decoder);
    const basin_wiring *wiring = &self->wiring;
    const uint32_t *sources = wiring->sources;
    const vword *soft = batch->soft, lanes = vword_mask(refill->lanes);
    const vword_order order = vword_order_from(refill->source);
    vword *channel = self->channel;
    for (size_t slot = 0, count = wiring->slot_count; slot < count; slot++)
        if (sources[slot] != BASIN_PUNCTURED)
            channel[slot] =
                vword_select(lanes, vword_permute(soft + sources[slot], &order), channel[slot]);
    /* Priors start at 0. Of the second constituent's inputs only the tail is not written later. */
    for (unsigned c = 0; c < 2; c++) {
        vword *inputs = self->inputs[c];
        const vword *systematic = channel + wiring->input_slots[c];
        for (size_t t = c * wiring->exchanged, end = wiring->sections[c].steps; t < end; t++)
            inputs[t] = vword_select(lanes, systematic[t], inputs[t]);
    }
}

static void set_boundary(const bool *is_possible, size_t states, vword *row) {
    for (size_t m = 0; m < states; m++)
        row[m] = vword_splat(is_possible[m] ? 0 : WORD_MAX);
}

/*
 * BCJR on one constituent. Every state is possible from step m on, and its beta is so up to step k.
 * Between those, the passes may be the butterflies.
 */
VECTOR_INLINE void decode_unrolled(const integer_siso *siso, int memory, uint64_t outputs) {
    const size_t first = (size_t)memory, states = (size_t)1 << memory;
    forward_by_table(siso, 0, first);
    forward_butterflies(*siso, first, siso->k, states, outputs);
    forward_by_table(siso, siso->k, siso->section->steps);
    backward_by_table(siso, siso->k, siso->section->steps);
    backward_butterflies(*siso, first, siso->k, states, outputs);
    backward_by_table(siso, 0, first);
}

VECTOR_INLINE bool decode_if(const integer_siso *siso, int memory, unsigned feedback,
                             unsigned forward) {
    const uint64_t outputs = basin_butterfly_outputs(memory, feedback, forward);
    bool matches = siso->section->butterfly_memory == (unsigned)memory &&
                   siso->section->outputs == outputs && siso->k >= (size_t)memory;
    if (matches)
        decode_unrolled(siso, memory, outputs);
    return matches;
}

static void decode_constituent(const integer_siso *siso) {
    const basin_section *section = siso->section;
    set_boundary(section->may_start, section->states, siso->alphas);
    set_boundary(section->may_end, section->states, siso->betas);
    if (decode_if(siso, 2, 07, 05) || decode_if(siso, 3, 013, 015) ||
        decode_if(siso, 4, 023, 033) || decode_if(siso, 4, 037, 021))
        return;
    forward_by_table(siso, 0, section->steps);
    backward_by_table(siso, 0, section->steps);
}

static void step(basin_decoder *decoder) {
    const basin_integer_turbo *self = self_of(decoder);
    const basin_wiring *wiring = &self->wiring;
    const vword *channel = self->channel;
    vword betas[BASIN_MAX_STATES];
    for (unsigned c = 0; c < 2; c++)
        decode_constituent(&(integer_siso){
            .section = &wiring->sections[c],
            .inputs = self->inputs[c],
            .systematic = channel + wiring->input_slots[c],
            .labels = channel + wiring->label_slots[c],
            .alphas = self->alphas,
            .betas = betas,
            .other_inputs = self->inputs[!c],
            .posteriors = c == 1 ? self->posteriors : NULL,
            .interleaver = wiring->interleavers[!c],
            .decisions = self->decisions,
            .k = wiring->exchanged,
            .gain = self->format.gain,
            .limit = vword_splat(self->format.llr_limit),
        });
}

static void posteriors(basin_decoder *decoder, void *llrs) {
    const basin_integer_turbo *self = self_of(decoder);
    const size_t k = self->wiring.exchanged;
    const uint32_t *step_of_bit = self->wiring.interleavers[1];
    const vword *words = self->posteriors, limit = vword_splat(self->format.posterior_limit);
    const real unit = (real)(1 / self->format.steps_per_llr);
    for (size_t i = 0; i < k; i++) {
        vword posterior = vword_limit(words[step_of_bit[i]], limit);
        for (int tile = 0; tile < WORD_TILES; tile++)
            ((vreal *)llrs)[tile * k + i] = vword_tile(&posterior, tile) * unit;
    }
}

const basin_decoder_methods BASIN_KERNEL(basin_integer_turbo_methods) = {
    .destroy = basin_integer_turbo_destroy,
    .prepare = prepare,
    .load = load,
    .step = step,
    .posteriors = posteriors,
};
