#include "codes/plugin/code.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "codes/tiles.h"

typedef struct plugin_code {
    basin_code base;
    const basin_binding *binding; /* NULL until the encoder is attached */
    void *self;
} plugin_code;

static const basin_key keys[] = {
    {"code.k", BASIN_KEY_INTEGER, BASIN_KEY_REQUIRED, .min = 1, .max = BASIN_MAX_MESSAGE_BITS,
     .help = "Information bits that the plug-in's encoder takes."},
    {"code.n", BASIN_KEY_INTEGER, BASIN_KEY_REQUIRED, .min = 1, .max = 8 * BASIN_MAX_MESSAGE_BITS,
     .help = "Bits that it sends."},
    {"decoder.algorithm", BASIN_KEY_CHOICE, .fallback = "plugin", .choices = "plugin",
     .help = "The decoder given by --plugin, which also encodes."},
    {0}};

static basin_status build(const basin_value *settings, basin_code **code, basin_error *error) {
    size_t k = (size_t)basin_setting_integer(settings, "code.k", 1);
    size_t n = (size_t)basin_setting_integer(settings, "code.n", 1);
    if (n < k)
        return BASIN_REFUSE_SETTING(settings, "code.n", error, "must be at least k, %zu", k);
    plugin_code own = {{.family = &basin_plugin_family,
                        .k = k,
                        .symbols = n,
                        .word_bits = n,
                        .encoder_scratch = (k + n) / sizeof(basin_slice) + 1,
                        .lacks_encoder = true}};
    *code = basin_duplicate(&own, 1, sizeof own);
    return *code ? BASIN_OK : BASIN_NO_MEMORY(error);
}

static void destroy(basin_code *code) {
    plugin_code *own = (plugin_code *)code;
    if (own)
        basin_binding_close_self(own->binding, own->self);
    free(own);
}

/* The code is linear, so the lanes whose message is all zero need no call. */
static void encode(const basin_code *code, const basin_slice *message, basin_slice *word,
                   basin_slice *scratch) {
    const plugin_code *own = (const plugin_code *)code;
    uint8_t *message_bits = (uint8_t *)scratch, *word_bits = message_bits + code->k;
    basin_slice lanes = 0;
    for (size_t i = 0; i < code->k; i++)
        lanes |= message[i];
    memset(word, 0, code->word_bits * sizeof *word);
    for (; lanes; lanes &= lanes - 1) {
        size_t lane = (size_t)__builtin_ctzll(lanes);
        for (size_t i = 0; i < code->k; i++)
            message_bits[i] = message[i] >> lane & 1;
        memset(word_bits, 0, code->word_bits);
        own->binding->plugin->interface.encode(own->self, message_bits, word_bits);
        if (!basin_put_bits(word_bits, code->word_bits, lane, word))
            basin_plugin_fail(own->binding->plugin, "encoded a bit that is neither 0 nor 1");
    }
}

/* Lanes 0 to 15 and 16 to 31 hold random messages, and lanes 32 to 47 their sums. */
static basin_status check_linear(const plugin_code *own, basin_error *error) {
    const basin_code *code = &own->base;
    basin_slice *message =
        basin_allocate(code->k + code->word_bits + code->encoder_scratch, sizeof *message);
    if (!message)
        return BASIN_NO_MEMORY(error);
    basin_slice *word = message + code->k, unequal = 0;
    basin_random random = basin_random_stream(0, BASIN_DRAW_MESSAGE, 0);
    for (size_t i = 0; i < code->k; i++) {
        basin_slice bits = basin_random_word(&random);
        message[i] = bits | ((bits ^ bits >> 16) & 0xffff) << 32;
    }
    encode(code, message, word, word + code->word_bits);
    for (size_t i = 0; i < code->word_bits; i++)
        unequal |= (word[i] ^ word[i] >> 16 ^ word[i] >> 32) & 0xffff;
    free(message);
    BASIN_TRY(basin_plugin_take_failure(error));
    if (unequal)
        return BASIN_REFUSE_SETTING(own->binding->settings->job, "code.type", error,
                                    "the encoder of %s is not linear over GF(2), which Basin's "
                                    "studies rely on",
                                    own->binding->plugin->name);
    return BASIN_OK;
}

basin_status basin_plugin_code_attach(const basin_binding *binding, basin_error *error) {
    if (binding->code->family != &basin_plugin_family || !binding->plugin)
        return BASIN_OK;
    plugin_code *own = (plugin_code *)binding->code;
    if (!binding->plugin->interface.encode)
        return BASIN_REFUSE_SETTING(binding->settings->job, "code.type", error,
                                    "%s has no encoder; choose one of Basin's codes",
                                    binding->plugin->name);
    own->binding = binding;
    own->base.lacks_encoder = false;
    BASIN_TRY(basin_binding_open_self(binding, &own->self, error));
    return check_linear(own, error);
}

/* It has no `measure` and no `create_decoder`: its decoder.algorithm is always `plugin`. */
const basin_family basin_plugin_family = {
    .name = "plugin",
    .help = "A code of one's own, encoded and decoded by the plug-in that --plugin names.",
    .keys = (const basin_key *const[]){keys, NULL},
    .build = build,
    .destroy = destroy,
    .encode = encode,
};
