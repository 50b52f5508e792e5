/*
 * The study `trapping`: a graph's small trapping sets and short cycles, by exhaustive search.
 * An item is one part of the search from one root; a root's first part also counts its cycles.
 */
#include <math.h>

#include "base/memory.h"
#include "codes/graph/sets/elementary_sets.h"
#include "studies/common/unit_loop.h"
#include "studies/trapping/tables.h"

#define MOST_LISTED                                                                                \
    1000000               /* a set's number is its item times this, plus its place in the item     \
                           */
#define ITEMS_WANTED 4096 /* so that many threads can share a graph with few roots */
#define MOST_PARTS 128
#define DEFAULT_CYCLE_BITS 6
#define DEFAULT_CYCLE_STEPS 1e9

static const basin_key keys[] = {
    {"trapping.max_a", BASIN_KEY_INTEGER, .fallback = "8", .min = 1, .max = BASIN_MAX_SET_BITS,
     .help = "Sets of up to so many bits are found."},
    {"trapping.max_b", BASIN_KEY_INTEGER, .fallback = "3", .max = 100,
     .help = "Sets with up to so many unsatisfied checks are found."},
    {"trapping.max_cycle", BASIN_KEY_INTEGER, .min = 4, .max = 2 * BASIN_MAX_CYCLE_BITS,
     .help = "Cycles up to this length are counted; by default 12, or less if that would be slow."},
    {"trapping.symmetry", BASIN_KEY_BOOL, .fallback = "true",
     .help =
         "In a quasi-cyclic graph, search for and list only one of the cyclic shifts of a set."},
    {"trapping.list", BASIN_KEY_CHOICE, .fallback = "all", .choices = "all|leafless|absorbing",
     .help = "Which sets go into the table trapping_bits; all are counted."},
    {"trapping.max_listed", BASIN_KEY_INTEGER, .fallback = "100000", .min = 1, .max = MOST_LISTED,
     .help = "The most sets that the table trapping_bits holds."},
    {0}};

typedef struct trapping_worker {
    const basin_trapping_config *config;
    const basin_unit_work *unit_work;
    basin_set_query query;
    basin_set_search *sets; /* made in the first unit, where that can be stopped */
    basin_cycle_search cycles;
    uint64_t next_number;
} trapping_worker;

static unsigned default_cycle_bits(const basin_search_graph *graph) {
    unsigned bits = DEFAULT_CYCLE_BITS;
    while (bits > 2 && basin_cycle_count_steps(graph, bits) > DEFAULT_CYCLE_STEPS)
        bits--;
    return bits;
}

static basin_status configure(basin_system *system, bool *has_search, basin_error *error) {
    const basin_value *settings = system->settings;
    if (!system->family->matrix)
        return BASIN_REFUSE_SETTING(settings, "code.type", error,
                                    "study trapping needs a parity-check matrix, which a %s code "
                                    "does not have",
                                    system->family->name);
    const basin_matrix *matrix = system->family->matrix(system->code);
    bool uses_symmetry = basin_setting_bool(settings, "trapping.symmetry", true);
    basin_trapping_config config = {
        .graph = {matrix, uses_symmetry ? basin_matrix_symmetry(matrix) : 1},
        .max_a = (unsigned)basin_setting_integer(settings, "trapping.max_a", 1),
        .max_b = (unsigned)basin_setting_integer(settings, "trapping.max_b", 0),
        .max_cycle_bits = (unsigned)basin_setting_integer(settings, "trapping.max_cycle", 0) / 2,
        .lists_leafless = basin_setting_is(settings, "trapping.list", "leafless"),
        .lists_absorbing = basin_setting_is(settings, "trapping.list", "absorbing"),
        .max_listed = (uint64_t)basin_setting_integer(settings, "trapping.max_listed", 1),
    };
    if (!config.max_cycle_bits)
        config.max_cycle_bits = default_cycle_bits(&config.graph);
    size_t parts = 1 + ITEMS_WANTED * config.graph.symmetry / matrix->columns;
    config.parts = parts < MOST_PARTS ? parts : MOST_PARTS;
    *has_search = system->channel.values != NULL; /* otherwise the job's one point does it */
    system->config = basin_duplicate(&config, 1, sizeof config);
    return system->config ? BASIN_OK : BASIN_NO_MEMORY(error);
}

