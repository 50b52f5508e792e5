#include "studies/common/monitor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

basin_status basin_monitor_open(const basin_system *system, basin_isa isa, unsigned measurements,
                                basin_monitor *monitor, basin_error *error) {
    *monitor = (basin_monitor){.has_posteriors = basin_system_can(system, BASIN_GIVES_POSTERIORS)};
    BASIN_TRY(basin_simulator_open(system, isa, &monitor->simulator, error));
    if (!(measurements & BASIN_MEASURE_SIGNS))
        return BASIN_OK;
    const basin_decoder *decoder = monitor->simulator.decoder;
    monitor->state = basin_allocate_aligned(decoder->state_size, decoder->lanes * sizeof(double));
    monitor->signs = basin_allocate(decoder->state_size, 2 * sizeof(basin_slice));
    if (monitor->state && monitor->signs)
        return BASIN_OK;
    basin_monitor_close(monitor);
    return BASIN_NO_MEMORY(error);
}

void basin_monitor_close(basin_monitor *monitor) {
    basin_simulator_close(&monitor->simulator);
    free(monitor->state);
    free(monitor->signs);
    *monitor = (basin_monitor){0};
}

static void count_sign_changes(basin_monitor *monitor, uint32_t *changes) {
    basin_decoder *decoder = monitor->simulator.decoder;
    size_t size = decoder->state_size;
    basin_slice *signs = monitor->signs + size;
    decoder->methods->get_state(decoder, monitor->state);
    for (size_t i = 0; i < size; i++) {
        basin_slice negative = 0;
        for (size_t lane = 0; lane < decoder->lanes; lane++)
            negative |= (basin_slice)(monitor->state[i * decoder->lanes + lane] < 0) << lane;
        signs[i] = negative;
    }
    monitor->simulator.observer->count_differences(signs, monitor->signs, size, decoder->lanes,
                                                   changes);
    memcpy(monitor->signs, signs, size * sizeof *signs);
}

basin_slice basin_monitor_satisfied(basin_monitor *monitor) {
    basin_decoder *decoder = monitor->simulator.decoder;
    if (!(monitor->tested & BASIN_MEASURE_SYNDROME))
        monitor->satisfied = decoder->methods->satisfied(decoder);
    monitor->tested |= BASIN_MEASURE_SYNDROME;
    return monitor->satisfied;
}

basin_slice basin_monitor_crc_holds(basin_monitor *monitor) {
    const basin_code *code = monitor->simulator.code;
    if (!(monitor->tested & BASIN_MEASURE_CRC))
        monitor->crc_holds =
            basin_crc_holds(code->crc, basin_decisions(monitor->simulator.decoder), code->k);
    monitor->tested |= BASIN_MEASURE_CRC;
    return monitor->crc_holds;
}

void basin_monitor_step(basin_monitor *monitor, unsigned measurements, basin_reading *readings) {
    basin_decoder *decoder = monitor->simulator.decoder;
    decoder->methods->step(decoder);
    monitor->tested = 0;

    size_t lanes = decoder->lanes;
    uint32_t counts[BASIN_MAX_LANES];
    basin_slice satisfied =
        measurements & BASIN_MEASURE_SYNDROME ? basin_monitor_satisfied(monitor) : 0;
    basin_slice crc_holds = measurements & BASIN_MEASURE_CRC ? basin_monitor_crc_holds(monitor) : 0;
    basin_simulator_count_errors(&monitor->simulator, counts);
    for (size_t lane = 0; lane < lanes; lane++)
        readings[lane] = (basin_reading){.bit_errors = counts[lane],
                                         .satisfied = (satisfied & basin_lane_bit(lane)) != 0,
                                         .crc_holds = (crc_holds & basin_lane_bit(lane)) != 0,
                                         .entropy = NAN,
                                         .mean_llr = NAN,
                                         .min_llr = NAN,
                                         .mean_square = NAN};
    if (measurements & BASIN_MEASURE_POSTERIORS && monitor->has_posteriors) {
        basin_observation observed;
        basin_simulator_observe(&monitor->simulator, &observed);
        for (size_t lane = 0; lane < lanes; lane++) {
            readings[lane].entropy = observed.entropy[lane];
            readings[lane].mean_llr = observed.mean_llr[lane];
            readings[lane].min_llr = observed.min_llr[lane];
            readings[lane].mean_square = observed.mean_square[lane];
        }
    }
    if (measurements & BASIN_MEASURE_SIGNS && decoder->state_size) {
        count_sign_changes(monitor, counts);
        for (size_t lane = 0; lane < lanes; lane++)
            readings[lane].sign_changes = counts[lane] / (double)decoder->state_size;
    }
}

static const basin_column trajectory_columns[] = {
    {"frame", BASIN_CELL_INTEGER, .help = "The frame's number, from 0."},
    {"iteration", BASIN_CELL_INTEGER, .help = "Iterations done, from 1."},
    {"entropy", BASIN_CELL_REAL, "bit", "Mean entropy of the information bits' posteriors, E(n)."},
    {"bit_errors", BASIN_CELL_INTEGER, .help = "Information bits decided wrongly."},
    {"mean_llr", BASIN_CELL_REAL, "nat", "Mean magnitude of the posterior LLRs."},
    {"mean_square", BASIN_CELL_REAL,
     .help = "Mean square of the posterior probability of the bit sent; 1 on success."},
};

const basin_table_layout basin_trajectory_table = {
    "trajectories", "Each captured frame after each iteration.",
    BASIN_TABLE_BULK | BASIN_TABLE_OF_FRAMES, trajectory_columns, BASIN_COUNT(trajectory_columns)};

basin_status basin_trajectory_append(basin_rows *rows, uint64_t frame, const basin_history *history,
                                     basin_error *error) {
    const basin_reading *now = &history->last;
    const basin_cell row[] = {{.integer = (int64_t)frame}, {.integer = history->iterations},
                              {.real = now->entropy},      {.integer = now->bit_errors},
                              {.real = now->mean_llr},     {.real = now->mean_square}};
    return basin_rows_append(rows, row, 1, error);
}
