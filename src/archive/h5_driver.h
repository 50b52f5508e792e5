/*
 * The file driver through which HDF5 writes. HDF5 cannot close a file after a write has failed: it
 * keeps dangling pointers, and crashes when the program exits or, in a parallel build, when MPI
 * ends. So this driver tells HDF5 that every write succeeded, and reports a failure to us instead.
 */
#ifndef BASIN_ARCHIVE_H5_DRIVER_H
#define BASIN_ARCHIVE_H5_DRIVER_H

#include <hdf5.h>

#include "base/error.h"

/* Where the first failure is noted, and what it calls the file. Both must outlast the file. */
typedef struct basin_write_report {
    basin_error *error;
    const char *name;
} basin_write_report;

/* Sets the driver in file access properties. Negative on failure, as HDF5's own functions are. */
herr_t basin_h5_set_driver(hid_t properties, const basin_write_report *report);

#endif
