/* The configuration model: a uniform matching of sockets, then random swaps of forbidden edges. */
#include "codes/graph/build/random_graph.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "codes/graph/build/peg.h"

#define SWAPS_FOR_ONE_EDGE 20000
#define SWAPS_BEFORE_MERGING 200
#define SWAPS_PER_EDGE 20
#define SPARE_SWAPS 2000000

const basin_key basin_construction_keys[] = {
    {"code.construction", BASIN_KEY_CHOICE, .choices = "random|peg",
     .help = "How edges are placed: at random (the default), or by progressive edge growth, which "
             "lowers the error floor."},
    {"code.avoid_4_cycles", BASIN_KEY_BOOL,
     .help = "Draws a random graph in which no two bits share two checks."},
    {0}};

/* Until it is finished, the matrix's rows and columns are in no order. */
typedef struct matching {
    basin_matrix *matrix;
    basin_random random;
    bool avoid_4_cycles;
    uint32_t movable; /* the first slots by column: all but the accumulator's */
    size_t swaps_left;
    bool *marked; /* [rows], false between uses */
} matching;

static void match_sockets(matching *graph, const basin_sockets *sockets) {
    basin_matrix *matrix = graph->matrix;
    uint32_t *shuffled = matrix->row, *next = shuffled, edge = 0;
    for (uint32_t bit = 0; bit < sockets->bits; bit++)
        for (uint32_t i = 0; i < sockets->bit_degrees[bit]; i++)
            *next++ = bit;
    basin_random_shuffle(&graph->random, shuffled, graph->movable);
    for (uint32_t check = 0; check < sockets->checks; check++) {
        for (uint32_t i = 0; i < sockets->check_degrees[check]; i++)
            matrix->column[edge++] = *shuffled++;
        if (sockets->accumulator && check > 0)
            matrix->column[edge++] = (uint32_t)sockets->bits + check - 1;
        if (sockets->accumulator)
            matrix->column[edge++] = (uint32_t)sockets->bits + check;
        matrix->row_start[check + 1] = edge;
    }
    basin_matrix_index(matrix);
}

static bool is_doubled(const basin_matrix *matrix, uint32_t slot) {
    const uint32_t *start = matrix->column_start + matrix->column[matrix->edge[slot]];
    for (uint32_t other = start[0]; other < start[1]; other++)
        if (other != slot && matrix->row[other] == matrix->row[slot])
            return true;
    return false;
}

static bool meets_marked_row(const matching *graph, uint32_t column) {
    const uint32_t *start = graph->matrix->column_start + column;
    for (uint32_t slot = start[0]; slot < start[1]; slot++)
        if (graph->marked[graph->matrix->row[slot]])
            return true;
    return false;
}

static void mark_rows(matching *graph, uint32_t column, bool mark) {
    const uint32_t *start = graph->matrix->column_start + column;
    for (uint32_t slot = start[0]; slot < start[1]; slot++)
        graph->marked[graph->matrix->row[slot]] = mark;
}

static bool closes_4_cycle(matching *graph, uint32_t slot) {
    const basin_matrix *matrix = graph->matrix;
    uint32_t row = matrix->row[slot], column = matrix->column[matrix->edge[slot]];
    mark_rows(graph, column, true);
    graph->marked[row] = false;
    bool found = false;
    for (uint32_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1] && !found;
         edge++)
        found = matrix->column[edge] != column && meets_marked_row(graph, matrix->column[edge]);
    mark_rows(graph, column, false);
    return found;
}

static bool is_forbidden(matching *graph, uint32_t slot) {
    return is_doubled(graph->matrix, slot) ||
           (graph->avoid_4_cycles && closes_4_cycle(graph, slot));
}

static void swap(uint32_t *array, uint32_t a, uint32_t b) {
    uint32_t held = array[a];
    array[a] = array[b];
    array[b] = held;
}

static void exchange_checks(basin_matrix *matrix, uint32_t a, uint32_t b) {
    swap(matrix->column, matrix->edge[a], matrix->edge[b]);
    swap(matrix->edge, a, b);
    swap(matrix->row, a, b);
}

