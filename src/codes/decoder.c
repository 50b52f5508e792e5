#include "codes/decoder.h"

#include <stdio.h>

#include "channel/mapping.h"

const basin_key basin_decoder_keys[] = {
    {"decoder.max_iterations", BASIN_KEY_INTEGER, .fallback = "20", .min = 1,
     .max = BASIN_MAX_ITERATIONS, .help = "Iterations after which a frame is given up."},
    {"decoder.precision", BASIN_KEY_CHOICE, .fallback = "single", .choices = "single|double",
     .help = "Floating-point format of the channel and the decoder."},
    {"decoder.llr_scale", BASIN_KEY_REAL, .fallback = "1", .min = 1e-6, .max = 1e6,
     .help = "Factor on the channel LLRs; 1 is the exact decoder."},
    {"decoder.extrinsic_scale", BASIN_KEY_REAL, .fallback = "1", .min = 1e-3, .max = 10,
     .help = "Constant factor on every extrinsic message."},
    {"decoder.control.alpha", BASIN_KEY_REAL, .fallback = "1", .min = 1e-3, .max = 10,
     .help = "Chaos control passes a message x on as alpha x exp(-beta |x|); try 0.9."},
    {"decoder.control.beta", BASIN_KEY_REAL, .fallback = "0", .min = 0, .max = 10,
     .help = "The beta of chaos control; try 0.01."},
    {0}};

static unsigned word_bits_of(const basin_value *settings) {
    if (basin_setting_is(settings, "decoder.precision", "int8"))
        return 8;
    return basin_setting_is(settings, "decoder.precision", "int16") ? 16 : 0;
}

unsigned basin_integer_word_bits(const basin_decoder_settings *settings) {
    return word_bits_of(settings->job);
}

basin_decoder_settings basin_decoder_settings_read(const basin_value *settings) {
    bool is_double = basin_setting_is(settings, "decoder.precision", "double");
    return (basin_decoder_settings){
        .precision = is_double ? BASIN_DOUBLE : BASIN_SINGLE,
        .llr_scale = basin_setting_real(settings, "decoder.llr_scale", 1),
        .llr_limit = basin_setting_real(settings, "decoder.llr_limit", BASIN_CERTAIN_LLR),
        .gain = basin_setting_real(settings, "decoder.extrinsic_scale", 1) *
                basin_setting_real(settings, "decoder.control.alpha", 1),
        .decay = basin_setting_real(settings, "decoder.control.beta", 0),
        .job = settings,
    };
}

basin_status basin_decoder_require(const basin_decoder_traits *traits, unsigned wanted,
                                   const char *user, const basin_value *settings, const char *key,
                                   basin_error *error) {
    static const char *const descriptions[] = {"an iterative decoder",
                                               "a decoder with soft outputs",
                                               "a decoder that exposes its state",
                                               "a decoder that has a Jacobian",
                                               "a decoder that tests a syndrome",
                                               "a decoder that decides every code bit",
                                               "two decoders that exchange LLRs on single bits"};
    if (wanted & BASIN_STEPS_TANGENTS && word_bits_of(settings))
        return BASIN_REFUSE_SETTING(settings, "decoder.precision", error,
                                    "%s needs a Jacobian, and an integer decoder has none, since "
                                    "it moves in whole steps; set single or double",
                                    user);
    unsigned missing = wanted & ~traits->capabilities;
    if (!missing)
        return BASIN_OK;
    if (basin_setting_is(settings, "decoder.algorithm", "plugin"))
        return BASIN_REFUSE_SETTING(
            settings, key, error, "%s needs %s, which %s is not", user,
            descriptions[__builtin_ctz(missing)],
            basin_setting_text(settings, "decoder.plugin.name", "a plug-in"));
    /* Another decoder of the same code may have it. */
    const char *choice = word_bits_of(settings) ? "decoder.precision" : "decoder.algorithm";
    char condition[64] = "";
    if (basin_value_get(settings, choice))
        snprintf(condition, sizeof condition, " with %s %s", choice,
                 basin_setting_text(settings, choice, ""));
    return BASIN_REFUSE_SETTING(settings, key, error,
                                "%s needs %s, which this %s code does not have%s", user,
                                descriptions[__builtin_ctz(missing)],
                                basin_setting_text(settings, "code.type", ""), condition);
}
