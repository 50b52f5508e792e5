/* From the table `items` to an error rate, its interval, and its warnings. */
#ifndef BASIN_STUDIES_FLOOR_ESTIMATE_H
#define BASIN_STUDIES_FLOOR_ESTIMATE_H

#include <stdbool.h>

#include "base/interval.h"
#include "studies/floor/tables.h"

enum basin_floor_warning {
    BASIN_WARN_FEW_SAMPLES = 1,
    BASIN_WARN_UNRESOLVED = 2,
    BASIN_WARN_DISAGREEMENT = 4,
    BASIN_WARN_FEW_ITEMS = 8
};

/* An estimate by sampling needs so many items for its variance. */
#define BASIN_LEAST_COUNTED_ITEMS 12

/* An annealing run of less effort mostly falls short, by up to a factor of 2 for each step. */
#define BASIN_FULL_EFFORT 3

typedef struct basin_floor_estimate {
    bool is_plain;
    double fer, ber;
    double excess; /* (upper end of the FER's interval) / fer - 1; infinite where fer is 0 */
    unsigned warnings;
    double decodes, work; /* of all items; work is in iterations */
    double frame_work;    /* of one plain frame */
    size_t items;         /* that count */

    double frames, frame_errors, bit_errors, bit_error_squares; /* plain */

    /* By sampling. */
    basin_interval fer_interval, ber_interval;
    double remainder;  /* annealing's share of the FER */
    double unresolved; /* what both estimators may have missed, over the FER */
    double mixture_spread, annealing_spread; /* standard deviations of one item, over the FER */
    double item_work, counted_work;          /* of the last item, and of those that count */
} basin_floor_estimate;

/* Uses no library function, so that every machine ends a point at the same item. */
basin_floor_estimate basin_floor_estimate_from(const basin_rows *items, size_t k);

/*
 * Finds the next stretch of rows, from `*end` on, that an estimate by sampling counts: there is one
 * for each pooled seed. False when none is left.
 */
bool basin_floor_next_counted(const basin_rows *items, size_t *first, size_t *end);

#endif
