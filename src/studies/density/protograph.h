/*
 * Density evolution on a protograph. Each edge of the base graph has a message of its own in each
 * direction, and each column its own share of the channel, so punctured columns are covered.
 */
#ifndef BASIN_STUDIES_DENSITY_PROTOGRAPH_H
#define BASIN_STUDIES_DENSITY_PROTOGRAPH_H

#include "studies/density/node_rules.h"

/* The rows, or the columns, of the base graph. Parallel edges are one entry, with their number. */
typedef struct basin_base_nodes {
    size_t count;
    uint32_t start[BASIN_MAX_BASE_NODES + 1];
    uint32_t *edges;  /* node v has edges[start[v]] to edges[start[v + 1] - 1] */
    double *outgoing; /* [edge][size]: the messages that these nodes send */
} basin_base_nodes;

typedef struct basin_protograph_evolution {
    const basin_protograph *graph;
    const basin_unit_work *unit_work; /* may be NULL */
    basin_node_rules rules;
    size_t edge_count;
    uint8_t *parallel; /* [edge] */
    basin_base_nodes bits, checks;
    double *posteriors; /* [column][size] */
    double *scratch;
} basin_protograph_evolution;

/* Its arguments must outlive it. Close it even after a failure. */
basin_status basin_protograph_open(basin_protograph_evolution *evolution,
                                   const basin_protograph *graph, const basin_channel *channel,
                                   basin_message_model model, size_t bins,
                                   const basin_unit_work *unit_work, basin_error *error);
void basin_protograph_close(basin_protograph_evolution *evolution);
size_t basin_protograph_edges(const basin_protograph *graph);

/* Iteration 0: each bit sends what it received. */
basin_status basin_protograph_start(basin_protograph_evolution *evolution, double level,
                                    basin_error *error);

/* Activates all checks, and then all bits. */
basin_status basin_protograph_step(basin_protograph_evolution *evolution, basin_error *error);

/* Means, which last until the next call: over all edges, and over the bits that are not known. */
const double *basin_protograph_message(basin_protograph_evolution *evolution,
                                       const basin_base_nodes *senders);
const double *basin_protograph_posterior(basin_protograph_evolution *evolution);

/* Whether a small error dies out on this channel. */
basin_status basin_protograph_is_stable(const basin_protograph *graph, const basin_channel *channel,
                                        double level, const basin_unit_work *unit_work,
                                        bool *is_stable, basin_error *error);

#endif
