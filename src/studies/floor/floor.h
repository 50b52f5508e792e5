/* The study `floor`: error rates at any depth. docs/error-floors.md explains the method. */
#ifndef BASIN_STUDIES_FLOOR_FLOOR_H
#define BASIN_STUDIES_FLOOR_FLOOR_H

#include "studies/floor/estimate.h"
#include "studies/study.h"

static inline bool basin_floor_has_converged(const basin_system *system,
                                             const basin_floor_estimate *estimate) {
    return !estimate->warnings &&
           estimate->excess <= basin_setting_real(system->settings, "floor.precision", 0);
}

/* A system's `config` is its basin_offered_events. */
basin_status basin_floor_work(const basin_system *system, basin_isa isa, basin_feed *feed,
                              basin_error *error);
basin_status basin_floor_summarise(const basin_task *task, const uint64_t *totals,
                                   basin_rows *tables, basin_error *error);

#endif
