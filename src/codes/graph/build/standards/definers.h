/* One function for each standard. Every code has its message first and its parity bits after it. */
#ifndef BASIN_CODES_GRAPH_BUILD_STANDARDS_DEFINERS_H
#define BASIN_CODES_GRAPH_BUILD_STANDARDS_DEFINERS_H

#include "codes/graph/build/definition.h"

basin_graph_definer basin_define_nr;
basin_graph_definer basin_define_wifi, basin_define_wimax;
basin_graph_definer basin_define_dvb_s2;
basin_graph_definer basin_define_ar4ja, basin_define_c2, basin_define_telecommand;

#endif
