#include "studies/floor/offered.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "studies/bound/events.h"
#include "studies/floor/trials.h"

#define INPUT_WEIGHT 4

/* Encodes the events, one in each bit of a slice. */
static basin_status list_codewords(const basin_code *code, const basin_error_event *found,
                                   size_t count, basin_slice *memory, basin_event_list *events,
                                   basin_error *error) {
    basin_slice *message = memory, *word = message + code->k;
    memset(message, 0, code->k * sizeof *message);
    for (size_t lane = 0; lane < count; lane++)
        for (size_t i = 0; i < found[lane].weight; i++)
            message[found[lane].bits[i]] |= basin_lane_bit(lane);
    code->family->encode(code, message, word, word + code->word_bits);
    for (size_t lane = 0; lane < count; lane++) {
        uint32_t bits[BASIN_MAX_EVENT_BITS];
        size_t size = basin_take_ones(code, word, lane, true, bits);
        if (size)
            BASIN_TRY(basin_event_list_add(events, bits, size, found[lane].weight,
                                           BASIN_CERTAIN_SIGHTINGS, error));
    }
    return BASIN_OK;
}

/* The search of the study bound. Where it refuses the code, impulses must do. */
static basin_status offer_light_codewords(const basin_code *code, const basin_unit_work *unit_work,
                                          basin_event_list *events, basin_error *error) {
    basin_side *sides = basin_allocate(2, sizeof *sides);
    basin_slice *memory =
        basin_allocate_aligned(code->k + code->word_bits + code->encoder_scratch, sizeof *memory);
    basin_error_events found = {0};
    basin_status status = sides && memory ? BASIN_OK : BASIN_NO_MEMORY(error);
    for (unsigned c = 0; status == BASIN_OK && c < 2; c++)
        status = basin_side_open(code->family->concatenation(code), c, unit_work, &sides[c], error);
    if (status == BASIN_OK)
        status = basin_find_events(sides, INPUT_WEIGHT, 0, unit_work, &found, error);
    for (size_t first = 0; status == BASIN_OK && first < found.count; first += BASIN_MAX_LANES) {
        size_t count =
            found.count - first < BASIN_MAX_LANES ? found.count - first : BASIN_MAX_LANES;
        status = basin_unit_work_poll(unit_work, error);
        if (status == BASIN_OK)
            status = list_codewords(code, found.items + first, count, memory, events, error);
    }
    for (unsigned c = 0; sides && c < 2; c++)
        basin_side_close(&sides[c]);
    free(sides);
    free(memory);
    free(found.items);
    return status == BASIN_BAD_INPUT ? BASIN_OK : status;
}

static basin_status poll_unit(const void *unit_work, basin_error *error) {
    return basin_unit_work_poll(unit_work, error);
}

static basin_status offer(const basin_system *system, const basin_unit_work *unit_work,
                          basin_event_list *events, basin_error *error) {
    const basin_code *code = system->code;
    const basin_family *family = code->family;
    if (!basin_noise_of(system, 0).bits)
        return BASIN_OK;
    events->of_erasures = basin_names_stopping_sets(system);
    if (family->likely_events)
        return family->likely_events(code, poll_unit, unit_work, events, error);
    if (family->concatenation && !family->concatenation(code)->is_serial)
        return offer_light_codewords(code, unit_work, events, error);
    return BASIN_OK;
}

basin_status basin_offered_events_find(const basin_system *system, const basin_unit_work *unit_work,
                                       basin_offered_events *offered, basin_error *error) {
    basin_status status = BASIN_OK;
    pthread_mutex_lock(&offered->lock);
    if (!offered->is_ready) {
        status = offer(system, unit_work, &offered->events, error);
        offered->is_ready = status == BASIN_OK;
        if (status != BASIN_OK)
            basin_event_list_free(&offered->events);
    }
    pthread_mutex_unlock(&offered->lock);
    return status;
}
