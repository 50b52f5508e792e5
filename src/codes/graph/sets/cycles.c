#include "codes/graph/sets/cycles.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    ON_PATH = 1,
    AT_ROOT = 2 /* a check of the root, which can close a cycle */
};

typedef struct cycle_count {
    basin_cycle_search *search;
    uint32_t root;
    unsigned max_bits;
    uint64_t *shares;
} cycle_count;

basin_status basin_cycle_search_open(const basin_search_graph *graph, basin_cycle_search *search,
                                     basin_error *error) {
    size_t nodes = graph->matrix->columns + graph->matrix->rows;
    *search = (basin_cycle_search){*graph, basin_allocate(nodes, sizeof *search->marks),
                                   basin_allocate(nodes, sizeof *search->queue)};
    return search->marks && search->queue ? BASIN_OK : BASIN_NO_MEMORY(error);
}

void basin_cycle_search_close(basin_cycle_search *search) {
    free(search->marks);
    free(search->queue);
}

/* `bit` ends a path of `length` bits, of which `in_block` lie in the root's block. */
static basin_status extend_path(const cycle_count *count, uint32_t bit, unsigned length,
                                unsigned in_block, basin_error *error) {
    basin_cycle_search *search = count->search;
    const basin_matrix *matrix = search->graph.matrix;
    uint32_t *bits = search->marks, *checks = search->marks + matrix->columns;
    size_t block = search->graph.symmetry;
    basin_status status = BASIN_OK;
    bits[bit] = ON_PATH;
    for (size_t i = matrix->column_start[bit]; !status && i < matrix->column_start[bit + 1]; i++) {
        uint32_t check = matrix->row[i];
        if (checks[check] == AT_ROOT && length > 1)
            count->shares[length] += block * (BASIN_CYCLE_SHARES / 2 / in_block);
        if (checks[check] & ON_PATH || length == count->max_bits)
            continue;
        status = basin_search_poll(&search->graph, basin_row_weight(matrix, check),
                                   &search->since_poll, error);
        checks[check] ^= ON_PATH;
        for (size_t j = matrix->row_start[check]; !status && j < matrix->row_start[check + 1];
             j++) {
            uint32_t next = matrix->column[j];
            if (next > count->root && !bits[next] && !matrix->shortened[next])
                status = extend_path(count, next, length + 1,
                                     in_block + (next - count->root < block), error);
        }
        checks[check] ^= ON_PATH;
    }
    bits[bit] = 0;
    return status;
}

static void mark_checks(basin_cycle_search *search, uint32_t bit, uint32_t mark) {
    const basin_matrix *matrix = search->graph.matrix;
    for (size_t i = matrix->column_start[bit]; i < matrix->column_start[bit + 1]; i++)
        search->marks[matrix->columns + matrix->row[i]] = mark;
}

basin_status basin_count_cycles(basin_cycle_search *search, uint32_t root, unsigned max_bits,
                                uint64_t *shares, basin_error *error) {
    if (search->graph.matrix->shortened[root])
        return BASIN_OK;
    mark_checks(search, root, AT_ROOT);
    basin_status status =
        extend_path(&(cycle_count){search, root, max_bits, shares}, root, 1, 1, error);
    mark_checks(search, root, 0);
    return status;
}

/* Breadth first, with each node's depth plus 1 as its mark, until two branches meet. */
size_t basin_girth_from(basin_cycle_search *search, uint32_t root, size_t longest) {
    const basin_matrix *matrix = search->graph.matrix;
    uint32_t *marks = search->marks, *queue = search->queue, columns = (uint32_t)matrix->columns;
    size_t queued = !matrix->shortened[root], length = 0;
    queue[0] = root;
    marks[root] = (uint32_t)queued;
    for (size_t at = 0; at < queued && !length && 2 * (size_t)marks[queue[at]] <= longest; at++) {
        uint32_t node = queue[at];
        bool is_bit = node < columns;
        const uint32_t *start =
            is_bit ? matrix->column_start + node : matrix->row_start + (node - columns);
        for (size_t i = start[0]; i < start[1]; i++) {
            uint32_t next = is_bit ? columns + matrix->row[i] : matrix->column[i];
            if (!is_bit && matrix->shortened[next])
                continue;
            if (marks[next] > marks[node])
                length = 2 * (size_t)marks[node];
            if (!marks[next]) {
                marks[next] = marks[node] + 1;
                queue[queued++] = next;
            }
        }
    }
    while (queued > 0)
        marks[queue[--queued]] = 0;
    return length;
}

/* The mean number of other edges at the node where an edge ends. */
static double branching(const uint32_t *start, size_t nodes) {
    double pairs = 0;
    for (size_t node = 0; node < nodes; node++) {
        double degree = start[node + 1] - start[node];
        pairs += degree * (degree - 1);
    }
    return start[nodes] ? pairs / start[nodes] : 0;
}

double basin_cycle_count_steps(const basin_search_graph *graph, unsigned max_bits) {
    const basin_matrix *matrix = graph->matrix;
    double growth = branching(matrix->column_start, matrix->columns) *
                    branching(matrix->row_start, matrix->rows);
    double steps = (double)matrix->edges / (double)graph->symmetry;
    for (unsigned bits = 1; bits < max_bits; bits++)
        steps *= growth;
    return steps;
}
