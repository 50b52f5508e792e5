#include "codes/code.h"

#include <inttypes.h>
#include <string.h>

/* The family encodes the check as so many more bits of the message. */
static basin_status build_longer(const basin_family *family, const basin_value *settings,
                                 unsigned added, basin_code **code, basin_error *error) {
    int64_t k = basin_setting_integer(settings, "code.k", 0);
    if (k + added > BASIN_MAX_MESSAGE_BITS)
        return BASIN_REFUSE_SETTING(settings, "code.k", error,
                                    "with its CRC this is above the limit of %d bits",
                                    BASIN_MAX_MESSAGE_BITS);
    basin_value *longer = basin_value_copy(settings);
    if (!longer)
        return BASIN_NO_MEMORY(error);
    basin_value *length = (basin_value *)basin_value_get(longer, "code.k");
    length->real = (double)(length->integer = k + added);
    basin_status status = family->build(longer, code, error);
    basin_value_free(longer);
    if (status == BASIN_BAD_INPUT && error && strstr(error->message, "code.k:")) {
        basin_error cause = *error;
        return BASIN_REFUSE(
            error, "%s. These sizes include the CRC, as in %" PRId64 " + %u: set k to %u less",
            cause.message, k, added, added);
    }
    return status;
}

basin_status basin_code_build(const basin_family *family, const basin_value *settings,
                              basin_code **code, basin_error *error) {
    basin_crc crc;
    BASIN_TRY(basin_crc_read(settings, &crc, error));
    if (!crc.length)
        return family->build(settings, code, error);
    basin_code *built;
    BASIN_TRY(basin_value_get(settings, "code.k")
                  ? build_longer(family, settings, crc.length, &built, error)
                  : family->build(settings, &built, error));
    if (built->crc.length || built->k <= crc.length) {
        if (built->crc.length)
            basin_setting_blame(settings, "code.crc", error, "this code adds a CRC of its own");
        else
            basin_setting_blame(settings, "code.crc", error,
                                "its %u bits leave no information bits in a code that takes %zu",
                                crc.length, built->k);
        family->destroy(built);
        return BASIN_BAD_INPUT;
    }
    built->crc = crc;
    *code = built;
    return BASIN_OK;
}

void basin_code_match(const basin_code *code, const basin_slice *word, basin_slice *sent) {
    for (size_t i = 0, count = basin_sent_bits(code); i < count; i++)
        sent[i] = word[basin_sent_bit(code, i)];
}

void basin_code_encode(const basin_code *code, basin_slice *message, basin_slice *word,
                       basin_slice *sent, basin_slice *scratch) {
    basin_crc_attach(code->crc, message, code->k);
    code->family->encode(code, message, word, scratch);
    if (sent)
        basin_code_match(code, word, sent);
}
