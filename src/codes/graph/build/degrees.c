#include "codes/graph/build/degrees.h"

#include <math.h>
#include <stdio.h>

#include "base/parse.h"

/* Ten coefficients printed with three decimals can be off by this much. */
#define SUM_TOLERANCE 0.005

static basin_status read_term(const basin_value *term, double *fractions, bool *given,
                              basin_error *error) {
    int64_t degree;
    if (basin_parse_integer(term->name, &degree, NULL) != BASIN_OK || degree < 1 ||
        degree > BASIN_MAX_DEGREE)
        return BASIN_REFUSE(error, "expected a degree from 1 to %d, not '%s'", BASIN_MAX_DEGREE,
                            term->name);
    if (given[degree])
        return BASIN_REFUSE(error, "degree %d is given twice", (int)degree);
    given[degree] = true;
    basin_status status = basin_read_real(term, 0, 1, &fractions[degree], error);
    if (status != BASIN_OK)
        basin_error_prefix(error, "degree %d", (int)degree);
    return status;
}

static basin_status read_terms(const basin_value *map, double *fractions, double *sum,
                               basin_error *error) {
    if (!map || map->kind != BASIN_VALUE_MAP)
        return BASIN_REFUSE(error, "expected %s, such as {2: 0.4, 3: 0.6}",
                            BASIN_DISTRIBUTION_FORM);
    bool given[BASIN_MAX_DEGREE + 1] = {false};
    for (size_t i = 0; i < map->count; i++)
        BASIN_TRY(read_term(map->items[i], fractions, given, error));
    *sum = 0;
    for (int degree = 1; degree <= BASIN_MAX_DEGREE; degree++)
        *sum += fractions[degree];
    if (fabs(*sum - 1) > SUM_TOLERANCE)
        return BASIN_REFUSE(error, "the fractions of edges sum to %g; expected 1, within %g", *sum,
                            SUM_TOLERANCE);
    return BASIN_OK;
}

basin_status basin_degrees_convert(const basin_value *raw, basin_value **typed,
                                   basin_error *error) {
    double fractions[BASIN_MAX_DEGREE + 1] = {0}, sum;
    BASIN_TRY(read_terms(raw, fractions, &sum, error));

    basin_value *map = basin_value_new(BASIN_VALUE_MAP);
    basin_status status = BASIN_OK;
    for (int degree = 1; degree <= BASIN_MAX_DEGREE && status == BASIN_OK; degree++) {
        if (fractions[degree] == 0)
            continue;
        char name[16];
        snprintf(name, sizeof name, "%d", degree);
        status = basin_value_put(map, name, basin_value_real(fractions[degree]), error);
    }
    if (status == BASIN_OK)
        *typed = map;
    else
        basin_value_free(map);
    return status;
}

basin_status basin_degrees_read(const basin_value *settings, const char *regular_key,
                                const char *irregular_key, double *fractions, basin_error *error) {
    const basin_value *regular = basin_value_get(settings, regular_key);
    const basin_value *irregular = basin_value_get(settings, irregular_key);
    if (regular && irregular)
        return BASIN_REFUSE_SETTING(settings, irregular_key, error,
                                    "give either this or %s, not both", regular_key);
    if (regular)
        fractions[regular->integer] = 1;
    if (irregular) {
        double sum;
        BASIN_TRY(read_terms(irregular, fractions, &sum, error));
        for (int degree = 1; degree <= BASIN_MAX_DEGREE; degree++)
            fractions[degree] /= sum;
    }
    return BASIN_OK;
}

double basin_nodes_per_edge(const double *fractions) {
    double sum = 0;
    for (int degree = BASIN_MAX_DEGREE; degree >= 1; degree--)
        sum += fractions[degree] / degree;
    return sum;
}

/* Rounding the running total, not each count, leaves no node over and no count off by one. */
size_t basin_degrees_assign(const double *fractions, size_t count, uint32_t *degrees) {
    double whole = basin_nodes_per_edge(fractions), so_far = 0;
    size_t node = 0, edges = 0;
    for (int degree = BASIN_MAX_DEGREE; degree >= 1; degree--) {
        so_far += fractions[degree] / degree;
        size_t end = (size_t)round((double)count * (so_far / whole));
        for (; node < end; node++, edges += (size_t)degree)
            degrees[node] = (uint32_t)degree;
    }
    return edges;
}
