/* The duobinary, tail-biting turbo code of IEEE 802.16e. */
#include <stdlib.h>

#include "base/memory.h"
#include "codes/trellis/standards/common.h"

static const basin_key keys[] = {
    {"code.rate", BASIN_KEY_REAL, .fallback = "1/3", .min = 0.333, .max = 1,
     .help = "The first k / rate bits of the standard's order are sent; 1/2 is A, B, Y1 and Y2."},
    {0}};

/* The input is A + 2 B, and the label Y + 2 W. */
static basin_branch couple_branch(const void *rule, unsigned state, unsigned input) {
    (void)rule;
    unsigned a = input & 1, b = input >> 1;
    unsigned s1 = state & 1, s2 = state >> 1 & 1, s3 = state >> 2;
    unsigned w = a ^ b ^ s1 ^ s3;
    return (basin_branch){.next = w | (s1 ^ b) << 1 | (s2 ^ b) << 2,
                          .label = (w ^ s2 ^ s3) | (w ^ s3) << 1};
}

/* All A, all B, then Y1 and Y2 in turn, then W1 and W2 in turn. */
static void send_subblocks(basin_trellis_code *code, const uint32_t *order, size_t couples,
                           size_t bits) {
    for (size_t i = 0; i < bits; i++) {
        size_t group = i / (2 * couples), place = i % (2 * couples);
        if (group == 0)
            basin_trellis_send(code, 0, order[place % couples],
                               BASIN_TAP_INPUT + (place >= couples));
        else
            basin_trellis_send(code, place % 2, order[place / 2], (unsigned)group - 1);
    }
}

static basin_status lay_out(const basin_value *settings, basin_trellis_code *code,
                            basin_error *error) {
    size_t k = code->wiring.code.k, couples = k / 2, bits = basin_bits_at_rate(settings);
    for (unsigned c = 0; c < 2; c++) {
        basin_constituent *part = &code->wiring.constituents[c];
        *part = (basin_constituent){
            .trellis = {.state_bits = 3, .input_bits = 2, .label_bits = bits > 2 * k ? 2 : 1},
            .steps = couples,
            .ending = BASIN_END_CIRCULAR};
        basin_trellis_tabulate(&part->trellis, couple_branch, NULL);
    }
    BASIN_TRY(basin_standard_interleave(code, settings, &basin_wimax_interleaver, error));
    uint32_t *order = basin_allocate(couples, sizeof *order);
    if (!order)
        return BASIN_NO_MEMORY(error);
    basin_wimax_subblock_order(k, order);
    send_subblocks(code, order, couples, bits);
    free(order);
    return BASIN_OK;
}

BASIN_TRELLIS_DEFINE_BUILD(build, lay_out)

const basin_family basin_wimax_family = {
    .name = "wimax",
    .help = "The duobinary turbo code of WiMAX, for its 17 lengths from 48 to 4800 bits.",
    .keys = (const basin_key *const[]){basin_trellis_length_keys, keys, basin_trellis_decoder_keys,
                                       NULL},
    .build = build,
    BASIN_TRELLIS_METHODS,
};
