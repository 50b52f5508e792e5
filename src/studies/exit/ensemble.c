/*
 * Transfer curves of an ensemble, from densities and so without sampling error. Component 0 is its
 * bits and component 1 its checks or accumulator; the trajectory is exact density evolution.
 * A protograph has a curve for each edge and no chart, so it gets only the rest.
 */
#include "studies/exit/parts.h"

static uint64_t fixed_point(double value) {
    return (uint64_t)(fmax(value, 0) * BASIN_EXIT_FIXED_ONE + 0.5);
}

static basin_method method_for(const basin_task *task) {
    const basin_channel *channel = &task->system->channel;
    if (basin_has_protograph(task->system->ensemble))
        return basin_exit_is_search(task) && channel->type != BASIN_CHANNEL_BEC
                   ? BASIN_METHOD_GAUSSIAN_RECIPROCAL
                   : BASIN_METHOD_EXACT;
    return channel->type == BASIN_CHANNEL_BEC ? BASIN_METHOD_ERASURE_EXIT
                                              : BASIN_METHOD_GAUSSIAN_EXIT;
}

static basin_status store_curves(basin_entropy_map *map, const basin_unit_work *unit_work,
                                 basin_error *error) {
    const basin_exit_config *config = unit_work->task->system->config;
    uint64_t *totals = unit_work->result->totals;
    for (size_t point = 0; point < config->ia_count; point++) {
        basin_messages priors = basin_messages_of(1 - config->ia[point]), to_bits;
        BASIN_TRY(basin_unit_work_poll(unit_work, error));
        BASIN_TRY(basin_map_checks(map, priors.entropy, &to_bits, error));
        totals[basin_exit_curve_at(config, 0, point)] =
            fixed_point(1 - basin_map_bits(map, priors));
        totals[basin_exit_curve_at(config, 1, point)] = fixed_point(1 - to_bits.entropy);
    }
    return BASIN_OK;
}

static void spread_mass(double mass, double low, double high, double width, uint64_t *histogram) {
    size_t last = basin_histogram_bin(high, width);
    double mass_below = 0;
    for (size_t bin = basin_histogram_bin(low, width); bin <= last; bin++) {
        double edge = ((double)bin - BASIN_HISTOGRAM_MIDDLE + 0.5) * width;
        double mass_to_edge = bin < last ? mass * (edge - low) / (high - low) : mass;
        histogram[bin] += fixed_point(mass_to_edge - mass_below);
        mass_below = mass_to_edge;
    }
}

/* Each node's mass is spread over its step, so that bins of any width get their due. */
static void fill_histogram(const basin_grid *grid, const double *density, double width,
                           bool only_erasures, uint64_t *histogram) {
    double beyond_grid = 1, step = only_erasures ? 0 : grid->step;
    for (size_t node = 0; node < grid->size; node++) {
        double low = ((double)node - 0.5) * step, high = low + step;
        double wrong = density[node] * grid->error[node];
        spread_mass(density[node] - wrong, low, high, width, histogram);
        spread_mass(wrong, -high, -low, width, histogram);
        beyond_grid -= density[node];
    }
    histogram[BASIN_HISTOGRAM_SIZE - 1] += fixed_point(beyond_grid);
}

static void store_half_iteration(const basin_evolution *evolution, const basin_unit_work *unit_work,
                                 size_t iteration, size_t half) {
    const basin_exit_config *config = unit_work->task->system->config;
    const double *density = half ? evolution->from_bits : evolution->to_bits;
    uint64_t *totals = unit_work->result->totals;
    totals[basin_exit_trajectory_at(config, 2 * iteration + half - 1)] =
        fixed_point(1 - basin_density_entropy(&evolution->grid, density));
    for (size_t i = 0; i < config->histogram_count; i++)
        if (config->histogram_iterations[i] == iteration)
            fill_histogram(&evolution->grid, density, config->bin_width,
                           evolution->channel->type == BASIN_CHANNEL_BEC,
                           totals + basin_exit_histogram_at(config, i, half));
}

static basin_status store_point(basin_entropy_map *map, const basin_unit_work *unit_work,
                                basin_error *error) {
    const basin_exit_config *config = unit_work->task->system->config;
    BASIN_TRY(basin_map_set_level(map, unit_work->task->level, error));
    store_half_iteration(map->evolution, unit_work, 0, 1);
    for (size_t iteration = 1; iteration <= config->iterations; iteration++) {
        BASIN_TRY(basin_unit_work_poll(unit_work, error));
        BASIN_TRY(basin_evolution_step(map->evolution, true, error));
        store_half_iteration(map->evolution, unit_work, iteration, 0);
        store_half_iteration(map->evolution, unit_work, iteration, 1);
    }
    return basin_has_protograph(map->evolution->ensemble) ? BASIN_OK
                                                          : store_curves(map, unit_work, error);
}

static basin_status store_threshold(const basin_unit_work *unit_work, basin_error *error) {
    const basin_system *system = unit_work->task->system;
    const basin_exit_config *config = system->config;
    double quality;
    BASIN_TRY(basin_find_threshold(system->ensemble, &system->channel, method_for(unit_work->task),
                                   &config->goal, unit_work, &quality, error));
    if (!isnan(quality))
        unit_work->result->totals[1] =
            fixed_point((quality - BASIN_WORST_QUALITY) / BASIN_EXIT_QUALITY_STEP);
    return BASIN_OK;
}

basin_status basin_exit_run_ensemble(void *unused, const basin_unit_work *unit_work,
                                     basin_error *error) {
    (void)unused;
    const basin_system *system = unit_work->task->system;
    const basin_exit_config *config = system->config;
    unit_work->result->totals[0] = 1;
    if (basin_exit_is_search(unit_work->task))
        return store_threshold(unit_work, error);
    basin_entropy_map map;
    BASIN_TRY(basin_map_open(&map, method_for(unit_work->task), system->ensemble, &system->channel,
                             config->goal.bins, unit_work, error));
    basin_status status = store_point(&map, unit_work, error);
    basin_map_close(&map);
    return status;
}
