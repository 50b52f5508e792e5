/* A heuristic search for the trapping sets that a decoder is likeliest to end in. */
#ifndef BASIN_CODES_GRAPH_SETS_LIKELY_SETS_H
#define BASIN_CODES_GRAPH_SETS_LIKELY_SETS_H

#include "codes/code.h"

/*
 * A graph code's `likely_events`: connected sets with few failed checks for their size, elementary
 * or not. Sets with no information bit cause no frame error, and are left out where they would be
 * the most of their kind. Each of several independent passes adds a sighting, from which a caller
 * can judge how many sets were missed.
 */
basin_status basin_graph_likely_events(const basin_code *code, basin_poll *poll,
                                       const void *context, struct basin_event_list *events,
                                       basin_error *error);

#endif
