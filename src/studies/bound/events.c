/*
 * An event grows from its lowest bit. Each of its bits must lie on a detour in both trellises, so
 * the search takes a bit that lacks one and tries every detour through it. These may bring new
 * bits, which lack a detour in the other trellis. Every event is reached in exactly one way.
 */
#include "studies/bound/events.h"

#include <stdlib.h>

#include "base/memory.h"

/* Effort is counted in trellis steps, so that the result does not depend on the clock. */
#define MAX_EFFORT_FROM_ONE_BIT 200000000
#define MAX_EFFORT_IN_DEEPENING 200000 /* for each bit, where the job sets no distance */
#define EFFORT_BETWEEN_POLLS 100000
#define EFFORT_OF_A_SLOW_PASS(steps) (150000000 + 2000 * (uint64_t)(steps))
#define ENOUGH_EVENTS 200
#define ENOUGH_DISTANCES 8

typedef struct stretch {
    ptrdiff_t start, length; /* in a circular trellis, `start` may be negative */
} stretch;

/* The event so far, in one trellis. Sets of its bits are masks over `basin_error_event.bits`. */
typedef struct side_view {
    const basin_side *side;
    uint8_t *inputs; /* [steps] */
    ptrdiff_t step_of[BASIN_MAX_EVENT_WEIGHT];
    unsigned covered;
    stretch detours[BASIN_MAX_EVENT_WEIGHT];
    unsigned detour_count;
} side_view;

typedef struct event_search {
    side_view views[2];
    basin_error_event event;
    unsigned max_weight;
    basin_error_events found;
    uint64_t effort, effort_limit, next_poll;
    bool is_deepening;
    const basin_unit_work *unit_work;
    basin_status status; /* anything but BASIN_OK ends the search, and is described in `error` */
    basin_error *error;
} event_search;

/* A detour in the making, which has to pass the step `anchor`. */
typedef struct detour {
    side_view *view, *other;
    ptrdiff_t start, anchor, end;
    unsigned spare;   /* new bits that it may still bring */
    bool is_isolated; /* of the older bits, it can only meet the one at `anchor` */
} detour;

static void cover_next(event_search *search, unsigned cost);

static bool must_give_up(event_search *search) {
    if (search->effort >= search->next_poll && search->status == BASIN_OK) {
        search->status = basin_unit_work_poll(search->unit_work, search->error);
        search->next_poll = search->effort + EFFORT_BETWEEN_POLLS;
    }
    return search->effort > search->effort_limit || search->status != BASIN_OK ||
           search->found.count > BASIN_MAX_EVENTS;
}

static unsigned uncovered(const event_search *search, const side_view *view) {
    return ((1u << search->event.weight) - 1) & ~view->covered;
}

static void toggle(event_search *search, unsigned index) {
    for (side_view *view = search->views; view < search->views + 2; view++) {
        uint32_t position = view->side->positions[search->event.bits[index]];
        unsigned shift = view->side->trellis->input_bits - 1; /* a step has one bit or two */
        view->step_of[index] = position >> shift;
        view->inputs[position >> shift] ^= (uint8_t)(1u << (position & shift));
    }
}

static void push_bit(event_search *search, uint32_t bit) {
    search->event.bits[search->event.weight] = bit;
    toggle(search, search->event.weight++);
}

static void pop_bit(event_search *search) {
    toggle(search, --search->event.weight);
}

static bool can_reach_end(const basin_side *side, ptrdiff_t step, unsigned budget) {
    return !side->is_circular && side->steps - step <= side->reach[1][budget];
}

/* The bits without a detour that are too far from all others: each needs a new bit of its own. */
static unsigned isolated_bits(const event_search *search, const side_view *view, unsigned cost) {
    const basin_side *side = view->side;
    unsigned budget = search->found.max_distance - cost, isolated = 0;
    unsigned open = side->is_recursive ? uncovered(search, view) : 0;
    ptrdiff_t reach = side->reach[search->max_weight - search->event.weight + 1][budget];
    for (unsigned rest = open; rest; rest &= rest - 1) {
        ptrdiff_t step = view->step_of[__builtin_ctz(rest)];
        bool has_neighbour = can_reach_end(side, step, budget);
        for (unsigned others = open & ~(rest & -rest); others; others &= others - 1) {
            ptrdiff_t gap = labs(step - view->step_of[__builtin_ctz(others)]);
            has_neighbour |= gap <= reach || (side->is_circular && side->steps - gap <= reach);
        }
        isolated |= has_neighbour ? 0 : rest & -rest;
    }
    return isolated;
}

