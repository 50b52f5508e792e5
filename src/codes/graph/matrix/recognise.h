/* Which format a matrix file has, told by its content. */
#ifndef BASIN_CODES_GRAPH_MATRIX_RECOGNISE_H
#define BASIN_CODES_GRAPH_MATRIX_RECOGNISE_H

#include "codes/graph/matrix/formats.h"

#define BASIN_MATRIX_FORMATS "alist|qc|peg|dense|shifts|3gpp|dvb-s2"

/* Reads `input->file` in the format that it has, or that `code.format` names, and describes that.
 */
basin_status basin_matrix_recognise(basin_matrix_input *input, basin_matrix *matrix,
                                    const char **description, basin_error *error);

#endif
