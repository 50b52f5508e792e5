/* Takes a reading of every lane of a simulator after each iteration. */
#ifndef BASIN_STUDIES_COMMON_MONITOR_H
#define BASIN_STUDIES_COMMON_MONITOR_H

#include "studies/common/simulator.h"
#include "studies/common/stopping.h"

typedef struct basin_monitor {
    basin_simulator simulator;
    bool has_posteriors;
    unsigned tested; /* the measurements, of these two, that are known for the last step */
    basin_slice satisfied, crc_holds;
    double *state;      /* with BASIN_MEASURE_SIGNS */
    basin_slice *signs; /* [2][state_size]: those of the last state, and room for the next */
} basin_monitor;

/* `measurements` are the most that any step will ask for. After a failure there is nothing to
 * close. */
basin_status basin_monitor_open(const basin_system *system, basin_isa isa, unsigned measurements,
                                basin_monitor *monitor, basin_error *error);
void basin_monitor_close(basin_monitor *monitor);

/* One iteration, and a reading for each lane. What needs posteriors is NaN without them. */
void basin_monitor_step(basin_monitor *monitor, unsigned measurements, basin_reading *readings);

/* The lanes whose decisions pass after the last step. Each is worked out once, when first wanted.
 */
basin_slice basin_monitor_satisfied(basin_monitor *monitor);
basin_slice basin_monitor_crc_holds(basin_monitor *monitor);

/* The table of readings, as the frames study stores it and replay prints it. */
extern const basin_table_layout basin_trajectory_table;
basin_status basin_trajectory_append(basin_rows *rows, uint64_t frame, const basin_history *history,
                                     basin_error *error);

#endif
