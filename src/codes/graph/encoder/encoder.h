/*
 * Encoding from a sparse matrix by approximate triangulation, after Richardson and Urbanke. Most
 * parity bits follow one by one from a row each. The rows left over, the gap, form a small dense
 * system for the others, whose elimination also gives the rank.
 */
#ifndef BASIN_CODES_GRAPH_ENCODER_ENCODER_H
#define BASIN_CODES_GRAPH_ENCODER_ENCODER_H

#include "codes/graph/matrix/matrix.h"

/* The elimination takes time in the cube of the gap: some seconds at this size. */
#define BASIN_MAX_GAP 8192

#define BASIN_NO_COLUMN UINT32_MAX

/* A parity bit that is the sum of the other bits in one row: its terms. */
typedef struct basin_pivot {
    uint32_t column, first_term;
} basin_pivot;

typedef struct basin_encoder {
    basin_pivot *pivots; /* and one more, where the terms end */
    uint32_t *terms;     /* columns; of the pivots' own, only those of later ones */
    size_t pivot_count;
    uint32_t *gap_rows;
    size_t gap;

    /* Row i of `solution`, times the gap rows' parities, gives the bit of solved[i], if any. */
    uint32_t *solved;
    uint64_t *solution;
    size_t solution_words; /* in a row */

    bool *is_parity; /* [columns] */
    size_t rank;
    bool rank_is_assumed; /* the gap is too large: there is no solution, and no encoding */
} basin_encoder;

/*
 * Makes the last columns the parity bits if they are independent, and otherwise those that keep
 * the gap small. Fills a zeroed encoder, which the caller frees after a failure too.
 */
basin_status basin_encoder_build(const basin_matrix *matrix, basin_encoder *encoder,
                                 basin_error *error);
void basin_encoder_free(basin_encoder *encoder);

/* Completes `bits`, [columns], whose parity bits are zero. `scratch` holds 2 * gap slices. */
void basin_encoder_complete(const basin_encoder *encoder, const basin_matrix *matrix,
                            basin_slice *bits, basin_slice *scratch);

/* The two steps of building. Both take parity bits from `first_column` on only. */
basin_status basin_triangulate(const basin_matrix *matrix, size_t first_column,
                               basin_encoder *encoder, basin_error *error);
basin_status basin_solve_gap(const basin_matrix *matrix, size_t first_column,
                             basin_encoder *encoder, basin_error *error);

/* Sets the pivots' bits so that their rows hold. */
void basin_substitute(const basin_encoder *encoder, basin_slice *bits);

/* `solution` times the parities of the gap rows: [gap] slices, after as many of scratch. */
const basin_slice *basin_gap_correction(const basin_encoder *encoder, const basin_matrix *matrix,
                                        const basin_slice *bits, basin_slice *scratch);

#endif
