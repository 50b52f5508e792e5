#include "codes/plugin/decoder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/plugin/function_decoder.h"
#include "codes/tiles.h"
#include "dynamics/differences.h"

/* The LLR reported for a tie that was decided as 1. */
#define BARELY_NEGATIVE (-1e-30)

typedef struct plugin_decoder {
    basin_decoder base;
    const basin_binding *binding;
    const basin_plugin_interface *own;
    void *self;
    const basin_tiles *tiles;
    size_t width;    /* the lanes of a tile */
    bool is_decided; /* `decode` has seen this frame */
    double *llrs, *posteriors, *state, *displaced;
    basin_slice *hard;      /* [outputs] */
    basin_slice *decisions; /* [k] */
} plugin_decoder;

static void destroy(basin_decoder *base) {
    plugin_decoder *decoder = (plugin_decoder *)base;
    basin_binding_close_self(decoder->binding, decoder->self);
    free(decoder->llrs);
    free(decoder->posteriors);
    free(decoder->state);
    free(decoder->displaced);
    free(decoder->hard);
    free(decoder->decisions);
    free(decoder);
}

static void load(basin_decoder *base, const basin_batch *batch, const basin_refill *refill) {
    plugin_decoder *decoder = (plugin_decoder *)base;
    if (!(refill->lanes & 1))
        return;
    size_t n = decoder->binding->setup.n;
    decoder->tiles->get_row(batch->soft, n, refill->source[0], n, decoder->llrs);
    memset(decoder->state, 0, base->state_size * sizeof *decoder->state);
    decoder->is_decided = false;
}

static size_t output_of(const basin_binding *binding, size_t message_bit) {
    return binding->setup.checks ? binding->message_columns[message_bit] : message_bit;
}

/* Ties are decided as 0 and as 1 in turn, as by the built-in graph decoders. */
static void decide(plugin_decoder *decoder) {
    const basin_binding *binding = decoder->binding;
    bool has_nan = false;
    for (size_t i = 0; i < binding->setup.outputs; i++) {
        double llr = decoder->posteriors[i];
        decoder->hard[i] = llr < 0 || (llr == 0 && i % 2);
        has_nan |= isnan(llr);
    }
    for (size_t i = 0; i < binding->setup.k; i++)
        decoder->decisions[i] = decoder->hard[output_of(binding, i)];
    if (has_nan)
        basin_plugin_fail(binding->plugin, "gave a posterior that is NaN, or left one unwritten");
}

static void step(basin_decoder *base) {
    plugin_decoder *decoder = (plugin_decoder *)base;
    if (decoder->is_decided)
        return;
    /* Else a posterior that the plug-in skips would be that of an earlier frame. */
    for (size_t i = 0; i < decoder->binding->setup.outputs; i++)
        decoder->posteriors[i] = NAN;
    if (decoder->own->step)
        decoder->own->step(decoder->self, decoder->llrs, decoder->state, decoder->posteriors);
    else
        decoder->own->decode(decoder->self, decoder->llrs, decoder->posteriors);
    decoder->is_decided = !decoder->own->step;
    decide(decoder);
}

/* The observers need finite numbers, whose squares are finite too. */
static void posteriors(basin_decoder *base, void *llrs) {
    const double largest = 1e15;
    const plugin_decoder *decoder = (const plugin_decoder *)base;
    const basin_binding *binding = decoder->binding;
    for (size_t i = 0; i < binding->setup.k; i++) {
        double llr = decoder->posteriors[output_of(binding, i)];
        llr = llr < largest ? llr > -largest ? llr : -largest : largest;
        llr = decoder->decisions[i] && llr > BARELY_NEGATIVE ? BARELY_NEGATIVE : llr;
        if (binding->settings->precision == BASIN_DOUBLE)
            ((double *)llrs)[i * decoder->width] = llr;
        else
            ((float *)llrs)[i * decoder->width] = (float)llr;
    }
}

