/* One pass of a heuristic search for connected sets of bits with few failed checks. */
#ifndef BASIN_CODES_GRAPH_SETS_BEAM_SEARCH_H
#define BASIN_CODES_GRAPH_SETS_BEAM_SEARCH_H

#include "codes/code.h"
#include "codes/event_list.h"
#include "codes/graph/matrix/matrix.h"

#define BASIN_LARGEST_BEAM_SET 20

typedef struct basin_beam_plan {
    const basin_matrix *matrix;
    size_t period;    /* the size of the circulants, or 1 */
    size_t width;     /* sets kept of each size */
    bool of_erasures; /* as in basin_event_list */
    basin_poll *poll;
    const void *context;
} basin_beam_plan;

static inline uint32_t basin_shifted_bit(uint32_t bit, size_t period, size_t shift) {
    size_t place = bit % period + shift;
    return (uint32_t)(bit - bit % period + (place < period ? place : place - period));
}

/* Gives one shift of each set kept a sighting in `found`. Passes break their ties differently. */
basin_status basin_beam_search(const basin_beam_plan *plan, unsigned pass, basin_event_list *found,
                               basin_error *error);

#endif
