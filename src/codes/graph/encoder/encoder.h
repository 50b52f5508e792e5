/*
 * Encoding from a sparse matrix by approximate triangulation, after Richardson and Urbanke. Most
 * parity bits follow one by one from a row each. The rows left over, the gap, form a small dense
 * system for the others, whose elimination also gives the rank.
 */
#ifndef BASIN_CODES_GRAPH_ENCODER_ENCODER_H
#define BASIN_CODES_GRAPH_ENCODER_ENCODER_H

#include "codes/graph/encoder/triangular_form.h"

/* The elimination takes time in the cube of the gap: some seconds at this size. */
#define BASIN_MAX_GAP 8192

/*
 * Makes the last columns the parity bits if they are independent, and otherwise those that keep
 * the gap small, but never shortened ones. Fills a zeroed encoder, which the caller frees after a
 * failure too.
 */
basin_status basin_encoder_build(const basin_matrix *matrix, basin_encoder *encoder,
                                 basin_error *error);
void basin_encoder_free(basin_encoder *encoder);

/* Completes `bits`, [columns], whose parity bits are zero. `scratch` holds 2 * gap slices. */
void basin_encoder_complete(const basin_encoder *encoder, const basin_matrix *matrix,
                            basin_slice *bits, basin_slice *scratch);

#endif
