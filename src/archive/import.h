/* Numbers from other programs' HDF5 files. */
#ifndef BASIN_ARCHIVE_IMPORT_H
#define BASIN_ARCHIVE_IMPORT_H

#include "base/buffer.h"

#define BASIN_MAX_IMPORTED_VALUES (1 << 24)

/*
 * Appends a numeric dataset as text that reads back exactly: a row to a line, or a value to a line
 * where it has one dimension. A sparse matrix of MATLAB becomes Matrix Market. With a NULL
 * `dataset` the file must hold just one.
 */
basin_status basin_hdf5_as_text(const char *path, const char *dataset, basin_buffer *text,
                                basin_error *error);

#endif
