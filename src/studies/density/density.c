/* The density study. A task has one item for each of its methods. */
#include "studies/density/density.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "studies/density/columns.h"

#define STATE_CELLS 4

static const basin_key keys[] = {
    {"density.method", BASIN_KEY_CHOICE, BASIN_KEY_LIST, "exact", .choices = "exact|1|2|3|4",
     .help = "Exact density evolution, or approximations numbered as by Roumy et al."},
    BASIN_ENSEMBLE_KEY("density.ensemble"),
    {"decoder.max_iterations", BASIN_KEY_INTEGER, .fallback = "10000", .min = 1,
     .max = BASIN_MAX_ITERATIONS, .help = "Iterations to follow at a given channel value."},
    {0}};

typedef struct density_config {
    basin_goal goal;
    basin_method methods[BASIN_METHOD_COUNT];
    size_t method_count;
} density_config;

static basin_status read_methods(const basin_value *settings, density_config *config,
                                 basin_error *error) {
    const basin_value *names = basin_value_get(settings, "density.method");
    for (basin_method method = 0; method < BASIN_METHOD_COUNT; method++) {
        bool is_named = false;
        for (size_t i = 0; i < names->count; i++)
            is_named |= strcmp(names->items[i]->text, basin_method_names[method]) == 0;
        if (is_named)
            config->methods[config->method_count++] = method;
    }
    if (config->method_count == 0)
        return BASIN_REFUSE_SETTING(settings, "density.method", error, "expected a method");
    return BASIN_OK;
}

static basin_status check_protograph_methods(const basin_system *system, basin_method highest,
                                             basin_error *error) {
    if (highest <= (system->channel.values ? BASIN_METHOD_EXACT : BASIN_METHOD_ERASURE_RECIPROCAL))
        return BASIN_OK;
    return BASIN_REFUSE_SETTING(
        system->settings, "density.method", error,
        "a protograph has no one-dimensional map: use exact, or for its threshold also 1 or 2");
}

static basin_status configure(basin_system *system, bool *has_search, basin_error *error) {
    const basin_value *settings = system->settings;
    density_config *config = system->config = basin_allocate(1, sizeof *config);
    if (!config)
        return BASIN_NO_MEMORY(error);
    *has_search = false; /* the one point of a job without channel values does it */
    BASIN_TRY(basin_choose_ensemble(settings, "density.ensemble", system->ensemble, error));
    BASIN_TRY(basin_goal_read(system, &config->goal, error));
    BASIN_TRY(read_methods(settings, config, error));
    if (basin_has_protograph(system->ensemble))
        return check_protograph_methods(system, config->methods[config->method_count - 1], error);
    if (system->channel.values)
        return BASIN_OK;
    if (config->goal.needs_stability && system->ensemble->lambda[1] > 0)
        return BASIN_REFUSE_SETTING(settings, "density.stability", error,
                                    "with bits of degree 1 the error never reaches zero; set this "
                                    "to false, and density.target above their share");
    return basin_check_decoding_starts(settings, basin_sends_bits(system->ensemble),
                                       system->ensemble->grouping, error);
}

static basin_status measure(basin_task *task, basin_error *error) {
    const double share_of_one_channel = 0.05;
    (void)error;
    const density_config *config = task->system->config;
    task->items = config->method_count;
    task->operations_per_item = basin_threshold_operations(task->system, &config->goal) *
                                (isnan(task->level) ? 1 : share_of_one_channel);
    task->bytes_per_lane = basin_evolution_bytes(task->system->ensemble, config->goal.bins);
    return BASIN_OK;
}

static basin_status record_threshold(const basin_unit_work *unit_work, basin_method method,
                                     basin_error *error) {
    const basin_system *system = unit_work->task->system;
    const density_config *config = system->config;
    double quality;
    BASIN_TRY(basin_find_threshold(system->ensemble, &system->channel, method, &config->goal,
                                   unit_work, &quality, error));
    double level = basin_level_of_quality(&system->channel, quality);
    basin_cell row[1 + BASIN_THRESHOLD_CELLS + BASIN_MARGIN_CELLS + 1] = {{.integer = method}};
    basin_threshold_cells(&system->channel, system->ensemble->rate, level, row + 1);
    BASIN_TRY(basin_margin_cells(system->ensemble, &system->channel, level, unit_work,
                                 row + 1 + BASIN_THRESHOLD_CELLS, error));
    row[BASIN_COUNT(row) - 1].real = config->goal.target;
    return basin_unit_work_record(unit_work, BASIN_DENSITY_THRESHOLD, row, error);
}

