/* What a reader should know before trusting an archive's numbers. */
#ifndef BASIN_CLI_CAVEATS_H
#define BASIN_CLI_CAVEATS_H

#include "archive/archive.h"

/* Appends a sentence for each caveat, with a space before it. */
void basin_describe_caveats(basin_archive *archive, basin_buffer *out);

#endif
