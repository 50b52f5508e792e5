#include "codes/event_list.h"

#include <stdlib.h>

#include "base/memory.h"

/* Sets with equal hashes count as one. At worst that leaves an event unlisted. */
static uint32_t *slot_of(const basin_event_list *events, uint64_t hash) {
    size_t mask = events->slot_count - 1, at = hash & mask;
    while (events->slots[at] && events->items[events->slots[at] - 1].hash != hash)
        at = (at + 1) & mask;
    return &events->slots[at];
}

basin_listed_event *basin_event_list_find(const basin_event_list *events, const uint32_t *bits,
                                          size_t size) {
    uint32_t index = events->count ? *slot_of(events, basin_event_hash(bits, size)) : 0;
    return index ? &events->items[index - 1] : NULL;
}

static basin_status make_room(basin_event_list *events, size_t size, basin_error *error) {
    basin_listed_event *items =
        basin_grow(events->items, &events->capacity, events->count + 1, sizeof *items);
    if (!items)
        return BASIN_NO_MEMORY(error);
    events->items = items;
    uint32_t *bits =
        basin_grow(events->bits, &events->bit_capacity, events->bit_count + size, sizeof *bits);
    if (!bits)
        return BASIN_NO_MEMORY(error);
    events->bits = bits;
    if (2 * events->count < events->slot_count)
        return BASIN_OK;

    size_t slot_count = events->slot_count ? 4 * events->slot_count : 64;
    uint32_t *slots =
        events->count < UINT32_MAX / 4 ? basin_allocate(slot_count, sizeof *slots) : NULL;
    if (!slots)
        return BASIN_NO_MEMORY(error);
    free(events->slots);
    events->slots = slots;
    events->slot_count = slot_count;
    for (size_t i = 0; i < events->count; i++)
        *slot_of(events, items[i].hash) = (uint32_t)(i + 1);
    return BASIN_OK;
}

basin_status basin_event_list_add(basin_event_list *events, const uint32_t *bits, size_t size,
                                  unsigned label, unsigned sightings, basin_error *error) {
    BASIN_TRY(make_room(events, size, error));
    uint64_t hash = basin_event_hash(bits, size);
    uint32_t *slot = slot_of(events, hash);
    if (*slot) {
        events->items[*slot - 1].sightings += sightings;
        return BASIN_OK;
    }
    uint32_t *sorted = events->bits + events->bit_count;
    for (size_t i = 0; i < size; i++) {
        size_t at = i;
        for (; at && sorted[at - 1] > bits[i]; at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = bits[i];
    }
    events->items[events->count++] =
        (basin_listed_event){events->bit_count, hash, (uint16_t)size, (uint16_t)label, sightings};
    events->bit_count += size;
    *slot = (uint32_t)events->count;
    return BASIN_OK;
}

void basin_event_list_free(basin_event_list *events) {
    free(events->items);
    free(events->bits);
    free(events->slots);
    *events = (basin_event_list){events->of_erasures};
}
