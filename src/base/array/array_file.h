/* Reads an array from any format that names itself: .npy, .npz, .mat and Matrix Market. */
#ifndef BASIN_BASE_ARRAY_ARRAY_FILE_H
#define BASIN_BASE_ARRAY_ARRAY_FILE_H

#include "base/array/array.h"
#include "base/array/choice.h"

/* Leaves `array->format` NULL for any other file. Free the array after a failure too. */
basin_status basin_array_read(const basin_file *file, basin_array_choice choice, basin_array *array,
                              basin_error *error);

#endif
