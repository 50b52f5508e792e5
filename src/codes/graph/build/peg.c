/*
 * Progressive edge growth (Hu, Eleftheriou and Arnold), from the bits of lowest degree up. Each new
 * edge of a bit goes to a check with a free socket, chosen by these rules in turn:
 *
 *   1. the farthest from the bit, so that the shortest new cycle is as long as possible;
 *   2. the one with the smallest share of its sockets in use;
 *   3. the one whose shortest paths have the largest least ACE (Xiao and Banihashemi), where
 *      ACE = sum over the bits of a path of (degree - 2), the edges that leave the cycle.
 *
 * A full search for each edge would take time in the square of the length. So searches have a
 * budget, and a check beyond its reach counts as infinitely far. Short codes never use it up.
 */
#include "codes/graph/build/peg.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* These decide the graph of a seed, so they cannot change. */
#define VISITS_IN_ALL 250000000 /* of edges, shared equally among the bits */
#define VISITS_FOR_4_CYCLES 20000
#define LONGEST_PATH 1000
#define EXCHANGE_TRIES 64

/* A path's label is its number of bits, then its ACE, in one word. */
#define ACE_BITS 20
#define UNREACHED UINT32_MAX
_Static_assert(LONGEST_PATH *BASIN_MAX_DEGREE < 1 << ACE_BITS, "the ACE of a path must fit");

/* One side of the graph. Node i has neighbours from start[i] on, of which used[i] are there. */
typedef struct node_set {
    const uint32_t *start;
    uint32_t *neighbour, *used;
    uint32_t *label;   /* of the best path from the bit that is being connected */
    uint32_t *reached; /* the nodes with a label */
    size_t reached_count;
} node_set;

typedef struct growth {
    node_set bits, checks;
    basin_random *random;
    uint32_t *sockets; /* the checks of the free ones, the emptiest checks' first */
    size_t socket_count;
    uint32_t *queue;
    bool *is_queued;   /* [checks], false between searches */
    size_t budget;     /* of one search */
    uint32_t shortest; /* the least distance that an edge has bridged */
} growth;

static uint32_t degree_of(const node_set *nodes, uint32_t node) {
    return nodes->start[node + 1] - nodes->start[node];
}

static uint32_t distance_to(const growth *graph, uint32_t check) {
    return graph->checks.label[check] >> ACE_BITS;
}

static void add_edge(growth *graph, uint32_t bit, uint32_t check) {
    graph->bits.neighbour[graph->bits.start[bit] + graph->bits.used[bit]++] = check;
    graph->checks.neighbour[graph->checks.start[check] + graph->checks.used[check]++] = bit;
}

static void remove_neighbour(node_set *nodes, uint32_t node, uint32_t neighbour) {
    uint32_t *list = nodes->neighbour + nodes->start[node], at = 0;
    while (list[at] != neighbour)
        at++;
    list[at] = list[--nodes->used[node]];
}

static void remove_edge(growth *graph, uint32_t bit, uint32_t check) {
    remove_neighbour(&graph->bits, bit, check);
    remove_neighbour(&graph->checks, check, bit);
}

static inline bool improve_label(node_set *nodes, uint32_t node, uint32_t label) {
    if (label >= nodes->label[node])
        return false;
    if (nodes->label[node] == UNREACHED)
        nodes->reached[nodes->reached_count++] = node;
    nodes->label[node] = label;
    return true;
}

static void clear_labels(node_set *nodes) {
    while (nodes->reached_count)
        nodes->label[nodes->reached[--nodes->reached_count]] = UNREACHED;
}

/* Breadth first from one check of the bit, as far as it finds better paths than the others did. */
static void search_from(growth *graph, uint32_t first_check) {
    node_set *bits = &graph->bits, *checks = &graph->checks;
    size_t queued = 0, visits = 0;
    improve_label(checks, first_check, 0);
    graph->queue[queued++] = first_check;
    for (size_t next = 0; next < queued && (next == 0 || visits < graph->budget); next++) {
        uint32_t check = graph->queue[next], so_far = checks->label[check];
        if (so_far >> ACE_BITS == LONGEST_PATH)
            break;
        const uint32_t *bit = checks->neighbour + checks->start[check];
        for (const uint32_t *end = bit + checks->used[check];
             bit < end && visits < graph->budget + VISITS_FOR_4_CYCLES; bit++, visits++) {
            uint32_t degree = bits->used[*bit], label = so_far + (1 << ACE_BITS) + degree - 2;
            if (degree < 2 || !improve_label(bits, *bit, label))
                continue;
            const uint32_t *beyond = bits->neighbour + bits->start[*bit];
            for (uint32_t i = 0; i < degree; i++, visits++)
                if (improve_label(checks, beyond[i], label) && !graph->is_queued[beyond[i]]) {
                    graph->is_queued[beyond[i]] = true;
                    graph->queue[queued++] = beyond[i];
                }
        }
    }
    while (queued)
        graph->is_queued[graph->queue[--queued]] = false;
}

static void label_paths_from(growth *graph, uint32_t bit) {
    clear_labels(&graph->bits);
    clear_labels(&graph->checks);
    improve_label(&graph->bits, bit, 0);
    for (uint32_t i = 0; i < graph->bits.used[bit]; i++)
        search_from(graph, graph->bits.neighbour[graph->bits.start[bit] + i]);
}

static bool is_better(const growth *graph, uint32_t check, uint32_t other) {
    const node_set *checks = &graph->checks;
    if (distance_to(graph, check) != distance_to(graph, other))
        return distance_to(graph, check) > distance_to(graph, other);
    uint64_t share = (uint64_t)checks->used[check] * degree_of(checks, other);
    uint64_t other_share = (uint64_t)checks->used[other] * degree_of(checks, check);
    return share != other_share ? share < other_share : checks->label[check] > checks->label[other];
}

