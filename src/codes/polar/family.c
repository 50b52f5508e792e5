/* The family `polar`: its keys, and the building of a code. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/polar/construction.h"
#include "codes/polar/decoder.h"
#include "codes/polar/lightest_words.h"
#include "codes/polar/nr_uplink.h"

extern const basin_family basin_polar_family;

static const basin_key keys[] = {
    {"code.k", BASIN_KEY_INTEGER, BASIN_KEY_REQUIRED, .min = 1, .max = BASIN_MAX_MESSAGE_BITS,
     .help = "Information bits, before any CRC."},
    {"code.n", BASIN_KEY_INTEGER, BASIN_KEY_REQUIRED, .min = 2, .max = BASIN_POLAR_MAX_LENGTH,
     .help = "Bits sent: a power of two, unless code.standard is set."},
    {"code.standard", BASIN_KEY_CHOICE, .choices = "nr",
     .help = "The uplink chain of 5G NR, with its own CRC, construction and rate matching."},
    {"code.crc", BASIN_KEY_UNUSED, .when = "code.standard=nr"},
    {"code.construction", BASIN_KEY_UNUSED, .when = "code.standard=nr"},
    {"code.systematic", BASIN_KEY_UNUSED, .when = "code.standard=nr"},
    {"code.construction", BASIN_KEY_CUSTOM, .fallback = "nr",
     .choices = "nr, {design_ebn0_db: X}, or the path of a file",
     .convert = basin_polar_construction_convert,
     .help = "What ranks the positions: NR's sequence (n up to 1024), the Gaussian approximation, "
             "or a list of all positions in order of reliability."},
    {"code.systematic", BASIN_KEY_BOOL, .fallback = "false",
     .help = "Whether the message appears in the codeword, which lowers the bit error rate."},
    {0}};

static basin_status measure_plain(const basin_value *settings, basin_polar_code *code,
                                  basin_error *error) {
    size_t k = (size_t)basin_setting_integer(settings, "code.k", 0);
    size_t n = (size_t)basin_setting_integer(settings, "code.n", 0), below = 1;
    while (2 * below <= n)
        below *= 2;
    if (n != below)
        return BASIN_REFUSE_SETTING(settings, "code.n", error,
                                    "a polar code's length is a power of two; the nearest are %zu "
                                    "and %zu. With code.standard: nr it can send other lengths",
                                    below, 2 * below);
    if (k > n)
        return BASIN_REFUSE_SETTING(settings, "code.k", error,
                                    "%zu bits do not fit in a code of length %zu; the nearest "
                                    "valid k is %zu",
                                    k, n, n);
    code->base.k = k;
    code->base.symbols = code->base.word_bits = n;
    code->is_systematic = basin_setting_bool(settings, "code.systematic", false);
    return BASIN_OK;
}

static basin_status use_best_positions(const basin_value *settings, basin_polar_code *code,
                                       basin_error *error) {
    size_t length = code->base.word_bits;
    uint32_t *order = basin_allocate(length, sizeof *order);
    if (!order)
        return BASIN_NO_MEMORY(error);
    basin_status status = basin_polar_rank(settings, code, order, error);
    for (size_t rank = length - code->base.k; status == BASIN_OK && rank < length; rank++)
        code->roles[length + order[rank]] = BASIN_POLAR_MESSAGE;
    free(order);
    return status;
}

static basin_status lay_out(const basin_value *settings, basin_polar_code *code,
                            basin_error *error) {
    bool is_nr = basin_setting_is(settings, "code.standard", "nr");
    BASIN_TRY((is_nr ? basin_nr_uplink_measure : measure_plain)(settings, code, error));
    size_t length = code->base.word_bits;
    code->roles = basin_allocate(2 * length, sizeof *code->roles);
    code->positions = basin_allocate(code->base.k, sizeof *code->positions);
    if (!code->roles || !code->positions)
        return BASIN_NO_MEMORY(error);
    memset(code->roles + length, BASIN_POLAR_FROZEN, length);
    BASIN_TRY(is_nr ? basin_nr_uplink_lay_out(code, error)
                    : use_best_positions(settings, code, error));
    for (size_t node = length - 1; node > 0; node--)
        code->roles[node] = code->roles[2 * node] | code->roles[2 * node + 1];
    for (size_t i = 0, count = 0; i < length; i++)
        if (code->roles[length + i] == BASIN_POLAR_MESSAGE)
            code->positions[count++] = (uint32_t)i;
    code->base.arrays[0] = (basin_code_array){
        "information_positions",
        "Where the message and then its CRC stand in u, or in the word of a systematic code.",
        code->positions, code->base.k};
    return BASIN_OK;
}

static void destroy(basin_code *code) {
    basin_polar_code *polar = (basin_polar_code *)code;
    free(polar->roles);
    free(polar->positions);
    free(polar->matching);
    free(polar);
}

static basin_status build(const basin_value *settings, basin_code **code, basin_error *error) {
    basin_polar_code *polar = basin_allocate(1, sizeof *polar);
    if (!polar)
        return BASIN_NO_MEMORY(error);
    polar->base.family = &basin_polar_family;
    basin_status status = lay_out(settings, polar, error);
    if (status == BASIN_OK)
        *code = &polar->base;
    else
        destroy(&polar->base);
    return status;
}

static void describe(const basin_code *code, basin_buffer *out) {
    const basin_polar_code *polar = (const basin_polar_code *)code;
    size_t length = code->word_bits, frozen = 0;
    for (size_t i = 0; i < length; i++)
        frozen += polar->roles[length + i] == BASIN_POLAR_FROZEN;
    basin_buffer_print(out, "polar code: length %zu, %zu frozen bits, %s\nconstruction: %s\n",
                       length, frozen, polar->is_systematic ? "systematic" : "not systematic",
                       polar->construction);
    if (!code->matching.sent)
        basin_buffer_print(out, "minimum distance: %zu%s\n", basin_polar_least_row_weight(polar),
                           code->crc.length ? " without the CRC" : "");
}

const basin_family basin_polar_family = {
    .name = "polar",
    .help = "A polar code, decoded by successive cancellation, with a list, or by belief "
            "propagation.",
    .keys = (const basin_key *const[]){keys, basin_polar_decoder_keys, NULL},
    .build = build,
    .destroy = destroy,
    .encode = basin_polar_encode,
    .measure = basin_polar_measure,
    .create_decoder = basin_polar_create_decoder,
    .describe = describe,
    .likely_events = basin_polar_likely_events,
};
