/* The letters are those of TS 38.212: A message bits, K with the CRC, length N, and E bits sent. */
#include "codes/polar/nr_uplink.h"

#include <stdio.h>

#include "base/memory.h"
#include "codes/polar/nr_tables.h"

enum {
    LEAST_MESSAGE = 12,
    LEAST_WITHOUT_PARITY = 20,
    LARGEST_MESSAGE = 1012,
    MOST_SENT = 8192,
    /* The standard also splits a message of at least so many bits, if it sends at least so many. */
    SEGMENTED_MESSAGE = 360,
    SEGMENTED_SENT = 1088,
    LEAST_LENGTH = 32,
    PARITY_BITS = 3
};

typedef enum matching_mode {
    REPEATING,
    PUNCTURING,
    SHORTENING
} matching_mode;

static size_t parity_bits_of(size_t message_bits) {
    return message_bits < LEAST_WITHOUT_PARITY ? PARITY_BITS : 0;
}

static size_t power_of_two_from(size_t least) {
    size_t power = 1;
    while (power < least)
        power *= 2;
    return power;
}

static size_t length_for(size_t k, size_t e) {
    size_t length = power_of_two_from(e);
    if (16 * e <= 9 * length && 16 * k < 9 * e)
        length /= 2;
    while (length > power_of_two_from(8 * k) || length > BASIN_NR_POLAR_MAX_LENGTH)
        length /= 2;
    return length < LEAST_LENGTH ? LEAST_LENGTH : length;
}

basin_status basin_nr_uplink_measure(const basin_value *settings, basin_polar_code *code,
                                     basin_error *error) {
    size_t a = (size_t)basin_setting_integer(settings, "code.k", 0);
    size_t e = (size_t)basin_setting_integer(settings, "code.n", 0);
    if (a < LEAST_MESSAGE)
        return BASIN_REFUSE_SETTING(settings, "code.k", error,
                                    "NR sends so few bits with its small block codes, which are "
                                    "not included; the nearest valid k is %d",
                                    LEAST_MESSAGE);
    if (a > LARGEST_MESSAGE)
        return BASIN_REFUSE_SETTING(settings, "code.k", error,
                                    "NR splits such a message in two, and segmentation is not "
                                    "included; the nearest valid k is %d, with n up to %d",
                                    LARGEST_MESSAGE, SEGMENTED_SENT - 1);
    if (a >= SEGMENTED_MESSAGE && e >= SEGMENTED_SENT)
        return BASIN_REFUSE_SETTING(settings, "code.n", error,
                                    "NR splits %zu bits in two when it sends %zu, and segmentation "
                                    "is not included; the nearest valid n is %d, or with k up to "
                                    "%d it may reach %d",
                                    a, e, SEGMENTED_SENT - 1, SEGMENTED_MESSAGE - 1, MOST_SENT);
    basin_crc crc;
    BASIN_TRY(basin_crc_parse(parity_bits_of(a) ? "crc6" : "crc11", &crc, error));
    size_t k = a + crc.length, used = k + parity_bits_of(a);
    if (e > MOST_SENT)
        return BASIN_REFUSE_SETTING(settings, "code.n", error,
                                    "NR sends no more from one block; the nearest valid n is %d",
                                    MOST_SENT);
    if (e < used)
        return BASIN_REFUSE_SETTING(settings, "code.n", error,
                                    "too few for %zu bits and the %zu check bits that NR adds; the "
                                    "nearest valid n is %zu",
                                    a, used - a, used);
    code->base.k = k;
    code->base.crc = crc;
    code->base.symbols = e;
    code->base.word_bits = length_for(k, e);
    return BASIN_OK;
}

static matching_mode mode_of(const basin_code *code) {
    if (code->symbols >= code->word_bits)
        return REPEATING;
    return 16 * code->k <= 7 * code->symbols ? PUNCTURING : SHORTENING;
}

