#include "studies/design/designer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/elementary.h"
#include "base/memory.h"
#include "studies/density/root.h"
#include "studies/design/simplex.h"

#define LEAST_DEGREE 2
#define LEAST_FRACTION 1e-8 /* smaller ones are the solver's rounding */
#define QUALITY_TOLERANCE 1e-6
#define CHECK_DEGREE_TOLERANCE 0.01 /* relative */
#define GOLDEN_SHARE 0.381966011250105

typedef struct designer {
    const basin_design_spec *spec;
    const basin_unit_work *unit_work;
    basin_ensemble ensemble;
    basin_entropy_map map;
    double *matrix; /* [samples][degrees]; NULL to test feasibility alone */
    double wanted_rate;
} designer;

double basin_design_rate(const basin_design_spec *spec, double degree) {
    if (!spec->grouping)
        return 1 - degree / spec->check_degree;
    return spec->grouping / (degree + (spec->systematic ? spec->grouping : 0));
}

void basin_concentrate_checks(double check_degree, double rho[BASIN_MAX_DEGREE + 1]) {
    unsigned lower = (unsigned)check_degree;
    memset(rho, 0, (BASIN_MAX_DEGREE + 1) * sizeof *rho);
    rho[lower] = lower * (lower + 1 - check_degree) / check_degree;
    rho[lower + 1] = 1 - rho[lower];
}

static size_t degrees_of(const basin_design_spec *spec) {
    return spec->max_degree - LEAST_DEGREE + 1;
}

static double lambda2_limit_at(const designer *design, double level) {
    double bhattacharyya = basin_bhattacharyya(design->spec->channel, level);
    return fmin(basin_lambda2_limit(&design->ensemble, bhattacharyya), design->spec->max_lambda2);
}

/*
 * A row says that the entropy falls, relative to its size so that rows near zero error count too.
 * A higher degree never does worse, so there is a design exactly if the highest passes every row.
 */
static basin_status write_rows(designer *design, double level, bool *is_feasible,
                               basin_error *error) {
    const basin_design_spec *spec = design->spec;
    BASIN_TRY(basin_map_set_level(&design->map, level, error));
    *is_feasible = spec->max_degree > LEAST_DEGREE || lambda2_limit_at(design, level) == 1;
    for (size_t sample = 0; sample < spec->samples && *is_feasible; sample++) {
        double entropy = 1 - (double)sample / (double)spec->samples;
        basin_messages to_bits;
        BASIN_TRY(basin_unit_work_poll(design->unit_work, error));
        BASIN_TRY(basin_map_checks(&design->map, entropy, &to_bits, error));
        *is_feasible = basin_map_bit(&design->map, to_bits, spec->max_degree) < entropy;
        for (size_t i = 0; design->matrix && i < degrees_of(spec); i++)
            design->matrix[sample * degrees_of(spec) + i] =
                basin_map_bit(&design->map, to_bits, LEAST_DEGREE + i) / entropy - 1;
    }
    return BASIN_OK;
}

static void finish_ensemble(designer *design) {
    double *lambda = design->ensemble.lambda, bits_per_edge = 0;
    for (unsigned degree = LEAST_DEGREE; degree <= design->spec->max_degree; degree++) {
        if (lambda[degree] < LEAST_FRACTION)
            lambda[degree] = 0;
        bits_per_edge += lambda[degree] / degree;
    }
    design->ensemble.rate = basin_design_rate(design->spec, 1 / bits_per_edge);
}

static basin_status design_at(designer *design, double level, basin_error *error) {
    bool is_feasible;
    design->ensemble.rate = NAN;
    BASIN_TRY(write_rows(design, level, &is_feasible, error));
    if (!is_feasible)
        return BASIN_OK;

    double gains[BASIN_MAX_DEGREE], limits[BASIN_MAX_DEGREE];
    basin_mixture_problem problem = {design->spec->samples, degrees_of(design->spec), gains, limits,
                                     design->matrix};
    for (size_t i = 0; i < problem.columns; i++) {
        gains[i] = 1 / (double)(LEAST_DEGREE + i);
        limits[i] = 1;
    }
    limits[0] = lambda2_limit_at(design, level); /* no finite set of rows enforces stability */
    BASIN_TRY(basin_best_mixture(&problem, design->unit_work,
                                 design->ensemble.lambda + LEAST_DEGREE, &is_feasible, error));
    if (is_feasible)
        finish_ensemble(design);
    return BASIN_OK;
}

static basin_status spare_rate(void *context, double quality, double *spare, basin_error *error) {
    designer *design = context;
    BASIN_TRY(design_at(design, basin_level_of_quality(design->spec->channel, quality), error));
    *spare = (isnan(design->ensemble.rate) ? 0 : design->ensemble.rate) - design->wanted_rate;
    return BASIN_OK;
}

