/* The turbo code of 3GPP2 C.S0002. */
#include "codes/trellis/standards/common.h"

static const basin_key keys[] = {{"code.rate", BASIN_KEY_REAL, .fallback = "1/3", .min = 0,
                                  .max = 1,
                                  .help = "1/2, 1/3, 1/4 or 1/5; a frame has (k + 6) / rate bits."},
                                 {0}};

static const basin_rate_plan plans[] = {{2, 1, {"a0 a1", "a0 b1"}},
                                        {3, 1, {"a0 a1 b1", "a0 a1 b1"}},
                                        {4, 2, {"a0 a1 a2 b2", "a0 a1 b1 b2"}},
                                        {5, 2, {"a0 a1 a2 b1 b2", "a0 a1 a2 b1 b2"}},
                                        {0}};

/* A tail step is as long as any other: its input is repeated to fill it. */
static void send_tail(basin_trellis_code *code, unsigned constituent, const basin_rate_plan *plan) {
    const basin_constituent *part = &code->wiring.constituents[constituent];
    unsigned repeats = plan->denominator - plan->forward_count;
    for (size_t step = part->steps; step < part->steps + part->tail_steps; step++)
        for (unsigned i = 0; i < plan->denominator; i++)
            basin_trellis_send(code, constituent, step,
                               i < repeats ? BASIN_TAP_INPUT : i - repeats);
}

static basin_status lay_out(const basin_value *settings, basin_trellis_code *code,
                            basin_error *error) {
    const basin_rate_plan *plan;
    BASIN_TRY(basin_choose_rate_plan(settings, plans, &plan, error));
    basin_generator generator = basin_3gpp_generator;
    generator.forward[1] = 0xF; /* 1 + D + D^2 + D^3 */
    generator.forward_count = plan->forward_count;
    for (unsigned c = 0; c < 2; c++)
        basin_trellis_set_register(code, c, &generator, code->wiring.code.k, true);
    BASIN_TRY(basin_standard_interleave(code, settings, &basin_cdma2000_interleaver, error));
    basin_send_planned(code, plan, code->wiring.code.k);
    for (unsigned c = 0; c < 2; c++)
        send_tail(code, c, plan);
    return BASIN_OK;
}

BASIN_TRELLIS_DEFINE_BUILD(build, lay_out)

const basin_family basin_cdma2000_family = {
    .name = "cdma2000",
    .help = "The turbo code of CDMA2000, for k from 129 to 32768.",
    .keys = (const basin_key *const[]){basin_trellis_length_keys, keys, basin_integer_turbo_keys,
                                       basin_trellis_decoder_keys, NULL},
    .build = build,
    BASIN_TRELLIS_METHODS,
};
