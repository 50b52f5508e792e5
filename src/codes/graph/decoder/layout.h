/* A code's graph in the form that decoders walk fastest. */
#ifndef BASIN_CODES_GRAPH_DECODER_LAYOUT_H
#define BASIN_CODES_GRAPH_DECODER_LAYOUT_H

#include "codes/graph/matrix/matrix.h"

/* Consecutive nodes of one degree, which a loop made for that degree can take in one go. */
typedef struct basin_node_run {
    uint32_t first, count, degree;
} basin_node_run;

typedef struct basin_graph_layout {
    /* The edges keep their numbers. The columns do not: the information bits come first. */
    basin_matrix matrix;
    uint32_t *word_columns;                /* [word_bits], in the new numbering */
    basin_node_run *check_runs, *bit_runs; /* each ends with an empty run */
    basin_node_run *block_runs; /* the checks by basin_row_in_blocks; NULL where that is the order
                                   of the rows */
} basin_graph_layout;

/* The lifting size of a quasi-cyclic matrix, or else 0. */
static inline size_t basin_lifting_size(const basin_matrix *matrix) {
    return matrix->interleaved_circulant ? matrix->interleaved_circulant : matrix->circulant;
}

/* The i-th row, counting block row after block row. Only DVB-S2 does not list them so. */
static inline size_t basin_row_in_blocks(const basin_matrix *matrix, size_t i) {
    size_t size = matrix->interleaved_circulant;
    return size ? i % size * (matrix->rows / size) + i / size : i;
}

/* Fills a zeroed layout, which the caller frees after a failure too. */
basin_status basin_graph_layout_build(const basin_matrix *matrix, const bool *is_parity, size_t k,
                                      basin_graph_layout *layout, basin_error *error);
void basin_graph_layout_free(basin_graph_layout *layout);

#endif
