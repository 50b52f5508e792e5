/* The design study. A task has one item for each pair of a grouping factor and a method. */
#include <math.h>

#include "base/memory.h"
#include "codes/graph/build/degrees.h"
#include "studies/density/threshold.h"
#include "studies/design/tables.h"

#define DEFAULT_SAMPLES 200

static const basin_key keys[] = {
    {"design.method", BASIN_KEY_INTEGER, BASIN_KEY_LIST, "1", .min = 1, .max = 4,
     .help = "Approximations to design with, numbered as by Roumy et al."},
    {"design.a", BASIN_KEY_INTEGER, BASIN_KEY_LIST, .min = 1, .max = BASIN_MAX_DEGREE,
     .help = "Grouping factors of an IRA code to try, in place of code.a."},
    {"design.max_degree", BASIN_KEY_INTEGER, .fallback = "100", .min = 2, .max = BASIN_MAX_DEGREE,
     .help = "The highest degree of a bit; for IRA, how often an information bit may be repeated."},
    {"design.max_lambda2", BASIN_KEY_REAL, .max = 1,
     .help = "The largest share of the edges on bits of degree 2, which cause error floors."},
    {"design.rate", BASIN_KEY_REAL, .min = 1e-3, .max = 1,
     .help = "Design for this rate and the worst channel that allows it, not for given channels."},
    {"design.samples", BASIN_KEY_INTEGER, .fallback = "200", .min = 10, .max = 2000,
     .help = "Equally spaced values of the information at which decoding must make progress."},
    {"code.k", BASIN_KEY_INTEGER, .fallback = "100000", .min = 1, .max = BASIN_MAX_MESSAGE_BITS,
     .when = "code.type=ira",
     .help = "Information bits of the code that the table `code` describes."},
    {"decoder.max_iterations", BASIN_KEY_UNUSED},
    {0}};

typedef struct design_config {
    basin_goal goal;
    const basin_value *groupings, *methods; /* lists; the first may be NULL */
    size_t candidate_count;
    double rate; /* NaN where the channel is given */
} design_config;

static basin_design_spec spec_of(const basin_system *system, size_t candidate) {
    const design_config *config = system->config;
    size_t grouping = candidate / config->methods->count;
    double checks_per_edge = basin_nodes_per_edge(system->ensemble->rho);
    return (basin_design_spec){
        .grouping = config->groupings ? (unsigned)config->groupings->items[grouping]->integer
                                      : system->ensemble->grouping,
        .max_degree = (unsigned)basin_setting_integer(system->settings, "design.max_degree", 2),
        .systematic = system->ensemble->systematic,
        .rho = checks_per_edge > 0 ? system->ensemble->rho : NULL,
        .check_degree = checks_per_edge > 0 ? 1 / checks_per_edge : NAN,
        .max_lambda2 = basin_setting_real(system->settings, "design.max_lambda2", 1),
        .method = (basin_method)config->methods->items[candidate % config->methods->count]->integer,
        .samples = (size_t)basin_setting_integer(system->settings, "design.samples", 1),
        .bins = config->goal.bins,
        .channel = &system->channel,
    };
}

/* `list` is NULL where the key is absent. */
static basin_status read_list(const basin_value *settings, const char *key,
                              const basin_value **list, basin_error *error) {
    bool seen[BASIN_MAX_DEGREE + 1] = {false};
    *list = basin_value_get(settings, key);
    if (*list && (*list)->count == 0)
        return BASIN_REFUSE_SETTING(settings, key, error, "expected at least one value");
    for (size_t i = 0; *list && i < (*list)->count; i++) {
        int64_t value = (*list)->items[i]->integer;
        if (seen[value])
            return BASIN_REFUSE_SETTING(settings, key, error, "%d is given twice", (int)value);
        seen[value] = true;
    }
    return BASIN_OK;
}

