/* What LDPC and IRA codes share once they have a matrix. */
#ifndef BASIN_CODES_GRAPH_GRAPH_CODE_H
#define BASIN_CODES_GRAPH_GRAPH_CODE_H

#include "codes/graph/build/definition.h"
#include "codes/graph/decoder/layout.h"
#include "codes/graph/encoder/encoder.h"

/* Its word is the columns in order. */
typedef struct basin_graph_code {
    basin_code base;
    basin_matrix matrix;
    basin_encoder encoder;
    basin_graph_layout layout;
    uint32_t *message_columns; /* [k] */
    uint32_t *word_columns;    /* of the bits sent; then those punctured; then those shortened */
    basin_matrix subcode;      /* this and the rest as in the definition */
    char standard[BASIN_STANDARD_TEXT_SIZE];
    const char *file_format, *file_warning;
} basin_graph_code;

basin_status basin_graph_build(const basin_family *family, basin_graph_definer *define,
                               const basin_value *settings, basin_code **code, basin_error *error);
void basin_graph_destroy(basin_code *code);
void basin_graph_encode(const basin_code *code, const basin_slice *message, basin_slice *word,
                        basin_slice *scratch);
void basin_graph_syndrome(const basin_code *code, const basin_slice *word, basin_slice *parities);
void basin_graph_describe(const basin_code *code, basin_buffer *out);
const basin_matrix *basin_graph_matrix(const basin_code *code);
void basin_graph_export(const basin_code *code, basin_buffer *out);

#endif
