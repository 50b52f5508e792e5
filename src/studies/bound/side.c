#include "studies/bound/side.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define FIELD_BITS 6 /* no family sends one output 64 times */
#define NO_WAY (UINT_MAX / 2)
#define LONGEST_RUN_FOLLOWED 16384
#define LONGEST_PERIOD_SOUGHT 4096

static void set_branch_costs(const basin_trellis *trellis, bool is_binary, basin_step_kind *kind) {
    for (unsigned state = 0; state < 1u << trellis->state_bits; state++) {
        for (unsigned input = 0; input < 1u << trellis->input_bits; input++) {
            unsigned label = trellis->label[state][input], cost = 0;
            unsigned differing = is_binary ? label | input << BASIN_TAP_INPUT : label != 0;
            for (; differing; differing &= differing - 1)
                cost +=
                    (kind->outputs >> FIELD_BITS * __builtin_ctz(differing)) % (1 << FIELD_BITS);
            kind->cost[state][input] = (uint8_t)cost;
        }
    }
}

static basin_status classify_step(basin_side *side, size_t step, uint64_t outputs, bool is_binary,
                                  basin_error *error) {
    size_t index = 0;
    while (index < side->kind_count && side->kinds[index].outputs != outputs)
        index++;
    side->kind_of_step[step] = (uint16_t)index;
    if (index < side->kind_count)
        return BASIN_OK;
    basin_step_kind *kinds =
        basin_grow(side->kinds, &side->kind_capacity, index + 1, sizeof *kinds);
    if (!kinds)
        return BASIN_NO_MEMORY(error);
    side->kinds = kinds;
    kinds[side->kind_count++] = (basin_step_kind){.outputs = outputs};
    set_branch_costs(side->trellis, is_binary, &kinds[index]);
    return BASIN_OK;
}

static basin_status classify_steps(const basin_concatenation *wiring, unsigned constituent,
                                   basin_side *side, size_t all_steps, basin_error *error) {
    uint64_t *outputs = basin_allocate(all_steps, sizeof *outputs);
    if (!outputs)
        return BASIN_NO_MEMORY(error);
    for (size_t i = 0; i < wiring->code.symbols; i++)
        if (wiring->taps[i].constituent == constituent)
            outputs[wiring->taps[i].step] += (uint64_t)1 << FIELD_BITS * wiring->taps[i].output;
    basin_status status = BASIN_OK;
    for (size_t step = 0; status == BASIN_OK && step < all_steps; step++)
        status = classify_step(side, step, outputs[step], !wiring->code.mapping, error);
    free(outputs);
    return status;
}

static unsigned least_tail_cost(const basin_side *side, ptrdiff_t step, ptrdiff_t end,
                                unsigned state) {
    if (step == end)
        return state == 0 ? 0 : NO_WAY;
    unsigned least = NO_WAY;
    for (unsigned input = 0; input < 1u << side->trellis->input_bits; input++) {
        unsigned cost = basin_branch_cost(side, step, state, input) +
                        least_tail_cost(side, step + 1, end, side->trellis->next[state][input]);
        least = cost < least ? cost : least;
    }
    return least;
}

static void find_dying_states(basin_side *side) {
    const basin_trellis *trellis = side->trellis;
    for (unsigned state = 0; state < 1u << trellis->state_bits; state++) {
        unsigned later = state;
        for (unsigned step = 0; step < trellis->state_bits; step++)
            later = trellis->next[later][0];
        side->dies_out[state] = later == 0;
    }
    side->is_recursive = true;
    for (unsigned bit = 0; bit < trellis->input_bits; bit++)
        side->is_recursive &= !side->dies_out[trellis->next[0][1u << bit]];
}

