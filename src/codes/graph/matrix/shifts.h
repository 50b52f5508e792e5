/* Collects the shifts of a quasi-cyclic matrix from a file, reduced as the job says. */
#ifndef BASIN_CODES_GRAPH_MATRIX_SHIFTS_H
#define BASIN_CODES_GRAPH_MATRIX_SHIFTS_H

#include "codes/graph/matrix/circulant.h"

typedef struct basin_shifts {
    basin_shift_list list; /* the caller sets its rows and columns, and frees its circulants */
    size_t capacity;
    bool is_modulo;
    size_t scale_from; /* or 0 */
} basin_shifts;

/* Z is `code.lifting`, or else `lifting`, or if that is 0 whatever `code.n` implies. */
basin_status basin_shifts_open(const basin_value *settings, size_t lifting, basin_shifts *shifts,
                               basin_error *error);

/* A shift of -1 adds nothing. Errors leave it to the caller to say where. */
basin_status basin_shifts_add(basin_shifts *shifts, size_t row, size_t column, double shift,
                              basin_error *error);

/* Which of 5G NR's sets of shifts a lifting size uses; BASIN_NR_SETS or more if none. */
#define BASIN_NR_SETS 8
size_t basin_nr_lifting_set(size_t lifting);

#endif