static basin_status check_problem(const basin_system *system, double rate, basin_error *error) {
    const basin_value *settings = system->settings;
    if (!basin_has_accumulator(system->ensemble) && basin_value_get(settings, "design.a"))
        return BASIN_REFUSE_SETTING(settings, "design.a", error,
                                    "only IRA codes have a grouping factor; for LDPC give code.dc "
                                    "or code.rho, or neither to have them chosen");
    if (!isnan(system->ensemble->rate))
        return BASIN_REFUSE_SETTING(
            settings, "code.lambda", error,
            "a design finds the bits' degrees; leave them out, or use study "
            "density");
    if (isnan(rate) == !system->channel.values)
        return BASIN_REFUSE_SETTING(settings, "design.rate", error,
                                    "give either this or values for the channel%s",
                                    isnan(rate) ? "" : ", not both");
    return BASIN_OK;
}

static bool chooses_checks(const basin_design_spec *spec) {
    return !spec->grouping && !spec->rho;
}

static basin_status check_rate_is_reachable(const basin_system *system, basin_error *error) {
    const design_config *config = system->config;
    for (size_t i = 0; i < config->candidate_count; i++) {
        basin_design_spec spec = spec_of(system, i);
        if ((chooses_checks(&spec) && config->rate < 1) ||
            (basin_design_rate(&spec, spec.max_degree) <= config->rate &&
             config->rate < basin_design_rate(&spec, 2)))
            return BASIN_OK;
    }
    basin_design_spec spec = spec_of(system, 0);
    if (chooses_checks(&spec))
        return BASIN_REFUSE_SETTING(system->settings, "design.rate", error,
                                    "expected a rate below 1");
    return BASIN_REFUSE_SETTING(system->settings, "design.rate", error,
                                "the design is infeasible: %s = %g with degrees from 2 to %u gives "
                                "rates from %.4g to below %.4g",
                                spec.grouping ? "a" : "dc",
                                spec.grouping ? spec.grouping : spec.check_degree, spec.max_degree,
                                fmax(basin_design_rate(&spec, spec.max_degree), 0),
                                basin_design_rate(&spec, 2));
}

static basin_status configure(basin_system *system, bool *has_search, basin_error *error) {
    const basin_value *settings = system->settings;
    design_config *config = system->config = basin_allocate(1, sizeof *config);
    if (!config)
        return BASIN_NO_MEMORY(error);
    *has_search = false;
    config->rate = basin_setting_real(settings, "design.rate", NAN);
    BASIN_TRY(check_problem(system, config->rate, error));
    BASIN_TRY(basin_goal_read(system, &config->goal, error));
    BASIN_TRY(read_list(settings, "design.method", &config->methods, error));
    BASIN_TRY(read_list(settings, "design.a", &config->groupings, error));
    config->candidate_count =
        config->methods->count * (config->groupings ? config->groupings->count : 1);
    for (size_t i = 0; i < config->candidate_count; i++)
        BASIN_TRY(basin_check_decoding_starts(settings, basin_sends_bits(system->ensemble),
                                              spec_of(system, i).grouping, error));
    return isnan(config->rate) ? BASIN_OK : check_rate_is_reachable(system, error);
}

/* Nothing can stop this check, so where it would be slow the table reports "infeasible" instead. */
static basin_status check_channel_is_good_enough(const basin_task *task, basin_error *error) {
    const basin_system *system = task->system;
    bool is_feasible = false;
    for (size_t i = 0; i < task->items && !is_feasible; i++) {
        basin_design_spec spec = spec_of(system, i);
        if (chooses_checks(&spec))
            return BASIN_OK;
        if (spec.method >= BASIN_METHOD_GAUSSIAN_EXIT &&
            (spec.samples > DEFAULT_SAMPLES || spec.bins > BASIN_DEFAULT_BINS))
            return BASIN_OK;
        BASIN_TRY(basin_design_is_feasible(&spec, task->level, &is_feasible, error));
    }
    if (is_feasible)
        return BASIN_OK;
    return BASIN_REFUSE_SETTING(system->settings, "design.max_degree", error,
                                "the design is infeasible: at %s = %g decoding fails even if every "
                                "bit has degree %u; raise this, or lower the %s",
                                basin_unit_name(system->channel.unit), task->value,
                                spec_of(system, 0).max_degree,
                                system->ensemble->grouping ? "grouping factor" : "checks' degrees");
}

