/* The floor study's keys, its budget, and its row in the registry. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "studies/floor/floor.h"
#include "studies/floor/offered.h"
#include "studies/floor/stages.h"
#include "studies/floor/strategy.h"
#include "studies/floor/trials.h"

#define REVISIONS 1 /* how often this study's results have changed */
#define IGNORED "Ignored, so that a frames job needs only another study."

static const basin_key keys[] = {
    {"floor.precision", BASIN_KEY_REAL, BASIN_KEY_BUDGET, "0.2", .min = 0.001, .max = 10,
     .help = "End a point when the 95% interval of its FER is within this share of the estimate."},
    {"floor.decodes", BASIN_KEY_INTEGER, BASIN_KEY_BUDGET, "2e7", .min = 1, .max = 1e11,
     .help = "End a point in any case after about this many decodings."},
    {"frames.count", BASIN_KEY_INTEGER, BASIN_KEY_LABEL, .min = 1, .max = 1e15, .help = IGNORED},
    {"frames.errors", BASIN_KEY_INTEGER, BASIN_KEY_LABEL, .min = 1, .max = 1e15, .help = IGNORED},
    {"frames.capture", BASIN_KEY_CHOICE, BASIN_KEY_LABEL, .choices = "all|failures|none",
     .help = IGNORED},
    {"frames.max_captured", BASIN_KEY_INTEGER, BASIN_KEY_LABEL, .min = 1, .max = 1e7,
     .help = IGNORED},
    {"frames.compare_rules", BASIN_KEY_CUSTOM, BASIN_KEY_LABEL,
     .choices = "a list of rules as for decoder.stop", .convert = basin_rules_convert,
     .help = IGNORED},
    {0}};

static basin_status check_channel(const basin_system *system, basin_error *error) {
    const basin_channel *channel = &system->channel;
    if (channel->recording)
        return BASIN_REFUSE_SETTING(system->settings, "channel.type", error,
                                    "study floor draws its own noise, and cannot use a recording");
    if (channel->normalize)
        return BASIN_REFUSE_SETTING(
            system->settings, "channel.normalize", error,
            "study floor needs independent draws, which normalised noise does not have");
    for (size_t i = 0; channel->unit == BASIN_UNIT_P && i < channel->values->count; i++)
        if (channel->values->items[i]->real < 1e-9 || channel->values->items[i]->real == 1)
            return BASIN_REFUSE_SETTING(system->settings, "channel.p", error,
                                        "study floor needs p from 1e-9 to below 1");
    return BASIN_OK;
}

static basin_status configure(basin_system *system, bool *has_search, basin_error *error) {
    *has_search = false;
    system->revision += REVISIONS;
    BASIN_TRY(check_channel(system, error));
    BASIN_TRY(basin_rule_check(basin_value_get(system->settings, "decoder.stop"), system,
                               "decoder.stop", error));
    basin_offered_events *offered = basin_allocate(1, sizeof *offered);
    if (!offered || pthread_mutex_init(&offered->lock, NULL) != 0) {
        free(offered);
        return BASIN_NO_MEMORY(error);
    }
    system->config = offered;
    return BASIN_OK;
}

static void release(void *config) {
    basin_offered_events *offered = config;
    pthread_mutex_destroy(&offered->lock);
    basin_event_list_free(&offered->events);
    free(offered);
}

static basin_status measure(basin_task *task, basin_error *error) {
    const double operations_per_draw = 100, catalog_bytes = 64 << 20;
    const basin_system *system = task->system;
    (void)error;
    uint64_t decodes = (uint64_t)basin_setting_integer(system->settings, "floor.decodes", 1);
    task->items = basin_floor_stage_start(BASIN_STAGE_SAMPLING) + decodes / BASIN_ITEM_SAMPLES + 1;
    task->total_count = 1;
    for (size_t stage = 1; stage < BASIN_STAGE_COUNT; stage++)
        task->stage_starts[task->stage_start_count++] = basin_floor_stage_start(stage);
    double iterations =
        (double)basin_setting_integer(system->settings, "decoder.max_iterations", 1);
    task->operations_per_item =
        BASIN_ITEM_SAMPLES * (operations_per_draw * (double)system->code->symbols +
                              iterations * system->traits.operations);
    /* Annealing holds as many frames again as the trials do. */
    task->bytes_per_lane = 2 * basin_trials_bytes_per_lane(system) +
                           catalog_bytes / (double)basin_system_lanes(system, BASIN_ISA_AVX2);
    return BASIN_OK;
}

static uint64_t items_wanted(const basin_task *task, const basin_result *kept) {
    const basin_system *system = task->system;
    double done = (double)kept->unit.count;
    double least =
        (double)basin_floor_stage_start(BASIN_STAGE_SAMPLING) + BASIN_LEAST_COUNTED_ITEMS;
    if (!kept->records[BASIN_FLOOR_ITEMS].count)
        return (uint64_t)least;
    basin_floor_estimate estimate = basin_floor_estimate_from(&kept->records[BASIN_FLOOR_ITEMS],
                                                              basin_information_bits(system->code));
    double budget = (double)basin_setting_integer(system->settings, "floor.decodes", 1);
    if (basin_floor_has_converged(system, &estimate) || estimate.decodes >= budget)
        return kept->unit.count;
    double shortfall = estimate.excess / basin_setting_real(system->settings, "floor.precision", 1);
    double counted = estimate.is_plain ? done : (double)estimate.items;
    double more = done < least ? least - done : counted * (shortfall * shortfall - 1);
    return (uint64_t)(done + fmax(fmin(more, done * (budget / estimate.decodes - 1)), 1));
}

const basin_study basin_floor_study = {
    .name = "floor",
    .help = "Error rates far below the reach of plain simulation, and the events behind them.",
    .keys = (const basin_key *const[]){keys, basin_stop_keys, NULL},
    .subject = BASIN_STUDIES_CODE,
    .tables = basin_floor_tables,
    .table_count = BASIN_FLOOR_TABLE_COUNT,
    .configure = configure,
    .release = release,
    .measure = measure,
    .items_wanted = items_wanted,
    .work = basin_floor_work,
    .summarise = basin_floor_summarise,
};
