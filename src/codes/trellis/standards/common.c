#include "codes/trellis/standards/common.h"

#include <math.h>
#include <stdio.h>

const basin_generator basin_3gpp_generator = {
    .feedback = 0xD, .forward = {0xB}, .forward_count = 1, .is_systematic = true};

static basin_status refuse_length(const basin_value *settings,
                                  const basin_standard_interleaver *interleaver, size_t k,
                                  basin_error *error) {
    size_t below = k < BASIN_MAX_STANDARD_LENGTH ? k : BASIN_MAX_STANDARD_LENGTH, above = k;
    while (below > 0 && !interleaver->takes(below))
        below--;
    while (above <= BASIN_MAX_STANDARD_LENGTH && !interleaver->takes(above))
        above++;
    const char *name = basin_setting_text(settings, "code.type", "");
    if (below > 0 && above <= BASIN_MAX_STANDARD_LENGTH)
        return BASIN_REFUSE_SETTING(settings, "code.k", error,
                                    "%s has no frame of %zu bits; the nearest are %zu and %zu",
                                    name, k, below, above);
    return BASIN_REFUSE_SETTING(settings, "code.k", error,
                                "%s has no frame of %zu bits; the %s is %zu", name, k,
                                below ? "largest" : "smallest", below ? below : above);
}

basin_status basin_standard_interleave(basin_trellis_code *code, const basin_value *settings,
                                       const basin_standard_interleaver *interleaver,
                                       basin_error *error) {
    size_t k = code->wiring.code.k;
    if (!interleaver->takes(k))
        return refuse_length(settings, interleaver, k, error);
    BASIN_TRY(basin_trellis_allocate_permutation(code, error));
    interleaver->fill(k, code->wiring.permutation);
    return BASIN_OK;
}

bool basin_rate_is(const basin_value *settings, unsigned denominator) {
    return fabs(basin_setting_real(settings, "code.rate", 0) - 1.0 / denominator) < 5e-4;
}

size_t basin_bits_at_rate(const basin_value *settings) {
    double k = (double)basin_setting_integer(settings, "code.k", 0);
    double rate =
        basin_rate_is(settings, 3) ? 1.0 / 3 : basin_setting_real(settings, "code.rate", 1);
    return (size_t)round(k / rate);
}

basin_status basin_choose_rate_plan(const basin_value *settings, const basin_rate_plan *plans,
                                    const basin_rate_plan **plan, basin_error *error) {
    char rates[64] = "";
    int length = 0;
    for (*plan = plans; (*plan)->denominator; ++*plan) {
        if (basin_rate_is(settings, (*plan)->denominator))
            return BASIN_OK;
        length += snprintf(rates + length, sizeof rates - (size_t)length, "%s1/%u",
                           length ? ", " : "", (*plan)->denominator);
    }
    return BASIN_REFUSE_SETTING(settings, "code.rate", error, "%s has the rates %s",
                                basin_setting_text(settings, "code.type", ""), rates);
}

void basin_send_planned(basin_trellis_code *code, const basin_rate_plan *plan, size_t steps) {
    for (size_t step = 0; step < steps; step++)
        for (const char *bit = plan->steps[step % 2]; *bit; bit += bit[2] ? 3 : 2)
            basin_trellis_send(code, bit[0] == 'b', step,
                               bit[1] == '0' ? BASIN_TAP_INPUT : (unsigned)(bit[1] - '1'));
}
