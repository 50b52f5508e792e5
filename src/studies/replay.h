/* Decodes one frame again, and reports its iterations, its errors or what was received. */
#ifndef BASIN_STUDIES_REPLAY_H
#define BASIN_STUDIES_REPLAY_H

#include "studies/study.h"

#define BASIN_REPLAY_TABLES "trajectories|bits|received"

typedef enum basin_replay_table {
    BASIN_REPLAY_TRAJECTORIES, /* the rows that the frames study stores */
    BASIN_REPLAY_BITS,
    BASIN_REPLAY_RECEIVED
} basin_replay_table;

/*
 * For a point of any study of a code; it follows `decoder.max_iterations` and `decoder.stop`, and
 * the channel's `given_draws`. Sets the layout of `rows`, which are empty after a failure.
 */
basin_status basin_replay(const basin_task *task, uint64_t frame, basin_replay_table table,
                          basin_isa isa, basin_rows *rows, basin_error *error);

#endif
