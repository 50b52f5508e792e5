#include "codes/graph/graph_code.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/graph/encoder/dual_diagonal.h"
#include "codes/graph/matrix/write.h"

static const basin_matrix *matrix_of_encoder(const basin_graph_code *code) {
    return code->subcode.rows ? &code->subcode : &code->matrix;
}

static basin_status build_encoder(basin_graph_code *code, const basin_graph_definition *definition,
                                  basin_error *error) {
    const basin_matrix *matrix = &code->matrix;
    if (definition->is_dual_diagonal &&
        !memchr(matrix->shortened + matrix->columns - matrix->rows, true, matrix->rows))
        return basin_encoder_build_dual_diagonal(matrix, definition->core_rows, &code->encoder,
                                                 error);
    if (code->subcode.rows)
        memcpy(code->subcode.shortened, matrix->shortened, matrix->columns * sizeof(bool));
    return basin_encoder_build(matrix_of_encoder(code), &code->encoder, error);
}

static const char *key_to_blame(const basin_value *settings) {
    static const char *const keys[] = {"code.shortened", "code.matrix", "code.lifting"};
    for (size_t i = 0; i < BASIN_COUNT(keys); i++)
        if (basin_value_get(settings, keys[i]))
            return keys[i];
    return "code.n";
}

static basin_status check_encoder(const basin_graph_code *code, const basin_value *settings,
                                  basin_error *error) {
    const basin_encoder *encoder = &code->encoder;
    const char *key = key_to_blame(settings);
    if (encoder->rank + basin_shortened_columns(&code->matrix) == code->matrix.columns)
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

static basin_status place_bits(basin_graph_code *code, const basin_graph_definition *definition,
                               basin_error *error) {
    const basin_matrix *matrix = &code->matrix;
    basin_code *base = &code->base;
    size_t shortened = basin_shortened_columns(matrix);
    base->k = matrix->columns - shortened - code->encoder.rank;
    base->word_bits = matrix->columns;
    base->checks = matrix->rows;
    base->lacks_encoder = code->encoder.rank_is_assumed;
    base->symbols = definition->sent_count;
    base->encoder_scratch = 2 * code->encoder.gap;
    size_t next_punctured = base->symbols,
           next_zero = next_punctured + basin_punctured_columns(matrix);
    code->message_columns = basin_allocate(base->k, sizeof(uint32_t));
    code->word_columns = basin_allocate(next_zero + shortened, sizeof(uint32_t));
    if (!code->message_columns || !code->word_columns)
        return BASIN_NO_MEMORY(error);

    memcpy(code->word_columns, definition->sent, base->symbols * sizeof(uint32_t));
    bool sends_word = base->symbols == matrix->columns && !shortened;
    for (size_t i = 0; sends_word && i < base->symbols; i++)
        sends_word = definition->sent[i] == i;
    if (!sends_word)
        base->matching =
            (basin_rate_matching){code->word_columns, code->word_columns + next_zero, shortened};

    size_t message = 0;
    for (uint32_t column = 0; column < matrix->columns; column++) {
        /* To a decoder, a shortened bit is one more bit that carries no information. */
        code->encoder.is_parity[column] |= matrix->shortened[column];
        if (!code->encoder.is_parity[column])
            code->message_columns[message++] = column;
        if (matrix->shortened[column])
            code->word_columns[next_zero++] = column;
        else if (matrix->punctured[column])
            code->word_columns[next_punctured++] = column;
    }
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
         code->word_columns, code->base.symbols + basin_punctured_columns(matrix)}};
    memcpy(code->base.arrays, arrays, sizeof arrays);
}

/* Takes the matrices out of the definition. */
static basin_status assemble(basin_graph_code *code, basin_graph_definition *definition,
                             const basin_value *settings, basin_error *error) {
    BASIN_TRY(basin_list_sent(definition, error));
    code->matrix = definition->matrix;
    code->subcode = definition->subcode;
    definition->matrix = definition->subcode = (basin_matrix){0};
    memcpy(code->standard, definition->standard, sizeof code->standard);
    code->file_format = definition->file_format;
    code->file_warning = definition->file_warning;
    BASIN_TRY(build_encoder(code, definition, error));
    BASIN_TRY(check_encoder(code, settings, error));
    BASIN_TRY(place_bits(code, definition, error));
    list_arrays(code);
    return basin_graph_layout_build(&code->matrix, code->encoder.is_parity, code->base.k,
                                    &code->layout, error);
}

basin_status basin_graph_build(const basin_family *family, basin_graph_definer *define,
                               const basin_value *settings, basin_code **code, basin_error *error) {
    basin_graph_code *graph = basin_allocate(1, sizeof *graph);
    if (!graph)
        return BASIN_NO_MEMORY(error);
    graph->base.family = family;
    basin_graph_definition definition = {0};
    basin_status status = define(settings, &definition, error);
    if (status == BASIN_OK)
        status = assemble(graph, &definition, settings, error);
    basin_graph_definition_free(&definition);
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
    basin_matrix_free(&graph->subcode);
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
    basin_encoder_complete(&graph->encoder, matrix_of_encoder(graph), word, scratch);
}

void basin_graph_syndrome(const basin_code *code, const basin_slice *word, basin_slice *parities) {
    const basin_matrix *matrix = &((const basin_graph_code *)code)->matrix;
    for (size_t row = 0; row < matrix->rows; row++)
        parities[row] = basin_row_parity(matrix, row, word);
}

const basin_matrix *basin_graph_matrix(const basin_code *code) {
    return &((const basin_graph_code *)code)->matrix;
}

void basin_graph_export(const basin_code *code, basin_buffer *out) {
    basin_alist_write(&((const basin_graph_code *)code)->matrix, out);
}
