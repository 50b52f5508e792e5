/* A quasi-cyclic code lifted from `code.protograph`, a base matrix of edge counts. */
#ifndef BASIN_CODES_GRAPH_BUILD_PROTOGRAPH_CODE_H
#define BASIN_CODES_GRAPH_BUILD_PROTOGRAPH_CODE_H

#include "codes/graph/build/definition.h"

extern const basin_key basin_protograph_keys[];

basin_graph_definer basin_define_protograph_code;

/* Any member of its ensemble: the shifts are not chosen, and `code.lifting` may be missing. */
basin_graph_definer basin_define_protograph_member;

#endif
