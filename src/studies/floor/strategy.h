/* What the items of a stage do, decided from the job and the earlier stages alone. */
#ifndef BASIN_STUDIES_FLOOR_STRATEGY_H
#define BASIN_STUDIES_FLOOR_STRATEGY_H

#include "studies/floor/tables.h"
#include "studies/study.h"

/* Every item after the ranking decodes about this many frames, or more. */
#define BASIN_ITEM_SAMPLES 8192

typedef struct basin_floor_strategy {
    basin_floor_method method;
    size_t frames; /* plain ones */
    size_t impulses;
    size_t samples, examined; /* from the mixture; and of their failures */
    double expected_fer;      /* 0 where there is no estimate yet */
    double cap_over_fer;
    double widening;
    unsigned effort;
} basin_floor_strategy;

/* `items` are those of all earlier stages. No BUDGET key has a say, so that a run can be extended.
 */
basin_floor_strategy basin_floor_strategy_for(const basin_task *task, size_t stage,
                                              const basin_rows *items);

#endif
