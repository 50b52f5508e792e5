/*
 * Keeps every lane busy: a lane whose frame has ended takes the next one at once, from this unit
 * or a later one. Observers cost time, so where few frames fail, frames run without them and a
 * failed one is decoded a second time. Either way gives the same records.
 */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "studies/frames/diagnosis.h"
#include "studies/frames/open_unit.h"

#define OBSERVER_OPERATIONS_PER_BIT 50
#define REMEMBERED_STEPS 20000 /* over which the share of failures is judged */

typedef struct pending_frame {
    basin_open_unit *open_unit; /* NULL for none */
    uint64_t number;
    bool repeated; /* counted already, and wanted only for its records */
} pending_frame;

typedef struct lane {
    pending_frame frame;
    bool traced, converged;
    size_t rules_running;
    bool *stopped; /* for each rule */
    basin_history history;
    basin_rows trajectory;
} lane;

typedef struct worker {
    const basin_system *system;
    const basin_frames_config *config;
    basin_item_queue queue;
    basin_monitor monitor;
    size_t lane_count;
    lane lanes[BASIN_MAX_LANES];

    const basin_batch *batch;
    pending_frame staged[BASIN_MAX_LANES];
    size_t staged_count, staged_used;
    pending_frame *repeats;
    size_t repeat_count, repeat_capacity;

    bool *stopped;
    basin_error_pattern errors;
    double steps_seen, steps_failed;
    uint64_t useful_steps, lane_steps;
} worker;

static void close_worker(worker *work) {
    basin_item_queue_close(&work->queue);
    for (size_t i = 0; i < work->lane_count; i++)
        basin_rows_free(&work->lanes[i].trajectory);
    basin_monitor_close(&work->monitor);
    free(work->repeats);
    free(work->stopped);
    basin_error_pattern_close(&work->errors);
}

static basin_status open_worker(worker *work, basin_isa isa, basin_error *error) {
    const basin_frames_config *config = work->config;
    BASIN_TRY(basin_monitor_open(work->system, isa, config->measurements, &work->monitor, error));
    const basin_decoder *decoder = work->monitor.simulator.decoder;
    work->stopped = basin_allocate(config->rule_count, decoder->lanes * sizeof(bool));
    if (!work->stopped)
        return BASIN_NO_MEMORY(error);
    work->lane_count = decoder->lanes;
    for (size_t i = 0; i < work->lane_count; i++)
        work->lanes[i] = (lane){.stopped = work->stopped + i * config->rule_count,
                                .trajectory.layout = &basin_trajectory_table};
    if (config->capture == BASIN_CAPTURE_NONE)
        return BASIN_OK;
    return basin_error_pattern_open(work->system, &work->errors, error);
}

/* Leaves `frame` without a unit when there is no work to be had just now. */
static basin_status next_frame(worker *work, pending_frame *frame, basin_error *error) {
    if (work->repeat_count) {
        *frame = work->repeats[--work->repeat_count];
        return BASIN_OK;
    }
    basin_item item;
    BASIN_TRY(basin_item_queue_take(&work->queue, &item, error));
    *frame = (pending_frame){(basin_open_unit *)item.unit, item.number};
    return BASIN_OK;
}

static basin_status stage_batch(worker *work, basin_error *error) {
    basin_order order = {0};
    while (order.count < work->monitor.simulator.batch_lanes) {
        pending_frame *frame = &work->staged[order.count];
        BASIN_TRY(next_frame(work, frame, error));
        if (!frame->open_unit)
            break;
        order.frame[order.count] = frame->number;
        order.level[order.count++] = frame->open_unit->queued.result->unit.task->level;
    }
    work->staged_count = order.count;
    work->staged_used = 0;
    if (order.count)
        work->batch = basin_source_make(work->monitor.simulator.source, &order,
                                        work->monitor.simulator.decoder);
    return BASIN_OK;
}

