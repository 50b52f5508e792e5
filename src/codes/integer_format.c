#include "codes/integer_format.h"

#include <math.h>

static basin_status read_limit(const basin_value *job, const char *key, int *limit,
                               basin_error *error) {
    int64_t bits = basin_setting_integer(job, key, 2);
    int64_t posterior_bits = basin_setting_integer(job, "decoder.bits.posteriors", 2);
    if (bits > posterior_bits)
        return BASIN_REFUSE_SETTING(job, key, error,
                                    "%d bits do not fit in the %d of decoder.bits.posteriors",
                                    (int)bits, (int)posterior_bits);
    *limit = (1 << (bits - 1)) - 1;
    return BASIN_OK;
}

basin_status basin_integer_format_read(const basin_decoder_settings *settings,
                                       basin_integer_format *format, basin_error *error) {
    const basin_value *job = settings->job;
    BASIN_TRY(read_limit(job, "decoder.bits.channel", &format->channel_limit, error));
    BASIN_TRY(read_limit(job, "decoder.bits.messages", &format->message_limit, error));
    BASIN_TRY(read_limit(job, "decoder.bits.posteriors", &format->posterior_limit, error));
    format->steps_per_llr = 1 << basin_setting_integer(job, "decoder.bits.fraction", 0);
    format->llr_limit =
        (int)fmin(round(settings->llr_limit * format->steps_per_llr), format->message_limit);
    format->gain = (int)round(settings->gain * BASIN_UNIT_GAIN);
    if (settings->decay != 0)
        return BASIN_REFUSE_SETTING(job, "decoder.control.beta", error,
                                    "an integer decoder has no exponential; leave this out, or "
                                    "set decoder.precision: single");
    if (format->gain < 1 || format->gain > BASIN_UNIT_GAIN)
        return BASIN_REFUSE_SETTING(job, "decoder.extrinsic_scale", error,
                                    "an integer decoder scales by 1/256 to 1, "
                                    "decoder.control.alpha included, not by %g",
                                    settings->gain);
    return BASIN_OK;
}

int basin_integer_message(const basin_integer_format *format, double llr) {
    double limit = format->message_limit;
    return (int)nearbyint(fmin(fmax(llr * format->steps_per_llr, -limit), limit));
}
