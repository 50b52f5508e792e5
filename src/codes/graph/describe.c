/* What `basin check` says of a graph code. */
#include <inttypes.h>

#include "codes/graph/graph_code.h"

#define MOST_DEGREES_SHOWN 24

/* "bit degrees: 504 of degree 2, 504 of degree 4", in a pass over the nodes for each degree. */
static void describe_degrees(const char *label, const uint32_t *start, size_t count,
                             basin_buffer *out) {
    basin_buffer_print(out, "%s degrees:", label);
    size_t left = count, least = 0;
    for (int shown = 0; left && shown < MOST_DEGREES_SHOWN; shown++) {
        size_t degree = SIZE_MAX, nodes = 0;
        for (size_t node = 0; node < count; node++) {
            size_t weight = start[node + 1] - start[node];
            if (weight >= least && weight < degree) {
                degree = weight;
                nodes = 0;
            }
            nodes += weight == degree;
        }
        basin_buffer_print(out, "%s %zu of degree %zu", shown ? "," : "", nodes, degree);
        left -= nodes;
        least = degree + 1;
    }
    if (left)
        basin_buffer_print(out, ", %zu of higher degrees", left);
    basin_buffer_print(out, "\n");
}

static const char *place_of_message(const basin_graph_code *graph) {
    size_t k = graph->base.k, skipped = 0;
    for (size_t column = 0; column < graph->message_columns[k - 1]; column++)
        skipped += graph->matrix.shortened[column];
    if (graph->message_columns[k - 1] != k - 1 + skipped)
        return "k columns found by elimination";
    return skipped ? "the first k columns that are not shortened" : "the first k columns";
}

void basin_graph_describe(const basin_code *code, basin_buffer *out) {
    const basin_graph_code *graph = (const basin_graph_code *)code;
    const basin_matrix *matrix = &graph->matrix;
    if (*graph->standard)
        basin_buffer_print(out, "standard: %s\n", graph->standard);
    if (graph->file_format)
        basin_buffer_print(out, "file format: %s\n", graph->file_format);
    basin_buffer_print(out, "matrix: %zu checks on %zu bits, %zu edges\n", matrix->rows,
                       matrix->columns, matrix->edges);
    if (matrix->circulant)
        basin_buffer_print(out, "circulant size: %zu\n", matrix->circulant);
    size_t subcode_rows = graph->subcode.rows ? graph->subcode.rows - matrix->rows : 0;
    basin_buffer_print(out, "rank: %zu%s\n", graph->encoder.rank - subcode_rows,
                       graph->encoder.rank_is_assumed ? " (assumed: too large to eliminate)" : "");
    describe_degrees("bit", matrix->column_start, matrix->columns, out);
    describe_degrees("check", matrix->row_start, matrix->rows, out);
    if (basin_punctured_columns(matrix))
        basin_buffer_print(out, "punctured bits: %zu\n", basin_punctured_columns(matrix));
    if (code->matching.zero_count)
        basin_buffer_print(out, "shortened bits: %zu\n", code->matching.zero_count);
    basin_buffer_print(out, "information bits: %s\n", place_of_message(graph));
    if (graph->file_warning)
        basin_buffer_print(out, "warning: %s\n", graph->file_warning);
    uint64_t pairs = 0;
    out->failed |= !basin_count_equal_columns(matrix, &pairs);
    if (pairs)
        basin_buffer_print(out,
                           "warning: %" PRIu64 " codeword%s of weight 2 will cause an error floor; "
                           "in a random graph, code.construction: peg avoids them\n",
                           pairs, pairs == 1 ? "" : "s");
}
