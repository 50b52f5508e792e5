/*
 * Turbo trellis-coded modulation after Robertson and Woerz (unconfirmed): two Ungerboeck encoders
 * take turns, so that every group of information bits is sent once, with one parity bit.
 */
#include <stdlib.h>

#include "base/memory.h"
#include "codes/interleaver/interleaver.h"
#include "codes/trellis/builder.h"

static const basin_key keys[] = {
    {"code.parity_checks", BASIN_KEY_CUSTOM, .fallback = "[11, 2, 4]",
     .choices = "[h0, h1, h2] or [h0, h1]", .convert = basin_convert_polynomials,
     .help = "Ungerboeck's polynomials, in octal with D^0 lowest as in his tables: three send two "
             "bits a symbol on 8-PSK, and two send one bit on every other point of it."},
    {0}};

typedef struct parity_checks {
    basin_polynomial h[1 + BASIN_MAX_INPUT_BITS];
    unsigned input_bits;
} parity_checks;

/* Label bit 0 is the parity, and the input follows. */
static basin_branch check_branch(const void *rule, unsigned state, unsigned input) {
    const parity_checks *checks = rule;
    unsigned label = input << 1 | (state & 1);
    for (unsigned i = 0; i <= checks->input_bits; i++)
        if (label >> i & 1)
            state ^= checks->h[i];
    return (basin_branch){.next = state >> 1, .label = label};
}

static basin_status read_checks(const basin_value *settings, parity_checks *checks,
                                basin_error *error) {
    const char *key = "code.parity_checks";
    const basin_value *list = basin_value_get(settings, key);
    if (list->count < 2 || list->count > BASIN_COUNT(checks->h))
        return BASIN_REFUSE_SETTING(settings, key, error,
                                    "expected two or three polynomials, such as [11, 2, 4]");
    *checks = (parity_checks){.input_bits = (unsigned)list->count - 1};
    for (size_t i = 0; i < list->count; i++) {
        basin_notation notation;
        BASIN_TRY(basin_notation_read(list->items[i], &notation, error));
        checks->h[i] = notation.bits;
        if ((checks->h[i] & 1) != (i == 0) ||
            basin_polynomial_degree(checks->h[i]) > basin_polynomial_degree(checks->h[0]))
            return BASIN_REFUSE_SETTING(settings, key, error,
                                        "only the first polynomial may and must have the term 1 "
                                        "(be odd in octal), and no other may be longer");
    }
    return BASIN_OK;
}

/* Symbol t carries group t: from encoder 1 where t is even, else from encoder 2, de-interleaved. */
static basin_status send_in_turns(basin_trellis_code *code, basin_error *error) {
    const basin_constituent *second = &code->wiring.constituents[1];
    unsigned width = second->trellis.input_bits;
    uint32_t *step_of_group = basin_allocate(second->steps, sizeof *step_of_group);
    if (!step_of_group)
        return BASIN_NO_MEMORY(error);
    for (size_t step = 0; step < second->steps; step++)
        step_of_group[code->wiring.permutation[step * width] / width] = (uint32_t)step;
    for (size_t group = 0; group < second->steps; group++)
        basin_trellis_send(code, group % 2, group % 2 ? step_of_group[group] : group, 0);
    free(step_of_group);
    return BASIN_OK;
}

static basin_status lay_out(const basin_value *settings, basin_trellis_code *code,
                            basin_error *error) {
    parity_checks checks;
    BASIN_TRY(read_checks(settings, &checks, error));
    basin_concatenation *wiring = &code->wiring;
    size_t k = wiring->code.k;
    if (k % checks.input_bits != 0)
        return BASIN_REFUSE_SETTING(settings, "code.k", error,
                                    "must be even, since a symbol carries two bits; %zu works",
                                    k + 1);
    unsigned label_bits = checks.input_bits + 1;
    wiring->constituents[0] = (basin_constituent){
        .trellis = {basin_polynomial_degree(checks.h[0]), checks.input_bits, label_bits},
        .steps = k / checks.input_bits};
    basin_trellis_tabulate(&wiring->constituents[0].trellis, check_branch, &checks);
    wiring->constituents[1] = wiring->constituents[0];
    basin_set_phases(&wiring->mapping, label_bits);
    BASIN_TRY(basin_trellis_interleave(code, settings, 2, error));
    return send_in_turns(code, error);
}

BASIN_TRELLIS_DEFINE_BUILD(build, lay_out)

const basin_family basin_ttcm_family = {
    .name = "ttcm",
    .help = "Turbo trellis-coded modulation on 8-PSK.",
    .keys = (const basin_key *const[]){basin_trellis_length_keys, keys, basin_interleaver_keys,
                                       basin_trellis_decoder_keys, NULL},
    .build = build,
    BASIN_TRELLIS_METHODS,
};
