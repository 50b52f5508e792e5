/* Runs one item of the floor study after another. */
#include <stdlib.h>

#include "base/memory.h"
#include "studies/floor/annealing.h"
#include "studies/floor/findings.h"
#include "studies/floor/floor.h"
#include "studies/floor/importance.h"
#include "studies/floor/offered.h"
#include "studies/floor/search.h"
#include "studies/floor/stages.h"
#include "studies/floor/strategy.h"

/* An annealing run ends when it has fallen this far below the expected FER. */
#define NEGLIGIBLE_SHARE 1e-3

typedef struct worker {
    basin_trials trials;
    /* What follows holds for every item of this stage of this task. */
    const basin_task *task;
    size_t stage;
    basin_floor_strategy strategy;
    basin_catalog catalog;
    basin_mixture mixture;
} worker;

static basin_status prepare_stage(worker *work, const basin_unit_work *unit_work, size_t stage,
                                  basin_error *error) {
    static const basin_event_list no_events;
    const basin_system *system = unit_work->task->system;
    const basin_rows *earlier =
        stage ? unit_work->unit.earlier->records : unit_work->result->records;
    if (earlier[BASIN_FLOOR_ITEMS].count != basin_floor_stage_start(stage))
        return BASIN_REFUSE(error, "the table items lacks rows of the earlier stages");
    work->task = NULL;
    basin_mixture_free(&work->mixture);
    basin_catalog_free(&work->catalog);
    basin_floor_strategy strategy = work->strategy =
        basin_floor_strategy_for(unit_work->task, stage, &earlier[BASIN_FLOOR_ITEMS]);

    basin_offered_events *offered = system->config;
    bool uses_events = stage >= BASIN_STAGE_SEARCH &&
                       (strategy.method != BASIN_METHOD_PLAIN || stage > BASIN_STAGE_PILOT);
    if (uses_events)
        BASIN_TRY(basin_offered_events_find(system, unit_work, offered, error));
    uint64_t recent = basin_floor_stage_start(stage < 2 ? 0 : stage - 2);
    BASIN_TRY(basin_catalog_build(&work->trials, uses_events ? &offered->events : &no_events,
                                  earlier, recent, &work->catalog, error));
    if (strategy.samples)
        BASIN_TRY(basin_mixture_build(&work->trials, &work->catalog, strategy.expected_fer,
                                      strategy.cap_over_fer, &work->mixture, error));
    work->task = unit_work->task;
    work->stage = stage;
    return BASIN_OK;
}

/* The first few failures stand for all of them in the table of events. */
static basin_status examine_plain(worker *work, const uint64_t *failed, size_t count, double fer,
                                  basin_error *error) {
    basin_trials *trials = &work->trials;
    for (size_t row = 0; row < count; row++)
        trials->items[row] = (basin_trial){failed[row]};
    BASIN_TRY(basin_trials_decode(trials, count, BASIN_TRIAL_PLAIN, true, error));
    for (size_t row = 0; row < count; row++)
        if (trials->patterns[row].size)
            BASIN_TRY(basin_finding_record(trials->unit_work, &work->catalog,
                                           &trials->patterns[row], BASIN_ORIGIN_NEW,
                                           fer / (double)count, error));
    return BASIN_OK;
}

static basin_status simulate_plain(worker *work, basin_cell *item, basin_error *error) {
    basin_trials *trials = &work->trials;
    size_t frames = work->strategy.frames, examined = 0;
    uint64_t failed[BASIN_MAX_TRIALS];
    for (size_t done = 0; done < frames; done += BASIN_MAX_TRIALS) {
        size_t count = frames - done < BASIN_MAX_TRIALS ? frames - done : BASIN_MAX_TRIALS;
        for (size_t row = 0; row < count; row++)
            trials->items[row] = (basin_trial){basin_trials_new_stream(trials)};
        BASIN_TRY(basin_trials_decode(trials, count, BASIN_TRIAL_PLAIN, false, error));
        for (size_t row = 0; row < count; row++) {
            uint32_t wrong = trials->items[row].bit_errors;
            if (wrong && examined < work->strategy.examined)
                failed[examined++] = trials->items[row].frame;
            item[BASIN_ITEM_FRAME_ERRORS].integer += wrong != 0;
            item[BASIN_ITEM_BIT_ERRORS].integer += wrong;
            item[BASIN_ITEM_BIT_ERROR_SQUARES].real += (double)wrong * wrong;
        }
    }
    item[BASIN_ITEM_FRAMES].integer = (int64_t)frames;
    item[BASIN_ITEM_FRAME_ITERATIONS].integer = (int64_t)trials->iterations;
    return examine_plain(work, failed, examined,
                         (double)item[BASIN_ITEM_FRAME_ERRORS].integer / (double)frames, error);
}

