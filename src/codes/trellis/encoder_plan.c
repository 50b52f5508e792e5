/* Turns the tables of a concatenation into filters and gather lists. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/trellis/encoder.h"

static unsigned image_of(const unsigned *images, unsigned state) {
    unsigned image = 0;
    for (; state; state &= state - 1)
        image ^= images[__builtin_ctz(state)];
    return image;
}

/* By squaring the map of one step. */
unsigned basin_state_after_zeros(const basin_trellis *trellis, unsigned state, size_t steps) {
    unsigned images[BASIN_MAX_STATE_BITS] = {0}; /* of each state bit, after 1, 2, 4, ... steps */
    for (unsigned bit = 0; bit < trellis->state_bits; bit++)
        images[bit] = trellis->next[1u << bit][0];
    for (; steps; steps /= 2) {
        if (steps % 2)
            state = image_of(images, state);
        unsigned squared[BASIN_MAX_STATE_BITS] = {0};
        for (unsigned bit = 0; bit < trellis->state_bits; bit++)
            squared[bit] = image_of(images, images[bit]);
        memcpy(images, squared, sizeof images);
    }
    return state;
}

size_t basin_reachable_states(const basin_trellis *trellis, uint8_t states[BASIN_MAX_STATES]) {
    bool is_reached[BASIN_MAX_STATES] = {true};
    size_t count = 1;
    states[0] = 0;
    for (size_t i = 0; i < count; i++) {
        for (unsigned input = 0; input < 1u << trellis->input_bits; input++) {
            uint8_t next = trellis->next[states[i]][input];
            if (!is_reached[next])
                states[count++] = next;
            is_reached[next] = true;
        }
    }
    count = 0;
    for (size_t state = 0; state < BASIN_MAX_STATES; state++)
        if (is_reached[state])
            states[count++] = (uint8_t)state;
    return count;
}

/* The earliest input is the lowest. */
static unsigned after_inputs(const basin_trellis *trellis, unsigned state, uint32_t inputs,
                             size_t steps) {
    for (size_t i = 0; i < steps; i++, inputs >>= trellis->input_bits)
        state = trellis->next[state][inputs % (1u << trellis->input_bits)];
    return state;
}

static bool is_recurrence(const basin_trellis *trellis, basin_polynomial candidate) {
    for (unsigned bit = 0; bit < trellis->state_bits; bit++) {
        unsigned sum = 0;
        for (unsigned delay = 0; delay <= trellis->state_bits; delay++)
            if (candidate >> delay & 1)
                sum ^= basin_state_after_zeros(trellis, 1u << bit, trellis->state_bits - delay);
        if (sum != 0)
            return false;
    }
    return true;
}

/* The least recurrence that states obey without input. By Cayley and Hamilton there is one. */
static basin_polynomial find_denominator(const basin_trellis *trellis) {
    basin_polynomial candidate = 1;
    while (candidate < 2u << trellis->state_bits && !is_recurrence(trellis, candidate))
        candidate += 2;
    return candidate;
}

/* A numerator is the response to the denominator itself, which ends after state_bits steps. */
static void find_numerators(const basin_trellis *trellis, basin_filter_bank *bank) {
    for (unsigned j = 0; j < trellis->input_bits; j++) {
        unsigned state = 0;
        for (unsigned step = 0; step <= trellis->state_bits; step++) {
            unsigned input = (bank->denominator >> step & 1) << j;
            for (unsigned bit = 0; bit < trellis->state_bits; bit++)
                bank->state_numerators[bit][j] |= (state >> bit & 1) << step;
            for (unsigned bit = 0; bit < trellis->label_bits; bit++)
                bank->label_numerators[bit][j] |= (trellis->label[state][input] >> bit & 1u)
                                                  << step;
            state = trellis->next[state][input];
        }
    }
}

/* Whether these inputs close a trellis that the message, from state 0, leaves in `state`. */
static bool closes(const basin_constituent *part, unsigned state, uint32_t inputs) {
    const basin_trellis *trellis = &part->trellis;
    if (part->ending == BASIN_END_TERMINATED)
        return after_inputs(trellis, state, inputs, part->tail_steps) == 0;
    unsigned start = after_inputs(trellis, 0, inputs, trellis->state_bits);
    return (basin_state_after_zeros(trellis, start, part->steps) ^ state) == start;
}

