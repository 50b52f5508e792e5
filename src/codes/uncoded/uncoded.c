#include "codes/uncoded/uncoded.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

extern const basin_family basin_uncoded_family;

static const basin_key keys[] = {{"code.k", BASIN_KEY_INTEGER, .fallback = "1024", .min = 1,
                                  .max = BASIN_MAX_MESSAGE_BITS, .help = "Bits in a frame."},
                                 {"decoder.max_iterations", BASIN_KEY_INTEGER, .fallback = "1",
                                  .min = 1, .max = BASIN_MAX_ITERATIONS,
                                  .help = "Iterations, which all give the same decisions."},
                                 {"decoder.extrinsic_scale", BASIN_KEY_UNUSED},
                                 {"decoder.control.alpha", BASIN_KEY_UNUSED},
                                 {"decoder.control.beta", BASIN_KEY_UNUSED},
                                 {0}};

static basin_status build(const basin_value *settings, basin_code **code, basin_error *error) {
    size_t k = (size_t)basin_setting_integer(settings, "code.k", 0);
    basin_code plain = {.family = &basin_uncoded_family, .k = k, .symbols = k, .word_bits = k};
    *code = basin_duplicate(&plain, 1, sizeof plain);
    return *code ? BASIN_OK : BASIN_NO_MEMORY(error);
}

static void destroy(basin_code *code) {
    free(code);
}

static void encode(const basin_code *code, const basin_slice *message, basin_slice *word,
                   basin_slice *scratch) {
    (void)scratch;
    memcpy(word, message, code->k * sizeof *word);
}

static basin_status measure(const basin_code *code, const basin_decoder_settings *settings,
                            basin_decoder_traits *traits, basin_error *error) {
    (void)error;
    *traits = (basin_decoder_traits){
        .capabilities = BASIN_GIVES_POSTERIORS,
        .lanes = BASIN_VECTOR_LANES(basin_real_size(settings->precision)),
        .bytes_per_lane = (double)(code->k * basin_real_size(settings->precision)),
        .operations = 3.0 * (double)code->k,
    };
    return BASIN_OK;
}

void basin_uncoded_destroy(basin_decoder *decoder) {
    basin_uncoded_decoder *uncoded = (basin_uncoded_decoder *)decoder;
    free(uncoded->llrs);
    free(uncoded->decisions);
    free(uncoded);
}

static basin_status create_decoder(const basin_code *code, const basin_decoder_settings *settings,
                                   basin_isa isa, basin_decoder **decoder, basin_error *error) {
    basin_uncoded_decoder *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    size_t lanes = basin_lane_count(isa, settings->precision);
    made->k = code->k;
    made->llrs = basin_allocate_aligned(code->k, lanes * basin_real_size(settings->precision));
    made->decisions = basin_allocate(code->k, sizeof *made->decisions);
    made->decoder = (basin_decoder){
        .methods = BASIN_KERNEL_PICK(basin_uncoded_methods, isa, settings->precision),
        .lanes = lanes,
        .decisions = made->decisions,
    };
    if (!made->llrs || !made->decisions) {
        basin_uncoded_destroy(&made->decoder);
        return BASIN_NO_MEMORY(error);
    }
    *decoder = &made->decoder;
    return BASIN_OK;
}

const basin_family basin_uncoded_family = {
    .name = "uncoded",
    .help = "BPSK without a code, as a baseline.",
    .keys = (const basin_key *const[]){keys, NULL},
    .build = build,
    .destroy = destroy,
    .encode = encode,
    .measure = measure,
    .create_decoder = create_decoder,
};
