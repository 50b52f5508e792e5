#include "studies/frames/diagnosis.h"

#include <math.h>
#include <string.h>

#define SETTLED_CHANGE 1e-4 /* in entropy, from one iteration to the next */
#define SETTLED_ITERATIONS 4

enum {
    ENTROPY_COLUMN = 2,
    ERRORS_COLUMN = 3
}; /* of a trajectory */

basin_outcome basin_diagnose_outcome(const basin_system *system, const basin_reading *last,
                                     const basin_rows *trajectory) {
    if (last->bit_errors == 0)
        return BASIN_OUTCOME_CORRECT;
    if (last->satisfied)
        return BASIN_OUTCOME_WRONG;
    /* A decoder without posteriors gives only decisions, and so counts as sure of them. */
    bool confident = isnan(last->entropy) || last->entropy < BASIN_CONFIDENT_ENTROPY;
    basin_outcome fixed_point = confident ? BASIN_OUTCOME_WRONG : BASIN_OUTCOME_INDECISIVE;
    if (!basin_system_can(system, BASIN_ITERATES))
        return fixed_point;
    if (trajectory->count < SETTLED_ITERATIONS)
        return BASIN_OUTCOME_WANDERING;

    for (size_t row = trajectory->count - SETTLED_ITERATIONS + 1; row < trajectory->count; row++) {
        const basin_cell *now = basin_rows_at(trajectory, row),
                         *before = basin_rows_at(trajectory, row - 1);
        /* An indecisive decoder has bits so near a tie that its error count is no guide. */
        if (fabs(now[ENTROPY_COLUMN].real - before[ENTROPY_COLUMN].real) > SETTLED_CHANGE ||
            (confident && now[ERRORS_COLUMN].integer != before[ERRORS_COLUMN].integer))
            return BASIN_OUTCOME_WANDERING;
    }
    return fixed_point;
}

size_t basin_pattern_scratch(const basin_code *code) {
    return code->k + 2 * code->word_bits + code->encoder_scratch + code->checks;
}

/* The code is linear, so the wrong bits encode to the difference between the two codewords. */
static size_t symbols_changed(const basin_code *code, const basin_slice *wrong,
                              basin_slice *scratch) {
    basin_slice *difference = scratch;
    code->family->encode(code, wrong, difference, scratch + code->word_bits);
    size_t bits = basin_bits_per_symbol(code->mapping), changed = 0;
    for (size_t symbol = 0; symbol < code->symbols; symbol++) {
        basin_slice any = 0;
        for (size_t bit = 0; bit < bits; bit++)
            any |= difference[basin_sent_bit(code, symbol * bits + bit)];
        changed += any & 1;
    }
    return changed;
}

void basin_diagnose_pattern(const basin_system *system, const basin_simulator *simulator,
                            size_t lane, basin_slice *scratch, double pattern[BASIN_PATTERN_SIZE]) {
    const basin_code *code = simulator->code;
    basin_decoder *decoder = simulator->decoder;
    size_t input_weight = 0;
    for (size_t i = 0; i < code->k; i++) {
        scratch[i] = (decoder->decisions[i] ^ simulator->message[i]) >> lane & 1;
        input_weight += i < basin_information_bits(code) && scratch[i];
    }
    pattern[0] = (double)input_weight;
    pattern[1] = pattern[2] = pattern[3] = NAN;
    if (code->checks && basin_system_can(system, BASIN_DECIDES_CODE_BITS)) {
        basin_slice *wrong = scratch, *word = wrong + code->word_bits,
                    *failed = word + code->word_bits;
        if (code->lacks_encoder)
            memset(word, 0, code->word_bits * sizeof *word);
        else
            code->family->encode(code, simulator->message, word, failed);
        decoder->methods->code_decisions(decoder, wrong);
        pattern[2] = pattern[3] = 0;
        for (size_t i = 0; i < code->word_bits; i++) {
            wrong[i] = (wrong[i] ^ word[i]) >> lane & 1;
            pattern[2] += (double)wrong[i];
        }
        code->family->syndrome(code, wrong, failed);
        for (size_t check = 0; check < code->checks; check++)
            pattern[3] += (double)failed[check];
    } else if (!code->lacks_encoder) {
        pattern[1] = (double)symbols_changed(code, scratch, scratch + code->k);
    }
}
