#include "studies/floor/trials.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/graph/sets/stopping_set.h"

/* Beyond the normal quantile of any p, on either side. */
#define CERTAIN_DRAW 40.0f

/* An item's streams are its number times 2^32 and those that follow. */
#define STREAM_BITS 32

static basin_rule rule_of(const basin_system *system, double value) {
    return basin_rule_at(basin_value_get(system->settings, "decoder.stop"), system, value);
}

/* A row holds a frame's draws, or its LLRs. */
static size_t row_length(const basin_system *system) {
    basin_noise noise = basin_noise_of(system, 0);
    return noise.count > noise.bits ? noise.count : noise.bits;
}

basin_status basin_trials_open(const basin_system *system, basin_isa isa, basin_trials *trials,
                               basin_error *error) {
    const basin_code *code = system->code;
    size_t count = row_length(system);
    basin_rule rule = rule_of(system, 0);
    *trials = (basin_trials){
        .system = system,
        .kernel = BASIN_KERNEL_OF_ISA(basin_sampling, isa, single),
        .vector_lanes = basin_lane_count(isa, system->decoder.precision),
        .row_length = count,
        .has_checks = basin_names_trapping_sets(system),
    };
    BASIN_TRY(
        basin_monitor_open(system, isa, basin_rule_measurements(&rule), &trials->monitor, error));
    trials->draws = basin_allocate_aligned(count, BASIN_MAX_TRIALS * sizeof(float));
    trials->variates = basin_allocate_aligned(count + BASIN_SAMPLE_GROUP, sizeof(float));
    trials->oriented =
        basin_allocate_aligned(count, trials->monitor.simulator.batch_lanes * sizeof(float));
    if (!trials->draws || !trials->variates || !trials->oriented)
        return BASIN_NO_MEMORY(error);
    if (system->channel.modem)
        BASIN_TRY(
            basin_directions_open(&system->channel, code->symbols, &trials->directions, error));
    return basin_error_pattern_open(system, &trials->errors, error);
}

void basin_trials_close(basin_trials *trials) {
    basin_monitor_close(&trials->monitor);
    free(trials->draws);
    free(trials->variates);
    free(trials->oriented);
    basin_error_pattern_close(&trials->errors);
    basin_directions_close(&trials->directions);
}

double basin_trials_bytes_per_lane(const basin_system *system) {
    double count = (double)row_length(system);
    return basin_simulator_bytes_per_lane(system) + count * sizeof(float) +
           count * BASIN_MAX_TRIALS * sizeof(float) /
               (double)basin_system_lanes(system, BASIN_ISA_AVX2);
}

void basin_trials_begin_item(basin_trials *trials, const basin_task *task, uint64_t item,
                             const basin_unit_work *unit_work) {
    trials->unit_work = unit_work;
    trials->noise = basin_noise_of(task->system, task->level);
    trials->noise.directions = trials->directions.of_bit;
    trials->rule = rule_of(task->system, task->value);
    trials->next_stream = item << STREAM_BITS;
    trials->random = basin_random_stream(task->system->seed, BASIN_DRAW_FLOOR + 1, item);
    trials->decodes = trials->iterations = 0;
}

const float *basin_trials_variates(basin_trials *trials, uint64_t stream, size_t count) {
    trials->kernel->draw(trials->system->seed, stream, trials->noise.kind == BASIN_NOISE_DISCRETE,
                         count, trials->variates);
    return trials->variates;
}

float *basin_trials_draw(basin_trials *trials, size_t row, uint64_t stream) {
    float *draws = basin_trials_row(trials, row);
    basin_noise_draw(&trials->noise, basin_trials_variates(trials, stream, trials->noise.count),
                     draws);
    trials->items[row] = (basin_trial){stream, draws};
    return draws;
}

void basin_trials_direct(basin_trials *trials, uint64_t frame) {
    if (!trials->noise.directions)
        return;
    basin_order order = {.frame = {frame}, .level = {trials->noise.level}, .count = 1};
    basin_directions_follow(&trials->directions,
                            basin_source_encode(trials->monitor.simulator.source, &order)->sent);
}