static void get_state(basin_decoder *base, double *state) {
    memcpy(state, ((const plugin_decoder *)base)->state, base->state_size * sizeof *state);
}

static void set_state(basin_decoder *base, const double *state, basin_slice lanes) {
    if (lanes & 1)
        memcpy(((plugin_decoder *)base)->state, state, base->state_size * sizeof *state);
}

static void step_as_map(void *context, double parameter, double *state) {
    (void)parameter;
    plugin_decoder *decoder = context;
    decoder->own->step(decoder->self, decoder->llrs, state, decoder->posteriors);
}

static basin_status step_tangents(basin_decoder *base, double *tangents, size_t count,
                                  basin_slice *limited, basin_error *error) {
    (void)error;
    plugin_decoder *decoder = (plugin_decoder *)base;
    const basin_map map = {base->state_size, step_as_map, .context = decoder};
    if (decoder->own->tangents)
        decoder->own->tangents(decoder->self, decoder->llrs, decoder->state, tangents, count);
    for (size_t i = 0; !decoder->own->tangents && i < count; i++)
        basin_multiply_by_differences(&map, 0, decoder->state, tangents + i * base->state_size,
                                      decoder->displaced);
    step(base);
    *limited = 0;
    return BASIN_OK;
}

static basin_slice satisfied(basin_decoder *base) {
    const plugin_decoder *decoder = (const plugin_decoder *)base;
    const basin_plugin_setup *setup = &decoder->binding->setup;
    basin_slice parity = 0;
    for (size_t row = 0; row < setup->checks && !parity; row++)
        for (size_t edge = setup->row_start[row]; edge < setup->row_start[row + 1]; edge++)
            parity ^= decoder->hard[setup->columns[edge]];
    return !parity;
}

static void code_decisions(basin_decoder *base, basin_slice *word) {
    const plugin_decoder *decoder = (const plugin_decoder *)base;
    memcpy(word, decoder->hard, decoder->binding->setup.outputs * sizeof *word);
}

static const basin_decoder_methods methods = {
    .destroy = destroy,
    .load = load,
    .step = step,
    .posteriors = posteriors,
    .get_state = get_state,
    .set_state = set_state,
    .step_tangents = step_tangents,
    .satisfied = satisfied,
    .code_decisions = code_decisions,
};

basin_status basin_plugin_create_decoder(const basin_binding *binding, basin_isa isa,
                                         basin_decoder **decoder, basin_error *error) {
    BASIN_TRY(basin_binding_require(binding, error));
    if (binding->plugin->function)
        return basin_function_decoder_create(binding, isa, decoder, error);
    plugin_decoder *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    const basin_plugin_setup *setup = &binding->setup;
    *made = (plugin_decoder){
        .base = {.methods = &methods, .lanes = 1, .state_size = binding->state_size},
        .binding = binding,
        .own = &binding->plugin->interface,
        .tiles = BASIN_KERNEL_PICK(basin_tiles, isa, binding->settings->precision),
        .width = basin_lane_count(isa, binding->settings->precision),
        .llrs = basin_allocate(setup->n, sizeof(double)),
        .posteriors = basin_allocate(setup->outputs, sizeof(double)),
        .state = basin_allocate(binding->state_size, sizeof(double)),
        .displaced = basin_allocate(binding->state_size, sizeof(double)),
        .hard = basin_allocate(setup->outputs, sizeof(basin_slice)),
        .decisions = basin_allocate(setup->k, sizeof(basin_slice)),
    };
    made->base.decisions = made->decisions;
    basin_status status = made->llrs && made->posteriors && made->state && made->displaced &&
                                  made->hard && made->decisions
                              ? basin_binding_open_self(binding, &made->self, error)
                              : BASIN_NO_MEMORY(error);
    if (status)
        destroy(&made->base);
    else
        *decoder = &made->base;
    return status;
}
