/*
 * A beam search by size. From single bits on, each set grows by one bit on a failed check, or by a
 * path of two or three bits that joins two failed checks. Of each size only the sets with the
 * fewest failed checks are kept, and of those the ones with the fewest leaves; a hash breaks ties.
 * With circulants, one set stands for all its shifts.
 */
#include "codes/graph/sets/beam_search.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define STEPS_PER_SIZE 4e7 /* edges visited; sets beyond that stay as they are */

/* In a beam, a set's label is GRADES times its failed checks, plus its leaves up to GRADES - 1. */
#define GRADES 4

/* The lower, the better. */
static uint64_t rank_of(uint64_t label, uint64_t hash, unsigned pass) {
    return label << 32 | basin_event_bit_hash(hash + pass) >> 32;
}

typedef struct beam {
    basin_event_list sets;
    uint64_t worst_rank; /* that may still enter */
} beam;

/* A neighbour of the set on one of its checks that the set does not touch. */
typedef struct arrival {
    uint32_t bit, next;
} arrival;

typedef struct search {
    const basin_matrix *matrix;
    size_t period, width;
    bool of_erasures;
    unsigned pass;
    beam beams[BASIN_LARGEST_BEAM_SET + 1];
    double steps;
    /* Zero between uses. */
    uint8_t *meetings, *counts; /* [rows]: the set's bits on a check; scratch */
    uint8_t *is_near;           /* [columns]: in the set, or on one of its failed checks */
    uint32_t *first_arrival;    /* [rows]: an index into `arrivals`, plus 1 */
    uint32_t *reached_from;     /* [columns]: a neighbour, plus 1 */
    uint32_t *neighbours, *second_checks, *second_bits;
    arrival *arrivals;
} search;