static basin_status find_closing_inputs(const basin_constituent *part, basin_filter_bank *bank,
                                        basin_error *error) {
    const basin_trellis *trellis = &part->trellis;
    size_t steps = part->ending == BASIN_END_CIRCULAR ? trellis->state_bits : part->tail_steps;
    for (unsigned bit = 0; part->ending != BASIN_END_OPEN && bit < trellis->state_bits; bit++)
        while (!closes(part, 1u << bit, bank->closing_inputs[bit]))
            if (++bank->closing_inputs[bit] >> (steps * trellis->input_bits))
                return BASIN_FAIL(error, "no input closes a trellis of %zu steps", part->steps);
    return BASIN_OK;
}

static uint32_t locate_outer_bit(const basin_concatenation *wiring,
                                 const basin_trellis_encoder *encoder, size_t bit) {
    const basin_trellis *outer = &wiring->constituents[0].trellis;
    return (uint32_t)(basin_label_stream(&encoder->banks[0], outer, bit % outer->label_bits) +
                      bit / outer->label_bits);
}

static void locate_inputs(const basin_concatenation *wiring, basin_trellis_encoder *encoder) {
    const basin_constituent *second = &wiring->constituents[1];
    for (size_t i = 0; i < second->steps * second->trellis.input_bits; i++)
        encoder->second_sources[i] = wiring->is_serial
                                         ? locate_outer_bit(wiring, encoder, wiring->permutation[i])
                                         : wiring->permutation[i];
}

static void locate_word(const basin_concatenation *wiring, basin_trellis_encoder *encoder) {
    uint32_t *source = encoder->word_sources;
    for (size_t i = 0; i < wiring->code.symbols; i++) {
        basin_tap tap = wiring->taps[i];
        const basin_filter_bank *bank = &encoder->banks[tap.constituent];
        const basin_trellis *trellis = &wiring->constituents[tap.constituent].trellis;
        for (unsigned bit = 0; bit < basin_bits_per_symbol(&wiring->mapping); bit++) {
            size_t stream = tap.output >= BASIN_TAP_INPUT
                                ? basin_input_stream(bank, tap.output - BASIN_TAP_INPUT)
                                : basin_label_stream(bank, trellis, tap.output + bit);
            *source++ = (uint32_t)(stream + tap.step);
        }
    }
    for (size_t bit = 0; wiring->is_serial && bit < wiring->constituents[1].steps; bit++)
        *source++ = locate_outer_bit(wiring, encoder, bit);
}

basin_status basin_trellis_encoder_open(basin_concatenation *wiring, basin_trellis_encoder *encoder,
                                        basin_error *error) {
    *encoder = (basin_trellis_encoder){0};
    size_t scratch = 0;
    for (unsigned c = 0; c < basin_constituent_count(wiring); c++) {
        const basin_constituent *part = &wiring->constituents[c];
        basin_filter_bank *bank = &encoder->banks[c];
        bank->denominator = find_denominator(&part->trellis);
        find_numerators(&part->trellis, bank);
        BASIN_TRY(find_closing_inputs(part, bank, error));
        bank->origin = scratch + BASIN_STREAM_MARGIN;
        bank->stride = part->steps + part->tail_steps + 2 * BASIN_STREAM_MARGIN;
        scratch += bank->stride * (2 * part->trellis.input_bits + part->trellis.label_bits);
    }
    wiring->code.encoder_scratch = scratch;
    const basin_constituent *second = &wiring->constituents[1];
    wiring->code.word_bits = wiring->code.symbols * basin_bits_per_symbol(&wiring->mapping) +
                             (wiring->is_serial ? second->steps : 0);
    encoder->second_sources =
        basin_allocate(second->steps * second->trellis.input_bits, sizeof(uint32_t));
    encoder->word_sources = basin_allocate(wiring->code.word_bits, sizeof(uint32_t));
    if (!encoder->second_sources || !encoder->word_sources)
        return BASIN_NO_MEMORY(error);
    locate_inputs(wiring, encoder);
    locate_word(wiring, encoder);
    return BASIN_OK;
}

void basin_trellis_encoder_close(basin_trellis_encoder *encoder) {
    free(encoder->second_sources);
    free(encoder->word_sources);
}
