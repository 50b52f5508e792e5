#include "codes/graph/graph_code.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/graph/matrix/matrix_file.h"

#define MOST_DEGREES_SHOWN 24

static basin_status check_encoder(const basin_graph_code *code, const basin_value *settings,
                                  basin_error *error) {
    const basin_encoder *encoder = &code->encoder;
    const char *key = basin_value_get(settings, "code.matrix") ? "code.matrix" : "code.n";
    if (encoder->rank == code->matrix.columns)
        return BASIN_REFUSE_SETTING(
            settings, key, error, "the matrix %s rank %zu, which leaves no information bits",
            encoder->rank_is_assumed ? "is too large to eliminate and is taken to have" : "has",
            encoder->rank);
    if (encoder->rank_is_assumed && !basin_setting_is(settings, "source", "zeros"))
        return BASIN_REFUSE_SETTING(settings, key, error,
                                    "too large to encode: %zu rows stay dense, and the limit is "
                                    "%d; set source: zeros, which needs no encoder",
                                    encoder->gap, BASIN_MAX_GAP);
    return BASIN_OK;
}

static basin_status place_bits(basin_graph_code *code, basin_error *error) {
    const basin_matrix *matrix = &code->matrix;
    basin_code *base = &code->base;
    base->k = matrix->columns - code->encoder.rank;
    base->word_bits = matrix->columns;
    base->checks = matrix->rows;
    base->lacks_encoder = code->encoder.rank_is_assumed;
    base->symbols = matrix->columns - basin_punctured_columns(matrix);
    base->encoder_scratch = 2 * code->encoder.gap;
    code->message_columns = basin_allocate(base->k, sizeof(uint32_t));
    code->word_columns = basin_allocate(base->word_bits, sizeof(uint32_t));
    if (!code->message_columns || !code->word_columns)
        return BASIN_NO_MEMORY(error);

    size_t message = 0, sent = 0, punctured = base->symbols;
    for (uint32_t column = 0; column < matrix->columns; column++) {
        if (!code->encoder.is_parity[column])
            code->message_columns[message++] = column;
        code->word_columns[matrix->punctured[column] ? punctured++ : sent++] = column;
    }
    base->matching.sent = base->symbols < base->word_bits ? code->word_columns : NULL;
    return BASIN_OK;
}

static void list_arrays(basin_graph_code *code) {
    const basin_matrix *matrix = &code->matrix;
    const basin_code_array arrays[] = {
        {"matrix_row_start",
         "Where each row of the parity-check matrix begins in matrix_columns, then the end.",
         matrix->row_start, matrix->rows + 1},
        {"matrix_columns", "The column of each one in the parity-check matrix, row after row.",
         matrix->column, matrix->edges},
        {"message_columns", "The column that holds each information bit.", code->message_columns,
         code->base.k},
        {"word_columns", "The column of each bit sent, followed by the punctured columns.",
         code->word_columns, code->base.word_bits}};
    memcpy(code->base.arrays, arrays, sizeof arrays);
}

static basin_status assemble(basin_graph_code *code, basin_matrix_maker *make_matrix,
                             const basin_value *settings, basin_error *error) {
    BASIN_TRY(make_matrix(settings, &code->matrix, error));
    BASIN_TRY(basin_encoder_build(&code->matrix, &code->encoder, error));
    BASIN_TRY(check_encoder(code, settings, error));
    BASIN_TRY(place_bits(code, error));
    list_arrays(code);
    return basin_graph_layout_build(&code->matrix, code->encoder.is_parity, code->base.k,
                                    &code->layout, error);
}

basin_status basin_graph_build(const basin_family *family, basin_matrix_maker *make_matrix,
                               const basin_value *settings, basin_code **code, basin_error *error) {
    basin_graph_code *graph = basin_allocate(1, sizeof *graph);
    if (!graph)
        return BASIN_NO_MEMORY(error);
    graph->base.family = family;
    basin_status status = assemble(graph, make_matrix, settings, error);
    if (status == BASIN_OK)
        *code = &graph->base;
    else
        basin_graph_destroy(&graph->base);
    return status;
}

void basin_graph_destroy(basin_code *code) {
    basin_graph_code *graph = (basin_graph_code *)code;
    if (!graph)
        return;
    basin_matrix_free(&graph->matrix);
    basin_encoder_free(&graph->encoder);
    basin_graph_layout_free(&graph->layout);
    free(graph->message_columns);
    free(graph->word_columns);
    free(graph);
}

void basin_graph_encode(const basin_code *code, const basin_slice *message, basin_slice *word,
                        basin_slice *scratch) {
    const basin_graph_code *graph = (const basin_graph_code *)code;
    memset(word, 0, code->word_bits * sizeof *word);
    for (size_t i = 0; i < code->k; i++)
        word[graph->message_columns[i]] = message[i];
    basin_encoder_complete(&graph->encoder, &graph->matrix, word, scratch);
}

void basin_graph_syndrome(const basin_code *code, const basin_slice *word, basin_slice *parities) {
    const basin_matrix *matrix = &((const basin_graph_code *)code)->matrix;
    for (size_t row = 0; row < matrix->rows; row++)
        parities[row] = basin_row_parity(matrix, row, word);
}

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

void basin_graph_describe(const basin_code *code, basin_buffer *out) {
    const basin_graph_code *graph = (const basin_graph_code *)code;
    const basin_matrix *matrix = &graph->matrix;
    basin_buffer_print(out, "matrix: %zu checks on %zu bits, %zu edges\n", matrix->rows,
                       matrix->columns, matrix->edges);
    basin_buffer_print(out, "rank: %zu%s\n", graph->encoder.rank,
                       graph->encoder.rank_is_assumed ? " (assumed: too large to eliminate)" : "");
    describe_degrees("bit", matrix->column_start, matrix->columns, out);
    describe_degrees("check", matrix->row_start, matrix->rows, out);
    if (code->symbols < code->word_bits)
        basin_buffer_print(out, "punctured bits: %zu\n", code->word_bits - code->symbols);
    bool leading = graph->message_columns[code->k - 1] == code->k - 1;
    basin_buffer_print(out, "information bits: %s\n",
                       leading ? "the first k columns" : "k columns found by elimination");
    uint64_t pairs = 0;
    out->failed |= !basin_count_equal_columns(matrix, &pairs);
    if (pairs)
        basin_buffer_print(out,
                           "warning: %" PRIu64 " codeword%s of weight 2 will cause an error floor; "
                           "in a random graph, code.construction: peg avoids them\n",
                           pairs, pairs == 1 ? "" : "s");
}

const basin_matrix *basin_graph_matrix(const basin_code *code) {
    return &((const basin_graph_code *)code)->matrix;
}

void basin_graph_export(const basin_code *code, basin_buffer *out) {
    basin_alist_write(&((const basin_graph_code *)code)->matrix, out);
}
