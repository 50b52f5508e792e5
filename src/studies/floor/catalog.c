#include "studies/floor/catalog.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "studies/floor/tables.h"

/* Chao's estimate is a lower bound: it assumes that all events are equally easy to find. */
#define CHAO_MARGIN 2

static basin_status list_carriers(basin_catalog *catalog, basin_error *error) {
    const basin_code *code = catalog->code;
    uint32_t *start = catalog->carrier_start = basin_allocate(code->word_bits + 2, sizeof *start);
    catalog->carriers = basin_allocate(basin_sent_bits(code), sizeof *catalog->carriers);
    if (!start || !catalog->carriers)
        return BASIN_NO_MEMORY(error);
    for (size_t position = 0; position < basin_sent_bits(code); position++)
        start[basin_sent_bit(code, position) + 2]++;
    for (size_t bit = 0; bit < code->word_bits; bit++)
        start[bit + 2] += start[bit + 1];
    for (size_t position = 0; position < basin_sent_bits(code); position++)
        catalog->carriers[start[basin_sent_bit(code, position) + 1]++] = (uint32_t)position;
    return BASIN_OK;
}

size_t basin_catalog_support(const basin_catalog *catalog, const uint32_t *bits, size_t size,
                             uint32_t support[BASIN_MAX_SUPPORT]) {
    const basin_direction *directions = catalog->directions;
    size_t count = 0;
    for (size_t i = 0; i < size; i++) {
        for (size_t at = catalog->carrier_start[bits[i]]; at < catalog->carrier_start[bits[i] + 1];
             at++) {
            uint32_t position = catalog->carriers[at];
            bool is_new = count < BASIN_MAX_SUPPORT;
            for (size_t j = 0; directions && j < count; j++)
                is_new &= directions[support[j]].draws[0] != directions[position].draws[0];
            if (is_new)
                support[count++] = position;
        }
    }
    return count;
}

static uint64_t key_of(uint64_t size, uint64_t label, uint64_t sent) {
    return size << 48 | label << 32 | sent;
}

/* The index of the class with this key, or of the first beyond it. */
static size_t class_index(const basin_catalog *catalog, uint64_t key, bool *exists) {
    size_t low = 0, high = catalog->count;
    *exists = false;
    while (low < high) {
        const basin_event_class *middle = &catalog->classes[(low + high) / 2];
        uint64_t middle_key = key_of(middle->size, middle->label, middle->sent);
        *exists |= middle_key == key;
        if (middle_key < key)
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    }
    return low;
}

static basin_event_class *find_class(const basin_catalog *catalog, uint64_t key) {
    bool exists;
    size_t index = class_index(catalog, key, &exists);
    return exists ? &catalog->classes[index] : NULL;
}

static const basin_listed_event *event_at(const basin_catalog *catalog, size_t index,
                                          const uint32_t **bits) {
    bool is_offered = index < catalog->offered->count;
    const basin_event_list *list = is_offered ? catalog->offered : &catalog->found;
    const basin_listed_event *event =
        &list->items[is_offered ? index : index - catalog->offered->count];
    *bits = list->bits + event->first;
    return event;
}

static basin_status count_member(basin_catalog *catalog, const basin_listed_event *event,
                                 size_t sent, basin_error *error) {
    bool exists;
    size_t index = class_index(catalog, key_of(event->size, event->label, sent), &exists);
    if (!exists) {
        basin_event_class *grown =
            basin_grow(catalog->classes, &catalog->capacity, catalog->count + 1, sizeof *grown);
        if (!grown)
            return BASIN_NO_MEMORY(error);
        memmove(grown + index + 1, grown + index, (catalog->count++ - index) * sizeof *grown);
        grown[index] = (basin_event_class){event->size, event->label, (unsigned)sent};
        catalog->classes = grown;
    }
    basin_event_class *kind = &catalog->classes[index];
    kind->count++;
    kind->once += event->sightings == 1;
    kind->twice += event->sightings == 2;
    return BASIN_OK;
}

/* An event that nothing sends fails whatever the noise, so plain frames show it. */
static basin_status sort_into_classes(basin_catalog *catalog, basin_error *error) {
    size_t total = catalog->offered->count + catalog->found.count;
    const uint32_t *bits;
    uint32_t support[BASIN_MAX_SUPPORT];
    for (size_t i = 0; i < total; i++) {
        const basin_listed_event *event = event_at(catalog, i, &bits);
        size_t sent = basin_catalog_support(catalog, bits, event->size, support);
        if (sent)
            BASIN_TRY(count_member(catalog, event, sent, error));
    }
    for (basin_event_class *kind = catalog->classes; kind < catalog->classes + catalog->count;
         kind++) {
        kind->supports = basin_allocate(kind->count, kind->sent * sizeof *kind->supports);
        kind->events = basin_allocate(kind->count, sizeof *kind->events);
        if (!kind->supports || !kind->events)
            return BASIN_NO_MEMORY(error);
        kind->count = 0;
    }
    for (size_t i = 0; i < total; i++) {
        const basin_listed_event *event = event_at(catalog, i, &bits);
        size_t sent = basin_catalog_support(catalog, bits, event->size, support);
        basin_event_class *kind = find_class(catalog, key_of(event->size, event->label, sent));
        if (!kind)
            continue;
        memcpy(kind->supports + kind->count * sent, support, sent * sizeof *support);
        kind->events[kind->count++] = (uint32_t)i;
    }
    return BASIN_OK;
}

