/* A matrix in approximate triangular form: the steps that find it, and those that solve it. */
#ifndef BASIN_CODES_GRAPH_ENCODER_TRIANGULAR_FORM_H
#define BASIN_CODES_GRAPH_ENCODER_TRIANGULAR_FORM_H

#include "codes/graph/matrix/matrix.h"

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

/* The two steps of building. Their parity bits are unshortened, from `first_column` on. */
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
