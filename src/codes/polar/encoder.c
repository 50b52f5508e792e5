#include <string.h>

#include "codes/polar/polar.h"

static void add_second_half(basin_slice *bits, size_t half) {
    for (size_t i = 0; i < half; i++)
        bits[i] ^= bits[half + i];
}

void basin_polar_transform(basin_slice *bits, size_t length) {
    for (size_t half = 1; half < length; half *= 2)
        for (size_t first = 0; first < length; first += 2 * half)
            add_second_half(bits + first, half);
}

basin_slice basin_polar_parity(const basin_polar_code *code, const basin_slice *u,
                               size_t position) {
    basin_slice sum = 0;
    for (size_t i = position % BASIN_POLAR_PARITY_PERIOD; i < position;
         i += BASIN_POLAR_PARITY_PERIOD)
        if (code->roles[code->base.word_bits + i] == BASIN_POLAR_MESSAGE)
            sum ^= u[i];
    return sum;
}

basin_slice basin_polar_valid_lanes(const basin_polar_code *code, const basin_slice *u) {
    const uint8_t *roles = code->roles + code->base.word_bits;
    basin_slice wrong = 0;
    for (size_t i = 0; i < code->base.word_bits; i++) {
        wrong |= roles[i] == BASIN_POLAR_FROZEN ? u[i] : 0;
        if (roles[i] == BASIN_POLAR_PARITY)
            wrong |= u[i] ^ basin_polar_parity(code, u, i);
    }
    return ~wrong;
}

/*
 * Makes `word` the node's codeword that agrees with it at the message positions. The second half is
 * x'' itself, and adding it to the first leaves the same task for x'. Unlike encoding twice, this
 * works for any set of positions.
 */
static void complete_systematic(const uint8_t *roles, size_t node, size_t size, basin_slice *word) {
    if (roles[node] == BASIN_POLAR_MESSAGE)
        return;
    if (roles[node] == BASIN_POLAR_FROZEN) {
        memset(word, 0, size * sizeof *word);
        return;
    }
    size_t half = size / 2;
    complete_systematic(roles, 2 * node + 1, half, word + half);
    add_second_half(word, half);
    complete_systematic(roles, 2 * node, half, word);
    add_second_half(word, half);
}

void basin_polar_encode(const basin_code *code, const basin_slice *message, basin_slice *word,
                        basin_slice *scratch) {
    (void)scratch;
    const basin_polar_code *polar = (const basin_polar_code *)code;
    size_t length = code->word_bits;
    memset(word, 0, length * sizeof *word);
    for (size_t i = 0; i < code->k; i++)
        word[polar->positions[i]] = message[i];
    if (polar->is_systematic) {
        complete_systematic(polar->roles, 1, length, word);
        return;
    }
    for (size_t i = 0; basin_polar_has_parity_bits(polar) && i < length; i++)
        if (polar->roles[length + i] == BASIN_POLAR_PARITY)
            word[i] = basin_polar_parity(polar, word, i);
    basin_polar_transform(word, length);
}