/* Earlier slots stay allowed. A later one may become forbidden, as it is repaired later. */
static bool repair(matching *graph, uint32_t slot, int most_tries) {
    for (int tries = 0; tries < most_tries && graph->swaps_left; tries++) {
        graph->swaps_left--;
        uint32_t other = basin_random_below(&graph->random, graph->movable);
        exchange_checks(graph->matrix, slot, other);
        if (!is_forbidden(graph, slot) && (other > slot || !is_forbidden(graph, other)))
            return true;
        exchange_checks(graph->matrix, slot, other);
    }
    return false;
}

static bool repair_all(matching *graph, bool may_merge) {
    int most_tries = may_merge ? SWAPS_BEFORE_MERGING : SWAPS_FOR_ONE_EDGE;
    for (uint32_t slot = 0; slot < graph->movable; slot++)
        if (is_forbidden(graph, slot) && !repair(graph, slot, most_tries) && !may_merge)
            return false;
    return true;
}

/* Without 4-cycles, no pair of the `others` belongs to two of the `count` nodes. */
static bool has_enough_pairs(const uint32_t *start, size_t count, uint64_t others) {
    uint64_t pairs = 0;
    for (size_t node = 0; node < count; node++) {
        uint64_t degree = start[node + 1] - start[node];
        pairs += degree * degree - degree;
    }
    return pairs <= others * others - others;
}

static bool remove_forbidden_edges(matching *graph, const basin_sockets *sockets) {
    const basin_matrix *matrix = graph->matrix;
    if (!graph->avoid_4_cycles)
        return repair_all(graph, sockets->accumulator);
    return has_enough_pairs(matrix->column_start, matrix->columns, matrix->rows) &&
           has_enough_pairs(matrix->row_start, matrix->rows, matrix->columns) &&
           repair_all(graph, false);
}

basin_status basin_construct_graph(const basin_value *settings, const basin_sockets *sockets,
                                   basin_matrix *matrix, basin_error *error) {
    const char *length_key = sockets->accumulator ? "code.k" : "code.n";
    size_t movable = 0, checks = sockets->checks;
    for (size_t bit = 0; bit < sockets->bits; bit++)
        movable += sockets->bit_degrees[bit];
    size_t columns = sockets->bits + (sockets->accumulator ? checks : 0);
    size_t edges = movable + (sockets->accumulator ? 2 * checks - 1 : 0);
    BASIN_TRY(basin_graph_check_size(settings, length_key, checks, columns, edges, error));
    BASIN_TRY(basin_matrix_allocate(checks, columns, edges, matrix, error));

    uint64_t seed = (uint64_t)basin_setting_integer(settings, "code.seed", 1);
    matching graph = {.matrix = matrix,
                      .random = basin_random_stream(seed, BASIN_DRAW_GRAPH, 0),
                      .avoid_4_cycles = basin_setting_bool(settings, "code.avoid_4_cycles", false),
                      .movable = (uint32_t)movable,
                      .swaps_left = SWAPS_PER_EDGE * movable + SPARE_SWAPS,
                      .marked = basin_allocate(checks, sizeof(bool))};
    if (!graph.marked)
        return BASIN_NO_MEMORY(error);
    match_sockets(&graph, sockets);
    basin_status status = basin_setting_is(settings, "code.construction", "peg")
                              ? basin_grow_edges(matrix, sockets->bits, &graph.random, error)
                              : BASIN_OK;
    bool found = status == BASIN_OK && remove_forbidden_edges(&graph, sockets);
    free(graph.marked);
    BASIN_TRY(status);
    if (!found)
        return BASIN_REFUSE_SETTING(
            settings, graph.avoid_4_cycles ? "code.avoid_4_cycles" : length_key, error,
            "found no graph of %zu bits and %zu checks without %s; raise %s or lower the degrees",
            columns, checks, graph.avoid_4_cycles ? "4-cycles" : "double edges", length_key);
    basin_matrix_finish(matrix);
    return BASIN_OK;
}

basin_status basin_graph_check_size(const basin_value *settings, const char *length_key,
                                    size_t checks, size_t bits, size_t edges, basin_error *error) {
    basin_error cause;
    if (basin_matrix_check_size(checks, bits, edges, &cause) != BASIN_OK)
        return BASIN_REFUSE_SETTING(settings, length_key, error, "%s", cause.message);
    return BASIN_OK;
}
