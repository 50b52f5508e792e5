/* Decoding a batch. As in a run, a lane whose frame has ended takes the next one at once. */
#include "api/receiver.h"
#include "codes/plugin/plugin.h"

typedef struct batch_work {
    basin_receiver receiver;
    const double *llrs;
    const uint8_t *messages; /* NULL unless the rule needs them */
    size_t count;
    size_t staged_first, staged_end; /* the rows that the receiver's batch holds */
    size_t next;                     /* the first row not yet started */
    basin_rule rule;
    uint32_t max_iterations;
    basin_slice busy;
    size_t row_of_lane[BASIN_MAX_LANES];
    basin_history histories[BASIN_MAX_LANES];
} batch_work;

static bool varies_with_channel(const basin_value *rule) {
    for (size_t i = 0; rule && i < rule->count; i++)
        if (rule->items[i]->count > 1)
            return true;
    return false;
}

static basin_status choose_rule(const basin_codec *codec, const basin_channel_point *point,
                                batch_work *work, basin_error *error) {
    const basin_system *system = codec->system;
    const basin_value *stop = basin_value_get(system->settings, "decoder.stop");
    basin_codec_level found;
    BASIN_TRY(basin_codec_find_level(
        codec, point, varies_with_channel(stop) ? "decoder.stop" : NULL, &found, error));
    work->rule = basin_rule_at(stop, system, found.value);
    work->max_iterations =
        (uint32_t)basin_setting_integer(system->settings, "decoder.max_iterations", 1);
    if (!(work->rule.criteria & (1u << BASIN_STOP_GENIE | 1u << BASIN_STOP_ORACLE)))
        work->messages = NULL;
    else if (!work->messages)
        return BASIN_REFUSE_SETTING(system->settings, "decoder.stop", error,
                                    "genie and oracle compare with what was sent; give the "
                                    "messages too, or choose another rule");
    return basin_rule_check(stop, system, "decoder.stop", error);
}

static basin_status stage_rows(batch_work *work, basin_error *error) {
    size_t left = work->count - work->next, lanes = work->receiver.batch->lanes;
    work->staged_first = work->next;
    work->staged_end = work->next + (left < lanes ? left : lanes);
    return basin_receiver_take(&work->receiver,
                               work->llrs + work->next * work->receiver.codec->facts.llr_count,
                               work->staged_end - work->next, error);
}

static basin_status refill_lanes(batch_work *work, basin_error *error) {
    basin_simulator *simulator = &work->receiver.monitor.simulator;
    basin_slice all = basin_first_lanes(simulator->decoder->lanes);
    size_t k = work->receiver.codec->facts.k;
    while (work->busy != all && work->next < work->count) {
        if (work->next == work->staged_end)
            BASIN_TRY(stage_rows(work, error));
        basin_refill refill = {0};
        for (; work->busy != all && work->next < work->staged_end; work->next++) {
            size_t lane = (size_t)__builtin_ctzll(~work->busy);
            work->busy |= basin_lane_bit(lane);
            work->row_of_lane[lane] = work->next;
            work->histories[lane] = (basin_history){0};
            refill.lanes |= basin_lane_bit(lane);
            refill.source[lane] = (uint8_t)(work->next - work->staged_first);
            if (work->messages &&
                !basin_put_bits(work->messages + work->next * k, k, lane, simulator->message))
                return BASIN_REFUSE(error, "messages: a bit is neither 0 nor 1");
        }
        simulator->decoder->methods->load(simulator->decoder, work->receiver.batch, &refill);
    }
    return BASIN_OK;
}

/* Returns the lanes whose frames have ended. */
static basin_slice step_lanes(batch_work *work, uint32_t *iterations) {
    basin_reading readings[BASIN_MAX_LANES];
    basin_monitor_step(&work->receiver.monitor, basin_rule_measurements(&work->rule), readings);
    basin_slice ended = 0;
    for (basin_slice left = work->busy; left; left &= left - 1) {
        size_t lane = (size_t)__builtin_ctzll(left);
        basin_history *history = &work->histories[lane];
        basin_history_add(history, &readings[lane]);
        if (history->iterations < work->max_iterations && !basin_rule_fires(&work->rule, history))
            continue;
        ended |= basin_lane_bit(lane);
        if (iterations)
            iterations[work->row_of_lane[lane]] = basin_rule_iterations(&work->rule, history);
    }
    work->busy &= ~ended;
    return ended;
}

basin_status basin_codec_decode(const basin_codec *codec, const basin_channel_point *point,
                                const double *llrs, const uint8_t *messages, size_t count,
                                uint8_t *bits, double *posteriors, uint32_t *iterations,
                                basin_error *error) {
    batch_work work = {.llrs = llrs, .messages = messages, .count = count};
    BASIN_TRY(choose_rule(codec, point, &work, error));
    BASIN_TRY(basin_receiver_open(codec, point, basin_rule_measurements(&work.rule), &work.receiver,
                                  error));
    basin_status status = basin_plugin_take_failure(error);
    while (!status && !(status = refill_lanes(&work, error)) && work.busy) {
        basin_slice ended = step_lanes(&work, iterations);
        basin_receiver_read(&work.receiver, ended, work.row_of_lane, bits, posteriors);
        status = basin_plugin_take_failure(error);
    }
    basin_receiver_close(&work.receiver);
    return status;
}
