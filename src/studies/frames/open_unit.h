/* A unit being decoded. Frames end in any order; their records must leave in frame order. */
#ifndef BASIN_STUDIES_FRAMES_OPEN_UNIT_H
#define BASIN_STUDIES_FRAMES_OPEN_UNIT_H

#include "studies/common/item_queue.h"
#include "studies/frames/frames.h"

/* What is stored of a captured frame, apart from its trajectory. */
typedef struct basin_frame_record {
    uint64_t frame;
    uint32_t iterations, bit_errors;
    double entropy;
    basin_outcome outcome;
    double pattern[BASIN_PATTERN_SIZE]; /* of a failed frame */
    size_t first_row, row_count;        /* in the open unit's trajectories */
} basin_frame_record;

typedef struct basin_open_unit {
    basin_queued_unit queued;
    uint64_t *iteration_counts; /* in the result's totals */
    uint64_t failures, latest_failure;
    uint64_t capture_below; /* later failures are certain to fall under frames.max_captured */
    basin_frame_record *records;
    size_t record_count, record_capacity;
    basin_rows trajectories;
    basin_rule rules[]; /* at this unit's channel value */
} basin_open_unit;

/* For a queue whose units are these. Before delivery it moves the records into the result. */
basin_unit_methods basin_open_unit_methods(const basin_frames_config *config);

static inline uint64_t *basin_open_unit_counts(const basin_open_unit *open_unit,
                                               const basin_history *history) {
    return open_unit->iteration_counts + (size_t)(history->iterations - 1) * BASIN_AT_SIZE;
}

/* Adds one iteration of a frame to the totals. */
static inline void basin_open_unit_count_iteration(basin_open_unit *open_unit,
                                                   const basin_history *history,
                                                   bool converged_now) {
    uint64_t *counts = basin_open_unit_counts(open_unit, history);
    counts[BASIN_AT_CONVERGED] += converged_now;
    counts[BASIN_AT_FRAME_ERRORS] += history->last.bit_errors > 0;
    counts[BASIN_AT_BIT_ERRORS] += history->last.bit_errors;
}

/* Adds a frame that one of the rules has stopped. */
void basin_open_unit_score(basin_open_unit *open_unit, size_t rule, uint64_t frame,
                           const basin_history *history);

basin_status basin_open_unit_record(basin_open_unit *open_unit, basin_frame_record record,
                                    const basin_rows *trajectory, basin_error *error);

#endif