static basin_status describe_state(basin_evolution *evolution, basin_cell cells[STATE_CELLS],
                                   basin_error *error) {
    const double *posterior;
    BASIN_TRY(basin_evolution_posterior(evolution, &posterior, error));
    cells[0].real = basin_density_error(&evolution->grid, posterior);
    cells[1].real = basin_density_entropy(&evolution->grid, posterior);
    cells[2].real = basin_density_error(&evolution->grid, evolution->from_bits);
    cells[3].real = basin_density_entropy(&evolution->grid, evolution->from_bits);
    return BASIN_OK;
}

static basin_status record_evolution(basin_evolution *evolution, const basin_unit_work *unit_work,
                                     basin_error *error) {
    const basin_system *system = unit_work->task->system;
    const basin_goal *goal = &((const density_config *)system->config)->goal;
    int64_t last = basin_setting_integer(system->settings, "decoder.max_iterations", 1);
    /* A row of the table `outcome`, whose middle is a row of `evolution`. */
    basin_cell outcome[2 + STATE_CELLS + 2], *row = outcome + 1;
    basin_convergence progress = BASIN_CONVERGING;
    double last_entropy = INFINITY;
    for (int64_t done = 0; done <= last && progress == BASIN_CONVERGING; done++) {
        BASIN_TRY(basin_unit_work_poll(unit_work, error));
        if (done > 0) {
            BASIN_TRY(basin_evolution_step(evolution, goal->turbo, error));
            progress = basin_test_convergence(evolution, goal->target, &last_entropy);
        }
        row[0].integer = done;
        BASIN_TRY(describe_state(evolution, row + 1, error));
        BASIN_TRY(basin_unit_work_record(unit_work, BASIN_DENSITY_EVOLUTION, row, error));
    }
    double level = unit_work->task->level;
    outcome[0].integer = progress;
    outcome[2 + STATE_CELLS].real = basin_capacity(&system->channel, level);
    outcome[3 + STATE_CELLS].real =
        basin_lambda2_limit(system->ensemble, basin_bhattacharyya(&system->channel, level));
    return basin_unit_work_record(unit_work, BASIN_DENSITY_OUTCOME, outcome, error);
}

static basin_status record_point(const basin_unit_work *unit_work, basin_method method,
                                 basin_error *error) {
    const basin_system *system = unit_work->task->system;
    const density_config *config = system->config;
    basin_entropy_map map;
    BASIN_TRY(basin_map_open(&map, method, system->ensemble, &system->channel, config->goal.bins,
                             unit_work, error));
    basin_status status = basin_map_set_level(&map, unit_work->task->level, error);
    if (status == BASIN_OK)
        status = method == BASIN_METHOD_EXACT ? record_evolution(map.evolution, unit_work, error)
                                              : basin_record_map(&map, unit_work, error);
    basin_map_close(&map);
    return status;
}

static basin_status run(void *context, const basin_unit_work *unit_work, basin_error *error) {
    (void)context;
    const density_config *config = unit_work->task->system->config;
    for (uint64_t i = 0; i < unit_work->unit.count; i++) {
        basin_method method = config->methods[unit_work->unit.first + i];
        BASIN_TRY(isnan(unit_work->task->level) ? record_threshold(unit_work, method, error)
                                                : record_point(unit_work, method, error));
    }
    return BASIN_OK;
}

static basin_status work(const basin_system *system, basin_isa isa, basin_feed *feed,
                         basin_error *error) {
    (void)system, (void)isa;
    return basin_run_units(feed, run, NULL, error);
}

const basin_study basin_density_study = {
    .name = "density",
    .help = "Density evolution of an ensemble: its threshold, or its course at given channels.",
    .keys = (const basin_key *const[]){keys, basin_goal_keys, basin_frameless_keys, NULL},
    .tolerance = BASIN_LIBRARY_TOLERANCE,
    .subject = BASIN_STUDIES_ENSEMBLE,
    .channel_value_optional = true,
    .tables = basin_density_tables,
    .table_count = BASIN_DENSITY_TABLE_COUNT,
    .configure = configure,
    .measure = measure,
    .work = work,
};
