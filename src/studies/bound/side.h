/*
 * One constituent as the search for error events sees it. The trellis is linear, so the difference
 * of two messages drives it like a message, and leaves state 0 only for detours. The cost of a
 * branch is the number of symbols sent in which the two codewords then differ.
 */
#ifndef BASIN_STUDIES_BOUND_SIDE_H
#define BASIN_STUDIES_BOUND_SIDE_H

#include "codes/trellis/concatenation.h"
#include "studies/common/unit_loop.h"

#define BASIN_MAX_EVENT_WEIGHT 8
#define BASIN_MAX_EVENT_DISTANCE 255

/* The steps that send the same outputs. */
typedef struct basin_step_kind {
    uint64_t outputs; /* how often each is sent, in fields of a few bits */
    uint8_t cost[BASIN_MAX_STATES][1 << BASIN_MAX_INPUT_BITS];
} basin_step_kind;

typedef struct basin_side {
    const basin_trellis *trellis;
    ptrdiff_t steps;
    bool is_circular;
    uint32_t *message_bits, *positions; /* [k]: from an input's position to its bit, and back */

    basin_step_kind *kinds;
    size_t kind_count, kind_capacity;
    uint16_t *kind_of_step;
    unsigned tail_cost[BASIN_MAX_STATES];

    bool dies_out[BASIN_MAX_STATES]; /* returns to state 0 without further input */
    bool is_recursive;               /* no single input bit dies out */
    /* [j][cost]: within a detour of that cost, the j-th next 1 is at most so many steps away. */
    ptrdiff_t reach[BASIN_MAX_EVENT_WEIGHT + 1][BASIN_MAX_EVENT_DISTANCE + 1];
} basin_side;

/* Of a parallel concatenation, into a zeroed side. Close it even after a failure. */
basin_status basin_side_open(const basin_concatenation *wiring, unsigned constituent,
                             const basin_unit_work *unit_work, basin_side *side,
                             basin_error *error);
void basin_side_close(basin_side *side);

static inline unsigned basin_branch_cost(const basin_side *side, ptrdiff_t step, unsigned state,
                                         unsigned input) {
    return side->kinds[side->kind_of_step[step]].cost[state][input];
}

#endif
