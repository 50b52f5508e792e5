#include "studies/frames/diagnosis.h"

#include <math.h>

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

static double weight(const basin_slice *bits, size_t count) {
    size_t ones = 0;
    for (size_t i = 0; i < count; i++)
        ones += bits[i];
    return (double)ones;
}

static double symbols_changed(const basin_code *code, const basin_slice *difference) {
    size_t bits = basin_bits_per_symbol(code->mapping), changed = 0;
    for (size_t symbol = 0; symbol < code->symbols; symbol++) {
        basin_slice any = 0;
        for (size_t bit = 0; bit < bits; bit++)
            any |= difference[basin_sent_bit(code, symbol * bits + bit)];
        changed += any;
    }
    return (double)changed;
}

void basin_diagnose_pattern(const basin_code *code, const basin_error_pattern *errors,
                            double pattern[BASIN_PATTERN_SIZE]) {
    pattern[0] = weight(errors->message, basin_information_bits(code));
    pattern[1] = errors->word && !errors->checks ? symbols_changed(code, errors->word) : NAN;
    pattern[2] = errors->word && errors->checks ? weight(errors->word, code->word_bits) : NAN;
    pattern[3] = errors->checks ? weight(errors->checks, code->checks) : NAN;
}
