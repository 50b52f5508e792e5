/* The turbo code of 3GPP TS 25.212. */
#include "codes/trellis/standards/common.h"

static const basin_key keys[] = {
    {"code.rate", BASIN_KEY_REAL, .fallback = "1/3", .min = 0.333, .max = 1,
     .help = "Rate without the 12 tail bits; above 1/3 both parity streams are punctured evenly."},
    {0}};

/*
 * The standard's rate matching (unconfirmed), which drops `dropped` of `length` bits at even
 * intervals: before each bit e falls by a dropped, and where that leaves e <= 0 the bit is dropped
 * and e rises by a length. It starts at e = length, with a = 2 for parity 1 and a = 1 for parity 2.
 */
static bool keeps_next(int64_t *e, size_t length, size_t dropped, int64_t a) {
    *e -= a * (int64_t)dropped;
    if (*e > 0)
        return true;
    *e += a * (int64_t)length;
    return false;
}

static basin_status lay_out(const basin_value *settings, basin_trellis_code *code,
                            basin_error *error) {
    size_t k = code->wiring.code.k, dropped = 3 * k - basin_bits_at_rate(settings);
    for (unsigned c = 0; c < 2; c++)
        basin_trellis_set_register(code, c, &basin_3gpp_generator, k, true);
    BASIN_TRY(basin_standard_interleave(code, settings, &basin_umts_interleaver, error));
    int64_t e[2] = {(int64_t)k, (int64_t)k};
    for (size_t step = 0; step < k; step++) {
        basin_trellis_send(code, 0, step, BASIN_TAP_INPUT);
        for (unsigned c = 0; c < 2; c++)
            if (keeps_next(&e[c], k, (dropped + 1 - c) / 2, 2 - c))
                basin_trellis_send(code, c, step, 0);
    }
    for (unsigned c = 0; c < 2; c++)
        basin_trellis_send_tail(code, c);
    return BASIN_OK;
}

BASIN_TRELLIS_DEFINE_BUILD(build, lay_out)

const basin_family basin_umts_family = {
    .name = "umts",
    .help = "The turbo code of UMTS, for k from 40 to 5114.",
    .keys = (const basin_key *const[]){basin_trellis_length_keys, keys, basin_integer_turbo_keys,
                                       basin_trellis_decoder_keys, NULL},
    .build = build,
    BASIN_TRELLIS_METHODS,
};
