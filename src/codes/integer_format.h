/* The word lengths of an integer decoder: `decoder.bits`. See docs/integer-decoders.md. */
#ifndef BASIN_CODES_INTEGER_FORMAT_H
#define BASIN_CODES_INTEGER_FORMAT_H

#include "base/key.h"
#include "codes/decoder.h"

#define BASIN_UNIT_GAIN 256

/* A word of b bits holds from -(2^(b - 1) - 1) to 2^(b - 1) - 1 steps: those are its limit. */
typedef struct basin_integer_format {
    int channel_limit, message_limit, posterior_limit;
    double steps_per_llr; /* 2^fraction */
    int llr_limit;        /* decoder.llr_limit in steps, at most message_limit */
    int gain;             /* in 256ths, from 1 to BASIN_UNIT_GAIN */
} basin_integer_format;

/* Refuses word lengths out of order, and settings that integer decoders do not have. */
basin_status basin_integer_format_read(const basin_decoder_settings *settings,
                                       basin_integer_format *format, basin_error *error);

/* The message nearest to an LLR, for `set_state`. */
int basin_integer_message(const basin_integer_format *format, double llr);

/* A family with integer decoders lists this row, with choices such as "single|double|int16"... */
#define BASIN_PRECISION_KEY(all_choices)                                                           \
    {                                                                                              \
        "decoder.precision", BASIN_KEY_CHOICE,                                                     \
            .fallback = "single", .choices = (all_choices),                                        \
            .help = "Number format of the decoder; for integers see decoder.bits."                 \
    }

#define BASIN_BITS_KEY(bits, name, default_value, least, most, sentence)                           \
    {                                                                                              \
        "decoder.bits." name, BASIN_KEY_INTEGER,                                                   \
            .fallback = #default_value, .min = (least), .max = (most),                             \
            .when = "decoder.precision=int" #bits, .help = (sentence)                              \
    }

/* ...and these, with its defaults, for each of its word sizes. */
#define BASIN_BITS_KEYS(bits, channel, messages, posteriors, fraction)                             \
    BASIN_BITS_KEY(bits, "channel", channel, 2, bits, "Bits of a channel LLR, sign included."),    \
        BASIN_BITS_KEY(bits, "messages", messages, 2, bits, "Bits of a message, sign included."),  \
        BASIN_BITS_KEY(bits, "posteriors", posteriors, 2, bits,                                    \
                       "Bits of a posterior LLR, sign included."),                                 \
        BASIN_BITS_KEY(bits, "fraction", fraction, 0, (bits)-1,                                    \
                       "How many bits of each word lie after the binary point.")

#endif
