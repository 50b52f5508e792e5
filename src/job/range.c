#include <float.h>
#include <math.h>

#include "base/parse.h"
#include "job/convert.h"

enum {
    FROM,
    TO,
    STEP
};

static basin_status read_bounds(const basin_value *range, bool whole, double bounds[3],
                                basin_error *error) {
    bounds[FROM] = bounds[TO] = NAN;
    bounds[STEP] = whole ? 1 : NAN;
    for (size_t i = 0; i < range->count; i++) {
        const basin_value *item = range->items[i];
        size_t part;
        basin_status status = basin_parse_choice(item->name, "from|to|step", &part, error);
        BASIN_TRY(basin_in_context("in a range", status, error));
        status = basin_read_real(item, -1e15, 1e15, &bounds[part], error);
        BASIN_TRY(basin_in_context(item->name, status, error));
    }
    if (isnan(bounds[FROM] + bounds[TO] + bounds[STEP]))
        return BASIN_REFUSE(error, "a range needs all of {from, to, step}");
    if (bounds[STEP] == 0)
        return BASIN_REFUSE(error, "the step of a range must not be 0");
    if (bounds[STEP] < 0 && bounds[TO] > bounds[FROM])
        return BASIN_REFUSE(error, "a step of %g leads away from %g", bounds[STEP], bounds[TO]);
    bounds[STEP] = copysign(bounds[STEP], bounds[TO] - bounds[FROM]);
    return BASIN_OK;
}

/*
 * The power of ten that makes the start and the step whole, or 0. Counting in that unit and
 * dividing last gives the double nearest to each decimal: 0.3, where 3 * 0.1 is not.
 */
static double decimal_scale(const double bounds[3]) {
    double largest = fmax(fmax(fabs(bounds[FROM]), fabs(bounds[TO])), fabs(bounds[STEP]));
    double scale = 1;
    for (int digits = 0; digits <= 22 && largest * scale <= 1e15; digits++) {
        if (round(bounds[FROM] * scale) / scale == bounds[FROM] &&
            round(bounds[STEP] * scale) / scale == bounds[STEP])
            return scale;
        scale *= 10;
    }
    return 0;
}

static basin_status fill(const double bounds[3], size_t count, basin_value *list,
                         basin_error *error) {
    double scale = decimal_scale(bounds);
    for (size_t i = 0; i < count; i++) {
        double value = bounds[FROM] + (double)i * bounds[STEP];
        if (scale)
            value = (round(bounds[FROM] * scale) + (double)i * round(bounds[STEP] * scale)) / scale;
        basin_buffer text = {0};
        basin_buffer_real(&text, value);
        basin_value *item = text.failed ? NULL : basin_value_text(text.data);
        basin_buffer_free(&text);
        BASIN_TRY(basin_value_append(list, item, error));
    }
    return BASIN_OK;
}

basin_status basin_range_expand(const basin_value *range, bool whole, basin_value **list,
                                basin_error *error) {
    double bounds[3];
    BASIN_TRY(read_bounds(range, whole, bounds, error));
    /* The end counts as reached when only rounding keeps it away. */
    double slack = 4 * DBL_EPSILON * (fabs(bounds[FROM]) + fabs(bounds[TO]));
    double steps = fabs(bounds[TO] - bounds[FROM]) / fabs(bounds[STEP]);
    double count = floor(steps + fmin(slack / fabs(bounds[STEP]), 0.5)) + 1;
    if (count > BASIN_MAX_RANGE_VALUES)
        return BASIN_REFUSE(error, "the range has %.6g values; the limit is %d", count,
                            BASIN_MAX_RANGE_VALUES);
    *list = basin_value_new(BASIN_VALUE_LIST);
    basin_status status = fill(bounds, (size_t)count, *list, error);
    if (status) {
        basin_value_free(*list);
        *list = NULL;
    }
    return status;
}
