#include "studies/frames/open_unit.h"

#include <stdlib.h>

#include "base/memory.h"

static const basin_frames_config *config_of(const basin_open_unit *open_unit) {
    return open_unit->queued.result->unit.task->system->config;
}

static void start_unit(basin_queued_unit *queued) {
    basin_open_unit *made = (basin_open_unit *)queued;
    const basin_unit *unit = &queued->result->unit;
    const basin_system *system = unit->task->system;
    const basin_frames_config *config = system->config;
    bool has_room =
        config->capture != BASIN_CAPTURE_NONE && unit->errors_before < config->max_captured;
    made->capture_below = has_room ? UINT64_MAX : 0;
    made->iteration_counts = queued->result->totals + basin_frames_counts_at(config, 1);
    made->trajectories.layout = &basin_trajectory_table;
    for (size_t i = 0; i < config->rule_count; i++)
        made->rules[i] = basin_rule_at(basin_frames_rule(config, i), system, unit->task->value);
}

static void release_unit(basin_queued_unit *queued) {
    basin_rows_free(&((basin_open_unit *)queued)->trajectories);
    free(((basin_open_unit *)queued)->records);
}

static void count_failure(basin_open_unit *open_unit, uint64_t frame,
                          const basin_history *history) {
    uint64_t *counts = basin_open_unit_counts(open_unit, history);
    counts[BASIN_AT_FINAL_FRAME_ERRORS]++;
    counts[BASIN_AT_FINAL_BIT_ERRORS] += history->last.bit_errors;
    if (frame > open_unit->latest_failure)
        open_unit->latest_failure = frame;
    uint64_t known = open_unit->queued.result->unit.errors_before + ++open_unit->failures;
    if (open_unit->capture_below == UINT64_MAX && known >= config_of(open_unit)->max_captured)
        open_unit->capture_below = open_unit->latest_failure + 1;
}

void basin_open_unit_score(basin_open_unit *open_unit, size_t rule, uint64_t frame,
                           const basin_history *history) {
    uint64_t *score = open_unit->queued.result->totals + rule * BASIN_SCORE_SIZE;
    uint64_t errors = history->last.bit_errors;
    score[BASIN_SCORE_FRAMES]++;
    score[BASIN_SCORE_ITERATIONS] += basin_rule_iterations(&open_unit->rules[rule], history);
    if (errors == 0)
        return;
    score[BASIN_SCORE_FRAME_ERRORS]++;
    score[BASIN_SCORE_BIT_ERRORS] += errors;
    score[BASIN_SCORE_SQUARES_LOW] += (errors * errors) & 0xffffff;
    score[BASIN_SCORE_SQUARES_HIGH] += (errors * errors) >> 24;
    score[BASIN_SCORE_UNDETECTED] += open_unit->queued.result->unit.task->system->code->crc.length
                                         ? history->last.crc_holds
                                         : history->last.satisfied;
    if (rule == 0)
        count_failure(open_unit, frame, history);
}

basin_status basin_open_unit_record(basin_open_unit *open_unit, basin_frame_record record,
                                    const basin_rows *trajectory, basin_error *error) {
    basin_frame_record *grown = basin_grow(open_unit->records, &open_unit->record_capacity,
                                           open_unit->record_count + 1, sizeof *grown);
    if (!grown)
        return BASIN_NO_MEMORY(error);
    open_unit->records = grown;
    record.first_row = open_unit->trajectories.count;
    record.row_count = trajectory->count;
    open_unit->records[open_unit->record_count++] = record;
    return basin_rows_append(&open_unit->trajectories, trajectory->cells, trajectory->count, error);
}

static int by_frame(const void *a, const void *b) {
    uint64_t first = ((const basin_frame_record *)a)->frame,
             second = ((const basin_frame_record *)b)->frame;
    return (first > second) - (first < second);
}

static basin_status complete_unit(basin_queued_unit *queued, basin_error *error) {
    basin_open_unit *open_unit = (basin_open_unit *)queued;
    const basin_frames_config *config = config_of(open_unit);
    basin_rows *tables = open_unit->queued.result->records;
    uint64_t failures = open_unit->queued.result->unit.errors_before;
    if (open_unit->record_count)
        qsort(open_unit->records, open_unit->record_count, sizeof *open_unit->records, by_frame);
    for (size_t i = 0; i < open_unit->record_count; i++) {
        const basin_frame_record *record = &open_unit->records[i];
        bool listed = record->bit_errors && failures++ < config->max_captured;
        if (!listed && config->capture != BASIN_CAPTURE_ALL)
            break;
        const basin_cell row[] = {{.integer = (int64_t)record->frame},
                                  {.integer = record->iterations},
                                  {.integer = record->bit_errors},
                                  {.real = record->entropy},
                                  {.integer = record->outcome}};
        BASIN_TRY(basin_rows_append(&tables[BASIN_FRAMES_FRAMES], row, 1, error));
        BASIN_TRY(basin_rows_append(&tables[BASIN_FRAMES_TRAJECTORIES],
                                    basin_rows_at(&open_unit->trajectories, record->first_row),
                                    record->row_count, error));
        if (!listed)
            continue;
        basin_cell pattern[1 + BASIN_PATTERN_SIZE] = {row[0]};
        for (size_t j = 0; j < BASIN_PATTERN_SIZE; j++)
            pattern[1 + j].real = record->pattern[j];
        BASIN_TRY(basin_rows_append(&tables[BASIN_FRAMES_PATTERNS], pattern, 1, error));
    }
    return BASIN_OK;
}

basin_unit_methods basin_open_unit_methods(const basin_frames_config *config) {
    return (basin_unit_methods){sizeof(basin_open_unit) + config->rule_count * sizeof(basin_rule),
                                start_unit, complete_unit, release_unit};
}
