#include "codes/trellis/decoder/integer.h"

#include <stdlib.h>

#include "base/memory.h"

const basin_key basin_integer_turbo_keys[] = {
    BASIN_PRECISION_KEY("single|double|int16"),
    BASIN_BITS_KEYS(16, 8, 10, 12, 3),
    {"decoder.algorithm", BASIN_KEY_CHOICE, .fallback = "max-log", .choices = "max-log",
     .when = "decoder.precision=int16", .help = "The integer decoder is max-log BCJR."},
    {0}};

/*
 * With G the most by which two branches of a step can differ, and memory m, the metrics of a row
 * differ by at most m G, since m steps lead from any state to any other. Between two
 * normalisations a row moves by at most PERIOD G. So no alpha + gamma + beta exceeds
 * (2 (m + PERIOD) + 1) G, and while that fits a word the recursions are exact.
 */
static basin_status check_range(const basin_integer_turbo *self, const basin_value *job,
                                basin_error *error) {
    for (unsigned c = 0; c < 2; c++) {
        int memory = (int)self->wiring.code->constituents[c].trellis.state_bits;
        int channel_values = 1 + (int)self->wiring.sections[c].label_bits;
        int most = INT16_MAX / (2 * (memory + BASIN_INTEGER_PERIOD) + 1);
        int spread = channel_values * self->format.channel_limit + self->format.llr_limit;
        if (spread > most)
            return BASIN_REFUSE_SETTING(
                job,
                2 * self->format.llr_limit > spread ? "decoder.bits.messages"
                                                    : "decoder.bits.channel",
                error,
                "16 bits cannot hold the state metrics: %d channel values of up to %d and a "
                "message "
                "of up to %d add up to %d, and with memory %d that may be at most %d",
                channel_values, self->format.channel_limit, self->format.llr_limit, spread, memory,
                most);
    }
    return BASIN_OK;
}

static basin_status read_settings(basin_integer_turbo *self, const basin_code *code,
                                  const basin_decoder_settings *settings, basin_error *error) {
    BASIN_TRY(basin_wiring_measure((const basin_concatenation *)code, &self->wiring, error));
    BASIN_TRY(basin_integer_format_read(settings, &self->format, error));
    return check_range(self, settings->job, error);
}

static size_t count_alphas(const basin_wiring *wiring) {
    size_t first = basin_size_product(wiring->sections[0].steps + 1, wiring->sections[0].states);
    size_t second = basin_size_product(wiring->sections[1].steps + 1, wiring->sections[1].states);
    return first > second ? first : second;
}

basin_status basin_integer_turbo_measure(const basin_code *code,
                                         const basin_decoder_settings *settings,
                                         basin_decoder_traits *traits, basin_error *error) {
    basin_integer_turbo self;
    BASIN_TRY(read_settings(&self, code, settings, error));
    const basin_wiring *wiring = &self.wiring;
    double words = (double)(wiring->slot_count + 3 * code->k + count_alphas(wiring));
    /* The lanes share the tables of indices, taken here to be sixteen. */
    double index_bytes = (double)(wiring->slot_count + 2 * code->k) * sizeof(uint32_t) / 16;
    *traits = (basin_decoder_traits){
        .capabilities = BASIN_ITERATES | BASIN_GIVES_POSTERIORS,
        .lanes = BASIN_VECTOR_LANES(sizeof(int16_t)),
        .bytes_per_lane = words * sizeof(int16_t) + index_bytes,
        .operations = 2 * (10.0 * (double)count_alphas(wiring) + 20.0 * (double)code->k),
    };
    return BASIN_OK;
}

void basin_integer_turbo_destroy(basin_decoder *decoder) {
    basin_integer_turbo *self = (basin_integer_turbo *)decoder;
    basin_wiring_release(&self->wiring);
    free(self->channel);
    free(self->inputs[0]);
    free(self->inputs[1]);
    free(self->posteriors);
    free(self->alphas);
    free(self->decisions);
    free(self);
}

static basin_status allocate_arrays(basin_integer_turbo *self, size_t vector_bytes,
                                    basin_error *error) {
    const basin_wiring *wiring = &self->wiring;
    BASIN_TRY(basin_wiring_connect(&self->wiring, error));
    self->channel = basin_allocate_aligned(wiring->slot_count, vector_bytes);
    for (unsigned c = 0; c < 2; c++)
        self->inputs[c] = basin_allocate_aligned(wiring->sections[c].steps, vector_bytes);
    self->posteriors = basin_allocate_aligned(wiring->exchanged, vector_bytes);
    self->alphas = basin_allocate_aligned(count_alphas(wiring), vector_bytes);
    self->decisions = basin_allocate(wiring->exchanged, sizeof *self->decisions);
    bool is_whole = self->channel && self->inputs[0] && self->inputs[1] && self->posteriors &&
                    self->alphas && self->decisions;
    return is_whole ? BASIN_OK : BASIN_NO_MEMORY(error);
}

basin_status basin_integer_turbo_create(const basin_code *code,
                                        const basin_decoder_settings *settings, basin_isa isa,
                                        basin_decoder **decoder, basin_error *error) {
    static const size_t lanes[] = BASIN_VECTOR_LANES(sizeof(int16_t));
    basin_integer_turbo *self = basin_allocate(1, sizeof *self);
    if (!self)
        return BASIN_NO_MEMORY(error);
    basin_status status = read_settings(self, code, settings, error);
    if (status == BASIN_OK)
        status = allocate_arrays(self, lanes[isa] * sizeof(int16_t), error);
    if (status != BASIN_OK) {
        basin_integer_turbo_destroy(&self->base);
        return status;
    }
    self->base = (basin_decoder){
        .methods = BASIN_KERNEL_OF_ISA(basin_integer_turbo_methods, isa, single),
        .lanes = lanes[isa],
        .decisions = self->decisions,
    };
    *decoder = &self->base;
    return BASIN_OK;
}
