/*
 * A set grows from its lowest bit. A check that meets it once is open, and the search decides the
 * oldest open check in every possible way: one of its other bits joins the set, or it stays
 * unsatisfied. Either way no further bit of that check may join. When no check is open the set is
 * complete, and each connected elementary set is reached by exactly one sequence of decisions.
 *
 * A branch is cut when the bits that may still join cannot bring b down to the limit.
 */
#include "codes/graph/sets/elementary_sets.h"

#include <stdlib.h>

#include "base/memory.h"

#define SPLIT_SIZE 3 /* the branches that reach this many bits are dealt out to the parts */
#define BARRED ((int64_t)1 << 32)

enum check_state {
    UNTOUCHED,
    OPEN,
    SATISFIED,
    UNSATISFIED
};

struct basin_set_search {
    basin_set_query query;
    const basin_matrix *matrix;
    ptrdiff_t least_degree, most_degree;
    ptrdiff_t overlap; /* the most checks that two bits share: 1 without 4-cycles */

    uint8_t *checks; /* [rows] of check_state */
    /* [columns]: a bit's open checks, plus BARRED for each reason why it may not join. */
    int64_t *contacts;
    ptrdiff_t *bits_with; /* [most_degree + 2]: bits by their contacts; last, the barred ones */
    uint32_t *opened;     /* checks in the order in which they became open */
    size_t opened_count;

    uint32_t bits[BASIN_MAX_SET_BITS];
    unsigned size;
    ptrdiff_t open, unsatisfied;
    size_t part, parts, branches, since_poll;
};

/* Uses `contacts` for counting, and leaves it zero. */
static basin_status measure_graph(basin_set_search *search, basin_error *error) {
    const basin_matrix *matrix = search->matrix;
    search->least_degree = search->most_degree;
    for (size_t bit = 0; bit < matrix->columns; bit++) {
        ptrdiff_t degree = (ptrdiff_t)basin_column_weight(matrix, bit);
        search->least_degree = degree < search->least_degree ? degree : search->least_degree;
        for (int change = 1; change >= -1; change -= 2) {
            for (size_t i = matrix->column_start[bit]; i < matrix->column_start[bit + 1]; i++) {
                uint32_t check = matrix->row[i];
                BASIN_TRY(basin_search_poll(&search->query.graph, basin_row_weight(matrix, check),
                                            &search->since_poll, error));
                for (size_t j = matrix->row_start[check]; j < matrix->row_start[check + 1]; j++) {
                    int64_t shared = search->contacts[matrix->column[j]] += change;
                    if (matrix->column[j] != bit && shared > search->overlap)
                        search->overlap = (ptrdiff_t)shared;
                }
            }
        }
    }
    return BASIN_OK;
}

basin_status basin_set_search_create(const basin_set_query *query, basin_set_search **search,
                                     basin_error *error) {
    const basin_matrix *matrix = query->graph.matrix;
    size_t most_degree = basin_largest_weight(matrix->column_start, matrix->columns);
    basin_set_search *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    *made = (basin_set_search){
        .query = *query,
        .matrix = matrix,
        .most_degree = (ptrdiff_t)most_degree,
        .checks = basin_allocate(matrix->rows, sizeof *made->checks),
        .contacts = basin_allocate(matrix->columns, sizeof *made->contacts),
        .bits_with = basin_allocate(most_degree + 2, sizeof *made->bits_with),
        .opened = basin_allocate(most_degree, query->max_a * sizeof *made->opened),
    };
    basin_status status = made->checks && made->contacts && made->bits_with && made->opened
                              ? measure_graph(made, error)
                              : BASIN_NO_MEMORY(error);
    if (status != BASIN_OK) {
        basin_set_search_destroy(made);
        return status;
    }
    for (size_t bit = 0; bit < matrix->columns; bit++)
        made->contacts[bit] = matrix->shortened[bit] ? BARRED : 0;
    *search = made;
    return BASIN_OK;
}

void basin_set_search_destroy(basin_set_search *search) {
    if (!search)
        return;
    free(search->checks);
    free(search->contacts);
    free(search->bits_with);
    free(search->opened);
    free(search);
}

static void set_check(basin_set_search *search, uint32_t check, enum check_state state) {
    static const int64_t worth[] = {[OPEN] = 1, [SATISFIED] = BARRED, [UNSATISFIED] = BARRED};
    const basin_matrix *matrix = search->matrix;
    enum check_state before = search->checks[check];
    const int64_t change = worth[state] - worth[before], barred = search->most_degree + 1;
    search->checks[check] = (uint8_t)state;
    search->open += (state == OPEN) - (before == OPEN);
    search->unsatisfied += (state == UNSATISFIED) - (before == UNSATISFIED);
    for (size_t j = matrix->row_start[check]; j < matrix->row_start[check + 1]; j++) {
        uint32_t bit = matrix->column[j];
        if (bit <= search->bits[0])
            continue;
        int64_t old = search->contacts[bit], now = search->contacts[bit] = old + change;
        search->bits_with[old < barred ? old : barred]--;
        search->bits_with[now < barred ? now : barred]++;
    }
}

static void push_bit(basin_set_search *search, uint32_t bit) {
    const basin_matrix *matrix = search->matrix;
    search->bits[search->size++] = bit;
    for (size_t i = matrix->column_start[bit]; i < matrix->column_start[bit + 1]; i++) {
        uint32_t check = matrix->row[i];
        if (search->checks[check] == UNTOUCHED)
            search->opened[search->opened_count++] = check;
        set_check(search, check, search->checks[check] == OPEN ? SATISFIED : OPEN);
    }
}

