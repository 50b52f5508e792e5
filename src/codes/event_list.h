/* A list of error events: sets of code bits that a decoder may get wrong together. */
#ifndef BASIN_CODES_EVENT_LIST_H
#define BASIN_CODES_EVENT_LIST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

#define BASIN_MAX_EVENT_BITS 96

/* For the finds of an exhaustive search: only events seen once or twice hint at others unseen. */
#define BASIN_CERTAIN_SIGHTINGS 3

typedef struct basin_listed_event {
    size_t first; /* in the list's `bits` */
    uint64_t hash;
    uint16_t size;
    uint16_t label;     /* a trapping set's failed checks, or a codeword's input weight */
    uint32_t sightings; /* how many independent searches found it */
} basin_listed_event;

/* Holds no set twice. Start from {0}. */
typedef struct basin_event_list {
    /* The caller's wish. A check then fails only if it meets a set once, and a stopping set has
     * label 0. */
    bool of_erasures;
    basin_listed_event *items;
    size_t count, capacity;
    uint32_t *bits; /* positions in the encoder's word, ascending within an event */
    size_t bit_count, bit_capacity;
    uint32_t *slots; /* a hash table of indices into `items`, plus 1 */
    size_t slot_count;
} basin_event_list;

/* The finaliser of SplitMix64. */
static inline uint64_t basin_event_bit_hash(uint64_t bit) {
    uint64_t mixed = (bit + 1) * 0x9E3779B97F4A7C15u;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9u;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EBu;
    return mixed ^ mixed >> 31;
}

static inline uint64_t basin_event_hash(const uint32_t *bits, size_t size) {
    uint64_t hash = 0;
    for (size_t i = 0; i < size; i++)
        hash += basin_event_bit_hash(bits[i]);
    return hash;
}

/* `bits` may come in any order. NULL if the set is not listed. */
basin_listed_event *basin_event_list_find(const basin_event_list *events, const uint32_t *bits,
                                          size_t size);

/* Lists the set if it is new, and adds to its sightings. */
basin_status basin_event_list_add(basin_event_list *events, const uint32_t *bits, size_t size,
                                  unsigned label, unsigned sightings, basin_error *error);

/* Leaves the list empty and usable. */
void basin_event_list_free(basin_event_list *events);

#endif
