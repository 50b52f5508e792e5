/* All that defines a graph code, whatever it was made from: its matrix, and which bits are sent. */
#ifndef BASIN_CODES_GRAPH_BUILD_DEFINITION_H
#define BASIN_CODES_GRAPH_BUILD_DEFINITION_H

#include "codes/graph/matrix/matrix.h"

#define BASIN_STANDARD_TEXT_SIZE 160

typedef struct basin_graph_definition {
    basin_matrix matrix;

    /* The rest may stay zero. */

    /* The column of each bit sent. Left out, those neither punctured nor shortened, in order. */
    uint32_t *sent;
    size_t sent_count;
    /* The matrix with further rows, which the encoder satisfies and decoders do not know. */
    basin_matrix subcode;
    /* Whether basin_encoder_build_dual_diagonal applies, and its `core_rows`. */
    bool is_dual_diagonal;
    size_t core_rows;
    size_t protograph_lifting;               /* where it is not the circulant size */
    char standard[BASIN_STANDARD_TEXT_SIZE]; /* for `basin check` */
    const char *file_format, *file_warning;  /* likewise; constant texts */
} basin_graph_definition;

/* Fills a zeroed definition from the settings. The caller frees it after a failure too. */
typedef basin_status basin_graph_definer(const basin_value *settings,
                                         basin_graph_definition *definition, basin_error *error);

void basin_graph_definition_free(basin_graph_definition *definition);

/* Allocates `sent`, for the caller to fill. */
basin_status basin_allocate_sent(basin_graph_definition *definition, size_t count,
                                 basin_error *error);

/* Fills `sent` if it was left out. */
basin_status basin_list_sent(basin_graph_definition *definition, basin_error *error);

#endif
