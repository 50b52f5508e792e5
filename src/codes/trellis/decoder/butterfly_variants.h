/*
 * Compiles butterfly_passes.h for each number of states, and for the most used polynomials. For
 * those the outputs of the branches are constants, which keeps gammas and sums in registers too.
 * All variants give the same bits.
 *
 * A template: the operations on weights, of probabilities.h or logarithms.h, must come before it.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_BUTTERFLY_VARIANTS_H
#define BASIN_CODES_TRELLIS_DECODER_BUTTERFLY_VARIANTS_H

#ifndef NEUTRAL_WEIGHT
#error "define the operations on weights first: include probabilities.h or logarithms.h"
#endif

#include "codes/trellis/decoder/butterfly_passes.h"

#define DEFINE_PASSES(forward, backward, states, outputs)                                          \
    static void forward(const siso *decoder, const workspace *work, size_t first, size_t count) {  \
        forward_butterflies(decoder, work, first, count, states, outputs);                         \
    }                                                                                              \
    static void backward(const siso *decoder, const workspace *work, size_t first, size_t count) { \
        backward_butterflies(decoder, work, first, count, states, outputs);                        \
    }

/* Portable x86 code tests for FMA at each multiply-add, so unrolling only slows its compilation. */
#if !defined(VECTOR_INTRINSIC) && !defined(__aarch64__)

DEFINE_PASSES(forward_any, backward_any, decoder->section->states, decoder->section->outputs)

static passes choose_butterflies(const basin_section *section, bool uses_fixed_polynomials) {
    (void)section;
    (void)uses_fixed_polynomials;
    return (passes){forward_any, backward_any, 2};
}

#else

DEFINE_PASSES(forward_4_states, backward_4_states, 4, decoder->section->outputs)
DEFINE_PASSES(forward_8_states, backward_8_states, 8, decoder->section->outputs)
DEFINE_PASSES(forward_16_states, backward_16_states, 16, decoder->section->outputs)
DEFINE_PASSES(forward_32_states, backward_32_states, 32, decoder->section->outputs)
DEFINE_PASSES(forward_64_states, backward_64_states, 64, decoder->section->outputs)
DEFINE_PASSES(forward_7_5, backward_7_5, 4, basin_butterfly_outputs(2, 07, 05))
DEFINE_PASSES(forward_13_15, backward_13_15, 8, basin_butterfly_outputs(3, 013, 015))
DEFINE_PASSES(forward_23_33, backward_23_33, 16, basin_butterfly_outputs(4, 023, 033))
DEFINE_PASSES(forward_37_21, backward_37_21, 16, basin_butterfly_outputs(4, 037, 021))

static passes choose_butterflies(const basin_section *section, bool uses_fixed_polynomials) {
    static const passes by_memory[] = {{forward_4_states, backward_4_states, 2},
                                       {forward_8_states, backward_8_states, 2},
                                       {forward_16_states, backward_16_states, 2},
                                       {forward_32_states, backward_32_states, 2},
                                       {forward_64_states, backward_64_states, 2}};
    const struct {
        size_t states;
        uint64_t outputs;
        passes passes;
    } fixed[] = {{4, basin_butterfly_outputs(2, 07, 05), {forward_7_5, backward_7_5, 2}},
                 {8, basin_butterfly_outputs(3, 013, 015), {forward_13_15, backward_13_15, 2}},
                 {16, basin_butterfly_outputs(4, 023, 033), {forward_23_33, backward_23_33, 2}},
                 {16, basin_butterfly_outputs(4, 037, 021), {forward_37_21, backward_37_21, 2}}};
    for (size_t i = 0; uses_fixed_polynomials && i < BASIN_COUNT(fixed); i++)
        if (fixed[i].states == section->states && fixed[i].outputs == section->outputs)
            return fixed[i].passes;
    return by_memory[section->butterfly_memory - 2];
}

#endif

#endif
