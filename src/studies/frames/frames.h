/* The frames study: decodes frame after frame, and counts. */
#ifndef BASIN_STUDIES_FRAMES_H
#define BASIN_STUDIES_FRAMES_H

#include "studies/common/monitor.h"

typedef enum basin_capture {
    BASIN_CAPTURE_NONE,
    BASIN_CAPTURE_FAILURES,
    BASIN_CAPTURE_ALL
} basin_capture;

typedef struct basin_frames_config {
    uint32_t max_iterations;
    basin_capture capture;
    uint64_t max_captured;
    const basin_value *stop;
    const basin_value *compared; /* a list, or NULL */
    size_t rule_count;           /* `stop`, then those compared */
    unsigned measurements;       /* what the rules and the totals need */
} basin_frames_config;

static inline const basin_value *basin_frames_rule(const basin_frames_config *config, size_t rule) {
    return rule == 0 ? config->stop : config->compared->items[rule - 1];
}

/* Archives hold the totals by position: first a score for each rule, then the counts by iteration.
 */
enum basin_score {
    BASIN_SCORE_FRAME_ERRORS,
    BASIN_SCORE_FRAMES,
    BASIN_SCORE_BIT_ERRORS,
    BASIN_SCORE_SQUARES_LOW, /* of each frame's bit errors, in two halves that cannot overflow */
    BASIN_SCORE_SQUARES_HIGH,
    BASIN_SCORE_ITERATIONS,
    BASIN_SCORE_UNDETECTED,
    BASIN_SCORE_SIZE
};

enum basin_iteration_count {
    BASIN_AT_CONVERGED,    /* frames that were free of errors for the first time */
    BASIN_AT_FRAME_ERRORS, /* among the frames that ran this iteration */
    BASIN_AT_BIT_ERRORS,
    BASIN_AT_FINAL_FRAME_ERRORS, /* among those that stopped with it */
    BASIN_AT_FINAL_BIT_ERRORS,
    BASIN_AT_SIZE
};

/* Where the counts of an iteration, from 1, begin. */
static inline size_t basin_frames_counts_at(const basin_frames_config *config, size_t iteration) {
    return config->rule_count * BASIN_SCORE_SIZE + (iteration - 1) * BASIN_AT_SIZE;
}

enum basin_frames_table {
    BASIN_FRAMES_RATES,
    BASIN_FRAMES_STOPPING,
    BASIN_FRAMES_CONVERGENCE,
    BASIN_FRAMES_ITERATIONS,
    BASIN_FRAMES_FRAMES,
    BASIN_FRAMES_TRAJECTORIES,
    BASIN_FRAMES_PATTERNS,
    BASIN_FRAMES_FAILURES,
    BASIN_FRAMES_LIFETIME,
    BASIN_FRAMES_SURVIVAL,
    BASIN_FRAMES_TABLE_COUNT
};

typedef enum basin_outcome {
    BASIN_OUTCOME_CORRECT,
    BASIN_OUTCOME_WRONG,
    BASIN_OUTCOME_INDECISIVE,
    BASIN_OUTCOME_WANDERING
} basin_outcome;

/* In a row of `patterns`: the frame, then these. */
#define BASIN_PATTERN_SIZE 4

extern const basin_table_layout *const basin_frames_tables[BASIN_FRAMES_TABLE_COUNT];

basin_status basin_frames_work(const basin_system *system, basin_isa isa, basin_feed *feed,
                               basin_error *error);
basin_status basin_frames_summarise(const basin_task *task, const uint64_t *totals,
                                    basin_rows *tables, basin_error *error);

#endif
