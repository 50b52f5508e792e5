/* The exit study: its keys, and the work that it asks for. */
#include "base/memory.h"
#include "codes/trellis/concatenation.h"
#include "studies/common/simulator.h"
#include "studies/exit/parts.h"

#define CODE_TARGET 0.95
#define ENSEMBLE_TARGET 0.9999
#define PROTOGRAPH_ITERATIONS 100000

static const basin_key keys[] = {
    {"exit.ia", BASIN_KEY_REAL, BASIN_KEY_LIST, "{from: 0, to: 1, step: 0.05}", .min = 0, .max = 1,
     .help = "A-priori information at which the transfer curves are measured."},
    {"exit.bits", BASIN_KEY_INTEGER, BASIN_KEY_BUDGET, "500000", .min = 1, .max = 1e14,
     .help = "Exchanged bits behind each measurement, rounded up to a multiple of 16 frames."},
    {"exit.threshold", BASIN_KEY_BOOL, .fallback = "true",
     .help = "Whether to search for the channel at which the tunnel pinches off."},
    {"exit.target", BASIN_KEY_REAL, .min = 0.1, .max = 0.999999,
     .help = "The tunnel must be open up to this information; by default 0.95 for a trellis code "
             "and 0.9999 for an ensemble."},
    {"exit.histograms", BASIN_KEY_INTEGER, BASIN_KEY_LIST, .min = 1,
     .max = BASIN_EXIT_MAX_ITERATIONS,
     .help = "Iterations at which histograms of the extrinsic LLRs are taken."},
    {"exit.bin_width", BASIN_KEY_REAL, .fallback = "0.5", .min = 1e-3, .max = 100,
     .help = "Width of a histogram's bins, of which there are 128 on each side of the one at 0."},
    {0}};

static const basin_key ensemble_keys[] = {BASIN_ENSEMBLE_KEY("exit.ensemble"), {0}};

static basin_status read_points(const basin_value *settings, basin_exit_config *config,
                                basin_error *error) {
    const basin_value *ia = basin_value_get(settings, "exit.ia");
    if (ia->count < 1 || ia->count > BASIN_EXIT_MAX_POINTS)
        return BASIN_REFUSE_SETTING(settings, "exit.ia", error, "expected 1 to %d values",
                                    BASIN_EXIT_MAX_POINTS);
    config->ia_count = ia->count;
    for (size_t i = 0; i < ia->count; i++)
        config->ia[i] = ia->items[i]->real;
    return BASIN_OK;
}

static basin_status read_trajectory(const basin_value *settings, basin_exit_config *config,
                                    basin_error *error) {
    size_t iterations = (size_t)basin_setting_integer(settings, "decoder.max_iterations", 1);
    config->iterations =
        iterations < BASIN_EXIT_MAX_ITERATIONS ? iterations : BASIN_EXIT_MAX_ITERATIONS;
    config->bin_width = basin_setting_real(settings, "exit.bin_width", 1);
    const basin_value *wanted = basin_value_get(settings, "exit.histograms");
    config->histogram_count = wanted ? wanted->count : 0;
    if (config->histogram_count > BASIN_EXIT_MAX_HISTOGRAMS)
        return BASIN_REFUSE_SETTING(settings, "exit.histograms", error,
                                    "more than the limit of %d histograms",
                                    BASIN_EXIT_MAX_HISTOGRAMS);
    for (size_t i = 0; i < config->histogram_count; i++) {
        config->histogram_iterations[i] = (size_t)wanted->items[i]->integer;
        if (config->histogram_iterations[i] > iterations)
            return BASIN_REFUSE_SETTING(settings, "exit.histograms", error,
                                        "iteration %zu is beyond decoder.max_iterations, %zu",
                                        config->histogram_iterations[i], iterations);
    }
    return BASIN_OK;
}

static basin_status configure_code(const basin_system *system, basin_exit_config *config,
                                   basin_error *error) {
    const basin_family *family = system->family;
    if (system->channel.type == BASIN_CHANNEL_FILE)
        return BASIN_REFUSE_SETTING(system->settings, "channel.type", error,
                                    "transfer curves need simulated frames, not recorded ones");
    config->value_size = BASIN_TALLY_SIZE;
    config->first_component =
        family->concatenation && family->concatenation(system->code)->is_serial;
    config->target = basin_setting_real(system->settings, "exit.target", CODE_TARGET);
    return BASIN_OK;
}

