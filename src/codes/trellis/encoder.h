/*
 * The encoder of any concatenation, on one frame in each bit of a slice.
 *
 * A linear machine is a bank of filters with one denominator: divide each input by it once, and
 * every label and state bit is a sum of a few delayed quotients, which vectorises along time.
 */
#ifndef BASIN_CODES_TRELLIS_ENCODER_H
#define BASIN_CODES_TRELLIS_ENCODER_H

#include "codes/trellis/concatenation.h"
#include "codes/trellis/polynomial.h"

typedef struct basin_filter_bank {
    basin_polynomial denominator;
    basin_polynomial label_numerators[BASIN_MAX_LABEL_BITS][BASIN_MAX_INPUT_BITS];
    basin_polynomial state_numerators[BASIN_MAX_STATE_BITS][BASIN_MAX_INPUT_BITS];
    /*
     * What each bit of the state after the message adds to the inputs that close the trellis: the
     * tail, or for a circular one a lead-in from state 0 to the circulation state. Earliest lowest.
     */
    uint32_t closing_inputs[BASIN_MAX_STATE_BITS];
    size_t origin, stride; /* in the scratch: step 0 of the first stream, and on to the next */
} basin_filter_bank;

typedef struct basin_trellis_encoder {
    basin_filter_bank banks[2];
    uint32_t *second_sources; /* for each input bit of constituent 1: in the message or scratch */
    uint32_t *word_sources;   /* [word_bits]: where it is in the scratch */
} basin_trellis_encoder;

/* Sets the code's `word_bits` and `encoder_scratch`. Close the encoder even after a failure. */
basin_status basin_trellis_encoder_open(basin_concatenation *wiring, basin_trellis_encoder *encoder,
                                        basin_error *error);
void basin_trellis_encoder_close(basin_trellis_encoder *encoder);

/* The word of a serial code ends with the outer codeword, which is not sent. */
void basin_trellis_encoder_run(const basin_trellis_encoder *encoder,
                               const basin_concatenation *wiring, const basin_slice *message,
                               basin_slice *word, basin_slice *scratch);

/* Where so many steps with input 0 lead. */
unsigned basin_state_after_zeros(const basin_trellis *trellis, unsigned state, size_t steps);

/* Lists the states that an encoder can visit, in rising order, and returns their number. */
size_t basin_reachable_states(const basin_trellis *trellis, uint8_t states[BASIN_MAX_STATES]);

/* The streams of a constituent are its inputs, their quotients, and its label bits. */
static inline size_t basin_input_stream(const basin_filter_bank *bank, unsigned bit) {
    return bank->origin + bit * bank->stride;
}

static inline size_t basin_quotient_stream(const basin_filter_bank *bank,
                                           const basin_trellis *trellis, unsigned bit) {
    return basin_input_stream(bank, trellis->input_bits + bit);
}

static inline size_t basin_label_stream(const basin_filter_bank *bank, const basin_trellis *trellis,
                                        unsigned bit) {
    return basin_input_stream(bank, 2 * trellis->input_bits + bit);
}

/* Each stream has this many slices to spare at both ends: for delays, lead-in and whole vectors. */
#define BASIN_STREAM_MARGIN (2 * BASIN_MAX_STATE_BITS)

#endif