static basin_status follow_strategy(worker *work, uint64_t number, basin_cell *item,
                                    basin_error *error) {
    basin_trials *trials = &work->trials;
    const basin_floor_strategy *strategy = &work->strategy;
    if (strategy->frames)
        BASIN_TRY(simulate_plain(work, item, error));
    if (strategy->method == BASIN_METHOD_PLAIN)
        return BASIN_OK;
    if (strategy->method == BASIN_METHOD_SURVEY)
        return basin_annealing_find_start(trials, &item[BASIN_ITEM_WIDENING].real, error);

    /* The search takes the bits in turn if it can reach them all. */
    uint64_t place = number - basin_floor_stage_start(work->stage);
    bool in_turn = strategy->method == BASIN_METHOD_SEARCH &&
                   strategy->impulses * basin_floor_stage_size(work->stage) >= trials->noise.bits;
    BASIN_TRY(basin_search_impulses(trials, &work->catalog,
                                    in_turn ? (int64_t)(place * strategy->impulses) : -1,
                                    strategy->impulses, error));
    if (strategy->method != BASIN_METHOD_SEARCH)
        BASIN_TRY(basin_search_lines(trials, &work->catalog, error));
    if (!strategy->samples)
        return BASIN_OK;
    BASIN_TRY(basin_importance_sample(trials, &work->catalog, &work->mixture, strategy->samples,
                                      strategy->examined, item, error));
    return basin_anneal(trials, &work->catalog, &work->mixture, strategy->widening,
                        strategy->effort, NEGLIGIBLE_SHARE * item[BASIN_ITEM_MIXTURE_FER].real,
                        item, error);
}

static basin_status run_unit(void *context, const basin_unit_work *unit_work, basin_error *error) {
    worker *work = context;
    uint64_t number = unit_work->unit.first;
    size_t stage = basin_floor_stage_of(number);
    basin_trials_begin_item(&work->trials, unit_work->task, number, unit_work);
    if (work->task != unit_work->task || work->stage != stage)
        BASIN_TRY(prepare_stage(work, unit_work, stage, error));
    basin_cell item[BASIN_ITEM_COLUMNS] = {
        [BASIN_ITEM_NUMBER].integer = (int64_t)number,
        [BASIN_ITEM_METHOD].integer = work->strategy.method,
        [BASIN_ITEM_WIDENING].real = work->strategy.widening,
        [BASIN_ITEM_EFFORT].integer = work->strategy.effort,
    };
    BASIN_TRY(follow_strategy(work, number, item, error));
    item[BASIN_ITEM_DECODES].integer = (int64_t)work->trials.decodes;
    item[BASIN_ITEM_ITERATIONS].integer = (int64_t)work->trials.iterations;
    item[BASIN_ITEM_FINDINGS].integer =
        (int64_t)unit_work->result->records[BASIN_FLOOR_FINDINGS].count;
    unit_work->result->totals[0] = work->trials.decodes;
    return basin_unit_work_record(unit_work, BASIN_FLOOR_ITEMS, item, error);
}

basin_status basin_floor_work(const basin_system *system, basin_isa isa, basin_feed *feed,
                              basin_error *error) {
    worker *work = basin_allocate(1, sizeof *work);
    if (!work)
        return BASIN_NO_MEMORY(error);
    basin_status status = basin_trials_open(system, isa, &work->trials, error);
    if (status == BASIN_OK)
        status = basin_run_units(feed, run_unit, work, error);
    basin_mixture_free(&work->mixture);
    basin_catalog_free(&work->catalog);
    basin_trials_close(&work->trials);
    free(work);
    return status;
}
