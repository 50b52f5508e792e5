#include "studies/replay.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "channel/modem.h"
#include "studies/common/error_pattern.h"
#include "studies/common/monitor.h"

enum {
    INFORMATION_BIT,
    CRC_BIT,
    CODE_BIT,
    CHECK
};
static const char *const kinds[] = {"information", "crc", "code", "check", NULL};

static const basin_column bits_columns[] = {
    {"kind", BASIN_CELL_LABEL, .labels = kinds,
     .help = "A wrong bit of the message, of its CRC or of the codeword; or a failed check."},
    {"index", BASIN_CELL_INTEGER,
     .help =
         "Its number, from 0; in a graph code, the column of a code bit and the row of a check."},
    {"sent", BASIN_CELL_INTEGER, .help = "The right value; the decoder has the other."},
    {"posterior", BASIN_CELL_REAL, "nat", "The decoder's last LLR of a message bit."},
    {"llr", BASIN_CELL_REAL, "nat", "The channel's LLR of a code bit; 0 if it was not sent."}};

static const basin_column received_columns[] = {
    {"position", BASIN_CELL_INTEGER,
     .help = "Among the bits sent, from 0, before any bit interleaver of the modulation."},
    {"index", BASIN_CELL_INTEGER, .help = "The code bit that it carries."},
    {"sent", BASIN_CELL_INTEGER, .help = "Its value."},
    {"llr", BASIN_CELL_REAL, "nat", "The channel's LLR of it, llr_scale included."},
    {"symbol", BASIN_CELL_INTEGER, .help = "The symbol that holds it, from 0."},
    {"in_phase", BASIN_CELL_REAL,
     .help = "The channel's output for that symbol, or its real part."},
    {"quadrature", BASIN_CELL_REAL, .help = "Its imaginary part."},
    {"gain", BASIN_CELL_REAL, .help = "The magnitude of the fading."}};

static const basin_table_layout bits_table = {"bits",
                                              "Each wrong bit and failed check at the frame's end.",
                                              0, bits_columns, BASIN_COUNT(bits_columns)};
static const basin_table_layout received_table = {"received", "What arrived for each bit sent.", 0,
                                                  received_columns, BASIN_COUNT(received_columns)};

/* The frame is in lane 0. Tables show it as it was sent, also where the decoder gets it mirrored.
 */
typedef struct replay {
    const basin_system *system;
    basin_monitor monitor;
    basin_error_pattern errors;
    const basin_batch *batch;
    basin_output *outputs; /* [channel's symbols] */
    size_t *symbol_of;     /* [bits sent] */
    double *llrs;          /* [bits sent] */
    double *word_llrs;     /* [word_bits] */
} replay;

static bool right_value(const replay *run, basin_slice bit) {
    return !run->system->channel.all_zero && bit & 1;
}

static basin_status receive(replay *run, basin_error *error) {
    const basin_code *code = run->system->code;
    const basin_channel *channel = &run->system->channel;
    size_t sent = basin_sent_bits(code);
    run->outputs = basin_allocate(channel->symbols, sizeof *run->outputs);
    run->symbol_of = basin_allocate(sent, sizeof *run->symbol_of);
    run->llrs = basin_allocate(sent, sizeof *run->llrs);
    run->word_llrs = basin_allocate(code->word_bits, sizeof *run->word_llrs);
    if (!run->outputs || !run->symbol_of || !run->llrs || !run->word_llrs)
        return BASIN_NO_MEMORY(error);
    basin_source_inspect(run->monitor.simulator.source, run->outputs, run->llrs);
    for (size_t at = 0; at < channel->symbols * channel->bits_per_symbol; at++) {
        size_t symbol = at / channel->bits_per_symbol,
               position = channel->modem ? channel->modem->order[at] : at;
        if (basin_channel_is_discrete(channel) || basin_channel_has_no_level(channel))
            run->outputs[symbol] = (basin_output){NAN, NAN, NAN};
        if (position == BASIN_PADDING)
            continue;
        size_t bit = basin_sent_bit(code, position);
        bool is_scrambled =
            (run->batch->sent[position] & 1) != right_value(run, run->batch->word[bit]);
        run->symbol_of[position] = symbol;
        if (code->mapping)
            run->llrs[position] = NAN;
        run->word_llrs[bit] += is_scrambled ? -run->llrs[position] : run->llrs[position];
    }
    for (size_t i = 0; i < code->matching.zero_count; i++)
        run->word_llrs[code->matching.zeros[i]] = BASIN_CERTAIN_LLR;
    return BASIN_OK;
}

static basin_status list_received(const replay *run, basin_rows *rows, basin_error *error) {
    const basin_code *code = run->system->code;
    for (size_t position = 0; position < basin_sent_bits(code); position++) {
        basin_output output = run->outputs[run->symbol_of[position]];
        const basin_cell row[] = {{(int64_t)position},
                                  {(int64_t)basin_sent_bit(code, position)},
                                  {(int64_t)(run->batch->sent[position] & 1)},
                                  {.real = run->llrs[position]},
                                  {(int64_t)run->symbol_of[position]},
                                  {.real = output.in_phase},
                                  {.real = output.quadrature},
                                  {.real = output.gain}};
        BASIN_TRY(basin_rows_append(rows, row, 1, error));
    }
    return BASIN_OK;
}