/* The bit of x that stands at `place` after the sub-block interleaver. */
static uint32_t interleaved(size_t length, size_t place) {
    size_t block = place * BASIN_NR_POLAR_SUBBLOCKS / length;
    size_t size = length / BASIN_NR_POLAR_SUBBLOCKS;
    return (uint32_t)(basin_nr_polar_subblock_order[block] * size + place - block * size);
}

/* Where a bit of x is not sent, that of u is frozen. Puncturing also spoils the first bits of u. */
static void bar_positions(const basin_code *code, bool *barred) {
    size_t n = code->word_bits, e = code->symbols;
    if (mode_of(code) == REPEATING)
        return;
    bool punctures = mode_of(code) == PUNCTURING;
    for (size_t i = 0; i < n - e; i++)
        barred[interleaved(n, punctures ? i : e + i)] = true;
    size_t spoilt = 4 * e >= 3 * n ? (3 * n - 2 * e + 3) / 4 : (9 * n - 4 * e + 15) / 16;
    for (size_t i = 0; punctures && i < spoilt; i++)
        barred[i] = true;
}

/* The parity bits take the least reliable used positions; in a long block one takes a light row. */
static void place_parity_bits(const basin_code *code, const uint32_t *used, uint8_t *roles) {
    size_t k = code->k, lightest = 0;
    for (size_t i = 1; i < k; i++)
        if (__builtin_popcount(used[i]) < __builtin_popcount(used[lightest]))
            lightest = i;
    bool takes_light_row = code->symbols - k + PARITY_BITS > 192;
    roles[used[takes_light_row ? lightest : k]] = BASIN_POLAR_PARITY;
    roles[used[k + 1]] = roles[used[k + 2]] = BASIN_POLAR_PARITY;
}

static void assign_roles(const basin_code *code, uint8_t *roles) {
    bool barred[BASIN_NR_POLAR_MAX_LENGTH] = {false};
    bar_positions(code, barred);
    uint32_t used[BASIN_NR_POLAR_MAX_LENGTH] = {0}; /* most reliable first */
    size_t parity_bits = parity_bits_of(basin_information_bits(code)), count = 0;
    for (size_t rank = BASIN_NR_POLAR_MAX_LENGTH; rank-- > 0 && count < code->k + parity_bits;) {
        uint32_t position = basin_nr_polar_sequence[rank];
        if (position < code->word_bits && !barred[position]) {
            roles[position] = BASIN_POLAR_MESSAGE;
            used[count++] = position;
        }
    }
    if (parity_bits)
        place_parity_bits(code, used, roles);
}

/* The channel interleaver writes the selected bits into a triangle by rows, and reads by columns.
 */
static void list_sent_bits(const basin_code *code, uint32_t *sent) {
    size_t n = code->word_bits, e = code->symbols, side = 0;
    size_t skipped = mode_of(code) == PUNCTURING ? n - e : 0;
    while (side * (side + 1) / 2 < e)
        side++;
    for (size_t column = 0; column < side; column++)
        for (size_t row = 0, cell = column; row < side - column && cell < e; cell += side - row++)
            *sent++ = interleaved(n, (skipped + cell) % n);
}

basin_status basin_nr_uplink_lay_out(basin_polar_code *code, basin_error *error) {
    static const char *const modes[] = {"repetition", "puncturing", "shortening"};
    basin_code *base = &code->base;
    size_t n = base->word_bits, e = base->symbols;
    size_t shortened = mode_of(base) == SHORTENING ? n - e : 0;
    code->matching = basin_allocate(e + shortened, sizeof *code->matching);
    if (!code->matching)
        return BASIN_NO_MEMORY(error);
    list_sent_bits(base, code->matching);
    for (size_t place = e; place < e + shortened; place++)
        code->matching[place] = interleaved(n, place);
    base->matching = (basin_rate_matching){code->matching, code->matching + e, shortened};
    assign_roles(base, code->roles + n);
    snprintf(code->construction, sizeof code->construction, "5G NR uplink, with %s%s",
             e == n ? "each bit sent once" : modes[mode_of(base)],
             parity_bits_of(basin_information_bits(base)) ? " and 3 parity-check bits" : "");
    return BASIN_OK;
}