static basin_status read_findings(basin_catalog *catalog, const basin_rows *records,
                                  basin_error *error) {
    basin_finding_reader reader = {records, catalog->code->word_bits};
    basin_event_bits pattern;
    for (const basin_cell *row; (row = basin_finding_next(&reader, pattern.bits));) {
        size_t size = (size_t)row[BASIN_FINDING_SIZE].integer;
        if (!basin_event_list_find(catalog->offered, pattern.bits, size))
            BASIN_TRY(basin_event_list_add(
                &catalog->found, pattern.bits, size, (unsigned)row[BASIN_FINDING_LABEL].integer,
                row[BASIN_FINDING_ORIGIN].integer == BASIN_ORIGIN_IMPULSE, error));
    }
    return basin_finding_check(&reader, error);
}

static void read_classes(basin_catalog *catalog, const basin_rows *rows,
                         uint64_t first_recent_item) {
    for (size_t i = 0; i < rows->count; i++) {
        const basin_cell *row = basin_rows_at(rows, i);
        basin_event_class *kind =
            find_class(catalog, key_of((uint64_t)row[BASIN_CLASS_SIZE].integer,
                                       (uint64_t)row[BASIN_CLASS_LABEL].integer,
                                       (uint64_t)row[BASIN_CLASS_SENT].integer));
        double chance = row[BASIN_CLASS_CHANCE].real,
               moment = chance * row[BASIN_CLASS_STATISTIC].real;
        if (kind && row[BASIN_CLASS_LINES].integer) {
            kind->lines += (double)row[BASIN_CLASS_LINES].integer;
            kind->chance += chance;
            kind->chance_statistic += moment;
        } else if (kind && (uint64_t)row[BASIN_CLASS_ITEM].integer >= first_recent_item) {
            kind->mass += chance;
            kind->mass_statistic += moment;
        }
    }
}

static void read_recent_failures(basin_catalog *catalog, const basin_rows *records,
                                 uint64_t first_recent_item) {
    basin_finding_reader reader = {records, catalog->code->word_bits};
    uint32_t bits[BASIN_MAX_EVENT_BITS], support[BASIN_MAX_SUPPORT];
    for (const basin_cell *row; (row = basin_finding_next(&reader, bits));) {
        int64_t origin = row[BASIN_FINDING_ORIGIN].integer;
        size_t size = (size_t)row[BASIN_FINDING_SIZE].integer;
        basin_event_class *kind =
            find_class(catalog, key_of(size, (uint64_t)row[BASIN_FINDING_LABEL].integer,
                                       basin_catalog_support(catalog, bits, size, support)));
        if (!kind || (uint64_t)row[BASIN_FINDING_ITEM].integer < first_recent_item)
            continue;
        kind->new_mass += origin == BASIN_ORIGIN_NEW ? row[BASIN_FINDING_FER].real : 0;
        kind->listed_mass += origin == BASIN_ORIGIN_LISTED ? row[BASIN_FINDING_FER].real : 0;
    }
}

basin_status basin_catalog_build(const basin_trials *trials, const basin_event_list *offered,
                                 const basin_rows *records, uint64_t first_recent_item,
                                 basin_catalog *catalog, basin_error *error) {
    *catalog = (basin_catalog){trials->system->code, trials->noise.directions, offered};
    BASIN_TRY(list_carriers(catalog, error));
    BASIN_TRY(read_findings(catalog, records, error));
    BASIN_TRY(sort_into_classes(catalog, error));
    read_classes(catalog, &records[BASIN_FLOOR_CLASSES], first_recent_item);
    read_recent_failures(catalog, records, first_recent_item);
    return BASIN_OK;
}

void basin_catalog_free(basin_catalog *catalog) {
    for (size_t i = 0; i < catalog->count; i++) {
        free(catalog->classes[i].supports);
        free(catalog->classes[i].events);
    }
    free(catalog->classes);
    free(catalog->carrier_start);
    free(catalog->carriers);
    basin_event_list_free(&catalog->found);
    *catalog = (basin_catalog){0};
}

bool basin_catalog_lists(const basin_catalog *catalog, const basin_event_bits *pattern) {
    return basin_event_list_find(catalog->offered, pattern->bits, pattern->size) ||
           basin_event_list_find(&catalog->found, pattern->bits, pattern->size);
}

const basin_event_class *basin_catalog_class_of(const basin_catalog *catalog,
                                                const basin_event_bits *pattern) {
    uint32_t support[BASIN_MAX_SUPPORT];
    size_t sent = basin_catalog_support(catalog, pattern->bits, pattern->size, support);
    return find_class(catalog, key_of(pattern->size, pattern->label, sent));
}

void basin_catalog_event(const basin_catalog *catalog, const basin_event_class *kind, size_t member,
                         basin_event_bits *pattern) {
    const uint32_t *bits;
    event_at(catalog, kind->events[member], &bits);
    memcpy(pattern->bits, bits, kind->size * sizeof *bits);
    pattern->size = kind->size;
    pattern->label = kind->label;
}

double basin_class_missing_share(const basin_event_class *kind) {
    double once = (double)kind->once;
    double missed = CHAO_MARGIN * once * (once - 1) / (2 * ((double)kind->twice + 1));
    double met = kind->listed_mass > 0 ? kind->new_mass / kind->listed_mass : 0;
    return fmax(missed / (double)kind->count - met, 0);
}
