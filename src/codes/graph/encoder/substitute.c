/* Back-substitution through the triangular part, and the product that solves the gap. */
#include <string.h>

#include "codes/graph/encoder/triangular_form.h"

#define ROWS_AHEAD 16

void basin_substitute(const basin_encoder *encoder, basin_slice *bits) {
    for (size_t i = encoder->pivot_count; i-- > 0;) {
        const basin_pivot *pivot = &encoder->pivots[i];
        bits[pivot->column] = basin_parity(encoder->terms + pivot[0].first_term,
                                           encoder->terms + pivot[1].first_term, bits);
    }
}

/* The sums of all subsets of up to eight slices. */
static void tabulate_sums(const basin_slice *terms, size_t count, basin_slice sums[256]) {
    sums[0] = 0;
    for (size_t term = 0; term < count && term < 8; term++)
        for (size_t subset = 0; subset < (size_t)1 << term; subset++)
            sums[subset + ((size_t)1 << term)] = sums[subset] ^ terms[term];
}

/*
 * Multiplies by one 64-bit word of each row of the solution, by the method of the four Russians:
 * one look-up takes care of eight entries. The 16 KB of tables stay in the nearest cache.
 */
static void multiply_word(const basin_encoder *encoder, size_t word, const basin_slice *parities,
                          basin_slice *product) {
    basin_slice sums[8][256];
    size_t gap = encoder->gap;
    for (size_t byte = 0; byte < 8; byte++) {
        size_t term = 64 * word + 8 * byte < gap ? 64 * word + 8 * byte : gap;
        tabulate_sums(parities + term, gap - term, sums[byte]);
    }
    for (size_t row = 0; row < gap; row++) {
        const uint64_t *entries = encoder->solution + row * encoder->solution_words + word;
        if (row + ROWS_AHEAD < gap)
            __builtin_prefetch(entries + ROWS_AHEAD * encoder->solution_words);
        if (!*entries)
            continue;
        basin_slice sum = 0;
#pragma GCC unroll 8
        for (size_t byte = 0; byte < 8; byte++)
            sum ^= sums[byte][*entries >> 8 * byte & 255];
        product[row] ^= sum;
    }
}

const basin_slice *basin_gap_correction(const basin_encoder *encoder, const basin_matrix *matrix,
                                        const basin_slice *bits, basin_slice *scratch) {
    basin_slice *parities = scratch, *product = scratch + encoder->gap;
    for (size_t i = 0; i < encoder->gap; i++)
        parities[i] = basin_row_parity(matrix, encoder->gap_rows[i], bits);
    memset(product, 0, encoder->gap * sizeof *product);
    for (size_t word = 0; 64 * word < encoder->gap; word++)
        multiply_word(encoder, word, parities, product);
    return product;
}
