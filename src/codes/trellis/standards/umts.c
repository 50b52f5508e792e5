/* The turbo code of 3GPP TS 25.212. */
#include "codes/trellis/standards/common.h"

static const basin_key keys[] = {
    {"code.rate", BASIN_KEY_REAL, .fallback = "1/3", .min = 0.333, .max = 1,
     .help = "Rate without the 12 tail bits; above 1/3 both parity streams are punctured evenly."},
    {0}};

/* The standard's rate matching, as recalled: drops `dropped` of `length` bits at even intervals. */
typedef struct thinning {
    int64_t credit, debit, refund;
} thinning;

static thinning start_thinning(size_t length, size_t dropped, int64_t factor) {
    return (thinning){(int64_t)length, factor * (int64_t)dropped, factor * (int64_t)length};
}

static bool keeps_next(thinning *stream) {
    stream->credit -= stream->debit;
    if (stream->credit > 0)
        return true;
    stream->credit += stream->refund;
    return false;
}

static basin_status lay_out(const basin_value *settings, basin_trellis_code *code,
                            basin_error *error) {
    size_t k = code->wiring.code.k, dropped = 3 * k - basin_bits_at_rate(settings);
    for (unsigned c = 0; c < 2; c++)
        basin_trellis_set_register(code, c, &basin_3gpp_generator, k, true);
    BASIN_TRY(basin_standard_interleave(code, settings, &basin_umts_interleaver, error));
    thinning parities[] = {start_thinning(k, (dropped + 1) / 2, 2),
                           start_thinning(k, dropped / 2, 1)};
    for (size_t step = 0; step < k; step++) {
        basin_trellis_send(code, 0, step, BASIN_TAP_INPUT);
        for (unsigned c = 0; c < 2; c++)
            if (keeps_next(&parities[c]))
                basin_trellis_send(code, c, step, 0);
    }
    for (unsigned c = 0; c < 2; c++)
        basin_trellis_send_tail(code, c);
    return BASIN_OK;
}

static basin_status build(const basin_value *settings, basin_code **code, basin_error *error) {
    return basin_trellis_build(lay_out, settings, code, error);
}

const basin_family basin_umts_family = {
    .name = "umts",
    .help = "The turbo code of UMTS, for k from 40 to 5114.",
    .keys = (const basin_key *const[]){basin_trellis_length_keys, keys, basin_trellis_decoder_keys,
                                       NULL},
    .build = build,
    BASIN_TRELLIS_METHODS,
};
