/* For `basin replay --event`. */
#ifndef BASIN_CLI_REPLAY_EVENT_H
#define BASIN_CLI_REPLAY_EVENT_H

#include "studies/study.h"

/* The draws of an event of the stored `task`, which is `point`, for use in `changed`. Free them. */
basin_status basin_replay_event_draws(const char *path, size_t point, size_t event,
                                      const basin_task *task, const basin_system *changed,
                                      basin_isa isa, float **draws, basin_error *error);

#endif