/* After so many steps the puncturing repeats, so later starts show nothing new. */
static ptrdiff_t find_period(const basin_side *side) {
    const uint16_t *kinds = side->kind_of_step;
    ptrdiff_t end = side->steps < LONGEST_PERIOD_SOUGHT ? side->steps : LONGEST_PERIOD_SOUGHT;
    for (ptrdiff_t period = 1; !side->is_circular && period < end; period++)
        if (memcmp(kinds, kinds + period, (size_t)(side->steps - period) * sizeof *kinds) == 0)
            return period;
    return side->steps;
}

/* Sets longest[c] to the most steps that a detour can last without input at a cost of just c. */
static basin_status measure_runs(const basin_side *side, const basin_unit_work *unit_work,
                                 ptrdiff_t *longest, basin_error *error) {
    for (ptrdiff_t start = find_period(side); start-- > 0;) {
        BASIN_TRY(basin_unit_work_poll(unit_work, error));
        ptrdiff_t room = side->is_circular ? side->steps : side->steps - start;
        for (unsigned first = 1; first < 1u << side->trellis->state_bits; first++) {
            unsigned state = first, cost = 0;
            for (ptrdiff_t length = 1, step = start; state != 0 && length <= room; length++) {
                cost += basin_branch_cost(side, step, state, 0);
                if (cost > BASIN_MAX_EVENT_DISTANCE)
                    break;
                if (length == LONGEST_RUN_FOLLOWED) {
                    longest[0] = side->steps;
                    return BASIN_OK;
                }
                longest[cost] = length > longest[cost] ? length : longest[cost];
                state = side->trellis->next[state][0];
                step = step + 1 < side->steps ? step + 1 : 0;
            }
        }
    }
    return BASIN_OK;
}

static void find_reach(basin_side *side, const ptrdiff_t *longest) {
    for (unsigned ones = 1; ones <= BASIN_MAX_EVENT_WEIGHT; ones++) {
        for (unsigned cost = 0; cost <= BASIN_MAX_EVENT_DISTANCE; cost++) {
            ptrdiff_t *reach = &side->reach[ones][cost];
            for (unsigned last = 0; last <= cost; last++) {
                ptrdiff_t steps = side->reach[ones - 1][cost - last] + longest[last] + 1;
                *reach = steps > *reach ? steps : *reach;
            }
        }
    }
}

basin_status basin_side_open(const basin_concatenation *wiring, unsigned constituent,
                             const basin_unit_work *unit_work, basin_side *side,
                             basin_error *error) {
    const basin_constituent *part = &wiring->constituents[constituent];
    size_t k = wiring->code.k, all_steps = part->steps + part->tail_steps;
    side->trellis = &part->trellis;
    side->steps = (ptrdiff_t)part->steps;
    side->is_circular = part->ending == BASIN_END_CIRCULAR;
    side->message_bits = basin_allocate(k, sizeof *side->message_bits);
    side->positions = basin_allocate(k, sizeof *side->positions);
    side->kind_of_step = basin_allocate(all_steps, sizeof *side->kind_of_step);
    if (!side->message_bits || !side->positions || !side->kind_of_step)
        return BASIN_NO_MEMORY(error);
    for (uint32_t position = 0; position < k; position++) {
        side->message_bits[position] = constituent ? wiring->permutation[position] : position;
        side->positions[side->message_bits[position]] = position;
    }
    BASIN_TRY(classify_steps(wiring, constituent, side, all_steps, error));
    if (part->ending == BASIN_END_TERMINATED)
        for (unsigned state = 0; state < 1u << part->trellis.state_bits; state++)
            side->tail_cost[state] =
                least_tail_cost(side, side->steps, (ptrdiff_t)all_steps, state);
    find_dying_states(side);
    ptrdiff_t longest[BASIN_MAX_EVENT_DISTANCE + 1] = {0};
    BASIN_TRY(measure_runs(side, unit_work, longest, error));
    find_reach(side, longest);
    return BASIN_OK;
}

void basin_side_close(basin_side *side) {
    free(side->message_bits);
    free(side->positions);
    free(side->kinds);
    free(side->kind_of_step);
    memset(side, 0, sizeof *side);
}
