/*
 * A word whose first 1 in u is at i weighs at least as much as row i of G. It weighs just that if
 * its ones are these positions j: bit t of j is free where i has a 1, and elsewhere is any affine
 * function of the free bits below t (Bardet, Dragoi, Otmani and Tillich 2016). In the usual
 * constructions all such words are codewords; here each is tested, so any frozen set will do.
 */
#include "codes/polar/lightest_words.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/event_list.h"

#define MOST_BITS_LISTED (1 << 21)
#define MOST_BITS_TESTED 1e10

typedef struct word_search {
    const basin_polar_code *code;
    size_t weight;
    basin_slice *x, *u; /* [N]: a word in each lane */
    bool *is_sent;      /* [N] */
    basin_event_list *events;
} word_search;

static size_t row_weight(uint32_t row) {
    return (size_t)1 << __builtin_popcount(row);
}

size_t basin_polar_least_row_weight(const basin_polar_code *code) {
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < code->base.k; i++)
        if (row_weight(code->positions[i]) < least)
            least = row_weight(code->positions[i]);
    return least;
}

/* 2 to the power of the number of coefficients in the row's affine functions. */
static double count_words(uint32_t row, size_t length) {
    double count = 1;
    for (uint32_t bit = 1; bit < length; bit *= 2)
        if (!(row & bit))
            count *= 2 * (double)row_weight(row & (bit - 1));
    return count;
}

/* The position with the free bits `point`, in the word whose coefficients are the bits of `word`.
 */
static uint32_t position_of(uint32_t row, size_t length, uint64_t word, size_t point) {
    uint32_t position = 0;
    unsigned free_bits = 0;
    for (uint32_t bit = 1; bit < length; bit *= 2) {
        if (row & bit) {
            position |= point >> free_bits++ & 1 ? bit : 0;
            continue;
        }
        uint64_t terms = (2 * point + 1) & (((uint64_t)2 << free_bits) - 1);
        position |= __builtin_parityll(word & terms) ? bit : 0;
        word >>= free_bits + 1;
    }
    return position;
}

static basin_status list_words(const word_search *search, uint32_t row, uint64_t first,
                               size_t count, basin_error *error) {
    const basin_polar_code *code = search->code;
    size_t length = code->base.word_bits, sizes[BASIN_MAX_LANES] = {0};
    uint32_t sent[BASIN_MAX_LANES][BASIN_MAX_EVENT_BITS];
    memset(search->x, 0, length * sizeof *search->x);
    for (size_t lane = 0; lane < count; lane++)
        for (size_t point = 0; point < search->weight; point++) {
            uint32_t position = position_of(row, length, first + lane, point);
            search->x[position] |= basin_lane_bit(lane);
            if (search->is_sent[position])
                sent[lane][sizes[lane]++] = position;
        }
    memcpy(search->u, search->x, length * sizeof *search->u);
    basin_polar_transform(search->u, length);
    basin_slice codewords = basin_polar_valid_lanes(code, search->u);
    const basin_slice *message = code->is_systematic ? search->x : search->u;
    unsigned input_weights[BASIN_MAX_LANES] = {0};
    for (size_t i = 0; i < basin_information_bits(&code->base); i++)
        for (basin_slice ones = message[code->positions[i]]; ones; ones &= ones - 1)
            input_weights[__builtin_ctzll(ones)]++;
    for (size_t lane = 0; lane < count; lane++)
        if (codewords >> lane & 1 && sizes[lane] && input_weights[lane])
            BASIN_TRY(basin_event_list_add(search->events, sent[lane], sizes[lane],
                                           input_weights[lane], BASIN_CERTAIN_SIGHTINGS, error));
    return BASIN_OK;
}

static basin_status search_rows(const word_search *search, basin_poll *poll, const void *context,
                                basin_error *error) {
    const basin_code *code = &search->code->base;
    for (size_t i = 0; i < code->symbols; i++)
        search->is_sent[basin_sent_bit(code, i)] = true;
    for (size_t i = 0; i < code->k; i++) {
        uint32_t row = search->code->positions[i];
        if (row_weight(row) != search->weight)
            continue;
        uint64_t words = (uint64_t)count_words(row, code->word_bits);
        for (uint64_t first = 0; first < words; first += BASIN_MAX_LANES) {
            size_t count = words - first < BASIN_MAX_LANES ? words - first : BASIN_MAX_LANES;
            BASIN_TRY(poll(context, error));
            BASIN_TRY(list_words(search, row, first, count, error));
        }
    }
    return BASIN_OK;
}

basin_status basin_polar_likely_events(const basin_code *code, basin_poll *poll,
                                       const void *context, basin_event_list *events,
                                       basin_error *error) {
    const basin_polar_code *polar = (const basin_polar_code *)code;
    size_t length = code->word_bits, weight = basin_polar_least_row_weight(polar);
    double words = 0;
    for (size_t i = 0; i < code->k; i++)
        if (row_weight(polar->positions[i]) == weight)
            words += count_words(polar->positions[i], length);
    if (weight > BASIN_MAX_EVENT_BITS || words * (double)weight > MOST_BITS_LISTED ||
        words * (double)length > MOST_BITS_TESTED)
        return BASIN_OK;
    word_search search = {polar,
                          weight,
                          basin_allocate(length, sizeof *search.x),
                          basin_allocate(length, sizeof *search.u),
                          basin_allocate(length, sizeof *search.is_sent),
                          events};
    basin_status status = search.x && search.u && search.is_sent
                              ? search_rows(&search, poll, context, error)
                              : BASIN_NO_MEMORY(error);
    free(search.x);
    free(search.u);
    free(search.is_sent);
    return status;
}
