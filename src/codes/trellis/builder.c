#include "codes/trellis/builder.h"

#include <stdlib.h>

#include "base/elementary.h"
#include "base/memory.h"
#include "codes/interleaver/interleaver.h"

const basin_key basin_trellis_length_keys[] = {{"code.k", BASIN_KEY_INTEGER, BASIN_KEY_REQUIRED,
                                                .min = 1, .max = BASIN_MAX_MESSAGE_BITS,
                                                .help = "Information bits in a frame."},
                                               {0}};

void basin_trellis_tabulate(basin_trellis *trellis,
                            basin_branch (*branch)(const void *rule, unsigned state,
                                                   unsigned input),
                            const void *rule) {
    unsigned states = 1u << trellis->state_bits, labels = 1u << trellis->label_bits;
    for (unsigned state = 0; state < states; state++) {
        for (unsigned input = 0; input < 1u << trellis->input_bits; input++) {
            basin_branch taken = branch(rule, state, input);
            trellis->next[state][input] = (uint8_t)(taken.next % states);
            trellis->label[state][input] = (uint8_t)(taken.label % labels);
        }
    }
}

static basin_branch register_branch(const void *rule, unsigned state, unsigned input) {
    const basin_generator *generator = rule;
    unsigned fed_back = (unsigned)__builtin_parity(state << 1 & generator->feedback);
    basin_branch branch = {.next = state << 1 | (input ^ fed_back)};
    for (unsigned i = 0; i < generator->forward_count; i++)
        branch.label |= (unsigned)__builtin_parity(branch.next & generator->forward[i]) << i;
    return branch;
}

void basin_trellis_set_register(basin_trellis_code *code, unsigned constituent,
                                const basin_generator *generator, size_t steps,
                                bool is_terminated) {
    unsigned memory = basin_generator_memory(generator);
    basin_constituent *part = &code->wiring.constituents[constituent];
    *part = (basin_constituent){
        .trellis = {.state_bits = memory, .input_bits = 1, .label_bits = generator->forward_count},
        .steps = steps,
        .tail_steps = is_terminated ? memory : 0,
        .ending = is_terminated ? BASIN_END_TERMINATED : BASIN_END_OPEN,
    };
    basin_trellis_tabulate(&part->trellis, register_branch, generator);
    code->generators[constituent] = *generator;
}

void basin_set_phases(basin_mapping *mapping, unsigned label_bits) {
    *mapping = (basin_mapping){.label_bits = label_bits, .is_complex = true};
    for (unsigned label = 0; label < 1u << label_bits; label++)
        basin_sincos_turns((double)label / (1u << label_bits), &mapping->points[label][1],
                           &mapping->points[label][0]);
}

basin_status basin_trellis_allocate_permutation(basin_trellis_code *code, basin_error *error) {
    basin_concatenation *wiring = &code->wiring;
    size_t length = wiring->constituents[1].steps * wiring->constituents[1].trellis.input_bits;
    wiring->permutation = basin_allocate(length, sizeof *wiring->permutation);
    wiring->code.arrays[0] = (basin_code_array){
        "permutation", "Input bit i of the second encoder is bit permutation[i], counting from 0.",
        wiring->permutation, length};
    return wiring->permutation ? BASIN_OK : BASIN_NO_MEMORY(error);
}

basin_status basin_trellis_interleave(basin_trellis_code *code, const basin_value *settings,
                                      unsigned classes, basin_error *error) {
    BASIN_TRY(basin_trellis_allocate_permutation(code, error));
    uint32_t *permutation = code->wiring.permutation;
    size_t steps = code->wiring.constituents[1].steps;
    unsigned width = code->wiring.constituents[1].trellis.input_bits;
    BASIN_TRY(basin_interleaver_build(settings, steps, classes, permutation, error));
    for (size_t i = steps * width; i-- > 0;)
        permutation[i] = permutation[i / width] * width + (uint32_t)(i % width);
    return BASIN_OK;
}

void basin_trellis_send(basin_trellis_code *code, unsigned constituent, size_t step,
                        unsigned output) {
    basin_concatenation *wiring = &code->wiring;
    basin_tap *taps = code->lost_a_tap ? NULL
                                       : basin_grow(wiring->taps, &code->tap_capacity,
                                                    wiring->code.symbols + 1, sizeof *taps);
    code->lost_a_tap = !taps;
    if (!taps)
        return;
    wiring->taps = taps;
    taps[wiring->code.symbols++] =
        (basin_tap){(uint32_t)step, (uint8_t)constituent, (uint8_t)output};
}

void basin_trellis_send_tail(basin_trellis_code *code, unsigned constituent) {
    const basin_constituent *part = &code->wiring.constituents[constituent];
    for (size_t step = part->steps; step < part->steps + part->tail_steps; step++) {
        if (code->generators[constituent].is_systematic)
            basin_trellis_send(code, constituent, step, BASIN_TAP_INPUT);
        for (unsigned bit = 0; bit < part->trellis.label_bits; bit++)
            basin_trellis_send(code, constituent, step, bit);
    }
}

basin_status basin_trellis_build(basin_trellis_layout *layout, const basin_value *settings,
                                 basin_code **code, basin_error *error) {
    basin_trellis_code *built = basin_allocate(1, sizeof *built);
    if (!built)
        return BASIN_NO_MEMORY(error);
    basin_concatenation *wiring = &built->wiring;
    wiring->code.family = basin_family_find(basin_setting_text(settings, "code.type", ""));
    wiring->code.k = (size_t)basin_setting_integer(settings, "code.k", 0);
    basin_status status = layout(settings, built, error);
    if (built->lost_a_tap)
        status = BASIN_NO_MEMORY(error);
    if (status == BASIN_OK)
        status = basin_trellis_encoder_open(wiring, &built->encoder, error);
    if (status != BASIN_OK) {
        basin_trellis_destroy(&wiring->code);
        return status;
    }
    wiring->code.mapping = wiring->mapping.label_bits ? &wiring->mapping : NULL;
    *code = &wiring->code;
    return BASIN_OK;
}

void basin_trellis_destroy(basin_code *code) {
    basin_trellis_code *built = (basin_trellis_code *)code;
    if (!built)
        return;
    basin_trellis_encoder_close(&built->encoder);
    free(built->wiring.permutation);
    free(built->wiring.taps);
    free(built);
}

void basin_trellis_encode(const basin_code *code, const basin_slice *message, basin_slice *word,
                          basin_slice *scratch) {
    const basin_trellis_code *built = (const basin_trellis_code *)code;
    basin_trellis_encoder_run(&built->encoder, &built->wiring, message, word, scratch);
}

const basin_concatenation *basin_trellis_concatenation(const basin_code *code) {
    return (const basin_concatenation *)code;
}
