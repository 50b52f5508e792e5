/* What the names of a recording's columns say: y10 comes after y9, and Q after I. */
#ifndef BASIN_CHANNEL_RECORDED_NAMES_H
#define BASIN_CHANNEL_RECORDED_NAMES_H

#include "base/array/array.h"
#include "channel/recorded/heading.h"

typedef enum basin_naming {
    BASIN_NAMES_IN_ORDER, /* one name with its numbers, or with I and Q */
    BASIN_NAMES_SORTED,   /* the same, and the columns have been moved */
    BASIN_NAMES_UNRELATED,
    BASIN_NAMES_DISORDERED, /* some count backwards, but they give no whole order */
    BASIN_NAMES_POLAR       /* magnitude and phase */
} basin_naming;

/* Puts the columns in the order of the heading's last names, if those give one. */
basin_status basin_columns_sort(const basin_heading *heading, basin_array *array,
                                basin_naming *naming, basin_error *error);

/* Keeps only the column of that name. False if there is none. */
bool basin_columns_pick(const basin_heading *heading, const char *wanted, basin_array *array);

#endif