static basin_status add_bit(basin_rows *rows, int kind, size_t index, bool sent, double posterior,
                            double llr, basin_error *error) {
    const basin_cell row[] = {{kind}, {(int64_t)index}, {sent}, {.real = posterior}, {.real = llr}};
    return basin_rows_append(rows, row, 1, error);
}

static double posterior_of(const replay *run, size_t bit, basin_isa isa) {
    const basin_simulator *simulator = &run->monitor.simulator;
    basin_precision precision = run->system->decoder.precision;
    size_t at = bit * basin_lane_count(isa, precision);
    if (!run->monitor.has_posteriors)
        return NAN;
    double llr = precision == BASIN_DOUBLE ? ((const double *)simulator->posteriors)[at]
                                           : ((const float *)simulator->posteriors)[at];
    bool is_mirrored = run->system->channel.all_zero && simulator->message[bit] & 1;
    return is_mirrored ? 0 - llr : llr;
}

static basin_status list_bits(replay *run, basin_isa isa, basin_rows *rows, basin_error *error) {
    const basin_code *code = run->system->code;
    const basin_simulator *simulator = &run->monitor.simulator;
    const basin_error_pattern *errors = &run->errors;
    BASIN_TRY(basin_error_pattern_open(run->system, &run->errors, error));
    basin_error_pattern_find(&run->errors, simulator, 0);
    if (run->monitor.has_posteriors)
        simulator->decoder->methods->posteriors(simulator->decoder, simulator->posteriors);
    for (size_t i = 0; i < code->k; i++)
        if (errors->message[i])
            BASIN_TRY(add_bit(rows, i < basin_information_bits(code) ? INFORMATION_BIT : CRC_BIT, i,
                              right_value(run, simulator->message[i]), posterior_of(run, i, isa),
                              NAN, error));
    for (size_t i = 0; errors->word && i < code->word_bits; i++)
        if (errors->word[i])
            BASIN_TRY(add_bit(rows, CODE_BIT, i, right_value(run, run->batch->word[i]), NAN,
                              run->word_llrs[i], error));
    for (size_t i = 0; errors->checks && i < code->checks; i++)
        if (errors->checks[i])
            BASIN_TRY(add_bit(rows, CHECK, i, false, NAN, NAN, error));
    return BASIN_OK;
}

/* `trajectory` may be NULL. */
static basin_status decode(replay *run, const basin_rule *rule, uint64_t frame,
                           basin_rows *trajectory, basin_error *error) {
    int64_t most = basin_setting_integer(run->system->settings, "decoder.max_iterations", 1);
    basin_history history = {0};
    do {
        basin_reading readings[BASIN_MAX_LANES];
        basin_monitor_step(&run->monitor, basin_rule_measurements(rule) | BASIN_MEASURE_POSTERIORS,
                           readings);
        basin_history_add(&history, &readings[0]);
        if (trajectory)
            BASIN_TRY(basin_trajectory_append(trajectory, frame, &history, error));
    } while (history.iterations < most && !basin_rule_fires(rule, &history));
    return BASIN_OK;
}

static basin_status fill_table(replay *run, const basin_task *task, uint64_t frame, basin_isa isa,
                               basin_rows *rows, basin_error *error) {
    const basin_system *system = task->system;
    basin_rule rule =
        basin_rule_at(basin_value_get(system->settings, "decoder.stop"), system, task->value);
    BASIN_TRY(
        basin_monitor_open(system, isa, basin_rule_measurements(&rule), &run->monitor, error));
    run->batch =
        basin_simulator_start(&run->monitor.simulator,
                              &(basin_order){.frame = {frame}, .level = {task->level}, .count = 1});
    if (rows->layout == &basin_trajectory_table)
        return decode(run, &rule, frame, rows, error);
    BASIN_TRY(receive(run, error));
    if (rows->layout == &received_table)
        return list_received(run, rows, error);
    BASIN_TRY(decode(run, &rule, frame, NULL, error));
    return list_bits(run, isa, rows, error);
}

basin_status basin_replay(const basin_task *task, uint64_t frame, basin_replay_table table,
                          basin_isa isa, basin_rows *rows, basin_error *error) {
    static const basin_table_layout *const layouts[] = {&basin_trajectory_table, &bits_table,
                                                        &received_table};
    const basin_system *system = task->system;
    *rows = (basin_rows){.layout = layouts[table]};
    if (!system->code)
        return BASIN_REFUSE(error, "study %s works on an ensemble and decodes no frames",
                            system->study->name);
    if (system->study->subject == BASIN_STUDIES_CODE_ALONE)
        return BASIN_REFUSE(error, "study %s decodes no frames; add --set study=frames",
                            system->study->name);
    if (!system->channel.values && !basin_channel_has_no_level(&system->channel))
        return BASIN_REFUSE(error, "this point has no channel value; give one with --set");
    if (frame >= system->channel.frame_count)
        return BASIN_REFUSE(error, "there is no frame %" PRIu64 ": the recording holds %" PRIu64,
                            frame, system->channel.frame_count);
    replay run = {.system = system};
    basin_status status = fill_table(&run, task, frame, isa, rows, error);
    basin_monitor_close(&run.monitor);
    basin_error_pattern_close(&run.errors);
    free(run.outputs);
    free(run.symbol_of);
    free(run.llrs);
    free(run.word_llrs);
    if (status != BASIN_OK)
        basin_rows_free(rows);
    return status;
}
