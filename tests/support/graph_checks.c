#include "support/graph_checks.h"

#include "base/memory.h"
#include "support/built_code.h"

basin_slice *encode_columns(const basin_graph_code *graph, const basin_slice *message) {
    const basin_code *code = &graph->base;
    basin_slice *bits = random_slices(code->word_bits, 2);
    basin_slice *scratch = random_slices(code->encoder_scratch, 3);
    code->family->encode(code, message, bits, scratch);
    free(scratch);
    return bits;
}

void expect_codewords(const basin_graph_code *graph) {
    const basin_matrix *matrix = &graph->matrix;
    basin_slice *message = random_slices(graph->base.k, 4), *bits = encode_columns(graph, message);
    for (size_t i = 0; i < graph->base.k; i++)
        assert_int_equal(bits[graph->message_columns[i]], message[i]);
    for (size_t column = 0; column < matrix->columns; column++)
        assert_false(matrix->shortened[column] && bits[column]);
    for (size_t row = 0; row < matrix->rows; row++) {
        basin_slice parity = 0;
        for (size_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1]; edge++)
            parity ^= bits[matrix->column[edge]];
        assert_int_equal(parity, 0);
    }
    free(message);
    free(bits);
}

/* Breadth first from every check. Nodes are the checks, then the bits; depths count from 1. */
size_t girth_among(const basin_matrix *matrix, size_t most_degree) {
    size_t rows = matrix->rows, nodes = rows + matrix->columns, girth = SIZE_MAX;
    size_t *depth = basin_allocate(2 * nodes, sizeof *depth);
    require(depth, "out of memory");
    size_t *queue = depth + nodes;
    for (size_t root = 0; root < rows; root++) {
        size_t queued = 1;
        queue[0] = root;
        depth[root] = 1;
        for (size_t next = 0; next < queued && 2 * depth[queue[next]] < girth; next++) {
            size_t node = queue[next];
            const uint32_t *start =
                node < rows ? matrix->row_start + node : matrix->column_start + node - rows;
            for (size_t at = start[0]; at < start[1]; at++) {
                size_t other = node < rows ? rows + matrix->column[at] : matrix->row[at];
                if (node < rows && basin_column_weight(matrix, other - rows) > most_degree)
                    continue;
                if (depth[other] > depth[node])
                    girth = 2 * depth[node];
                if (!depth[other])
                    depth[queue[queued++] = other] = depth[node] + 1;
            }
        }
        while (queued)
            depth[queue[--queued]] = 0;
    }
    free(depth);
    return girth;
}

basin_ensemble ensemble_of(trial job) {
    basin_error error;
    basin_ensemble ensemble;
    const basin_system *system = &job.plan->systems[0];
    assert_ok(system->family->ensemble(system->settings, &ensemble, &error));
    trial_close(&job);
    return ensemble;
}

bool description_has(trial job, const char *words) {
    basin_buffer text = {0};
    basin_graph_describe(job.plan->systems[0].code, &text);
    bool found = strstr(basin_buffer_text(&text), words);
    basin_buffer_free(&text);
    trial_close(&job);
    return found;
}
