/* Generator matrices, whose rows are codewords rather than checks. */
#ifndef BASIN_CODES_GRAPH_MATRIX_GENERATOR_H
#define BASIN_CODES_GRAPH_MATRIX_GENERATOR_H

#include "codes/graph/matrix/matrix.h"

/* A guess: every matrix is the generator of one code and the checks of its dual. */
bool basin_resembles_generator(const basin_matrix *matrix);

/* Replaces G by an H of the same code: [I P] gives [P' I]. Free it after a failure too. */
basin_status basin_derive_checks(basin_matrix *matrix, basin_error *error);

#endif
