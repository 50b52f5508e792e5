/* The turbo code of 3GPP TS 36.212. */
#include <stdlib.h>

#include "base/bit_reversal.h"
#include "base/memory.h"
#include "codes/trellis/standards/common.h"

#define STREAMS 3
#define COLUMN_BITS 5
#define COLUMNS (1 << COLUMN_BITS)

static const basin_key keys[] = {
    {"code.rate", BASIN_KEY_REAL, .fallback = "1/3", .min = 0.05, .max = 0.95,
     .help = "1/3 sends the mother code and its 12 tail bits; any other rate takes k / rate bits "
             "from the circular buffer, at redundancy version 0."},
    {0}};

/* Which bit of the mother code is in this place of the circular buffer; -1 for a dummy. */
static ptrdiff_t buffered_bit(size_t place, size_t stream_length, size_t rows) {
    size_t padded = rows * COLUMNS;
    size_t stream = place < padded ? 0 : 1 + (place - padded) % 2;
    size_t entry = place < padded ? place : (place - padded) / 2;
    size_t cell =
        basin_reverse_bits((unsigned)(entry / rows), COLUMN_BITS) + entry % rows * COLUMNS;
    cell = (cell + (stream == 2)) % padded;
    size_t dummies = padded - stream_length;
    return cell < dummies ? -1 : (ptrdiff_t)((cell - dummies) * STREAMS + stream);
}

static basin_status match_rate(basin_trellis_code *code, size_t bits, basin_error *error) {
    basin_concatenation *wiring = &code->wiring;
    size_t stream_length = wiring->code.symbols / STREAMS;
    size_t rows = (stream_length + COLUMNS - 1) / COLUMNS;
    basin_tap *mother = basin_duplicate(wiring->taps, wiring->code.symbols, sizeof *mother);
    if (!mother)
        return BASIN_NO_MEMORY(error);
    wiring->code.symbols = 0;
    for (size_t place = 2 * rows; bits > 0; place = (place + 1) % (STREAMS * rows * COLUMNS)) {
        ptrdiff_t bit = buffered_bit(place, stream_length, rows);
        if (bit >= 0) {
            basin_trellis_send(code, mother[bit].constituent, mother[bit].step, mother[bit].output);
            bits--;
        }
    }
    free(mother);
    return BASIN_OK;
}

static basin_status lay_out(const basin_value *settings, basin_trellis_code *code,
                            basin_error *error) {
    static const basin_rate_plan mother = {.steps = {"a0 a1 b1", "a0 a1 b1"}};
    for (unsigned c = 0; c < 2; c++)
        basin_trellis_set_register(code, c, &basin_3gpp_generator, code->wiring.code.k, true);
    BASIN_TRY(basin_standard_interleave(code, settings, &basin_lte_interleaver, error));
    basin_send_planned(code, &mother, code->wiring.code.k);
    for (unsigned c = 0; c < 2; c++)
        basin_trellis_send_tail(code, c);
    if (basin_rate_is(settings, 3) || code->lost_a_tap)
        return BASIN_OK;
    return match_rate(code, basin_bits_at_rate(settings), error);
}

BASIN_TRELLIS_DEFINE_BUILD(build, lay_out)

const basin_family basin_lte_family = {
    .name = "lte",
    .help = "The turbo code of LTE, for its 188 lengths from 40 to 6144.",
    .keys = (const basin_key *const[]){basin_trellis_length_keys, keys, basin_integer_turbo_keys,
                                       basin_trellis_decoder_keys, NULL},
    .build = build,
    BASIN_TRELLIS_METHODS,
};