static basin_status configure_ensemble(const basin_system *system, basin_exit_config *config,
                                       basin_error *error) {
    BASIN_TRY(basin_choose_ensemble(system->settings, "exit.ensemble", system->ensemble, error));
    BASIN_TRY(basin_goal_read(system, &config->goal, error));
    config->value_size = 1;
    config->first_component = 1;
    config->target = basin_setting_real(system->settings, "exit.target", ENSEMBLE_TARGET);
    config->goal.target = 1 - config->target;
    config->goal.max_iterations = PROTOGRAPH_ITERATIONS;
    return BASIN_OK;
}

static basin_status configure(basin_system *system, bool *has_search, basin_error *error) {
    const basin_value *settings = system->settings;
    basin_exit_config *config = system->config = basin_allocate(1, sizeof *config);
    if (!config)
        return BASIN_NO_MEMORY(error);
    BASIN_TRY(system->ensemble ? configure_ensemble(system, config, error)
                               : configure_code(system, config, error));
    bool wants_threshold = basin_setting_bool(settings, "exit.threshold", true);
    if (!wants_threshold && !system->channel.values)
        return BASIN_REFUSE_SETTING(settings, "exit.threshold", error,
                                    "without it, and without channel values, nothing is measured");
    *has_search = wants_threshold && system->channel.values;
    BASIN_TRY(read_points(settings, config, error));
    return read_trajectory(settings, config, error);
}

static void measure_code(basin_task *task, double passes) {
    const double operations_per_llr = 60; /* shaping, converting and counting it */
    const basin_system *system = task->system;
    uint64_t size = system->traits.state_size, block = BASIN_LEAST_BLOCK;
    uint64_t bits = (uint64_t)basin_setting_integer(system->settings, "exit.bits", 1);
    task->block = block;
    task->items = (bits + block * size - 1) / (block * size) * block;
    task->operations_per_item =
        passes * (system->traits.operations / 2 + operations_per_llr * (double)size);
    task->bytes_per_lane =
        basin_simulator_bytes_per_lane(system) + 3 * (double)size * sizeof(double);
}

static basin_status measure(basin_task *task, basin_error *error) {
    const double operations_per_density = 1e6, densities_in_search = 2000, edges_per_density = 10;
    (void)error;
    const basin_exit_config *config = task->system->config;
    bool is_search = basin_exit_is_search(task), has_code = task->system->code != NULL;
    task->total_count = is_search ? basin_exit_chart_at(has_code ? 3 : 0)
                                  : basin_exit_histogram_at(config, config->histogram_count, 0);
    double passes = (double)(is_search ? BASIN_CHART_POINTS * 2 * 3
                                       : 2 * config->ia_count + 3 * config->iterations);
    if (has_code) {
        measure_code(task, passes);
        return BASIN_OK;
    }
    task->items = 1;
    task->operations_per_item = operations_per_density * (is_search ? densities_in_search : passes);
    if (basin_has_protograph(task->system->ensemble))
        task->operations_per_item *=
            (double)basin_protograph_edges(&task->system->ensemble->protograph) / edges_per_density;
    task->bytes_per_lane = basin_evolution_bytes(task->system->ensemble, config->goal.bins);
    return BASIN_OK;
}

static basin_status work(const basin_system *system, basin_isa isa, basin_feed *feed,
                         basin_error *error) {
    return system->ensemble ? basin_run_units(feed, basin_exit_run_ensemble, NULL, error)
                            : basin_exit_work_on_code(system, isa, feed, error);
}

const basin_study basin_exit_study = {
    .name = "exit",
    .help = "EXIT charts, their pinch-off threshold, and the decoder's real trajectory.",
    .keys = (const basin_key *const[]){keys, NULL},
    .ensemble_keys = (const basin_key *const[]){keys, ensemble_keys, basin_frameless_keys, NULL},
    .capabilities = BASIN_EXPOSES_STATE | BASIN_RUNS_COMPONENTS,
    .tolerance = BASIN_LIBRARY_TOLERANCE, /* for the densities of an ensemble */
    .subject = BASIN_STUDIES_EITHER,
    .channel_value_optional = true,
    .tables = basin_exit_tables,
    .table_count = BASIN_EXIT_TABLE_COUNT,
    .configure = configure,
    .measure = measure,
    .work = work,
    .summarise = basin_exit_summarise,
};
