/* What `basin run` does to its own process, and the library may not: signals, alarms and exits. */
#ifndef BASIN_CLI_RUN_PROCESS_H
#define BASIN_CLI_RUN_PROCESS_H

#include "cluster/link.h"

const basin_watchdog *basin_process_prepare(void);

/* Whether a signal has asked for a stop. */
bool basin_process_should_stop(void *unused);

#endif
