/* The keys `code.punctured` and `code.shortened`, which take bits out of any LDPC code. */
#ifndef BASIN_CODES_GRAPH_BUILD_PUNCTURING_H
#define BASIN_CODES_GRAPH_BUILD_PUNCTURING_H

#include "codes/graph/build/definition.h"

extern const basin_key basin_puncturing_keys[];

/* Applies both. Afterwards `sent` is filled, and `punctured` marks all other unshortened columns.
 */
basin_status basin_puncture_and_shorten(const basin_value *settings,
                                        basin_graph_definition *definition, basin_error *error);

#endif
