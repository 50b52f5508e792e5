#include "studies/floor/event_frame.h"

#include <stdlib.h>

#include "base/memory.h"
#include "studies/floor/catalog.h"
#include "studies/floor/tables.h"

/* Failing is not monotonic in the push, so all of these are tried. */
#define PUSHES BASIN_MAX_TRIALS

/* The variates of a frame without noise: no hit until the odds are even, and a gain of about 1. */
static void quiet_variates(const basin_noise *noise, float *variates) {
    for (size_t i = 0; i < noise->count; i++)
        variates[i] = noise->kind == BASIN_NOISE_DISCRETE ? 0.97f : i >= noise->noise_count;
}

static basin_status push_until_failure(basin_trials *trials, const uint32_t *support, size_t sent,
                                       float *draws, basin_error *error) {
    const basin_noise *noise = &trials->noise;
    quiet_variates(noise, trials->variates);
    basin_trials_direct(trials, 0);
    for (size_t row = 0; row < PUSHES; row++) {
        trials->items[row] = (basin_trial){0, basin_trials_row(trials, row)};
        basin_noise_draw(noise, trials->variates, basin_trials_row(trials, row));
        basin_noise_tilt(noise, basin_noise_largest_tilt(noise) * (double)(row + 1) / PUSHES,
                         support, sent, trials->variates, basin_trials_row(trials, row));
    }
    BASIN_TRY(basin_trials_decode(trials, PUSHES, BASIN_TRIAL_DRAWS, false, error));
    size_t row = 0;
    while (row + 1 < PUSHES && !trials->items[row].bit_errors)
        row++;
    /* Right at the boundary the decoder only hesitates. */
    if (row + row / 8 < PUSHES && trials->items[row + row / 8].bit_errors)
        row += row / 8;
    basin_trials_batch(trials, &trials->items[row], 1, BASIN_TRIAL_DRAWS);
    for (size_t i = 0; i < noise->count; i++)
        draws[i] = trials->oriented[i * trials->monitor.simulator.batch_lanes];
    return BASIN_OK;
}

basin_status basin_event_frame(const basin_task *task, const uint32_t *bits, size_t size,
                               basin_isa isa, float **draws, basin_error *error) {
    basin_noise noise = basin_noise_of(task->system, task->level);
    if (!noise.bits)
        return BASIN_REFUSE(error, "events cannot be replayed with this modulation and channel");
    basin_trials *trials = basin_allocate(1, sizeof *trials);
    if (!trials)
        return BASIN_NO_MEMORY(error);
    basin_catalog catalog = {0};
    *draws = basin_allocate(noise.count, sizeof **draws);
    basin_status status =
        *draws ? basin_trials_open(task->system, isa, trials, error) : BASIN_NO_MEMORY(error);
    if (status == BASIN_OK) {
        basin_trials_begin_item(trials, task, 0, NULL);
        status =
            basin_catalog_build(trials, &(basin_event_list){0},
                                (basin_rows[BASIN_FLOOR_TABLE_COUNT]){{0}}, 0, &catalog, error);
    }
    if (status == BASIN_OK) {
        uint32_t support[BASIN_MAX_SUPPORT];
        status = push_until_failure(
            trials, support, basin_catalog_support(&catalog, bits, size, support), *draws, error);
    }
    basin_catalog_free(&catalog);
    basin_trials_close(trials);
    free(trials);
    return status;
}