static bool too_many(const event_search *search, unsigned isolated) {
    for (unsigned i = search->event.weight; i < search->max_weight; i++)
        isolated &= isolated - 1;
    return isolated != 0;
}

static ptrdiff_t wrapped(const basin_side *side, ptrdiff_t step) {
    return step < 0 ? step + side->steps : step >= side->steps ? step - side->steps : step;
}

static bool contains(const basin_side *side, stretch span, ptrdiff_t step) {
    return wrapped(side, wrapped(side, step) - wrapped(side, span.start)) < span.length;
}

static void close_detour(event_search *search, const detour *path, ptrdiff_t end, unsigned cost) {
    side_view *view = path->view;
    stretch span = {path->start, end - path->start};
    if (end <= path->anchor || cost > search->found.max_distance)
        return;
    for (unsigned i = 0; i < view->detour_count; i++)
        if (contains(view->side, span, view->detours[i].start) ||
            contains(view->side, view->detours[i], span.start))
            return;
    unsigned covered_before = view->covered;
    for (unsigned i = 0; i < search->event.weight; i++)
        view->covered |= (unsigned)contains(view->side, span, view->step_of[i]) << i;
    view->detours[view->detour_count++] = span;
    cover_next(search, cost);
    view->detour_count--;
    view->covered = covered_before;
}

static void follow(event_search *search, detour *path, ptrdiff_t at, unsigned state, unsigned cost,
                   unsigned first_input_bit);

static void try_new_bits(event_search *search, detour *path, ptrdiff_t at, unsigned state,
                         unsigned cost, unsigned first_input_bit) {
    const basin_side *side = path->view->side;
    ptrdiff_t step = wrapped(side, at);
    for (unsigned j = first_input_bit; j < side->trellis->input_bits; j++) {
        uint32_t bit = side->message_bits[step * side->trellis->input_bits + j];
        if (bit <= search->event.bits[0] || path->view->inputs[step] >> j & 1)
            continue;
        push_bit(search, bit);
        path->spare--;
        if (!too_many(search, isolated_bits(search, path->other, cost)) && !must_give_up(search))
            follow(search, path, at, state, cost, j + 1);
        path->spare++;
        pop_bit(search);
    }
}

static void follow(event_search *search, detour *path, ptrdiff_t at, unsigned state, unsigned cost,
                   unsigned first_input_bit) {
    const basin_side *side = path->view->side;
    unsigned limit = search->found.max_distance;
    for (; at < path->end; at++, first_input_bit = 0) {
        search->effort++;
        if (path->spare > 0)
            try_new_bits(search, path, at, state, cost, first_input_bit);
        ptrdiff_t step = wrapped(side, at);
        unsigned input = path->view->inputs[step];
        cost += basin_branch_cost(side, step, state, input);
        if ((state == 0 && input == 0) || cost > limit)
            return;
        state = side->trellis->next[state][input];
        if (state == 0) {
            close_detour(search, path, at + 1, cost);
            return;
        }
        bool has_all_inputs = path->spare == 0 && path->is_isolated && at >= path->anchor;
        if (has_all_inputs && !side->dies_out[state] && !can_reach_end(side, at, limit - cost))
            return;
    }
    if (!side->is_circular)
        close_detour(search, path, at, cost + side->tail_cost[state]);
}

static void keep_event(event_search *search, unsigned distance) {
    basin_error_events *found = &search->found;
    basin_error_event *items =
        basin_grow(found->items, &found->capacity, found->count + 1, sizeof *items);
    if (!items) {
        search->status = BASIN_NO_MEMORY(search->error);
        return;
    }
    found->items = items;
    items[found->count] = search->event;
    items[found->count++].distance = distance;
}

