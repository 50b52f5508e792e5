/* A section is one step of a constituent's trellis, reduced to what its decoder has to visit. */
#ifndef BASIN_CODES_TRELLIS_DECODER_SECTION_H
#define BASIN_CODES_TRELLIS_DECODER_SECTION_H

#include "codes/trellis/concatenation.h"

#define BASIN_MAX_INPUTS (1 << BASIN_MAX_INPUT_BITS)
#define BASIN_MAX_LABELS (1 << BASIN_MAX_LABEL_BITS)
#define BASIN_MAX_EDGES (BASIN_MAX_STATES * BASIN_MAX_INPUTS)
#define BASIN_MAX_BUTTERFLY_MEMORY 6

/*
 * A tail-biting trellis of up to so many steps is decoded exactly, if a copy of it for each start
 * state fits BASIN_MAX_STATES. Any other is warmed up over so many steps: see run_bcjr.
 */
#define BASIN_WRAP_STEPS 48

/* A branch in the list of one of its two states: `state` is the other one. */
typedef struct basin_edge {
    uint16_t state, input, label;
} basin_edge;

typedef struct basin_section {
    size_t steps; /* with the tail */
    size_t states, inputs, labels;
    unsigned input_bits;
    unsigned label_bits;   /* BPSK: those that are ever sent. 0 for points */
    unsigned label_values; /* channel values in a step: label_bits, or 3 for a point */
    bool has_points;
    /* As in a chaos-coded modulator: label m is sent on entering state m, by input 0 or 1. */
    bool labels_are_states;
    bool wraps; /* the metrics at each end come from a warm-up over the other */
    bool may_start[BASIN_MAX_STATES], may_end[BASIN_MAX_STATES];
    uint8_t point_of_label[BASIN_MAX_LABELS];
    basin_edge leaving[BASIN_MAX_EDGES];  /* [state][input] */
    basin_edge entering[BASIN_MAX_EDGES]; /* [state][j]: as many enter a state as leave it */

    /* Both 0 unless the section falls into the butterflies that butterfly_passes.h describes. */
    unsigned butterfly_memory;
    uint64_t outputs; /* two bits for each butterfly: see basin_butterfly_output */
} basin_section;

/* 2 u + p for the input u and the parity p of the branch from state j to state 2 j. */
static inline unsigned basin_butterfly_output(uint64_t outputs, size_t j) {
    return outputs >> 2 * j & 3;
}

/*
 * The `outputs` of a recursive encoder of memory up to 4, from polynomials with D^0 in the highest
 * bit. Written so that compilers reduce it to a constant.
 */
static inline __attribute__((always_inline)) uint64_t
basin_butterfly_outputs(int memory, unsigned feedback, unsigned forward) {
    const int half = 1 << (memory - 1);
    uint64_t outputs = 0;
#pragma GCC unroll 8
    for (int j = 0; j < half; j++) {
        unsigned cells = ((j & 1) << 3 | (j & 2) << 1 | (j & 4) >> 1) >> (4 - memory);
        int output = 2 * __builtin_parity(cells & feedback) + __builtin_parity(cells & forward);
        outputs |= (uint64_t)output << 2 * j;
    }
    return outputs;
}

/* A step's weights, in order: I of each input, C of each label, (p0, p1) of each label bit. */
static inline size_t basin_weights_in_step(const basin_section *section) {
    return section->inputs + section->labels + 2 * (size_t)section->label_bits;
}

/*
 * `label_mask` has the label bits that matter; with points, all do. Fails unless the same number
 * of branches enters every state, as in any linear trellis.
 */
bool basin_section_build(const basin_constituent *constituent, unsigned label_mask, bool has_points,
                         basin_section *section);

#endif
