/* One convolutional encoder alone: a concatenation whose second constituent has no steps. */
#include "codes/trellis/decoder/viterbi.h"
#include "codes/trellis/puncture.h"

static const basin_key keys[] = {
    {"code.forward", BASIN_KEY_CUSTOM, BASIN_KEY_REQUIRED, .choices = BASIN_POLYNOMIAL_FORM,
     .convert = basin_convert_polynomials, .agree = basin_polynomials_agree,
     .help =
         "One to three forward polynomials, such as [171, 133]; in octal the highest bit is D^0."},
    {"code.feedback", BASIN_KEY_CUSTOM, .fallback = "1", .choices = BASIN_POLYNOMIAL_FORM,
     .convert = basin_convert_polynomial, .agree = basin_polynomials_agree,
     .help = "Feedback polynomial; 1 makes the encoder feedforward."},
    {"code.systematic", BASIN_KEY_BOOL,
     .help = "Whether each step starts with the information bit; by default only with feedback."},
    {"code.tail_biting", BASIN_KEY_BOOL, .fallback = "false",
     .help = "Whether the encoder starts in the state in which it will end, and so needs no tail."},
    {"code.terminated", BASIN_KEY_BOOL, .fallback = "false", .when = "code.tail_biting=true",
     .help = "A tail-biting encoder is not terminated."},
    {"code.terminated", BASIN_KEY_BOOL, .fallback = "true",
     .help = "Whether the encoder is driven back to state 0 and its tail sent."},
    {"code.puncture", BASIN_KEY_CUSTOM, .convert = basin_convert_puncture,
     .choices = "rows of 0 and 1, such as [110, 101]",
     .help =
         "A repeating row for each output, with 1 where the bit is sent; the tail is sent whole."},
    {"decoder.algorithm", BASIN_KEY_CHOICE, .fallback = "viterbi",
     .choices = "viterbi|map|max-log|log-map-table",
     .help =
         "Viterbi finds the likeliest codeword; the others are BCJR, which gives soft outputs."},
    {"decoder.max_iterations", BASIN_KEY_INTEGER, .fallback = "1", .min = 1,
     .max = BASIN_MAX_ITERATIONS, .help = "Iterations, which all give the same decisions."},
    {"decoder.llr_limit", BASIN_KEY_UNUSED, .when = "decoder.algorithm=viterbi"},
    {"decoder.extrinsic_scale", BASIN_KEY_UNUSED},
    {"decoder.control.alpha", BASIN_KEY_UNUSED},
    {"decoder.control.beta", BASIN_KEY_UNUSED},
    {0}};

/* Each message has one circular path, unless k steps without input bring some state back. */
static bool bites_tail(const basin_trellis *trellis, size_t k) {
    for (unsigned state = 1; state < 1u << trellis->state_bits; state++)
        if (basin_state_after_zeros(trellis, state, k) == state)
            return false;
    return k >= trellis->state_bits;
}

static basin_status make_circular(const basin_value *settings, basin_constituent *part,
                                  basin_error *error) {
    const basin_trellis *trellis = &part->trellis;
    part->ending = BASIN_END_CIRCULAR;
    if (basin_setting_bool(settings, "code.terminated", false))
        return BASIN_REFUSE_SETTING(settings, "code.terminated", error,
                                    "a tail-biting code has no tail; leave this key out");
    if (bites_tail(trellis, part->steps))
        return BASIN_OK;
    for (size_t k = part->steps + 1; k <= part->steps + BASIN_MAX_STATES; k++)
        if (bites_tail(trellis, k))
            return BASIN_REFUSE_SETTING(
                settings, "code.k", error, "%zu bits cannot be tail-biting, being %s; %zu works",
                part->steps,
                part->steps < trellis->state_bits ? "fewer than the encoder's memory"
                                                  : "a multiple of a period of the feedback",
                k);
    return BASIN_REFUSE_SETTING(settings, "code.feedback", error,
                                "no length is tail-biting with a feedback that 1+D divides");
}

static basin_status lay_out(const basin_value *settings, basin_trellis_code *code,
                            basin_error *error) {
    basin_generator generator;
    BASIN_TRY(basin_generator_from_settings(settings, "code", &generator, error));
    generator.is_systematic =
        basin_setting_bool(settings, "code.systematic", generator.feedback != 1);
    basin_concatenation *wiring = &code->wiring;
    basin_trellis_set_register(code, 0, &generator, wiring->code.k,
                               basin_setting_bool(settings, "code.terminated", true));
    wiring->constituents[1].trellis.input_bits = 1;
    if (basin_setting_bool(settings, "code.tail_biting", false))
        BASIN_TRY(make_circular(settings, &wiring->constituents[0], error));

    basin_stream streams[BASIN_MAX_STREAMS] = {{0, BASIN_TAP_INPUT}};
    size_t count = basin_list_parity_streams(code, 0, streams, generator.is_systematic);
    BASIN_TRY(basin_send_streams(code, settings, streams, count, error));
    basin_trellis_send_tail(code, 0);
    return BASIN_OK;
}

BASIN_TRELLIS_DEFINE_BUILD(build, lay_out)

static bool uses_viterbi(const basin_decoder_settings *settings) {
    return basin_setting_is(settings->job, "decoder.algorithm", "viterbi");
}

static basin_status measure(const basin_code *code, const basin_decoder_settings *settings,
                            basin_decoder_traits *traits, basin_error *error) {
    return (uses_viterbi(settings) ? basin_viterbi_measure : basin_trellis_measure)(code, settings,
                                                                                    traits, error);
}

static basin_status create_decoder(const basin_code *code, const basin_decoder_settings *settings,
                                   basin_isa isa, basin_decoder **decoder, basin_error *error) {
    return (uses_viterbi(settings) ? basin_viterbi_create : basin_trellis_create_decoder)(
        code, settings, isa, decoder, error);
}

const basin_family basin_convolutional_family = {
    .name = "convolutional",
    .help = "One convolutional encoder, decoded by the Viterbi algorithm or BCJR.",
    .keys = (const basin_key *const[]){basin_trellis_length_keys, keys, basin_trellis_decoder_keys,
                                       NULL},
    .build = build,
    .destroy = basin_trellis_destroy,
    .encode = basin_trellis_encode,
    .measure = measure,
    .create_decoder = create_decoder,
    .describe = basin_trellis_describe,
};
