/* Checking that an archive is whole, and that its job still gives its results. */
#ifndef BASIN_ARCHIVE_VERIFY_H
#define BASIN_ARCHIVE_VERIFY_H

#include <basin/plugin.h>

#include "base/isa.h"

typedef struct basin_verification {
    size_t files, datasets, codes;
    size_t samples, samples_matched;
    size_t samples_excused; /* that differ, but come from another revision of the arithmetic */
    size_t samples_revised; /* all that come from another, whether or not they were recomputed */
    uint64_t items_matched;
    double tolerance;         /* relative; 0 where results were compared bit for bit */
    basin_error lacks_plugin; /* why nothing was recomputed, unless its status is BASIN_OK */
} basin_verification;

/*
 * Recomputes one sample however long that takes, and more while `seconds` last. Damage is
 * BASIN_BAD_INPUT; a sample of this program's revision that comes out differently is BASIN_FAILED.
 * `plugin` may be NULL.
 */
basin_status basin_verify(const char *path, const basin_plugin *plugin, basin_isa isa,
                          double seconds, basin_verification *report, basin_error *error);

#endif
