/* Quasi-cyclic matrices: blocks of Z by Z in which each row is the one above, moved right by 1. */
#ifndef BASIN_CODES_GRAPH_MATRIX_CIRCULANT_H
#define BASIN_CODES_GRAPH_MATRIX_CIRCULANT_H

#include "codes/graph/matrix/matrix.h"

/* Row i of the block has a one in its column (i + shift) mod Z. */
typedef struct basin_circulant {
    uint32_t row, column, shift;
} basin_circulant;

typedef struct basin_shift_list {
    size_t rows, columns, lifting; /* in blocks, and Z */
    basin_circulant *circulants;   /* in any order; those of one block have different shifts */
    size_t count;
} basin_shift_list;

/* Fills a zeroed matrix, which the caller frees after a failure too. */
basin_status basin_matrix_lift(const basin_shift_list *shifts, basin_matrix *matrix,
                               basin_error *error);

/* The largest Z above 1 for which a finished matrix is quasi-cyclic as it stands, or 0. */
size_t basin_find_circulant(const basin_matrix *matrix);

#endif
