#include <stdlib.h>

#include "base/memory.h"
#include "studies/plan.h"

basin_status basin_result_create(const basin_unit *unit, basin_result **result,
                                 basin_error *error) {
    basin_result *made = basin_allocate(1, sizeof *made);
    uint64_t *totals = basin_allocate(unit->task->total_count, sizeof *totals);
    if (!made || !totals) {
        free(made);
        free(totals);
        return BASIN_NO_MEMORY(error);
    }
    made->unit = *unit;
    made->totals = totals;
    const basin_study *study = unit->task->system->study;
    for (size_t i = 0; i < study->table_count; i++)
        made->records[i].layout = study->tables[i];
    *result = made;
    return BASIN_OK;
}

void basin_result_free(basin_result *result) {
    if (!result)
        return;
    for (size_t i = 0; i < BASIN_MAX_TABLES; i++) {
        basin_rows_free(&result->records[i]);
        basin_buffer_free(&result->packed[i]);
    }
    free(result->totals);
    free(result);
}

typedef struct single_feed {
    basin_feed feed;
    const basin_unit *unit; /* NULL once taken */
    basin_result *result;
} single_feed;

static bool take_once(basin_feed *feed, bool idle, basin_unit *unit) {
    (void)idle;
    single_feed *single = (single_feed *)feed;
    if (!single->unit)
        return false;
    *unit = *single->unit;
    single->unit = NULL;
    return true;
}

static basin_status keep_result(basin_feed *feed, basin_result *result, basin_error *error) {
    (void)error;
    ((single_feed *)feed)->result = result;
    return BASIN_OK;
}

static bool never_cancelled(basin_feed *feed, const basin_unit *unit) {
    (void)feed, (void)unit;
    return false;
}

basin_status basin_unit_run(const basin_unit *unit, basin_isa isa, basin_result **result,
                            basin_error *error) {
    if (unit->count == 0)
        return basin_result_create(unit, result, error);
    single_feed single = {{take_once, keep_result, never_cancelled}, unit, NULL};
    const basin_system *system = unit->task->system;
    basin_status status = system->study->work(system, isa, &single.feed, error);
    if (status != BASIN_OK) {
        basin_result_free(single.result);
        single.result = NULL;
    }
    *result = single.result;
    return status;
}
