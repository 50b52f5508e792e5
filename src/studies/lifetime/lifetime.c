/*
 * The lifetime of one realization's chaotic transient. Item i starts the decoder from the i-th
 * random state near the origin. totals[n] counts the starts that first had no bit error at
 * iteration n, and totals[0] those that never had.
 */
#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "studies/common/item_queue.h"
#include "studies/common/realization.h"
#include "studies/common/simulator.h"
#include "studies/lifetime/survival.h"

#define MAX_ITERATIONS 100000 /* every result carries a total for each */
#define STARTS_PER_BLOCK 16

enum {
    LIFETIME_TABLE,
    SURVIVAL_TABLE
};

static const basin_key keys[] = {
    {"lifetime.frame", BASIN_KEY_INTEGER, .fallback = "0", .max = BASIN_MAX_REALIZATION,
     .help = "The frame whose message and noise are decoded."},
    {"lifetime.samples", BASIN_KEY_INTEGER, BASIN_KEY_BUDGET, "1000", .min = 1, .max = 1e12,
     .help = "Initial states to start from at each point."},
    {"lifetime.perturbation", BASIN_KEY_REAL, .fallback = "1", .min = 1e-12, .max = 1000,
     .help = "Standard deviation of each Gaussian component of an initial state, as an LLR."},
    {"decoder.max_iterations", BASIN_KEY_INTEGER, .fallback = "2000", .min = 1,
     .max = MAX_ITERATIONS, .help = "Iterations after which a run counts as censored."},
    {0}};

typedef struct lifetime_config {
    uint64_t frame, samples;
    size_t max_iterations;
    double perturbation;
} lifetime_config;

typedef struct lifetime_worker {
    const basin_system *system;
    const lifetime_config *config;
    basin_item_queue queue;
    basin_simulator simulator;
    basin_order order; /* of `batch`, which is made again only when a lane changes point */
    const basin_batch *batch;
    double *starts;
    basin_item items[BASIN_MAX_LANES];
    size_t iterations[BASIN_MAX_LANES];
} lifetime_worker;

static basin_status configure(basin_system *system, bool *has_search, basin_error *error) {
    const basin_value *settings = system->settings;
    lifetime_config config = {
        .frame = (uint64_t)basin_setting_integer(settings, "lifetime.frame", 0),
        .samples = (uint64_t)basin_setting_integer(settings, "lifetime.samples", 1),
        .max_iterations = (size_t)basin_setting_integer(settings, "decoder.max_iterations", 1),
        .perturbation = basin_setting_real(settings, "lifetime.perturbation", 1),
    };
    BASIN_TRY(basin_realization_check(system, "lifetime.frame", config.frame, error));
    *has_search = false;
    system->config = basin_duplicate(&config, 1, sizeof config);
    return system->config ? BASIN_OK : BASIN_NO_MEMORY(error);
}

static basin_status measure(basin_task *task, basin_error *error) {
    (void)error;
    const basin_system *system = task->system;
    const lifetime_config *config = system->config;
    task->items = config->samples;
    task->block = STARTS_PER_BLOCK;
    task->total_count = config->max_iterations + 1;
    task->operations_per_item = system->traits.operations * (double)config->max_iterations;
    task->bytes_per_lane =
        basin_simulator_bytes_per_lane(system) + (double)system->traits.state_size * sizeof(double);
    return BASIN_OK;
}

static void draw_start(lifetime_worker *work, size_t lane) {
    const basin_decoder *decoder = work->simulator.decoder;
    basin_random random =
        basin_random_stream(work->system->seed, BASIN_DRAW_PERTURBATION, work->items[lane].number);
    for (size_t i = 0; i < decoder->state_size; i++)
        work->starts[i * decoder->lanes + lane] =
            work->config->perturbation * basin_random_gaussian(&random);
    work->iterations[lane] = 0;
}

