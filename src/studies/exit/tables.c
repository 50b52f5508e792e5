/* The exit study's tables, all of which follow from its totals. */
#include "studies/density/columns.h"
#include "studies/exit/parts.h"

enum {
    EXIT_TABLE,
    THRESHOLD_TABLE,
    TRAJECTORY_TABLE,
    HISTOGRAM_TABLE
};

/* clang-format off */
#define ITERATION_COLUMN {"iteration", BASIN_CELL_INTEGER, .help = "The iteration, from 1."}
#define COMPONENT_COLUMN                                                                           \
    {"component", BASIN_CELL_INTEGER,                                                              \
     .help = "0 for the first or outer encoder or an ensemble's bits, and 1 for the other part."}
#define TRANSFER_COLUMNS                                                                           \
    COMPONENT_COLUMN,                                                                              \
    {"ia", BASIN_CELL_REAL, "bit", "Information in the component's a-priori input."},              \
    {"ie", BASIN_CELL_REAL, "bit", "Information in its extrinsic output."}
/* clang-format on */

static const basin_column curves[] = {TRANSFER_COLUMNS};

static const basin_column threshold[] = {
    BASIN_THRESHOLD_COLUMNS,
    {"target", BASIN_CELL_REAL, "bit", "The information up to which the tunnel is open."},
};

static const basin_column trajectory[] = {ITERATION_COLUMN, TRANSFER_COLUMNS};

static const basin_column histogram[] = {
    ITERATION_COLUMN,
    COMPONENT_COLUMN,
    {"llr", BASIN_CELL_REAL, .help = "The middle of the bin; positive LLRs favour the bit sent."},
    {"density", BASIN_CELL_REAL, .help = "The share of the LLRs in the bin, over its width."},
};

const basin_table_layout *const basin_exit_tables[] = {
    [EXIT_TABLE] = &(const basin_table_layout){"exit", "The transfer curve of each component.",
                                               BASIN_TABLE_SUMMARY | BASIN_TABLE_MAIN, curves,
                                               BASIN_COUNT(curves)},
    [THRESHOLD_TABLE] =
        &(const basin_table_layout){"threshold", "The channel at which the tunnel pinches off.",
                                    BASIN_TABLE_SUMMARY | BASIN_TABLE_MAIN, threshold,
                                    BASIN_COUNT(threshold)},
    [TRAJECTORY_TABLE] =
        &(const basin_table_layout){"trajectory", "The information that the decoder really passes.",
                                    BASIN_TABLE_SUMMARY, trajectory, BASIN_COUNT(trajectory)},
    [HISTOGRAM_TABLE] =
        &(const basin_table_layout){"histogram", "Extrinsic LLRs along the trajectory.",
                                    BASIN_TABLE_SUMMARY, histogram, BASIN_COUNT(histogram)},
};

static double information_at(const basin_system *system, const uint64_t *totals, size_t at) {
    if (system->ensemble)
        return (double)totals[at] / BASIN_EXIT_FIXED_ONE / (double)totals[0];
    return basin_tally_information(totals + at);
}

static basin_status summarise_curves(const basin_system *system, const uint64_t *totals,
                                     basin_rows *table, basin_error *error) {
    const basin_exit_config *config = system->config;
    for (unsigned component = 0; component < 2; component++) {
        for (size_t point = 0; point < config->ia_count; point++) {
            size_t at = basin_exit_curve_at(config, component, point);
            basin_cell row[] = {{.integer = component},
                                {.real = config->ia[point]},
                                {.real = information_at(system, totals, at)}};
            BASIN_TRY(basin_rows_append(table, row, 1, error));
        }
    }
    return BASIN_OK;
}

static basin_status summarise_trajectory(const basin_system *system, const uint64_t *totals,
                                         basin_rows *table, basin_error *error) {
    const basin_exit_config *config = system->config;
    double ia = information_at(system, totals, basin_exit_trajectory_at(config, 0));
    for (unsigned half = 0; half < 2 * config->iterations; half++) {
        double ie = information_at(system, totals, basin_exit_trajectory_at(config, half + 1));
        basin_cell row[] = {{.integer = half / 2 + 1},
                            {.integer = (config->first_component + half) % 2},
                            {.real = ia},
                            {.real = ie}};
        BASIN_TRY(basin_rows_append(table, row, 1, error));
        ia = ie;
    }
    return BASIN_OK;
}

/* Leaves out the empty bins at either end. */
static basin_status summarise_histogram(const basin_exit_config *config, const uint64_t *totals,
                                        size_t index, unsigned half, basin_rows *table,
                                        basin_error *error) {
    const uint64_t *counts = totals + basin_exit_histogram_at(config, index, half);
    size_t first = BASIN_HISTOGRAM_SIZE, last = 0;
    double total = 0;
    for (size_t bin = 0; bin < BASIN_HISTOGRAM_SIZE; bin++) {
        total += (double)counts[bin];
        first = counts[bin] && bin < first ? bin : first;
        last = counts[bin] ? bin : last;
    }
    for (size_t bin = first; bin <= last; bin++) {
        basin_cell row[] = {{.integer = (int64_t)config->histogram_iterations[index]},
                            {.integer = (config->first_component + half) % 2},
                            {.real = ((double)bin - BASIN_HISTOGRAM_MIDDLE) * config->bin_width},
                            {.real = (double)counts[bin] / total / config->bin_width}};
        BASIN_TRY(basin_rows_append(table, row, 1, error));
    }
    return BASIN_OK;
}

static double threshold_in_steps(const basin_system *system, const uint64_t *totals) {
    const basin_exit_config *config = system->config;
    double steps = (double)totals[1] / (double)totals[0];
    if (system->ensemble)
        return totals[1] ? steps / BASIN_EXIT_FIXED_ONE : NAN;
    basin_chart charts[3];
    for (size_t chart = 0; chart < 3; chart++)
        charts[chart] = basin_chart_read(totals + basin_exit_chart_at(chart));
    return steps + BASIN_EXIT_SPAN_STEPS * basin_pinch_off(charts, config->target);
}

static basin_status summarise_search(const basin_system *system, const uint64_t *totals,
                                     basin_rows *table, basin_error *error) {
    const basin_exit_config *config = system->config;
    double level = basin_exit_level_at(&system->channel, threshold_in_steps(system, totals));
    double rate = system->ensemble ? system->ensemble->rate : basin_code_rate(system->code);
    basin_cell row[BASIN_COUNT(threshold)] = {[BASIN_THRESHOLD_CELLS] = {.real = config->target}};
    basin_threshold_cells(&system->channel, rate, level, row);
    return basin_rows_append(table, row, 1, error);
}

basin_status basin_exit_summarise(const basin_task *task, const uint64_t *totals,
                                  basin_rows *tables, basin_error *error) {
    const basin_system *system = task->system;
    const basin_exit_config *config = system->config;
    if (basin_exit_is_search(task))
        return summarise_search(system, totals, &tables[THRESHOLD_TABLE], error);
    if (!system->ensemble || !basin_has_protograph(system->ensemble))
        BASIN_TRY(summarise_curves(system, totals, &tables[EXIT_TABLE], error));
    for (size_t index = 0; index < config->histogram_count; index++)
        for (unsigned half = 0; half < 2; half++)
            BASIN_TRY(
                summarise_histogram(config, totals, index, half, &tables[HISTOGRAM_TABLE], error));
    return summarise_trajectory(system, totals, &tables[TRAJECTORY_TABLE], error);
}
