#include "studies/replay.h"

#include <inttypes.h>

#include "studies/common/monitor.h"

basin_status basin_replay_frame(const basin_task *task, uint64_t frame, basin_isa isa,
                                basin_rows *trajectory, basin_error *error) {
    const basin_system *system = task->system;
    *trajectory = (basin_rows){.layout = &basin_trajectory_table};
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

    basin_rule rule =
        basin_rule_at(basin_value_get(system->settings, "decoder.stop"), system, task->value);
    int64_t most = basin_setting_integer(system->settings, "decoder.max_iterations", 1);
    unsigned measurements = basin_rule_measurements(&rule) | BASIN_MEASURE_POSTERIORS;
    basin_monitor monitor;
    BASIN_TRY(basin_monitor_open(system, isa, measurements, &monitor, error));
    basin_simulator_start(&monitor.simulator,
                          &(basin_order){.frame = {frame}, .level = {task->level}, .count = 1});

    basin_history history = {0};
    basin_status status;
    do {
        basin_reading readings[BASIN_MAX_LANES];
        basin_monitor_step(&monitor, measurements, readings);
        basin_history_add(&history, &readings[0]);
        status = basin_trajectory_append(trajectory, frame, &history, error);
    } while (status == BASIN_OK && history.iterations < most && !basin_rule_fires(&rule, &history));
    basin_monitor_close(&monitor);
    if (status != BASIN_OK)
        basin_rows_free(trajectory);
    return status;
}