static uint32_t take_best_socket(growth *graph) {
    uint32_t *sockets = graph->sockets;
    size_t best = 0, most = graph->budget + VISITS_FOR_4_CYCLES;
    for (size_t i = 1;
         i < graph->socket_count && i < most && graph->checks.label[sockets[best]] != UNREACHED;
         i++)
        if (is_better(graph, sockets[i], sockets[best]))
            best = i;
    uint32_t check = sockets[best];
    memmove(sockets + 1, sockets, best * sizeof *sockets);
    graph->sockets++;
    graph->socket_count--;
    return check;
}

/*
 * The last free sockets may all be near `bit`. It then takes over an edge of a finished bit, from
 * bit + 1 to before `end`, which gets `check` instead, if both new edges bridge `goal` or more.
 */
static bool exchange_edges(growth *graph, uint32_t bit, uint32_t check, uint32_t end,
                           uint32_t goal) {
    for (int tries = 0; tries < EXCHANGE_TRIES && bit + 1 < end; tries++) {
        uint32_t other = bit + 1 + basin_random_below(graph->random, end - bit - 1);
        uint32_t slot = basin_random_below(graph->random, graph->bits.used[other]);
        uint32_t other_check = graph->bits.neighbour[graph->bits.start[other] + slot];
        remove_edge(graph, other, other_check);
        label_paths_from(graph, bit);
        if (distance_to(graph, other_check) >= goal) {
            add_edge(graph, bit, other_check);
            label_paths_from(graph, other);
            if (distance_to(graph, check) >= goal) {
                add_edge(graph, other, check);
                return true;
            }
            remove_edge(graph, bit, other_check);
        }
        add_edge(graph, other, other_check);
    }
    return false;
}

/* The bits after it, up to before `end`, are finished and have the same degree. */
static void connect_bit(growth *graph, uint32_t bit, uint32_t end, size_t checks) {
    label_paths_from(graph, bit);
    for (uint32_t left = degree_of(&graph->bits, bit); left-- > 0;) {
        uint32_t check = take_best_socket(graph), distance = distance_to(graph, check);
        bool try_exchange = distance < graph->shortest && graph->socket_count < checks;
        uint32_t goal = try_exchange ? graph->shortest : distance;
        while (goal > distance && !exchange_edges(graph, bit, check, end, goal))
            goal = distance + (goal - distance) / 2;
        if (goal == distance)
            add_edge(graph, bit, check);
        graph->shortest = goal < graph->shortest ? goal : graph->shortest;
        if (left && try_exchange)
            label_paths_from(graph, bit);
        else if (left)
            search_from(graph, check);
    }
}

/* In rounds, each shuffled, that fill all checks at the same pace whatever their degrees. */
static void list_sockets(growth *graph, size_t checks) {
    uint64_t rounds = basin_largest_weight(graph->checks.start, checks);
    for (uint64_t round = 0; round < rounds; round++) {
        size_t first = graph->socket_count;
        for (uint32_t check = 0; check < checks; check++) {
            uint64_t sockets = degree_of(&graph->checks, check) - graph->checks.used[check];
            if ((round + 1) * sockets / rounds > round * sockets / rounds)
                graph->sockets[graph->socket_count++] = check;
        }
        basin_random_shuffle(graph->random, graph->sockets + first, graph->socket_count - first);
    }
}

static void connect_all(growth *graph, const basin_matrix *matrix, uint32_t bits) {
    for (uint32_t bit = bits; bit < matrix->columns; bit++)
        for (uint32_t slot = matrix->column_start[bit]; slot < matrix->column_start[bit + 1];
             slot++)
            add_edge(graph, bit, matrix->row[slot]);
    list_sockets(graph, matrix->rows);
    for (uint32_t bit = bits, end = bits; bit-- > 0;) {
        uint32_t degree = degree_of(&graph->bits, bit);
        if (degree != degree_of(&graph->bits, end - 1))
            end = bit + 1;
        graph->budget = VISITS_IN_ALL / bits / degree;
        connect_bit(graph, bit, end, matrix->rows);
    }
}

/* `work` has three zeroed words for each node. */
static node_set empty_side(const uint32_t *start, uint32_t *neighbour, size_t count,
                           uint32_t *work) {
    memset(work + count, 0xFF, count * sizeof *work);
    return (node_set){start, neighbour, .used = work, .label = work + count,
                      .reached = work + 2 * count};
}

basin_status basin_grow_edges(basin_matrix *matrix, size_t bits, basin_random *random,
                              basin_error *error) {
    size_t rows = matrix->rows, columns = matrix->columns;
    uint32_t *work = basin_allocate(4 * rows + 3 * columns, sizeof *work);
    bool *is_queued = basin_allocate(rows, sizeof *is_queued);
    bool allocated = work && is_queued;
    if (allocated) {
        growth graph = {.checks = empty_side(matrix->row_start, matrix->column, rows, work + rows),
                        .bits =
                            empty_side(matrix->column_start, matrix->row, columns, work + 4 * rows),
                        .random = random,
                        .sockets = matrix->edge, /* free until the matrix is indexed again */
                        .queue = work,
                        .is_queued = is_queued,
                        .shortest = UNREACHED >> ACE_BITS};
        connect_all(&graph, matrix, (uint32_t)bits);
        basin_matrix_index(matrix);
    }
    free(work);
    free(is_queued);
    return allocated ? BASIN_OK : BASIN_NO_MEMORY(error);
}