static basin_status measure(basin_task *task, basin_error *error) {
    (void)error;
    const double bytes_per_node = 16;
    const basin_trapping_config *config = task->system->config;
    const basin_matrix *matrix = config->graph.matrix;
    double listed_cells = (double)config->max_listed * config->max_a *
                          (double)basin_trapping_tables[BASIN_TRAPPING_BITS]->column_count;
    task->items = isnan(task->value) ? matrix->columns / config->graph.symmetry * config->parts : 0;
    task->total_count = basin_trapping_class_at(config, config->max_a + 1, 0);
    task->record_limits[BASIN_TRAPPING_BITS] = config->max_listed;
    task->operations_per_item = NAN; /* the search takes from milliseconds to years */
    task->bytes_per_lane = (bytes_per_node * (double)(matrix->columns + matrix->rows) +
                            listed_cells * sizeof(basin_cell)) /
                           (double)basin_system_lanes(task->system, BASIN_ISA_AVX512);
    return BASIN_OK;
}

static basin_status poll(void *worker, basin_error *error) {
    return basin_unit_work_poll(((trapping_worker *)worker)->unit_work, error);
}

static basin_status keep_set(void *context, const basin_elementary_set *set, basin_error *error) {
    trapping_worker *worker = context;
    const basin_trapping_config *config = worker->config;
    uint64_t *totals = worker->unit_work->result->totals;
    uint64_t *counts = totals + basin_trapping_class_at(config, set->a, set->b);
    counts[0] += set->copies;
    counts[1] += set->is_leafless ? set->copies : 0;
    counts[2] += set->is_absorbing ? set->copies : 0;
    if ((config->lists_leafless && !set->is_leafless) ||
        (config->lists_absorbing && !set->is_absorbing))
        return BASIN_OK;
    if (worker->unit_work->unit.errors_before + totals[BASIN_TRAPPING_LISTED]++ >=
        config->max_listed)
        return BASIN_OK;
    for (unsigned i = 0; i < set->a; i++) {
        basin_cell row[] = {{.integer = (int64_t)worker->next_number},
                            {.integer = set->a},
                            {.integer = set->b},
                            {.integer = (int64_t)set->copies},
                            {.integer = set->is_leafless},
                            {.integer = set->is_absorbing},
                            {.integer = set->bits[i]}};
        BASIN_TRY(basin_unit_work_record(worker->unit_work, BASIN_TRAPPING_BITS, row, error));
    }
    worker->next_number++;
    return BASIN_OK;
}

static basin_status run_item(trapping_worker *worker, uint64_t item, basin_error *error) {
    const basin_trapping_config *config = worker->config;
    uint64_t *totals = worker->unit_work->result->totals;
    uint32_t root = (uint32_t)(item / config->parts * config->graph.symmetry);
    size_t part = item % config->parts;
    BASIN_TRY(poll(worker, error));
    totals[BASIN_TRAPPING_ITEMS]++;
    if (part == 0) {
        size_t girth = basin_girth_from(&worker->cycles, root, BASIN_LONGEST_GIRTH);
        totals[BASIN_TRAPPING_GIRTHS + girth / 2]++;
        BASIN_TRY(basin_count_cycles(&worker->cycles, root, config->max_cycle_bits,
                                     totals + BASIN_TRAPPING_CYCLE_SHARES, error));
    }
    worker->next_number = item * MOST_LISTED;
    return basin_set_search_run(worker->sets, root, part, config->parts, error);
}

static basin_status run_unit(void *context, const basin_unit_work *unit_work, basin_error *error) {
    trapping_worker *worker = context;
    worker->unit_work = unit_work;
    if (!worker->sets)
        BASIN_TRY(basin_set_search_create(&worker->query, &worker->sets, error));
    for (uint64_t i = 0; i < unit_work->unit.count; i++)
        BASIN_TRY(run_item(worker, unit_work->unit.first + i, error));
    return BASIN_OK;
}

static basin_status work(const basin_system *system, basin_isa isa, basin_feed *feed,
                         basin_error *error) {
    (void)isa;
    const basin_trapping_config *config = system->config;
    trapping_worker worker = {config,
                              .query = {config->graph, config->max_a, config->max_b, keep_set}};
    worker.query.graph.poll = poll;
    worker.query.graph.context = &worker;
    basin_status status = basin_cycle_search_open(&worker.query.graph, &worker.cycles, error);
    if (status == BASIN_OK)
        status = basin_run_units(feed, run_unit, &worker, error);
    basin_cycle_search_close(&worker.cycles);
    basin_set_search_destroy(worker.sets);
    return status;
}

const basin_study basin_trapping_study = {
    .name = "trapping",
    .help = "Every small elementary trapping set of a graph code, its girth and its short cycles.",
    .keys = (const basin_key *const[]){keys, NULL},
    .subject = BASIN_STUDIES_CODE_ALONE,
    .channel_value_optional = true,
    .tables = basin_trapping_tables,
    .table_count = BASIN_TRAPPING_TABLE_COUNT,
    .configure = configure,
    .measure = measure,
    .work = work,
    .summarise = basin_trapping_summarise,
};