/* A repeated frame costs its own steps, and turns the observers on for all lanes meanwhile. */
static bool cheaper_to_trace(const worker *work) {
    if (!work->monitor.has_posteriors)
        return true;
    double cost = OBSERVER_OPERATIONS_PER_BIT * (double)work->system->code->k /
                  work->system->traits.operations;
    return work->config->measurements & BASIN_MEASURE_POSTERIORS ||
           work->steps_failed * (1 + cost * (double)work->lane_count) >= work->steps_seen * cost;
}

static void start_frame(worker *work, lane *target, pending_frame frame) {
    target->frame = frame;
    target->traced = frame.repeated || work->config->capture == BASIN_CAPTURE_ALL ||
                     (frame.number < frame.open_unit->capture_below && cheaper_to_trace(work));
    target->converged = false;
    target->rules_running = frame.repeated ? 1 : work->config->rule_count;
    memset(target->stopped, 0, work->config->rule_count * sizeof(bool));
    target->history = (basin_history){0};
    target->trajectory.count = 0;
}

static basin_status refill_lanes(worker *work, basin_error *error) {
    for (size_t i = 0; i < work->lane_count;) {
        if (work->lanes[i].frame.open_unit) {
            i++;
            continue;
        }
        if (work->staged_used == work->staged_count)
            BASIN_TRY(stage_batch(work, error));
        if (work->staged_count == 0)
            break;
        basin_refill refill = {0};
        for (; i < work->lane_count && work->staged_used < work->staged_count; i++) {
            if (work->lanes[i].frame.open_unit)
                continue;
            refill.lanes |= basin_lane_bit(i);
            refill.source[i] = (uint8_t)work->staged_used;
            start_frame(work, &work->lanes[i], work->staged[work->staged_used++]);
        }
        basin_simulator_load(&work->monitor.simulator, work->batch, &refill);
    }
    return BASIN_OK;
}

static basin_status capture_frame(worker *work, const lane *ended, basin_error *error) {
    basin_open_unit *open_unit = ended->frame.open_unit;
    const basin_reading *last = &ended->history.last;
    bool listed = last->bit_errors && ended->frame.number < open_unit->capture_below;
    if (!listed && work->config->capture != BASIN_CAPTURE_ALL)
        return BASIN_OK;
    if (!ended->traced) {
        pending_frame *grown = basin_grow(work->repeats, &work->repeat_capacity,
                                          work->repeat_count + 1, sizeof *grown);
        if (!grown)
            return BASIN_NO_MEMORY(error);
        work->repeats = grown;
        work->repeats[work->repeat_count++] = (pending_frame){open_unit, ended->frame.number, true};
        open_unit->queued.running++;
        return BASIN_OK;
    }
    basin_frame_record record = {
        .frame = ended->frame.number,
        .iterations = basin_rule_iterations(&open_unit->rules[0], &ended->history),
        .bit_errors = last->bit_errors,
        .entropy = last->entropy,
        .outcome = basin_diagnose_outcome(work->system, last, &ended->trajectory),
    };
    if (listed) {
        basin_error_pattern_find(&work->errors, &work->monitor.simulator,
                                 (size_t)(ended - work->lanes));
        basin_diagnose_pattern(work->system->code, &work->errors, record.pattern);
    }
    return basin_open_unit_record(open_unit, record, &ended->trajectory, error);
}

static void remember_steps(worker *work, const basin_history *history) {
    if (work->steps_seen > REMEMBERED_STEPS) {
        work->steps_seen /= 2;
        work->steps_failed /= 2;
    }
    work->steps_seen += history->iterations;
    work->steps_failed += history->last.bit_errors ? history->iterations : 0;
}

/* The checks at a failed frame's end tell undetected errors apart, whichever rule ended it. */
static void test_checks(worker *work, lane *ended) {
    if (!ended->history.last.bit_errors)
        return;
    size_t index = (size_t)(ended - work->lanes);
    if (basin_system_can(work->system, BASIN_TESTS_SYNDROME))
        ended->history.last.satisfied = basin_monitor_satisfied(&work->monitor) >> index & 1;
    if (work->system->code->crc.length)
        ended->history.last.crc_holds = basin_monitor_crc_holds(&work->monitor) >> index & 1;
}