static basin_status design_for_rate(designer *design, double *level, basin_error *error) {
    double quality = NAN;
    if (design->wanted_rate >= basin_design_rate(design->spec, design->spec->max_degree))
        BASIN_TRY(basin_find_root((basin_equation){spare_rate, design}, BASIN_WORST_QUALITY,
                                  BASIN_BEST_QUALITY, QUALITY_TOLERANCE, &quality, error));
    *level = design->ensemble.rate = NAN;
    if (isnan(quality))
        return BASIN_OK;
    *level = basin_level_of_quality(design->spec->channel, quality + QUALITY_TOLERANCE);
    return design_at(design, *level, error);
}

static basin_status open_designer(const basin_design_spec *spec, const basin_unit_work *unit_work,
                                  designer *design, basin_error *error) {
    *design = (designer){
        .spec = spec,
        .unit_work = unit_work,
        .ensemble = {.grouping = spec->grouping, .systematic = spec->systematic, .rate = NAN},
    };
    if (spec->rho)
        memcpy(design->ensemble.rho, spec->rho, sizeof design->ensemble.rho);
    else if (!spec->grouping)
        basin_concentrate_checks(spec->check_degree, design->ensemble.rho);
    return basin_map_open(&design->map, spec->method, &design->ensemble, spec->channel, spec->bins,
                          unit_work, error);
}

basin_status basin_design_is_feasible(const basin_design_spec *spec, double level,
                                      bool *is_feasible, basin_error *error) {
    designer design;
    BASIN_TRY(open_designer(spec, NULL, &design, error));
    basin_status status = write_rows(&design, level, is_feasible, error);
    basin_map_close(&design.map);
    return status;
}

static basin_status design_bits(const basin_design_spec *spec, double rate, double *level,
                                const basin_unit_work *unit_work, basin_ensemble *ensemble,
                                basin_error *error) {
    designer design;
    BASIN_TRY(open_designer(spec, unit_work, &design, error));
    design.wanted_rate = rate;
    design.matrix = basin_allocate(spec->samples, degrees_of(spec) * sizeof *design.matrix);
    basin_status status = !design.matrix ? BASIN_NO_MEMORY(error)
                          : isnan(rate)  ? design_at(&design, *level, error)
                                         : design_for_rate(&design, level, error);
    *ensemble = design.ensemble;
    free(design.matrix);
    basin_map_close(&design.map);
    return status;
}

/* To a hundredth, which keeps the designed code short to write. */
static double check_degree_at(double logarithm) {
    return round(100 * basin_exp(logarithm)) / 100;
}

/* Higher is better: the rate on the given channel, or the noise that the given rate bears. */
static basin_status check_degree_merit(basin_design_spec spec, double log_degree, double rate,
                                       double level, const basin_unit_work *unit_work,
                                       basin_ensemble *ensemble, double *merit,
                                       basin_error *error) {
    spec.check_degree = check_degree_at(log_degree);
    BASIN_TRY(design_bits(&spec, rate, &level, unit_work, ensemble, error));
    *merit = isnan(ensemble->rate) ? -INFINITY : isnan(rate) ? ensemble->rate : level;
    return BASIN_OK;
}

/*
 * Golden-section search on the logarithm of the degree. Checks that are too light leave a low rate,
 * and those that are too heavy no solution at all, so a tie goes to the lighter ones.
 */
static basin_status choose_check_degree(basin_design_spec *spec, double rate, double level,
                                        const basin_unit_work *unit_work, basin_ensemble *scratch,
                                        basin_error *error) {
    double redundancy = 1 - (isnan(rate) ? basin_capacity(spec->channel, level) : rate);
    double least_bit_degree = 1 / (spec->max_lambda2 / 2 + (1 - spec->max_lambda2) / 3);
    double high = basin_log(fmin(spec->max_degree / redundancy, BASIN_MAX_DEGREE - 1));
    double low = fmin(basin_log(least_bit_degree / (isnan(rate) ? 1 : redundancy)), high);
    double best = low + GOLDEN_SHARE * (high - low), best_merit, merit;
    BASIN_TRY(check_degree_merit(*spec, best, rate, level, unit_work, scratch, &best_merit, error));
    while (high - low > CHECK_DEGREE_TOLERANCE) {
        double trial = low + high - best;
        BASIN_TRY(check_degree_merit(*spec, trial, rate, level, unit_work, scratch, &merit, error));
        bool keeps_lower = trial < best ? merit >= best_merit : best_merit >= merit;
        *(keeps_lower ? &high : &low) = keeps_lower ? fmax(trial, best) : fmin(trial, best);
        if (keeps_lower == (trial < best)) {
            best = trial;
            best_merit = merit;
        }
    }
    spec->check_degree = check_degree_at(best);
    return BASIN_OK;
}

basin_status basin_design(basin_design_spec *spec, double rate, double *level,
                          const basin_unit_work *unit_work, basin_ensemble *ensemble,
                          basin_error *error) {
    if (!spec->grouping && !spec->rho)
        BASIN_TRY(choose_check_degree(spec, rate, *level, unit_work, ensemble, error));
    BASIN_TRY(design_bits(spec, rate, level, unit_work, ensemble, error));
    if (ensemble->rate <= 0)
        ensemble->rate = NAN;
    return BASIN_OK;
}
