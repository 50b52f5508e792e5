/* An outer convolutional code whose codeword, permuted, is the input of an inner one. */
#include <stdio.h>
#include <string.h>

#include "codes/interleaver/interleaver.h"
#include "codes/trellis/puncture.h"

/*
 * The defaults of an encoder are one code, the systematic (1, 5/7), and make no sense in part. So
 * a job that chooses other polynomials has to give both. Nor is a feedforward code of several
 * polynomials, such as (7, 5), usually meant to send its input as well.
 */
static basin_status check_default(const basin_value *settings, const char *name,
                                  basin_error *error) {
    const char *member = strrchr(name, '.') + 1;
    char group[16], given[32];
    snprintf(group, sizeof group, "%.*s", (int)(member - 1 - name), name);
    basin_generator chosen;
    BASIN_TRY(basin_generator_from_settings(settings, group, &chosen, error));
    bool is_feedback = strcmp(member, "feedback") == 0;
    snprintf(given, sizeof given, "%s.%s", group, is_feedback ? "forward" : "feedback");
    if (strcmp(member, "systematic") == 0) {
        if (chosen.feedback != 1 || chosen.forward_count == 1)
            return BASIN_OK;
        return BASIN_REFUSE_SETTING(settings, given, error,
                                    "give %s too: false for the feedforward code of these %u "
                                    "polynomials alone, or true to send the input as well",
                                    name, chosen.forward_count);
    }
    if (chosen.feedback == 07 && chosen.forward_count == 1 && chosen.forward[0] == 05)
        return BASIN_OK;
    return BASIN_REFUSE_SETTING(
        settings, given, error, "give %s too, since its default belongs to the (1, 5/7) code%s",
        name,
        is_feedback ? ". For a feedforward code add `feedback: 1, systematic: false`; for a "
                      "recursive one, its `feedback` and whether it is `systematic`"
                    : "");
}

static const basin_key keys[] = {
    {"code.outer.feedback", BASIN_KEY_CUSTOM, .fallback = "7", .choices = BASIN_POLYNOMIAL_FORM,
     .convert = basin_convert_polynomial, .agree = basin_polynomials_agree,
     .check_default = check_default,
     .help = "Feedback polynomial of the outer encoder; 1 makes it feedforward. Give both "
             "polynomials or neither."},
    {"code.outer.forward", BASIN_KEY_CUSTOM, .fallback = "5", .choices = BASIN_POLYNOMIAL_FORM,
     .convert = basin_convert_polynomials, .agree = basin_polynomials_agree,
     .check_default = check_default,
     .help = "Forward polynomial of the outer encoder, or a list of up to three."},
    {"code.outer.systematic", BASIN_KEY_BOOL, .fallback = "true", .check_default = check_default,
     .help = "Whether each step of the outer codeword starts with the information bit."},
    {"code.inner.feedback", BASIN_KEY_CUSTOM, .fallback = "7", .choices = BASIN_POLYNOMIAL_FORM,
     .convert = basin_convert_polynomial, .agree = basin_polynomials_agree,
     .check_default = check_default,
     .help = "Feedback polynomial of the inner encoder. Give both polynomials or neither."},
    {"code.inner.forward", BASIN_KEY_CUSTOM, .fallback = "5", .choices = BASIN_POLYNOMIAL_FORM,
     .convert = basin_convert_polynomials, .agree = basin_polynomials_agree,
     .check_default = check_default,
     .help = "Forward polynomial of the inner encoder, or a list of up to three."},
    {"code.inner.systematic", BASIN_KEY_BOOL, .fallback = "true", .check_default = check_default,
     .help = "Whether the input of the inner encoder is sent as well."},
    {"code.terminated", BASIN_KEY_BOOL, .fallback = "true",
     .help = "Whether both encoders end in state 0; the outer tail is interleaved with the rest."},
    {0}};

/* The inner encoder reads labels alone, so the systematic bit has to be one of them. */
static void put_input_in_label(basin_trellis *trellis) {
    trellis->label_bits++;
    for (unsigned state = 0; state < 1u << trellis->state_bits; state++)
        for (unsigned input = 0; input < 2; input++)
            trellis->label[state][input] = (uint8_t)(trellis->label[state][input] << 1 | input);
}

static basin_status lay_out(const basin_value *settings, basin_trellis_code *code,
                            basin_error *error) {
    basin_generator outer, inner;
    BASIN_TRY(basin_generator_from_settings(settings, "code.outer", &outer, error));
    BASIN_TRY(basin_generator_from_settings(settings, "code.inner", &inner, error));
    bool is_terminated = basin_setting_bool(settings, "code.terminated", true);
    basin_constituent *first = &code->wiring.constituents[0];
    code->wiring.is_serial = true;
    basin_trellis_set_register(code, 0, &outer, code->wiring.code.k, is_terminated);
    if (outer.is_systematic)
        put_input_in_label(&first->trellis);
    size_t outer_bits = (first->steps + first->tail_steps) * first->trellis.label_bits;
    basin_trellis_set_register(code, 1, &inner, outer_bits, is_terminated);
    BASIN_TRY(basin_trellis_interleave(code, settings, 1, error));

    basin_stream streams[BASIN_MAX_STREAMS] = {{1, BASIN_TAP_INPUT}};
    size_t count = basin_list_parity_streams(code, 1, streams, inner.is_systematic);
    BASIN_TRY(basin_send_streams(code, settings, streams, count, error));
    basin_trellis_send_tail(code, 1);
    return BASIN_OK;
}

BASIN_TRELLIS_DEFINE_BUILD(build, lay_out)

const basin_family basin_serial_family = {
    .name = "serial",
    .help = "An outer and an inner convolutional code in series.",
    .keys = (const basin_key *const[]){basin_trellis_length_keys, keys, basin_binary_stream_keys,
                                       basin_interleaver_keys, basin_trellis_decoder_keys, NULL},
    .build = build,
    BASIN_TRELLIS_METHODS,
};
