#include "codes/trellis/decoder/wiring.h"

#include <stdlib.h>

#include "base/memory.h"

static void find_label_masks(const basin_concatenation *code, unsigned masks[2]) {
    masks[0] = code->is_serial ? (1u << code->constituents[0].trellis.label_bits) - 1 : 0;
    masks[1] = 0;
    for (const basin_tap *tap = code->taps; tap < code->taps + code->code.symbols; tap++)
        if (tap->output < BASIN_TAP_INPUT)
            masks[tap->constituent] |= 1u << tap->output;
}

basin_status basin_wiring_measure(const basin_concatenation *code, basin_wiring *wiring,
                                  basin_error *error) {
    unsigned input_bits = code->constituents[1].trellis.input_bits;
    if (code->constituents[0].trellis.input_bits != input_bits ||
        (code->is_serial && input_bits != 1))
        return BASIN_REFUSE(error, "steps of two bits need two such encoders in parallel");
    size_t steps = code->constituents[1].steps;
    *wiring = (basin_wiring){
        .code = code,
        .soft_count = code->code.symbols * basin_soft_per_symbol(code->code.mapping),
        .by_symbols = input_bits == 2,
        .exchanged = steps * (input_bits == 2 ? 4 : 1),
        .state_size = steps * (input_bits == 2 ? 3 : 1),
    };
    bool has_points = code->code.mapping && code->code.mapping->label_bits;
    find_label_masks(code, wiring->label_masks);
    for (unsigned c = 0; c < 2; c++) {
        basin_section *section = &wiring->sections[c];
        bool is_sent = c == 1 || !code->is_serial;
        if (!basin_section_build(&code->constituents[c], wiring->label_masks[c],
                                 is_sent && has_points, section))
            return BASIN_REFUSE(error, "the trellis of encoder %u is not linear", c + 1);
        wiring->input_slots[c] = wiring->slot_count;
        wiring->label_slots[c] = wiring->input_slots[c] + section->steps * input_bits;
        wiring->slot_count = wiring->label_slots[c] + section->steps * section->label_values;
    }
    return BASIN_OK;
}

static size_t interleaved_bits(const basin_wiring *wiring) {
    return wiring->code->constituents[1].steps * wiring->sections[1].input_bits;
}

/* The slot in which constituent 0 has an input bit of constituent 1. */
static size_t first_constituent_slot(const basin_wiring *wiring, size_t bit) {
    size_t first = wiring->code->is_serial ? wiring->label_slots[0] : wiring->input_slots[0];
    return first + wiring->code->permutation[bit];
}

static size_t slot_of_tap(const basin_wiring *wiring, basin_tap tap) {
    const basin_section *section = &wiring->sections[tap.constituent];
    if (tap.output < BASIN_TAP_INPUT) {
        unsigned lower_bits = wiring->label_masks[tap.constituent] & ((1u << tap.output) - 1);
        return wiring->label_slots[tap.constituent] + (size_t)tap.step * section->label_values +
               (size_t)__builtin_popcount(lower_bits);
    }
    size_t bit = (size_t)tap.step * section->input_bits + tap.output - BASIN_TAP_INPUT;
    if (tap.constituent == 1 && bit < interleaved_bits(wiring))
        return first_constituent_slot(wiring, bit);
    return wiring->input_slots[tap.constituent] + bit;
}

static basin_status find_sources(basin_wiring *wiring, basin_error *error) {
    size_t per_symbol = basin_soft_per_symbol(wiring->code->code.mapping), capacity = 0;
    for (size_t slot = 0; slot < wiring->slot_count; slot++)
        wiring->sources[slot] = BASIN_PUNCTURED;
    for (size_t soft = 0; soft < wiring->soft_count; soft++) {
        size_t slot =
            slot_of_tap(wiring, wiring->code->taps[soft / per_symbol]) + soft % per_symbol;
        if (wiring->sources[slot] == BASIN_PUNCTURED) {
            wiring->sources[slot] = (uint32_t)soft;
            continue;
        }
        basin_repeat *repeats =
            basin_grow(wiring->repeats, &capacity, wiring->repeat_count + 1, sizeof *repeats);
        if (!repeats)
            return BASIN_NO_MEMORY(error);
        repeats[wiring->repeat_count++] = (basin_repeat){wiring->sources[slot], (uint32_t)soft};
        wiring->repeats = repeats;
    }
    for (size_t bit = 0; bit < interleaved_bits(wiring); bit++)
        wiring->sources[wiring->input_slots[1] + bit] =
            wiring->sources[first_constituent_slot(wiring, bit)];
    return BASIN_OK;
}

static void find_interleavers(basin_wiring *wiring) {
    static const uint8_t swapped[4] = {0, 2, 1, 3};
    const uint32_t *permutation = wiring->code->permutation;
    for (size_t i = 0; i < wiring->exchanged; i++) {
        uint32_t index = permutation[wiring->by_symbols ? i / 4 * 2 : i];
        if (wiring->by_symbols)
            index = index / 2 * 4 + (index % 2 ? swapped[i % 4] : i % 4);
        wiring->interleavers[0][i] = index;
        wiring->interleavers[1][index] = (uint32_t)i;
    }
}

basin_status basin_wiring_connect(basin_wiring *wiring, basin_error *error) {
    wiring->sources = basin_allocate(wiring->slot_count, sizeof *wiring->sources);
    for (unsigned c = 0; c < 2; c++)
        wiring->interleavers[c] = basin_allocate(wiring->exchanged, sizeof(uint32_t));
    if (!wiring->sources || !wiring->interleavers[0] || !wiring->interleavers[1])
        return BASIN_NO_MEMORY(error);
    find_interleavers(wiring);
    return find_sources(wiring, error);
}

void basin_wiring_release(basin_wiring *wiring) {
    free(wiring->sources);
    free(wiring->repeats);
    free(wiring->interleavers[0]);
    free(wiring->interleavers[1]);
}
