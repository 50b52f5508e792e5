/* What the studies of single noise realizations, orbits and lifetime, have in common. */
#ifndef BASIN_STUDIES_COMMON_REALIZATION_H
#define BASIN_STUDIES_COMMON_REALIZATION_H

#include "studies/study.h"

#define BASIN_MAX_REALIZATION 1e15 /* frame numbers stay exact as doubles */

extern const basin_key basin_realization_keys[];

/* Refuses a frame that the channel lacks, which `key` gave. */
basin_status basin_realization_check(const basin_system *system, const char *key, uint64_t frame,
                                     basin_error *error);

#endif