/* A frame's own results end with rule 0; it runs on for as long as a compared rule would. */
static basin_status follow_lane(worker *work, lane *busy, const basin_reading *reading,
                                basin_error *error) {
    basin_open_unit *open_unit = busy->frame.open_unit;
    basin_history *history = &busy->history;
    bool counted = !busy->frame.repeated;
    basin_history_add(history, reading);
    work->useful_steps += counted;
    if (!busy->stopped[0]) {
        if (counted)
            basin_open_unit_count_iteration(open_unit, history,
                                            !busy->converged && reading->bit_errors == 0);
        busy->converged |= reading->bit_errors == 0;
        if (busy->traced)
            BASIN_TRY(
                basin_trajectory_append(&busy->trajectory, busy->frame.number, history, error));
    }
    bool exhausted = history->iterations == work->config->max_iterations;
    for (size_t rule = 0; rule < (counted ? work->config->rule_count : 1); rule++) {
        if (busy->stopped[rule] ||
            !(exhausted || basin_rule_fires(&open_unit->rules[rule], history)))
            continue;
        busy->stopped[rule] = true;
        busy->rules_running--;
        test_checks(work, busy);
        if (counted)
            basin_open_unit_score(open_unit, rule, busy->frame.number, history);
        if (rule == 0 && counted)
            remember_steps(work, history);
        if (rule == 0)
            BASIN_TRY(capture_frame(work, busy, error));
    }
    return BASIN_OK;
}

static basin_status step_lanes(worker *work, basin_error *error) {
    unsigned measurements = work->config->measurements;
    for (size_t i = 0; i < work->lane_count; i++)
        if (work->lanes[i].frame.open_unit && work->lanes[i].traced)
            measurements |= BASIN_MEASURE_POSTERIORS;
    basin_reading readings[BASIN_MAX_LANES];
    basin_monitor_step(&work->monitor, measurements, readings);
    work->lane_steps += work->lane_count;
    for (size_t i = 0; i < work->lane_count; i++)
        if (work->lanes[i].frame.open_unit)
            BASIN_TRY(follow_lane(work, &work->lanes[i], &readings[i], error));
    return BASIN_OK;
}

/* Frames of a needless unit that are staged or queued still start, and are dropped a step later. */
static basin_status finish_frames(worker *work, basin_error *error) {
    for (lane *at = work->lanes; at < work->lanes + work->lane_count; at++) {
        basin_item item = {(basin_queued_unit *)at->frame.open_unit};
        if (!item.unit || (at->rules_running && !item.unit->is_needless))
            continue;
        item.unit->result->useful_steps += work->useful_steps;
        item.unit->result->lane_steps += work->lane_steps;
        work->useful_steps = work->lane_steps = 0;
        at->frame.open_unit = NULL;
        BASIN_TRY(basin_item_queue_finish(&work->queue, &item, error));
    }
    return BASIN_OK;
}

static basin_status run_worker(worker *work, basin_error *error) {
    for (;;) {
        BASIN_TRY(basin_item_queue_check(&work->queue, error));
        BASIN_TRY(refill_lanes(work, error));
        if (!work->queue.units)
            return BASIN_OK;
        BASIN_TRY(step_lanes(work, error));
        BASIN_TRY(finish_frames(work, error));
    }
}

basin_status basin_frames_work(const basin_system *system, basin_isa isa, basin_feed *feed,
                               basin_error *error) {
    worker work = {.system = system,
                   .config = system->config,
                   .queue = {feed, basin_open_unit_methods(system->config)}};
    basin_status status = open_worker(&work, isa, error);
    if (status == BASIN_OK)
        status = run_worker(&work, error);
    close_worker(&work);
    return status;
}
