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
} basin_graph_layout;

/* Fills a zeroed layout, which the caller frees after a failure too. */
basin_status basin_graph_layout_build(const basin_matrix *matrix, const bool *is_parity, size_t k,
                                      basin_graph_layout *layout, basin_error *error);
void basin_graph_layout_free(basin_graph_layout *layout);

#endif
