#include "cli/list_filter.h"

#include <float.h>
#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/parse.h"
#include "cli/options.h"

static basin_status read_bound(const char *name, const char *text, double *bound,
                               basin_error *error) {
    return basin_option_real(name, *text ? text : NULL, -DBL_MAX, DBL_MAX, bound, error);
}

basin_status basin_bounds_read(const char *name, const char *text, double slack,
                               basin_bounds *bounds, basin_error *error) {
    if (!text)
        return BASIN_OK;
    *bounds = (basin_bounds){true, -INFINITY, INFINITY};
    const char *colon = strchr(text, ':');
    if (!colon) {
        double value;
        basin_status status = basin_parse_real(text, &value, NULL);
        if (status)
            return BASIN_REFUSE(error, "--%s: expected a number, or a range as LOW:HIGH, not '%s'",
                                name, text);
        *bounds = (basin_bounds){true, value - slack * fabs(value), value + slack * fabs(value)};
        return BASIN_OK;
    }
    char *low = strndup(text, (size_t)(colon - text));
    basin_status status = low ? read_bound(name, low, &bounds->low, error) : BASIN_NO_MEMORY(error);
    free(low);
    BASIN_TRY(status);
    BASIN_TRY(read_bound(name, colon + 1, &bounds->high, error));
    if (bounds->low > bounds->high)
        return BASIN_REFUSE(error, "--%s: the range '%s' is empty; write the lower end first", name,
                            text);
    return BASIN_OK;
}

bool basin_pattern_matches(const char *pattern, const char *text) {
    return !pattern || fnmatch(pattern, text, FNM_CASEFOLD) == 0;
}

/* As in a job, max_log is max-log. */
static bool is_choice(const char *pattern, const char *word) {
    return basin_pattern_matches(pattern, word) || basin_same_word(pattern, word);
}

static bool is_within(basin_bounds bounds, double value) {
    return !bounds.given || (bounds.low <= value && value <= bounds.high);
}

bool basin_filter_admits(const basin_point_filter *filter, const basin_point_facts *point) {
    double snr = strstr(point->unit, "_db") ? point->value : NAN;
    return is_choice(filter->family, point->family) && is_choice(filter->decoder, point->decoder) &&
           is_choice(filter->modulation, point->modulation) &&
           is_choice(filter->channel, point->channel) && is_within(filter->k, point->k) &&
           is_within(filter->n, point->n) && is_within(filter->rate, point->rate) &&
           is_within(filter->snr, snr) && is_within(filter->fer, point->fer);
}
