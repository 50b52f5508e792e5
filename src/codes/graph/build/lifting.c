/*
 * Progressive edge growth over circulants: each gets the shift that makes the shortest cycle
 * through it longest. By symmetry it is enough to search from bit 0 of its block column. Of several
 * such passes, the one with the largest girth is kept.
 */
#include "codes/graph/build/lifting.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"

/* These decide the shifts of a seed, so they cannot change. */
#define VISITS_IN_A_PASS 50000000 /* shared among its searches; no pass starts after so many */
#define LEAST_VISITS_IN_A_SEARCH 2000
#define MOST_PASSES 64
#define SHIFTS_TRIED 16

#define FAR UINT8_MAX

/* Base nodes are the block columns, then the block rows. Node i of base node b is b Z + i. */
typedef struct lifting {
    basin_shift_list *shifts;
    basin_random random;
    uint32_t *start, *incident; /* the circulants at each base node, in rising order */
    uint32_t *queue;
    uint8_t *distance; /* of each node in the last search, or FAR */
    uint8_t *bound;    /* [Z]: what the cycles of each shift are at most */
    size_t queued, visits;
} lifting;

static void list_incident(lifting *work) {
    const basin_shift_list *shifts = work->shifts;
    for (size_t i = 0; i < shifts->count; i++) {
        work->start[shifts->circulants[i].column]++;
        work->start[shifts->columns + shifts->circulants[i].row]++;
    }
    for (size_t node = 0; node < shifts->columns + shifts->rows; node++)
        work->start[node + 1] += work->start[node];
    for (uint32_t i = (uint32_t)shifts->count; i-- > 0;) {
        work->incident[--work->start[shifts->circulants[i].column]] = i;
        work->incident[--work->start[shifts->columns + shifts->circulants[i].row]] = i;
    }
}

static uint32_t check_of(const basin_shift_list *shifts, uint32_t row, size_t shift, size_t bit) {
    size_t z = shifts->lifting;
    return (uint32_t)((shifts->columns + row) * z + (bit >= shift ? bit - shift : bit + z - shift));
}

/* Breadth first through circulants 0 to `placed` - 1, from the bit of `current` and not along it.
 */
static void search(lifting *work, size_t current, size_t placed) {
    const basin_shift_list *shifts = work->shifts;
    uint32_t z = (uint32_t)shifts->lifting;
    size_t most = work->visits + LEAST_VISITS_IN_A_SEARCH + VISITS_IN_A_PASS / shifts->count / 2;
    while (work->queued)
        work->distance[work->queue[--work->queued]] = FAR;
    work->queue[work->queued++] = shifts->circulants[current].column * z;
    work->distance[work->queue[0]] = 0;
    for (size_t next = 0; next < work->queued && work->visits < most; next++) {
        uint32_t node = work->queue[next], base = node / z, offset = node % z;
        if (work->distance[node] == FAR - 1)
            return;
        for (uint32_t at = work->start[base];
             at < work->start[base + 1] && work->incident[at] < placed; at++, work->visits++) {
            const basin_circulant *edge = &shifts->circulants[work->incident[at]];
            uint32_t other = base < shifts->columns
                                 ? check_of(shifts, edge->row, edge->shift, offset)
                                 : edge->column * z + (offset + edge->shift) % z;
            if (work->distance[other] == FAR && (next > 0 || work->incident[at] != current)) {
                work->distance[other] = work->distance[node] + 1;
                work->queue[work->queued++] = other;
            }
        }
    }
}

static uint32_t most_promising_shift(lifting *work) {
    uint32_t z = (uint32_t)work->shifts->lifting, best = 0, ties = 0;
    for (uint32_t shift = 0; shift < z; shift++) {
        if (work->bound[shift] > work->bound[best]) {
            best = shift;
            ties = 0;
        }
        ties += work->bound[shift] == work->bound[best];
    }
    uint8_t largest = work->bound[best];
    for (uint32_t skipped = basin_random_below(&work->random, ties); skipped;)
        skipped -= work->bound[++best] == largest;
    work->visits += z;
    return best;
}

/*
 * Returns the length of the shortest cycle through it, less 1. A search without the circulant only
 * bounds that, since a cycle may run through several of its edges; so candidates are then tried.
 */
static uint8_t place_circulant(lifting *work, size_t current) {
    basin_shift_list *shifts = work->shifts;
    basin_circulant *edge = &shifts->circulants[current];
    search(work, current, current);
    for (size_t shift = 0; shift < shifts->lifting; shift++)
        work->bound[shift] = work->distance[check_of(shifts, edge->row, shift, 0)];
    uint32_t best_shift = 0;
    uint8_t best = 0;
    for (int tries = 0; tries < SHIFTS_TRIED; tries++) {
        edge->shift = most_promising_shift(work);
        if (work->bound[edge->shift] <= best)
            break;
        work->bound[edge->shift] = 0;
        search(work, current, current + 1);
        uint8_t path = work->distance[check_of(shifts, edge->row, edge->shift, 0)];
        if (path > best) {
            best = path;
            best_shift = edge->shift;
        }
    }
    edge->shift = best_shift;
    return best;
}

/* Higher for a larger girth, and then for fewer circulants that closed a cycle of that length. */
static uint64_t place_all(lifting *work) {
    uint8_t shortest = FAR;
    uint32_t closing = 0;
    for (size_t current = 0; current < work->shifts->count; current++) {
        uint8_t path = place_circulant(work, current);
        if (path < shortest) {
            shortest = path;
            closing = 0;
        }
        closing += path == shortest;
    }
    return (uint64_t)shortest << 32 | (UINT32_MAX - closing);
}

static void keep_best_pass(lifting *work, basin_circulant *kept) {
    basin_shift_list *shifts = work->shifts;
    uint64_t best = 0;
    list_incident(work);
    for (int pass = 0; pass < MOST_PASSES && work->visits < VISITS_IN_A_PASS; pass++) {
        uint64_t merit = place_all(work);
        if (merit > best) {
            best = merit;
            memcpy(kept, shifts->circulants, shifts->count * sizeof *kept);
        }
    }
    memcpy(shifts->circulants, kept, shifts->count * sizeof *kept);
}

basin_status basin_choose_shifts(basin_shift_list *shifts, uint64_t seed, basin_error *error) {
    size_t base_nodes = shifts->rows + shifts->columns, nodes = base_nodes * shifts->lifting;
    uint32_t *words = basin_allocate(base_nodes + 1 + 2 * shifts->count + nodes, sizeof *words);
    uint8_t *bytes = basin_allocate(nodes + shifts->lifting, sizeof *bytes);
    basin_circulant *kept = basin_allocate(shifts->count, sizeof *kept);
    bool allocated = words && bytes && kept;
    if (allocated) {
        lifting work = {shifts,
                        basin_random_stream(seed, BASIN_DRAW_GRAPH, 0),
                        .queue = words,
                        .start = words + nodes,
                        .incident = words + nodes + base_nodes + 1,
                        .distance = memset(bytes, FAR, nodes),
                        .bound = bytes + nodes};
        keep_best_pass(&work, kept);
    }
    free(words);
    free(bytes);
    free(kept);
    return allocated ? BASIN_OK : BASIN_NO_MEMORY(error);
}
