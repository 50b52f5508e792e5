#include "codes/plugin/function_decoder.h"

#include <stdlib.h>

#include "base/memory.h"
#include "codes/tiles.h"

typedef struct function_decoder {
    basin_decoder base;
    const basin_plugin *plugin;
    const basin_tiles *tiles;
    const basin_code *code;
    size_t n, k;   /* k without a CRC */
    double *llrs;  /* [waiting][n] */
    uint8_t *bits; /* [waiting][k] */
    basin_slice *decisions;
    size_t waiting; /* frames loaded since the last step */
    uint8_t lane_of_row[BASIN_MAX_LANES];
} function_decoder;

static void destroy(basin_decoder *base) {
    function_decoder *decoder = (function_decoder *)base;
    free(decoder->llrs);
    free(decoder->bits);
    free(decoder->decisions);
    free(decoder);
}

static void load(basin_decoder *base, const basin_batch *batch, const basin_refill *refill) {
    function_decoder *decoder = (function_decoder *)base;
    for (size_t lane = 0; lane < base->lanes; lane++) {
        if (!(refill->lanes >> lane & 1))
            continue;
        size_t row = 0;
        while (row < decoder->waiting && decoder->lane_of_row[row] != lane)
            row++;
        decoder->waiting += row == decoder->waiting;
        decoder->lane_of_row[row] = (uint8_t)lane;
        decoder->tiles->get_row(batch->received, decoder->n, refill->source[lane], decoder->n,
                                decoder->llrs + row * decoder->n);
    }
}

static void step(basin_decoder *base) {
    function_decoder *decoder = (function_decoder *)base;
    const basin_plugin *plugin = decoder->plugin;
    size_t count = decoder->waiting, k = decoder->k;
    decoder->waiting = 0;
    if (!count || basin_plugin_has_failed())
        return;
    if (!plugin->function(plugin->context, decoder->llrs, count, decoder->n, decoder->bits, k)) {
        basin_plugin_fail(plugin, "failed");
        return;
    }
    for (size_t row = 0; row < count; row++)
        if (!basin_put_bits(decoder->bits + row * k, k, decoder->lane_of_row[row],
                            decoder->decisions))
            basin_plugin_fail(plugin, "gave a bit that is neither 0 nor 1");
    basin_crc_attach(decoder->code->crc, decoder->decisions, decoder->code->k);
}

static const basin_decoder_methods methods = {.destroy = destroy, .load = load, .step = step};

basin_status basin_function_decoder_create(const basin_binding *binding, basin_isa isa,
                                           basin_decoder **decoder, basin_error *error) {
    function_decoder *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    size_t n = basin_received_count(binding->code), k = basin_information_bits(binding->code);
    *made = (function_decoder){
        .base = {.methods = &methods, .lanes = BASIN_MAX_LANES},
        .plugin = binding->plugin,
        .tiles = BASIN_KERNEL_PICK(basin_tiles, isa, binding->settings->precision),
        .code = binding->code,
        .n = n,
        .k = k,
        .llrs = basin_allocate(n, BASIN_MAX_LANES * sizeof *made->llrs),
        .bits = basin_allocate(k, BASIN_MAX_LANES),
        .decisions = basin_allocate(binding->code->k, sizeof *made->decisions),
    };
    made->base.decisions = made->decisions;
    if (!made->llrs || !made->bits || !made->decisions) {
        destroy(&made->base);
        return BASIN_NO_MEMORY(error);
    }
    *decoder = &made->base;
    return BASIN_OK;
}
