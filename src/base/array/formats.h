/*
 * The formats of arrays that say what they are in their first bytes. Readers fill a zeroed array,
 * which the caller frees after a failure too, and leave it to the caller to name a binary file.
 */
#ifndef BASIN_BASE_ARRAY_FORMATS_H
#define BASIN_BASE_ARRAY_FORMATS_H

#include "base/array/array.h"
#include "base/array/choice.h"

typedef basin_status basin_array_reader(const basin_file *file, basin_array_choice *choice,
                                        basin_array *array, basin_error *error);

basin_array_reader basin_npy_read, basin_npz_read, basin_mat_read, basin_mat4_read,
    basin_matrix_market_read, basin_octave_text_read;

bool basin_is_octave_text(const basin_file *file);

/* Version 4 of MATLAB's format has no signature, but sizes that add up to that of the file. */
bool basin_is_mat4(const basin_file *file);

/* What the header of a .npy file says, checked against its length. */
typedef struct basin_npy {
    basin_numbers numbers; /* the bytes of a string, or the parts of complex numbers */
    size_t rows, columns;
    bool is_string, is_complex, by_columns;
} basin_npy;

basin_status basin_npy_open(const char *bytes, size_t length, basin_npy *npy, basin_error *error);
basin_status basin_npy_fill(const basin_npy *npy, basin_array *array, basin_error *error);

#endif
