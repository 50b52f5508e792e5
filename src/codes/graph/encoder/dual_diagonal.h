/* The encoder of standards whose parity part is a dual diagonal: one pass, and no elimination. */
#ifndef BASIN_CODES_GRAPH_ENCODER_DUAL_DIAGONAL_H
#define BASIN_CODES_GRAPH_ENCODER_DUAL_DIAGONAL_H

#include "codes/graph/encoder/triangular_form.h"

/*
 * Like basin_encoder_build, for a matrix whose last `rows` columns are unshortened parity bits.
 * The first `core_rows` block rows, if any, add up to one circulant of the first parity block.
 * Every row outside the last of them ends in a parity bit that no earlier row has.
 */
basin_status basin_encoder_build_dual_diagonal(const basin_matrix *matrix, size_t core_rows,
                                               basin_encoder *encoder, basin_error *error);

#endif