static int degree_of(const basin_matrix *matrix, uint32_t bit) {
    return (int)(matrix->column_start[bit + 1] - matrix->column_start[bit]);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the last argument is a name to declare */
#define FOR_CHECKS_OF(matrix, bit, check)                                                          \
    for (const uint32_t *check = (matrix)->row + (matrix)->column_start[bit];                      \
         check < (matrix)->row + (matrix)->column_start[(bit) + 1]; check++)
#define FOR_BITS_OF(matrix, check, bit)                                                            \
    for (const uint32_t *bit = (matrix)->column + (matrix)->row_start[check];                      \
         bit < (matrix)->column + (matrix)->row_start[(check) + 1]; bit++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Of the shifts that put a bit of the set's first block at that block's start, the least hash. */
static uint64_t canonical_shift(const search *state, const uint32_t *bits, size_t size,
                                size_t *best_shift) {
    size_t period = state->period, first_block = SIZE_MAX;
    if (period == 1)
        return basin_event_hash(bits, size);
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < size; i++)
        first_block = bits[i] / period < first_block ? bits[i] / period : first_block;
    for (size_t i = 0; i < size; i++) {
        if (bits[i] / period != first_block)
            continue;
        size_t shift = (period - bits[i] % period) % period;
        uint64_t hash = 0;
        for (size_t j = 0; j < size; j++)
            hash += basin_event_bit_hash(basin_shifted_bit(bits[j], period, shift));
        if (hash <= least) {
            least = hash;
            *best_shift = shift;
        }
    }
    return least;
}

static int by_rising_rank(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Keeps the best `width` sets, and returns their ranks' limit in `worst_rank`. */
static basin_status trim(const search *state, beam *sets, basin_error *error) {
    basin_event_list *all = &sets->sets, kept = {0};
    if (all->count <= state->width)
        return BASIN_OK;
    uint64_t *ranks = basin_allocate(all->count, sizeof *ranks);
    if (!ranks)
        return BASIN_NO_MEMORY(error);
    for (size_t i = 0; i < all->count; i++)
        ranks[i] = rank_of(all->items[i].label, all->items[i].hash, state->pass);
    qsort(ranks, all->count, sizeof *ranks, by_rising_rank);
    sets->worst_rank = ranks[state->width - 1];
    free(ranks);
    basin_status status = BASIN_OK;
    for (const basin_listed_event *set = all->items;
         status == BASIN_OK && set < all->items + all->count; set++)
        if (rank_of(set->label, set->hash, state->pass) <= sets->worst_rank)
            status = basin_event_list_add(&kept, all->bits + set->first, set->size, set->label, 0,
                                          error);
    basin_event_list_free(all);
    *all = kept;
    return status;
}

static bool check_fails(const search *state, unsigned meetings) {
    return state->of_erasures ? meetings == 1 : meetings % 2;
}

/* A leaf is a bit with no more than one satisfied check. */
static unsigned label_of(search *state, const uint32_t *bits, size_t size) {
    unsigned failed = 0, leaves = 0;
    for (size_t i = 0; i < size; i++)
        FOR_CHECKS_OF (state->matrix, bits[i], check)
            state->counts[*check]++;
    for (size_t i = 0; i < size; i++) {
        unsigned satisfied = 0;
        FOR_CHECKS_OF (state->matrix, bits[i], check)
            satisfied += !check_fails(state, state->counts[*check]);
        leaves += satisfied <= 1 && degree_of(state->matrix, bits[i]) > 1;
    }
    for (size_t i = 0; i < size; i++) {
        FOR_CHECKS_OF (state->matrix, bits[i], check) {
            failed += check_fails(state, state->counts[*check]);
            state->counts[*check] = 0;
        }
    }
    state->steps += 8.0 * (double)size;
    return GRADES * failed + (leaves < GRADES ? leaves : GRADES - 1);
}

/* `failed` assumes that the new bits share no check beyond those of their path. */
static basin_status offer(search *state, const uint32_t *bits, size_t size, int failed,
                          bool has_leaf, basin_error *error) {
    uint64_t expected = GRADES * (uint64_t)(failed > 0 ? failed : 0) + has_leaf;
    if (size > BASIN_LARGEST_BEAM_SET || expected > state->beams[size].worst_rank >> 32)
        return BASIN_OK;
    beam *sets = &state->beams[size];
    size_t shift = 0;
    uint64_t hash = canonical_shift(state, bits, size, &shift);
    state->steps += (double)size;
    if (rank_of(expected, hash, state->pass) > sets->worst_rank)
        return BASIN_OK;
    uint32_t canonical[BASIN_LARGEST_BEAM_SET];
    for (size_t i = 0; i < size; i++)
        canonical[i] =
            state->period > 1 ? basin_shifted_bit(bits[i], state->period, shift) : bits[i];
    if (basin_event_list_find(&sets->sets, canonical, size))
        return BASIN_OK;
    unsigned label = label_of(state, bits, size);
    if (rank_of(label, hash, state->pass) > sets->worst_rank)
        return BASIN_OK;
    BASIN_TRY(basin_event_list_add(&sets->sets, canonical, size, label, 0, error));
    return size > 1 && sets->sets.count >= 2 * state->width ? trim(state, sets, error) : BASIN_OK;
}

/* What a bit outside the set would add to its failed checks. */
static int gain_of(const search *state, uint32_t bit) {
    int gain = 0;
    FOR_CHECKS_OF (state->matrix, bit, check)
        gain += check_fails(state, state->meetings[*check] + 1u) -
                check_fails(state, state->meetings[*check]);
    return gain;
}

static size_t list_neighbours(search *state, const uint32_t *bits, size_t size) {
    const basin_matrix *matrix = state->matrix;
    size_t count = 0;
    for (size_t i = 0; i < size; i++) {
        state->is_near[bits[i]] = true;
        FOR_CHECKS_OF (matrix, bits[i], check)
            state->meetings[*check]++;
    }
    for (size_t i = 0; i < size; i++) {
        FOR_CHECKS_OF (matrix, bits[i], check) {
            if (!check_fails(state, state->meetings[*check]))
                continue;
            FOR_BITS_OF (matrix, *check, bit) {
                state->steps++;
                if (state->is_near[*bit] || matrix->shortened[*bit])
                    continue;
                state->is_near[*bit] = true;
                state->neighbours[count++] = *bit;
            }
        }
    }
    return count;
}

/* Paths of two: neighbours that share a check beyond the set. Lists those checks. */
static basin_status offer_pairs(search *state, uint32_t *bits, size_t size, int failed,
                                size_t neighbours, size_t *checks, basin_error *error) {
    size_t arrivals = 0;
    for (size_t i = 0; i < neighbours; i++) {
        bits[size] = state->neighbours[i];
        FOR_CHECKS_OF (state->matrix, bits[size], check) {
            if (state->meetings[*check])
                continue;
            uint32_t *first = &state->first_arrival[*check];
            if (!*first)
                state->second_checks[(*checks)++] = *check;
            for (uint32_t at = *first; at; at = state->arrivals[at - 1].next, state->steps++) {
                bits[size + 1] = state->arrivals[at - 1].bit;
                BASIN_TRY(
                    offer(state, bits, size + 2,
                          failed + gain_of(state, bits[size]) + gain_of(state, bits[size + 1]) - 2,
                          false, error));
            }
            state->arrivals[arrivals++] = (arrival){bits[size], *first};
            *first = (uint32_t)arrivals;
        }
    }
    state->steps += (double)arrivals;
    return BASIN_OK;
}

/* Paths of three: a bit on two of those checks. */
static basin_status offer_triples(search *state, uint32_t *bits, size_t size, int failed,
                                  size_t checks, size_t *reached, basin_error *error) {
    for (size_t i = 0; i < checks; i++) {
        uint32_t check = state->second_checks[i];
        bits[size] = state->arrivals[state->first_arrival[check] - 1].bit;
        FOR_BITS_OF (state->matrix, check, middle) {
            state->steps++;
            if (state->is_near[*middle] || state->matrix->shortened[*middle])
                continue;
            uint32_t other = state->reached_from[*middle];
            state->reached_from[*middle] = bits[size] + 1;
            if (!other)
                state->second_bits[(*reached)++] = *middle;
            if (!other || other - 1 == bits[size])
                continue;
            bits[size + 1] = *middle;
            bits[size + 2] = other - 1;
            BASIN_TRY(offer(state, bits, size + 3,
                            failed + gain_of(state, bits[size]) + gain_of(state, other - 1) +
                                gain_of(state, *middle) - 4,
                            false, error));
        }
    }
    return BASIN_OK;
}

/* Where paths would reach most of the graph, single bits already tell good sets from bad. */
static basin_status grow(search *state, const uint32_t *set, size_t size, int failed,
                         basin_error *error) {
    const basin_matrix *matrix = state->matrix;
    uint32_t bits[BASIN_LARGEST_BEAM_SET + 3];
    memcpy(bits, set, size * sizeof *bits);
    size_t neighbours = list_neighbours(state, bits, size), checks = 0, reached = 0;
    for (size_t i = 0; i < neighbours; i++) {
        bits[size] = state->neighbours[i];
        int gain = gain_of(state, bits[size]), degree = degree_of(matrix, bits[size]);
        BASIN_TRY(
            offer(state, bits, size + 1, failed + gain, degree > 1 && gain == degree - 2, error));
    }
    if (neighbours * matrix->edges < 2 * matrix->rows * matrix->columns)
        BASIN_TRY(offer_pairs(state, bits, size, failed, neighbours, &checks, error));
    if (checks * matrix->edges < 2 * matrix->rows * matrix->columns)
        BASIN_TRY(offer_triples(state, bits, size, failed, checks, &reached, error));

    for (size_t i = 0; i < size; i++) {
        state->is_near[bits[i]] = 0;
        FOR_CHECKS_OF (matrix, bits[i], check)
            state->meetings[*check] = 0;
    }
    for (size_t i = 0; i < neighbours; i++)
        state->is_near[state->neighbours[i]] = 0;
    for (size_t i = 0; i < checks; i++)
        state->first_arrival[state->second_checks[i]] = 0;
    for (size_t i = 0; i < reached; i++)
        state->reached_from[state->second_bits[i]] = 0;
    return BASIN_OK;
}

/* The best sets first, since the steps may run out. Codewords are not grown. */
static basin_status grow_beam(search *state, size_t size, basin_poll *poll, const void *context,
                              basin_error *error) {
    const basin_event_list *sets = &state->beams[size].sets;
    state->steps = 0;
    for (unsigned label = GRADES, next; label <= UINT16_MAX; label = next) {
        next = UINT16_MAX + 1;
        for (size_t i = 0; i < sets->count && state->steps < STEPS_PER_SIZE; i++) {
            const basin_listed_event *set = &sets->items[i];
            if (set->label > label && set->label < next)
                next = set->label;
            if (set->label != label)
                continue;
            BASIN_TRY(poll(context, error));
            BASIN_TRY(grow(state, sets->bits + set->first, size, (int)(label / GRADES), error));
        }
    }
    return BASIN_OK;
}

static basin_status run_pass(search *state, basin_poll *poll, const void *context,
                             basin_event_list *found, basin_error *error) {
    for (size_t size = 1; size <= BASIN_LARGEST_BEAM_SET; size++)
        state->beams[size].worst_rank = (uint64_t)UINT16_MAX << 32;
    for (uint32_t bit = 0; bit < state->matrix->columns; bit += (uint32_t)state->period)
        if (!state->matrix->shortened[bit])
            BASIN_TRY(offer(state, &bit, 1, 0, false, error));
    for (size_t size = 1; size <= BASIN_LARGEST_BEAM_SET; size++) {
        basin_event_list *sets = &state->beams[size].sets;
        if (size > 1)
            BASIN_TRY(trim(state, &state->beams[size], error));
        BASIN_TRY(grow_beam(state, size, poll, context, error));
        for (const basin_listed_event *set = sets->items; set < sets->items + sets->count; set++)
            BASIN_TRY(basin_event_list_add(found, sets->bits + set->first, size,
                                           set->label / GRADES, 1, error));
        basin_event_list_free(sets);
    }
    return BASIN_OK;
}

basin_status basin_beam_search(const basin_beam_plan *plan, unsigned pass, basin_event_list *found,
                               basin_error *error) {
    const basin_matrix *matrix = plan->matrix;
    size_t rows = matrix->rows, columns = matrix->columns;
    search state = {
        .matrix = matrix,
        .period = plan->period,
        .width = plan->width,
        .of_erasures = plan->of_erasures,
        .pass = pass,
        .meetings = basin_allocate(2 * rows + columns, 1),
        .first_arrival = basin_allocate(2 * rows + 3 * columns, sizeof(uint32_t)),
        .arrivals = basin_allocate(matrix->edges, sizeof(arrival)),
    };
    basin_status status =
        state.meetings && state.first_arrival && state.arrivals ? BASIN_OK : BASIN_NO_MEMORY(error);
    if (status == BASIN_OK) {
        state.counts = state.meetings + rows;
        state.is_near = state.counts + rows;
        state.second_checks = state.first_arrival + rows;
        state.reached_from = state.second_checks + rows;
        state.neighbours = state.reached_from + columns;
        state.second_bits = state.neighbours + columns;
        status = run_pass(&state, plan->poll, plan->context, found, error);
    }
    for (size_t size = 1; size <= BASIN_LARGEST_BEAM_SET; size++)
        basin_event_list_free(&state.beams[size].sets);
    free(state.meetings);
    free(state.first_arrival);
    free(state.arrivals);
    return status;
}