/* One trial's draws as the channel takes them, `stride` apart. */
static void orient_draws(const basin_noise *noise, const float *draws, const basin_slice *sent,
                         size_t lane, size_t stride, float *oriented) {
    static const float towards_error[2] = {-1, 1};
    size_t i = 0;
    if (noise->kind == BASIN_NOISE_DISCRETE)
        for (; i < noise->count; i++)
            oriented[i * stride] = CERTAIN_DRAW - 2 * CERTAIN_DRAW * draws[i];
    for (; noise->is_bpsk && i < noise->noise_count; i++)
        oriented[i * stride] = towards_error[sent[i] >> lane & 1] * draws[i];
    for (; i < noise->count; i++)
        oriented[i * stride] = draws[i];
}

static void orient_llrs(const basin_trials *trials, const float *llrs, size_t lane,
                        basin_batch *batch) {
    const basin_code *code = trials->system->code;
    size_t width = trials->vector_lanes, at = lane / width * code->symbols * width + lane % width;
    for (size_t i = 0; i < code->symbols; i++, at += width) {
        float llr = batch->word[basin_sent_bit(code, i)] >> lane & 1 ? -llrs[i] : llrs[i];
        if (trials->system->decoder.precision == BASIN_DOUBLE)
            ((double *)batch->received)[at] = llr;
        else
            ((float *)batch->received)[at] = llr;
    }
    batch->unit_llr[lane] = 2;
}

const basin_batch *basin_trials_batch(basin_trials *trials, const basin_trial *items, size_t count,
                                      basin_trial_input input) {
    basin_simulator *simulator = &trials->monitor.simulator;
    basin_order order = {.count = count};
    for (size_t lane = 0; lane < count; lane++) {
        order.frame[lane] = items[lane].frame;
        order.level[lane] = trials->noise.level;
    }
    if (input == BASIN_TRIAL_PLAIN)
        return basin_source_make(simulator->source, &order, simulator->decoder);
    basin_batch *batch = basin_source_encode(simulator->source, &order);
    for (size_t lane = 0; lane < count; lane++) {
        if (input == BASIN_TRIAL_LLRS)
            orient_llrs(trials, items[lane].draws, lane, batch);
        else
            orient_draws(&trials->noise, items[lane].draws, batch->sent, lane, batch->lanes,
                         trials->oriented + lane);
    }
    return input == BASIN_TRIAL_LLRS
               ? basin_source_recover(simulator->source, simulator->decoder)
               : basin_source_transmit(simulator->source, trials->oriented, simulator->decoder);
}

/* One call of basin_trials_decode. */
typedef struct decoding {
    basin_trials *trials;
    size_t count;
    basin_trial_input input;
    bool wants_patterns;
    const basin_batch *batch;
    size_t batch_first, batch_end, next; /* trials */
    basin_slice busy;
    size_t trial_in[BASIN_MAX_LANES];
    basin_history histories[BASIN_MAX_LANES];
} decoding;

static void refill_lanes(decoding *call) {
    basin_trials *trials = call->trials;
    basin_simulator *simulator = &trials->monitor.simulator;
    basin_slice idle = basin_first_lanes(simulator->decoder->lanes) & ~call->busy;
    while (idle && call->next < call->count) {
        if (call->next == call->batch_end) {
            size_t left = call->count - call->next;
            size_t size = left < simulator->batch_lanes ? left : simulator->batch_lanes;
            call->batch = basin_trials_batch(trials, trials->items + call->next, size, call->input);
            call->batch_first = call->next;
            call->batch_end = call->next + size;
        }
        basin_refill refill = {0};
        for (; idle && call->next < call->batch_end; idle &= idle - 1, call->next++) {
            size_t lane = (size_t)__builtin_ctzll(idle);
            refill.lanes |= basin_lane_bit(lane);
            refill.source[lane] = (uint8_t)(call->next - call->batch_first);
            call->trial_in[lane] = call->next;
            call->histories[lane] = (basin_history){0};
            trials->patterns[call->next].size = 0;
        }
        call->busy |= refill.lanes;
        basin_simulator_load(simulator, call->batch, &refill);
    }
}

