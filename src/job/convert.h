/* From a raw value to the type that its key gives it. Callers add origin and key to errors. */
#ifndef BASIN_JOB_CONVERT_H
#define BASIN_JOB_CONVERT_H

#include "base/key.h"

#define BASIN_MAX_RANGE_VALUES 100000
#define BASIN_MAX_TEXT_BYTES 4096

/* Puts "context: " before the error of a failure, unless it is NULL. Returns the status. */
basin_status basin_in_context(const char *context, basin_status status, basin_error *error);

/* A FILE key gives only its path; the contents come later. */
basin_status basin_key_convert(const basin_key *key, const basin_value *raw, basin_value **typed,
                               basin_error *error);

/* Converts the key's `fallback`. */
basin_status basin_key_default(const basin_key *key, basin_value **typed, basin_error *error);

/* {from, to, step} as a list of raw numbers. For `whole` numbers the step is 1 if left out. */
basin_status basin_range_expand(const basin_value *range, bool whole, basin_value **list,
                                basin_error *error);

#endif
