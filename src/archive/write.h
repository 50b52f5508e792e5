/* Writes ranges, wherever their results lie, into one new file. */
#ifndef BASIN_ARCHIVE_WRITE_H
#define BASIN_ARCHIVE_WRITE_H

#include "archive/claim.h"
#include "archive/contents.h"

/* `name` is what errors call the file. Leaves nothing behind when it fails. */
basin_status basin_write_file(const char *path, const char *name, const basin_contents *contents,
                              basin_error *error);

/* Writes `temporary`, and publishes it as `path` if the claim still holds. */
basin_status basin_write_sealed(const char *temporary, const char *path, const basin_claim *claim,
                                const basin_contents *contents, basin_error *error);

#endif
