#include "codes/graph/sets/likely_sets.h"

#include <math.h>

#include "codes/graph/graph_code.h"
#include "codes/graph/sets/beam_search.h"

#define LEAST_PASSES 2
#define MOST_PASSES 6
#define LABELS 64 /* sets with more failed checks are not listed */
#define MOST_BITS_LISTED (1 << 21)

/* Whether the last pass still added to a small class with the fewest failed checks for its size. */
static bool finds_more(const basin_beam_plan *plan, const basin_event_list *found, size_t known) {
    size_t counts[BASIN_LARGEST_BEAM_SET + 1][LABELS] = {{0}},
                                           added[BASIN_LARGEST_BEAM_SET + 1][LABELS] = {{0}};
    for (size_t i = 0; i < found->count; i++) {
        const basin_listed_event *set = &found->items[i];
        if (set->label < LABELS) {
            counts[set->size][set->label]++;
            added[set->size][set->label] += i >= known;
        }
    }
    /* A larger set matters only if it fails no more checks than the best of the smaller ones. */
    size_t fewest = LABELS - 1;
    for (size_t size = 4; size <= BASIN_LARGEST_BEAM_SET; size++) {
        size_t label = 0;
        while (label < fewest && !counts[size][label])
            label++;
        fewest = label;
        if (counts[size][label] < plan->width && 50 * added[size][label] > counts[size][label])
            return true;
    }
    return false;
}

static bool has_information(const bool *is_parity, const uint32_t *bits, size_t size) {
    for (size_t i = 0; i < size; i++)
        if (!is_parity[bits[i]])
            return true;
    return false;
}

static basin_status list_shifts(const basin_beam_plan *plan, const bool *is_parity,
                                const uint32_t *bits, const basin_listed_event *set,
                                bool needs_information, basin_event_list *events,
                                basin_error *error) {
    for (size_t shift = 0; shift < plan->period; shift++) {
        uint32_t moved[BASIN_LARGEST_BEAM_SET];
        bool is_possible = true;
        for (size_t i = 0; i < set->size; i++) {
            moved[i] = basin_shifted_bit(bits[i], plan->period, shift);
            is_possible &= !plan->matrix->shortened[moved[i]];
        }
        if (is_possible && (!needs_information || has_information(is_parity, moved, set->size)) &&
            !basin_event_list_find(events, moved, set->size))
            BASIN_TRY(
                basin_event_list_add(events, moved, set->size, set->label, set->sightings, error));
    }
    return BASIN_OK;
}

/* Whole classes of one size and one number of failed checks, the smallest first: those are the
 * worst. */
static basin_status list_classes(const basin_beam_plan *plan, const bool *is_parity,
                                 const basin_event_list *found, basin_event_list *events,
                                 basin_error *error) {
    size_t bits[BASIN_LARGEST_BEAM_SET + 1][LABELS] = {{0}}, listed = 0;
    bool is_chosen[BASIN_LARGEST_BEAM_SET + 1][LABELS] = {{false}};
    const basin_listed_event *end = found->items + found->count;
    int64_t harmful_majority[BASIN_LARGEST_BEAM_SET + 1][LABELS] = {{0}};
    for (const basin_listed_event *set = found->items; set < end; set++) {
        if (set->label >= LABELS)
            continue;
        bits[set->size][set->label] += set->size * plan->period;
        harmful_majority[set->size][set->label] +=
            has_information(is_parity, found->bits + set->first, set->size) ? 1 : -1;
    }
    for (size_t limit = 1; limit <= MOST_BITS_LISTED; limit += limit / 4 + 1) {
        for (size_t size = 1; size <= BASIN_LARGEST_BEAM_SET; size++) {
            for (size_t label = 0; label < LABELS && bits[size][label] <= limit; label++) {
                if (is_chosen[size][label] || listed + bits[size][label] > MOST_BITS_LISTED)
                    continue;
                is_chosen[size][label] = true;
                listed += bits[size][label];
            }
        }
    }
    for (const basin_listed_event *set = found->items; set < end; set++)
        if (set->label < LABELS && is_chosen[set->size][set->label])
            BASIN_TRY(list_shifts(plan, is_parity, found->bits + set->first, set,
                                  harmful_majority[set->size][set->label] < 0, events, error));
    return BASIN_OK;
}

/* Short codes get more sets for each bit, since their sets with few failed checks are many. */
static size_t beam_width(size_t first_bits) {
    double bits = (double)first_bits;
    return (size_t)fmax(fmin(12 * bits, 32768), fmax(fmin(40 * bits, 8192), 2048));
}

basin_status basin_graph_likely_events(const basin_code *code, basin_poll *poll,
                                       const void *context, basin_event_list *events,
                                       basin_error *error) {
    const basin_graph_code *graph = (const basin_graph_code *)code;
    const basin_matrix *matrix = &graph->matrix;
    size_t period = matrix->circulant ? matrix->circulant : 1, known = 0;
    basin_beam_plan plan = {
        matrix, period, beam_width(matrix->columns / period), events->of_erasures, poll, context};
    basin_event_list found = {0};
    basin_status status = BASIN_OK;
    for (unsigned pass = 0; status == BASIN_OK && pass < MOST_PASSES; pass++) {
        if (pass >= LEAST_PASSES && !finds_more(&plan, &found, known))
            break;
        known = found.count;
        status = basin_beam_search(&plan, pass, &found, error);
    }
    if (status == BASIN_OK)
        status = list_classes(&plan, graph->encoder.is_parity, &found, events, error);
    basin_event_list_free(&found);
    return status;
}
