/* The turbo code of CCSDS 131.0-B. */
#include "codes/trellis/standards/common.h"

static const basin_key keys[] = {{"code.rate", BASIN_KEY_REAL, .fallback = "1/3", .min = 0,
                                  .max = 1,
                                  .help = "1/2, 1/3, 1/4 or 1/6; a frame has (k + 4) / rate bits."},
                                 {0}};

static const basin_rate_plan plans[] = {{2, 1, {"a0 a1", "a0 b1"}},
                                        {3, 1, {"a0 a1 b1", "a0 a1 b1"}},
                                        {4, 3, {"a0 a2 a3 b1", "a0 a2 a3 b1"}},
                                        {6, 3, {"a0 a1 a2 a3 b1 b3", "a0 a1 a2 a3 b1 b3"}},
                                        {0}};

static basin_status lay_out(const basin_value *settings, basin_trellis_code *code,
                            basin_error *error) {
    const basin_rate_plan *plan;
    BASIN_TRY(basin_choose_rate_plan(settings, plans, &plan, error));
    /* 1 + D^3 + D^4 below 1 + D + D^3 + D^4, 1 + D^2 + D^4 and 1 + D + D^2 + D^3 + D^4 */
    basin_generator generator = {0x19, {0x1B, 0x15, 0x1F}, plan->forward_count, true};
    for (unsigned c = 0; c < 2; c++)
        basin_trellis_set_register(code, c, &generator, code->wiring.code.k, true);
    BASIN_TRY(basin_standard_interleave(code, settings, &basin_ccsds_interleaver, error));
    basin_send_planned(code, plan, code->wiring.code.k + basin_generator_memory(&generator));
    return BASIN_OK;
}

BASIN_TRELLIS_DEFINE_BUILD(build, lay_out)

const basin_family basin_ccsds_family = {
    .name = "ccsds",
    .help = "The deep-space turbo code of CCSDS, for k = 1784, 3568, 7136 or 8920.",
    .keys = (const basin_key *const[]){basin_trellis_length_keys, keys, basin_integer_turbo_keys,
                                       basin_trellis_decoder_keys, NULL},
    .build = build,
    BASIN_TRELLIS_METHODS,
};
