/* The LDPC codes of communication standards, by name. docs/ldpc-standards.md has their sources. */
#ifndef BASIN_CODES_GRAPH_BUILD_STANDARDS_STANDARDS_H
#define BASIN_CODES_GRAPH_BUILD_STANDARDS_STANDARDS_H

#include "codes/graph/build/definition.h"

/* All but `code.n`, which other LDPC codes have too. */
extern const basin_key basin_ldpc_standard_keys[];

basin_graph_definer basin_define_standard;

#endif
