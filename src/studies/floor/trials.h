/* Decodes frames with draws of the study's choosing, under the job's own stopping rule. */
#ifndef BASIN_STUDIES_FLOOR_TRIALS_H
#define BASIN_STUDIES_FLOOR_TRIALS_H

#include "base/random.h"
#include "codes/event_list.h"
#include "studies/common/error_pattern.h"
#include "studies/common/monitor.h"
#include "studies/common/unit_loop.h"
#include "studies/floor/noise.h"
#include "studies/floor/sampling.h"

/* The most trials in one call, and the rows of `draws`. */
#define BASIN_MAX_TRIALS 256

/*
 * What a failed decoding got wrong. With parity checks: the wrong code bits at the iteration with
 * the fewest failed checks. Without: the bits sent of the codeword that the wrong message adds.
 */
typedef struct basin_event_bits {
    uint32_t bits[BASIN_MAX_EVENT_BITS];
    unsigned size; /* 0 for a success, or where the pattern is too large to be an event */
    unsigned label;
} basin_event_bits;

static inline bool basin_names_trapping_sets(const basin_system *system) {
    return system->code->checks && basin_system_can(system, BASIN_DECIDES_CODE_BITS);
}

/* On the BEC a graph code fails on a stopping set, of which only the unlucky guesses are wrong. */
static inline bool basin_names_stopping_sets(const basin_system *system) {
    return system->channel.type == BASIN_CHANNEL_BEC && basin_names_trapping_sets(system) &&
           system->code->family->matrix;
}

/*
 * Lists the bits that are 1 in a lane of `word`, and clears them; with `only_sent`, those that are
 * sent. Returns how many, or 0 if they are more than an event holds.
 */
unsigned basin_take_ones(const basin_code *code, basin_slice *word, size_t lane, bool only_sent,
                         uint32_t bits[BASIN_MAX_EVENT_BITS]);

typedef struct basin_trial {
    uint64_t frame;     /* chooses the message */
    const float *draws; /* as noise.h holds them */
    uint32_t bit_errors;
} basin_trial;

typedef enum basin_trial_input {
    BASIN_TRIAL_DRAWS,
    BASIN_TRIAL_PLAIN, /* the frames' own draws, as in the frames study */
    BASIN_TRIAL_LLRS   /* `draws` holds an LLR for each bit sent, positive for the right value */
} basin_trial_input;

/* One worker's decoder and buffers, and the random streams of the item in hand. */
typedef struct basin_trials {
    const basin_system *system;
    const basin_sampling_kernel *kernel;
    basin_monitor monitor;
    size_t vector_lanes, row_length;
    bool has_checks;

    const basin_unit_work *unit_work; /* NULL outside a run */
    basin_noise noise;
    basin_rule rule;
    uint64_t next_stream;
    basin_random random;
    uint64_t decodes, iterations; /* in this item so far */

    basin_trial items[BASIN_MAX_TRIALS];
    basin_event_bits patterns[BASIN_MAX_TRIALS];
    float *draws;    /* [BASIN_MAX_TRIALS][row_length], for callers to fill */
    float *variates; /* the last that basin_trials_variates made */

    float *
        oriented; /* [noise.count][batch lanes]: the last batch's draws, as the channel took them */
    basin_error_pattern errors;
    basin_directions directions;
} basin_trials;

/* Close it after a failure too. */
basin_status basin_trials_open(const basin_system *system, basin_isa isa, basin_trials *trials,
                               basin_error *error);
void basin_trials_close(basin_trials *trials);
double basin_trials_bytes_per_lane(const basin_system *system);

void basin_trials_begin_item(basin_trials *trials, const basin_task *task, uint64_t item,
                             const basin_unit_work *unit_work);

static inline float *basin_trials_row(const basin_trials *trials, size_t row) {
    return trials->draws + row * trials->row_length;
}

/* A rough rank: lighter patterns are the likelier events. */
static inline unsigned basin_pattern_weight(const basin_trials *trials,
                                            const basin_event_bits *pattern) {
    return pattern->size + (trials->has_checks ? 2 * pattern->label : 0);
}

/* A stream is a frame's number too, so each new one brings a new message. */
static inline uint64_t basin_trials_new_stream(basin_trials *trials) {
    return trials->next_stream++;
}

/* The first `count` variates of a stream, in `trials->variates`. */
const float *basin_trials_variates(basin_trials *trials, uint64_t stream, size_t count);

/* Makes items[row] the frame of `stream`, with its variates as draws in that row. */
float *basin_trials_draw(basin_trials *trials, size_t row, uint64_t stream);

/* Call before tilting a frame, or taking its statistics. */
void basin_trials_direct(basin_trials *trials, uint64_t frame);

/* The batch of up to `monitor.simulator.batch_lanes` trials, prepared for the decoder. */
const basin_batch *basin_trials_batch(basin_trials *trials, const basin_trial *items, size_t count,
                                      basin_trial_input input);

/* Sets `bit_errors` of the first `count` items, and their `patterns` if wanted. */
basin_status basin_trials_decode(basin_trials *trials, size_t count, basin_trial_input input,
                                 bool wants_patterns, basin_error *error);

#endif
