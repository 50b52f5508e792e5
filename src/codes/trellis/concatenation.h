/* Two trellis encoders and their wiring: all that the trellis decoder knows about a code. */
#ifndef BASIN_CODES_TRELLIS_CONCATENATION_H
#define BASIN_CODES_TRELLIS_CONCATENATION_H

#include "codes/code.h"

#define BASIN_MAX_STATE_BITS 8
#define BASIN_MAX_INPUT_BITS 2
#define BASIN_MAX_STATES (1 << BASIN_MAX_STATE_BITS)

/*
 * A state machine whose next state and label are linear over GF(2) in state and input.
 * A shift register numbers its states with the newest cell in bit 0: next = (2 s + w) mod 2^m.
 * In a step of two bits the earlier one is bit 0 of the input.
 */
typedef struct basin_trellis {
    unsigned state_bits, input_bits, label_bits;
    uint8_t next[BASIN_MAX_STATES][1 << BASIN_MAX_INPUT_BITS];
    uint8_t label[BASIN_MAX_STATES][1 << BASIN_MAX_INPUT_BITS];
} basin_trellis;

typedef enum basin_ending {
    BASIN_END_OPEN,       /* starts in state 0 and ends anywhere */
    BASIN_END_TERMINATED, /* `tail_steps` more steps, with the inputs that lead to state 0 */
    BASIN_END_CIRCULAR    /* ends in the state in which it starts */
} basin_ending;

typedef struct basin_constituent {
    basin_trellis trellis;
    size_t steps; /* without the tail */
    size_t tail_steps;
    basin_ending ending;
} basin_constituent;

/*
 * Where one sent symbol comes from. With BPSK, `output` below BASIN_TAP_INPUT is that bit of the
 * label and BASIN_TAP_INPUT + j is input bit j: systematic, doped and tail bits alike. With another
 * mapping the symbol is the whole label, and `output` is 0. What no tap names is punctured; what
 * several name is repeated.
 */
#define BASIN_TAP_INPUT 8
typedef struct basin_tap {
    uint32_t step; /* tail steps follow the others */
    uint8_t constituent, output;
} basin_tap;

/*
 * Constituent 0 reads the message. Input bit i of constituent 1 is bit permutation[i] of the
 * message (parallel), or of constituent 0's labels, step after step with the tail, lowest bit
 * first (serial; then only constituent 1 has taps). With steps of two bits, the permutation keeps
 * the bits of a step together, perhaps swapped, and the decoders exchange symbol probabilities.
 * The word of a serial code ends with constituent 0's labels. In a plain convolutional code
 * constituent 1 has no steps, and there is no permutation.
 */
typedef struct basin_concatenation {
    basin_code code;
    bool is_serial;
    basin_constituent constituents[2];
    uint32_t *permutation; /* [constituents[1].steps * input_bits] */
    basin_tap *taps;       /* [code.symbols] */
    basin_mapping mapping; /* code.mapping points here unless it is BPSK */
} basin_concatenation;

static inline unsigned basin_constituent_count(const basin_concatenation *code) {
    return code->constituents[1].steps ? 2 : 1;
}

/* The decoder's side, for the `keys`, `measure` and `create_decoder` of every trellis family. */
extern const basin_key basin_trellis_decoder_keys[];
/* Families of two binary encoders in parallel have an integer decoder too, and list these first. */
extern const basin_key basin_integer_turbo_keys[];
basin_status basin_trellis_measure(const basin_code *code, const basin_decoder_settings *settings,
                                   basin_decoder_traits *traits, basin_error *error);
basin_status basin_trellis_create_decoder(const basin_code *code,
                                          const basin_decoder_settings *settings, basin_isa isa,
                                          basin_decoder **decoder, basin_error *error);

#endif
