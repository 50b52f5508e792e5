/* Two convolutional encoders in parallel. */
#include "base/parse.h"
#include "codes/interleaver/interleaver.h"
#include "codes/trellis/puncture.h"

#define ENCODER_FORM "one or two of {feedback, forward, systematic}"

static basin_status read_encoder(const basin_value *encoder, basin_generator *generator,
                                 basin_error *error) {
    bool is_systematic = true;
    const basin_value *flag = basin_value_get(encoder, "systematic");
    if (flag && basin_read_bool(flag, &is_systematic, error) != BASIN_OK) {
        basin_error_prefix(error, "systematic");
        return BASIN_BAD_INPUT;
    }
    return basin_generator_read(basin_value_get(encoder, "feedback"),
                                basin_value_get(encoder, "forward"), is_systematic, generator,
                                error);
}

static basin_status check_names(const basin_value *raw, basin_error *error) {
    static const char *const names[] = {"feedback", "forward", "systematic"};
    if (raw->kind != BASIN_VALUE_MAP)
        return BASIN_REFUSE(error, "expected a map such as {feedback: 13, forward: 15}");
    for (size_t i = 0; i < raw->count; i++) {
        size_t index;
        const char *name = raw->items[i]->name;
        BASIN_TRY(basin_parse_choice(name, "feedback|forward|systematic", &index, error));
        if (basin_value_get(raw, names[index]) != raw->items[i])
            return BASIN_REFUSE(error, "write '%s' once, as '%s'", name, names[index]);
    }
    for (size_t i = 0; i < 2; i++)
        if (!basin_value_get(raw, names[i]))
            return BASIN_REFUSE(error, "the %s polynomial is missing", names[i]);
    return BASIN_OK;
}

static basin_status append_encoder(const basin_value *raw, basin_value *list, basin_error *error) {
    BASIN_TRY(check_names(raw, error));
    basin_value *encoder = basin_value_new(BASIN_VALUE_MAP), *item;
    BASIN_TRY(basin_value_append(list, encoder, error));
    BASIN_TRY(basin_convert_polynomial(basin_value_get(raw, "feedback"), &item, error));
    BASIN_TRY(basin_value_put(encoder, "feedback", item, error));
    BASIN_TRY(basin_convert_polynomials(basin_value_get(raw, "forward"), &item, error));
    BASIN_TRY(basin_value_put(encoder, "forward", item, error));
    basin_generator generator;
    BASIN_TRY(read_encoder(raw, &generator, error));
    return basin_value_put(encoder, "systematic", basin_value_bool(generator.is_systematic), error);
}

static basin_status convert_encoders(const basin_value *raw, basin_value **typed,
                                     basin_error *error) {
    if (raw->kind != BASIN_VALUE_LIST || raw->count < 1 || raw->count > 2)
        return BASIN_REFUSE(error, "expected a list with " ENCODER_FORM);
    basin_value *list = basin_value_new(BASIN_VALUE_LIST);
    for (size_t i = 0; i < 2; i++) {
        basin_status status = append_encoder(raw->items[i % raw->count], list, error);
        if (status != BASIN_OK) {
            basin_error_prefix(error, "encoder %zu", i + 1);
            basin_value_free(list);
            return status;
        }
    }
    *typed = list;
    return BASIN_OK;
}

static bool encoders_agree(const basin_value *settings, const basin_value *others,
                           const char *name) {
    for (size_t c = 0; c < 2; c++) {
        basin_generator a, b;
        if (read_encoder(basin_value_get(settings, name)->items[c], &a, NULL) != BASIN_OK ||
            read_encoder(basin_value_get(others, name)->items[c], &b, NULL) != BASIN_OK ||
            a.is_systematic != b.is_systematic || a.feedback != b.feedback ||
            !basin_same_forward(&a, &b))
            return false;
    }
    return true;
}

static const basin_key keys[] = {
    {"code.feedback", BASIN_KEY_CUSTOM, .choices = BASIN_POLYNOMIAL_FORM,
     .convert = basin_convert_polynomial, .agree = basin_polynomials_agree,
     .help = "Feedback polynomial of both encoders; in octal the highest bit is D^0."},
    {"code.forward", BASIN_KEY_CUSTOM, .choices = BASIN_POLYNOMIAL_FORM,
     .convert = basin_convert_polynomials, .agree = basin_polynomials_agree,
     .help = "Forward polynomial of both encoders, or a list of up to three for lower rates."},
    {"code.encoders", BASIN_KEY_CUSTOM, .choices = ENCODER_FORM, .convert = convert_encoders,
     .agree = encoders_agree,
     .help = "In place of feedback and forward: encoders that differ or are not systematic."},
    {"code.terminated", BASIN_KEY_BOOL, .fallback = "true",
     .help = "Whether each encoder is driven back to state 0 and its tail sent."},
    {0}};

static basin_status read_generators(const basin_value *settings, basin_generator generators[2],
                                    basin_error *error) {
    static const char *const shorthand[] = {"code.feedback", "code.forward"};
    const basin_value *encoders = basin_value_get(settings, "code.encoders");
    for (size_t i = 0; i < BASIN_COUNT(shorthand); i++)
        if (!encoders == !basin_value_get(settings, shorthand[i]))
            return BASIN_REFUSE_SETTING(
                settings, shorthand[i], error,
                "%s: give feedback and forward (13 and 15, say), or else code.encoders",
                encoders ? "not used" : "missing");
    for (size_t c = 0; c < 2; c++)
        BASIN_TRY(encoders
                      ? read_encoder(encoders->items[c], &generators[c], error)
                      : basin_generator_from_settings(settings, "code", &generators[c], error));
    return BASIN_OK;
}

static basin_status lay_out(const basin_value *settings, basin_trellis_code *code,
                            basin_error *error) {
    basin_generator generators[2];
    BASIN_TRY(read_generators(settings, generators, error));
    for (unsigned c = 0; c < 2; c++)
        basin_trellis_set_register(code, c, &generators[c], code->wiring.code.k,
                                   basin_setting_bool(settings, "code.terminated", true));
    BASIN_TRY(basin_trellis_interleave(code, settings, 1, error));

    /* The message is sent once, even if both encoders are systematic. */
    basin_stream streams[BASIN_MAX_STREAMS];
    size_t count = 0;
    if (generators[0].is_systematic || generators[1].is_systematic)
        streams[count++] = (basin_stream){generators[0].is_systematic ? 0 : 1, BASIN_TAP_INPUT};
    for (unsigned c = 0; c < 2; c++)
        count = basin_list_parity_streams(code, c, streams, count);
    BASIN_TRY(basin_send_streams(code, settings, streams, count, error));
    for (unsigned c = 0; c < 2; c++)
        basin_trellis_send_tail(code, c);
    return BASIN_OK;
}

BASIN_TRELLIS_DEFINE_BUILD(build, lay_out)

const basin_family basin_turbo_family = {
    .name = "turbo",
    .help = "Two convolutional encoders in parallel.",
    .keys = (const basin_key *const[]){basin_trellis_length_keys, keys, basin_binary_stream_keys,
                                       basin_interleaver_keys, basin_integer_turbo_keys,
                                       basin_trellis_decoder_keys, NULL},
    .build = build,
    BASIN_TRELLIS_METHODS,
};
