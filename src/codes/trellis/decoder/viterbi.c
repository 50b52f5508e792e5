#include "codes/trellis/decoder/viterbi.h"

#include <stdlib.h>

#include "base/memory.h"

basin_status basin_viterbi_measure(const basin_code *code, const basin_decoder_settings *settings,
                                   basin_decoder_traits *traits, basin_error *error) {
    basin_wiring wiring;
    BASIN_TRY(basin_wiring_measure((const basin_concatenation *)code, &wiring, error));
    const basin_section *section = &wiring.sections[0];
    size_t real_size = basin_real_size(settings->precision);
    double nodes = (double)section->steps * (double)section->states;
    /* The lanes share the survivors and the table of sources. */
    double shared_bytes = nodes * sizeof(uint16_t) + (double)wiring.slot_count * sizeof(uint32_t);
    *traits = (basin_decoder_traits){
        .lanes = BASIN_VECTOR_LANES(real_size),
        .bytes_per_lane =
            (double)(wiring.slot_count * real_size) +
            shared_bytes / (double)basin_lane_count(BASIN_ISA_AVX2, settings->precision),
        .operations = (12 * nodes + 60 * (double)section->steps) * (section->wraps ? 8 : 1),
    };
    return BASIN_OK;
}

void basin_viterbi_destroy(basin_decoder *decoder) {
    basin_viterbi *self = (basin_viterbi *)decoder;
    basin_wiring_release(&self->wiring);
    free(self->channel);
    free(self->offsets);
    free(self->survivors);
    free(self->decisions);
    free(self);
}

static basin_status allocate_arrays(basin_viterbi *self, const basin_code *code,
                                    size_t vector_bytes, basin_error *error) {
    BASIN_TRY(basin_wiring_measure((const basin_concatenation *)code, &self->wiring, error));
    BASIN_TRY(basin_wiring_connect(&self->wiring, error));
    const basin_section *section = &self->wiring.sections[0];
    self->channel = basin_allocate_aligned(self->wiring.slot_count, vector_bytes);
    self->offsets = basin_allocate_aligned(section->steps / BASIN_VITERBI_PERIOD, vector_bytes);
    self->survivors = basin_allocate(section->steps, section->states * sizeof *self->survivors);
    self->decisions = basin_allocate(code->k, sizeof *self->decisions);
    bool is_whole = self->channel && self->offsets && self->survivors && self->decisions;
    return is_whole ? BASIN_OK : BASIN_NO_MEMORY(error);
}

basin_status basin_viterbi_create(const basin_code *code, const basin_decoder_settings *settings,
                                  basin_isa isa, basin_decoder **decoder, basin_error *error) {
    basin_viterbi *self = basin_allocate(1, sizeof *self);
    if (!self)
        return BASIN_NO_MEMORY(error);
    size_t lanes = basin_lane_count(isa, settings->precision);
    basin_status status =
        allocate_arrays(self, code, lanes * basin_real_size(settings->precision), error);
    if (status != BASIN_OK) {
        basin_viterbi_destroy(&self->base);
        return status;
    }
    self->base = (basin_decoder){
        .methods = BASIN_KERNEL_PICK(basin_viterbi_methods, isa, settings->precision),
        .lanes = lanes,
        .decisions = self->decisions,
    };
    *decoder = &self->base;
    return BASIN_OK;
}