static basin_status measure(basin_task *task, basin_error *error) {
    const double bytes_per_coefficient = 100; /* most of it GLPK's */
    const basin_system *system = task->system;
    const design_config *config = system->config;
    basin_design_spec spec = spec_of(system, 0);
    task->items = config->candidate_count;
    task->operations_per_item = basin_threshold_operations(system, &config->goal);
    task->bytes_per_lane = basin_evolution_bytes(system->ensemble, spec.bins) +
                           bytes_per_coefficient * (double)(spec.samples * spec.max_degree);
    return isnan(config->rate) ? check_channel_is_good_enough(task, error) : BASIN_OK;
}

/* Designs for the candidate's spec, and finds the exact threshold. */
static basin_status score_candidate(const basin_unit_work *unit_work, basin_candidate *candidate,
                                    basin_error *error) {
    const basin_system *system = unit_work->task->system;
    const design_config *config = system->config;
    candidate->design_level = unit_work->task->level;
    BASIN_TRY(basin_design(&candidate->spec, config->rate, &candidate->design_level, unit_work,
                           &candidate->ensemble, error));
    double quality = NAN;
    if (!isnan(candidate->ensemble.rate))
        BASIN_TRY(basin_find_threshold(&candidate->ensemble, &system->channel, BASIN_METHOD_EXACT,
                                       &config->goal, unit_work, &quality, error));
    candidate->threshold = basin_level_of_quality(&system->channel, quality);
    return basin_margin_cells(&candidate->ensemble, &system->channel, candidate->threshold,
                              unit_work, candidate->margins, error);
}

static basin_status try_candidate(const basin_unit_work *unit_work, size_t index,
                                  basin_error *error) {
    basin_candidate candidate = {.spec = spec_of(unit_work->task->system, index)};
    BASIN_TRY(score_candidate(unit_work, &candidate, error));
    if (candidate.spec.max_lambda2 == 1 || isnan(candidate.threshold))
        return basin_record_candidate(&candidate, NULL, unit_work, error);
    basin_candidate unlimited = {.spec = candidate.spec};
    unlimited.spec.max_lambda2 = 1;
    BASIN_TRY(score_candidate(unit_work, &unlimited, error));
    return basin_record_candidate(&candidate, &unlimited, unit_work, error);
}

static basin_status run(void *context, const basin_unit_work *unit_work, basin_error *error) {
    (void)context;
    for (uint64_t i = 0; i < unit_work->unit.count; i++)
        BASIN_TRY(try_candidate(unit_work, unit_work->unit.first + i, error));
    return BASIN_OK;
}

static basin_status work(const basin_system *system, basin_isa isa, basin_feed *feed,
                         basin_error *error) {
    (void)system, (void)isa;
    return basin_run_units(feed, run, NULL, error);
}

const basin_study basin_design_study = {
    .name = "design",
    .help = "Degrees of IRA and LDPC codes by linear programming, scored by density evolution.",
    .keys = (const basin_key *const[]){keys, basin_goal_keys, basin_frameless_keys, NULL},
    .tolerance = BASIN_LIBRARY_TOLERANCE,
    .subject = BASIN_STUDIES_ENSEMBLE,
    .channel_value_optional = true,
    .tables = basin_design_tables,
    .table_count = BASIN_DESIGN_TABLE_COUNT,
    .configure = configure,
    .measure = measure,
    .work = work,
    .summarise = basin_design_summarise,
};