static basin_status refill_lanes(lifetime_worker *work, basin_error *error) {
    basin_decoder *decoder = work->simulator.decoder;
    basin_refill refill = {0};
    for (size_t lane = 0; lane < decoder->lanes; lane++) {
        basin_item *item = &work->items[lane];
        if (item->unit)
            continue;
        BASIN_TRY(basin_item_queue_take(&work->queue, item, error));
        if (!item->unit)
            break;
        if (lane >= work->order.count || work->order.level[lane] != item->task->level)
            work->batch = NULL;
        work->order.frame[lane] = work->config->frame;
        work->order.level[lane] = item->task->level;
        work->order.count += lane == work->order.count;
        refill.lanes |= basin_lane_bit(lane);
        refill.source[lane] = (uint8_t)lane;
        draw_start(work, lane);
    }
    if (!refill.lanes)
        return BASIN_OK;
    if (!work->batch)
        work->batch = basin_source_make(work->simulator.source, &work->order, decoder);
    basin_simulator_load(&work->simulator, work->batch, &refill);
    decoder->methods->set_state(decoder, work->starts, refill.lanes);
    return BASIN_OK;
}

static basin_status step_lanes(lifetime_worker *work, size_t busy_lanes, basin_error *error) {
    basin_decoder *decoder = work->simulator.decoder;
    uint32_t bit_errors[BASIN_MAX_LANES];
    decoder->methods->step(decoder);
    basin_simulator_count_errors(&work->simulator, bit_errors);
    size_t idle_lanes = decoder->lanes - busy_lanes;
    for (size_t lane = 0; lane < decoder->lanes; lane++) {
        if (!work->items[lane].unit)
            continue;
        basin_result *result = work->items[lane].unit->result;
        result->useful_steps++;
        result->lane_steps += 1 + idle_lanes;
        idle_lanes = 0;
        size_t iterations = ++work->iterations[lane];
        if (bit_errors[lane] && iterations < work->config->max_iterations)
            continue;
        result->totals[bit_errors[lane] ? 0 : iterations]++;
        BASIN_TRY(basin_item_queue_finish(&work->queue, &work->items[lane], error));
    }
    return BASIN_OK;
}

static basin_status run_worker(lifetime_worker *work, basin_error *error) {
    for (;;) {
        BASIN_TRY(basin_item_queue_check(&work->queue, error));
        BASIN_TRY(refill_lanes(work, error));
        size_t busy_lanes = 0;
        for (size_t lane = 0; lane < work->simulator.decoder->lanes; lane++)
            busy_lanes += work->items[lane].unit != NULL;
        if (!busy_lanes)
            return BASIN_OK;
        BASIN_TRY(step_lanes(work, busy_lanes, error));
    }
}

static basin_status work(const basin_system *system, basin_isa isa, basin_feed *feed,
                         basin_error *error) {
    lifetime_worker opened = {.system = system, .config = system->config, .queue.feed = feed};
    BASIN_TRY(basin_simulator_open(system, isa, &opened.simulator, error));
    const basin_decoder *decoder = opened.simulator.decoder;
    opened.starts = basin_allocate_aligned(decoder->state_size, decoder->lanes * sizeof(double));
    basin_status status = opened.starts ? run_worker(&opened, error) : BASIN_NO_MEMORY(error);
    free(opened.starts);
    basin_item_queue_close(&opened.queue);
    basin_simulator_close(&opened.simulator);
    return status;
}

static basin_status summarise(const basin_task *task, const uint64_t *totals, basin_rows *tables,
                              basin_error *error) {
    return basin_survival_summarise(totals + 1, task->total_count - 1, totals[0],
                                    &tables[LIFETIME_TABLE], &tables[SURVIVAL_TABLE], error);
}

static const basin_key *const key_groups[] = {keys, basin_realization_keys, NULL};
static const basin_table_layout *const tables[] = {
    [LIFETIME_TABLE] = &basin_main_lifetime_table, [SURVIVAL_TABLE] = &basin_survival_table};

const basin_study basin_lifetime_study = {
    .name = "lifetime",
    .help = "How long one noise realization's chaotic transient lasts, over many initial states.",
    .keys = key_groups,
    .capabilities = BASIN_ITERATES | BASIN_EXPOSES_STATE,
    .subject = BASIN_STUDIES_CODE,
    .tables = tables,
    .table_count = BASIN_COUNT(tables),
    .configure = configure,
    .measure = measure,
    .work = work,
    .summarise = summarise,
};
