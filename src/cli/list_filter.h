/* Which archives and points `basin list` is asked for. */
#ifndef BASIN_CLI_LIST_FILTER_H
#define BASIN_CLI_LIST_FILTER_H

#include "archive/catalogue.h"

/* From `low` to `high`, both included. Start from {0}, which admits anything, even NaN. */
typedef struct basin_bounds {
    bool given;
    double low, high;
} basin_bounds;

/* The patterns may be NULL. */
typedef struct basin_point_filter {
    const char *family, *decoder, *modulation, *channel;
    basin_bounds k, n, rate, snr, fer;
} basin_point_filter;

/* Reads an option's A:B, A: or :B; or A, which admits `slack` times A more or less. Takes NULL. */
basin_status basin_bounds_read(const char *name, const char *text, double slack,
                               basin_bounds *bounds, basin_error *error);

/* As the shell matches names, but ignoring case. A NULL pattern matches anything. */
bool basin_pattern_matches(const char *pattern, const char *text);

bool basin_filter_admits(const basin_point_filter *filter, const basin_point_facts *point);

#endif