unsigned basin_take_ones(const basin_code *code, basin_slice *word, size_t lane, bool only_sent,
                         uint32_t bits[BASIN_MAX_EVENT_BITS]) {
    unsigned count = 0;
    for (size_t i = 0, end = only_sent ? basin_sent_bits(code) : code->word_bits; i < end; i++) {
        size_t bit = only_sent ? basin_sent_bit(code, i) : i;
        if (!(word[bit] >> lane & 1))
            continue;
        if (count == BASIN_MAX_EVENT_BITS)
            return 0;
        bits[count++] = (uint32_t)bit;
        word[bit] &= ~basin_lane_bit(lane); /* a repeated bit is listed once */
    }
    return count;
}

/* Replaces `kept` unless the lane's pattern is too large, or fails more checks. */
static void keep_pattern(basin_trials *trials, size_t lane, unsigned bit_errors, bool has_ended,
                         basin_event_bits *kept) {
    const basin_code *code = trials->system->code;
    basin_error_pattern_find(&trials->errors, &trials->monitor.simulator, lane);
    basin_event_bits found = {.label = trials->has_checks ? 0 : bit_errors};
    for (size_t check = 0; trials->has_checks && check < code->checks; check++)
        found.label += (unsigned)trials->errors.checks[check];
    if (!trials->errors.word || (kept->size && found.label > kept->label))
        return;
    found.size = basin_take_ones(code, trials->errors.word, 0, !trials->has_checks, found.bits);
    /* Scattered errors fail several checks each. One or two wrong bits in passing are no trap. */
    if (found.size > (has_ended ? 0 : 2) &&
        found.label <= (trials->has_checks ? found.size + 6 : UINT16_MAX))
        *kept = found;
}

static void name_stopping_set(basin_trials *trials, const float *draws, basin_event_bits *pattern) {
    const basin_code *code = trials->system->code;
    const basin_matrix *matrix = code->family->matrix(code);
    basin_slice *erased = trials->errors.word;
    for (size_t bit = 0; bit < code->word_bits; bit++)
        erased[bit] = !matrix->shortened[bit];
    for (size_t position = 0; position < code->symbols; position++)
        erased[basin_sent_bit(code, position)] &= draws[position] != 0;
    basin_peel_erasures(matrix, erased);
    pattern->label = 0;
    pattern->size = basin_take_ones(code, erased, 0, false, pattern->bits);
}

static void step_lanes(decoding *call, unsigned measurements, uint32_t max_iterations) {
    basin_trials *trials = call->trials;
    basin_reading readings[BASIN_MAX_LANES];
    basin_monitor_step(&trials->monitor, measurements, readings);
    for (basin_slice left = call->busy; left; left &= left - 1) {
        size_t lane = (size_t)__builtin_ctzll(left);
        basin_history *history = &call->histories[lane];
        basin_event_bits *pattern = &trials->patterns[call->trial_in[lane]];
        uint32_t bit_errors = readings[lane].bit_errors;
        basin_history_add(history, &readings[lane]);
        trials->iterations++;
        bool has_ended =
            history->iterations == max_iterations || basin_rule_fires(&trials->rule, history);
        bool is_examined = call->wants_patterns && bit_errors;
        if (is_examined && call->input == BASIN_TRIAL_DRAWS &&
            basin_names_stopping_sets(trials->system)) {
            if (has_ended)
                name_stopping_set(trials, trials->items[call->trial_in[lane]].draws, pattern);
        } else if (is_examined &&
                   (has_ended || (trials->has_checks && bit_errors <= BASIN_MAX_EVENT_BITS))) {
            keep_pattern(trials, lane, bit_errors, has_ended, pattern);
        }
        if (!has_ended)
            continue;
        call->busy &= ~basin_lane_bit(lane);
        trials->items[call->trial_in[lane]].bit_errors = bit_errors;
        if (!bit_errors)
            pattern->size = 0;
    }
}

basin_status basin_trials_decode(basin_trials *trials, size_t count, basin_trial_input input,
                                 bool wants_patterns, basin_error *error) {
    unsigned measurements = basin_rule_measurements(&trials->rule);
    uint32_t max_iterations =
        (uint32_t)basin_setting_integer(trials->system->settings, "decoder.max_iterations", 1);
    decoding call = {trials, count, input, wants_patterns};
    trials->decodes += count;
    for (refill_lanes(&call); call.busy; refill_lanes(&call)) {
        BASIN_TRY(basin_unit_work_poll(trials->unit_work, error));
        step_lanes(&call, measurements, max_iterations);
    }
    return BASIN_OK;
}