static void pop_bit(basin_set_search *search) {
    const basin_matrix *matrix = search->matrix;
    uint32_t bit = search->bits[--search->size];
    for (size_t i = matrix->column_start[bit]; i < matrix->column_start[bit + 1]; i++) {
        uint32_t check = matrix->row[i];
        search->opened_count -= search->checks[check] == OPEN;
        set_check(search, check, search->checks[check] == OPEN ? UNTOUCHED : OPEN);
    }
}

/*
 * The most by which `room` more bits can lower b, if each bit had `extra` more open checks than it
 * has. A bit of degree d with g open checks satisfies those. Of its other d - g checks it shares at
 * most (room - 1) * overlap with the other new bits, and the rest stay unsatisfied.
 */
static ptrdiff_t most_relief(const basin_set_search *search, ptrdiff_t room, ptrdiff_t extra) {
    ptrdiff_t relief = 0, shared = (room - 1) * search->overlap;
    ptrdiff_t contacts = search->open < search->most_degree ? search->open : search->most_degree;
    for (; contacts >= 0 && room > 0; contacts--) {
        ptrdiff_t count = contacts ? search->bits_with[contacts] : room;
        ptrdiff_t g =
            contacts + extra < search->most_degree ? contacts + extra : search->most_degree;
        ptrdiff_t left = search->least_degree - g - shared, each = g - (left > 0 ? left : 0);
        if (each <= 0)
            break;
        count = count < room ? count : room;
        relief += count * each;
        room -= count;
    }
    return relief;
}

/* The set's bits, ascending, after each has moved `shift` places back within its block. */
static void shift_bits(const basin_set_search *search, size_t shift, uint32_t *bits) {
    size_t block = search->query.graph.symmetry;
    for (unsigned i = 0; i < search->size; i++) {
        size_t place = search->bits[i] % block;
        uint32_t bit = (uint32_t)(search->bits[i] - place + (place + block - shift) % block);
        unsigned at = i;
        for (; at > 0 && bits[at - 1] > bit; at--)
            bits[at] = bits[at - 1];
        bits[at] = bit;
    }
}

/* Of the shifts that hold the root, only the one that sorts first is reported. */
static basin_status report(const basin_set_search *search, basin_error *error) {
    const basin_matrix *matrix = search->matrix;
    const basin_search_graph *graph = &search->query.graph;
    basin_elementary_set set = {.a = search->size,
                                .b = (unsigned)(search->open + search->unsatisfied),
                                .is_leafless = true,
                                .is_absorbing = true};
    shift_bits(search, 0, set.bits);
    size_t equal_shifts = 1;
    for (unsigned i = 1; i < set.a && set.bits[i] - set.bits[0] < graph->symmetry; i++) {
        uint32_t shifted[BASIN_MAX_SET_BITS];
        shift_bits(search, set.bits[i] - set.bits[0], shifted);
        unsigned same = 0;
        while (same < set.a && shifted[same] == set.bits[same])
            same++;
        if (same < set.a && shifted[same] < set.bits[same])
            return BASIN_OK;
        equal_shifts += same == set.a;
    }
    set.copies = graph->symmetry / equal_shifts;
    for (const uint32_t *bit = set.bits; bit < set.bits + set.a; bit++) {
        size_t satisfied = 0;
        for (size_t i = matrix->column_start[*bit]; i < matrix->column_start[*bit + 1]; i++)
            satisfied += search->checks[matrix->row[i]] == SATISFIED;
        set.is_leafless &= satisfied >= 2;
        set.is_absorbing &= 2 * satisfied > basin_column_weight(matrix, *bit);
    }
    return search->query.found(graph->context, &set, error);
}

/* Decides the open checks from `opened[next]` on. */
static basin_status decide(basin_set_search *search, size_t next, basin_error *error) {
    const basin_matrix *matrix = search->matrix;
    ptrdiff_t room = search->query.max_a - search->size, max_b = search->query.max_b;
    ptrdiff_t excess = search->open + search->unsatisfied - max_b;
    if (excess > most_relief(search, room, 0))
        return BASIN_OK;
    if (search->open == 0 || room == 0)
        return search->size >= SPLIT_SIZE || search->part == 0 ? report(search, error) : BASIN_OK;
    while (search->checks[search->opened[next]] != OPEN)
        next++;
    uint32_t check = search->opened[next];
    BASIN_TRY(basin_search_poll(&search->query.graph, basin_row_weight(matrix, check),
                                &search->since_poll, error));

    ptrdiff_t later_relief = most_relief(search, room - 1, search->overlap);
    for (size_t j = matrix->row_start[check]; j < matrix->row_start[check + 1]; j++) {
        uint32_t bit = matrix->column[j];
        int64_t contacts = search->contacts[bit];
        if (bit <= search->bits[0] || contacts >= BARRED ||
            excess + (int64_t)basin_column_weight(matrix, bit) - 2 * contacts > later_relief)
            continue;
        if (search->size + 1 == SPLIT_SIZE && search->branches++ % search->parts != search->part)
            continue;
        push_bit(search, bit);
        basin_status status = decide(search, next + 1, error);
        pop_bit(search);
        BASIN_TRY(status);
    }
    if (search->unsatisfied == max_b)
        return BASIN_OK;
    set_check(search, check, UNSATISFIED);
    basin_status status = decide(search, next + 1, error);
    set_check(search, check, OPEN);
    return status;
}

basin_status basin_set_search_run(basin_set_search *search, uint32_t root, size_t part,
                                  size_t parts, basin_error *error) {
    if (search->matrix->shortened[root])
        return BASIN_OK;
    search->part = part;
    search->parts = parts;
    search->branches = 0;
    push_bit(search, root);
    basin_status status = decide(search, 0, error);
    pop_bit(search);
    return status;
}