static void cover_next(event_search *search, unsigned cost) {
    unsigned c = uncovered(search, &search->views[0]) ? 0 : 1;
    detour path = {.view = &search->views[c], .other = &search->views[1 - c]};
    unsigned open = uncovered(search, path.view);
    if (!open) {
        keep_event(search, cost);
        return;
    }
    unsigned isolated = isolated_bits(search, path.view, cost), first = open & -open;
    if (too_many(search, isolated) || too_many(search, isolated_bits(search, path.other, cost)))
        return;
    const basin_side *side = path.view->side;
    path.anchor = path.view->step_of[__builtin_ctz(first)];
    path.is_isolated = isolated & first;
    path.spare =
        search->max_weight - search->event.weight - (unsigned)__builtin_popcount(isolated & ~first);
    unsigned ones_before = path.spare + (path.is_isolated ? 0 : __builtin_popcount(open) - 1u);
    ptrdiff_t earliest = path.anchor - side->reach[ones_before][search->found.max_distance - cost];
    ptrdiff_t first_step = side->is_circular ? path.anchor - side->steps + 1 : 0;
    for (path.start = earliest > first_step ? earliest : first_step;
         path.start <= path.anchor && !must_give_up(search); path.start++) {
        path.end = side->is_circular ? path.start + side->steps : side->steps;
        follow(search, &path, path.start, 0, cost, 0);
    }
}

static int compare_events(const void *first, const void *second) {
    const basin_error_event *a = first, *b = second;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    if (a->weight != b->weight)
        return a->weight < b->weight ? -1 : 1;
    for (unsigned i = 0; i < a->weight; i++) /* a total order keeps sums the same everywhere */
        if (a->bits[i] != b->bits[i])
            return a->bits[i] < b->bits[i] ? -1 : 1;
    return 0;
}

/* On success, swaps what it found with `events`. */
static basin_status run_pass(event_search *search, unsigned max_distance,
                             basin_error_events *events) {
    const basin_side *first = search->views[0].side;
    search->found.count = 0;
    search->found.max_distance = max_distance;
    search->effort = search->next_poll = 0;
    for (uint32_t bit = 0; bit < first->steps * first->trellis->input_bits; bit++) {
        uint64_t allowance =
            search->is_deepening ? (uint64_t)bit * MAX_EFFORT_IN_DEEPENING : search->effort;
        search->effort_limit = allowance + MAX_EFFORT_FROM_ONE_BIT;
        push_bit(search, bit);
        cover_next(search, 0);
        pop_bit(search);
        bool gave_up = must_give_up(search);
        BASIN_TRY(search->status);
        if (gave_up)
            return BASIN_REFUSE(
                search->error,
                "this code has too many paths of input weight up to %u and distance "
                "up to %u; lower bound.max_input_weight or bound.max_distance",
                search->max_weight, max_distance);
    }
    basin_error_events found = search->found;
    if (found.count > 0)
        qsort(found.items, found.count, sizeof *found.items, compare_events);
    search->found = *events;
    *events = found;
    return BASIN_OK;
}

static bool has_enough(const event_search *search, const basin_error_events *events) {
    return events->count > 0 &&
           (search->effort > EFFORT_OF_A_SLOW_PASS(search->views[0].side->steps) ||
            (events->count >= ENOUGH_EVENTS &&
             events->max_distance >= events->items[0].distance + ENOUGH_DISTANCES));
}

static basin_status deepen(event_search *search, basin_error_events *events) {
    while (events->max_distance < BASIN_MAX_EVENT_DISTANCE && !has_enough(search, events)) {
        unsigned next = events->max_distance + 4 + events->max_distance / 16;
        next = next < BASIN_MAX_EVENT_DISTANCE ? next : BASIN_MAX_EVENT_DISTANCE;
        basin_status status = run_pass(search, next, events);
        if (status != BASIN_OK)
            return status == BASIN_BAD_INPUT && events->count > 0 ? BASIN_OK : status;
    }
    return BASIN_OK;
}

basin_status basin_find_events(const basin_side sides[2], unsigned max_weight,
                               unsigned max_distance, const basin_unit_work *unit_work,
                               basin_error_events *events, basin_error *error) {
    size_t steps = (size_t)sides[0].steps;
    uint8_t *inputs = basin_allocate(steps, 2);
    if (!inputs)
        return BASIN_NO_MEMORY(error);
    event_search search = {.views = {{&sides[0], inputs}, {&sides[1], inputs + steps}},
                           .max_weight = max_weight,
                           .is_deepening = max_distance == 0,
                           .unit_work = unit_work,
                           .error = error};
    basin_error_events best = {0};
    basin_status status =
        max_distance ? run_pass(&search, max_distance, &best) : deepen(&search, &best);
    free(inputs);
    free(search.found.items);
    if (status == BASIN_OK)
        *events = best;
    else
        free(best.items);
    return status;
}
