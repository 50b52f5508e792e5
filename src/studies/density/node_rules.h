/*
 * What the bits and checks of a protograph do to messages, under each way of describing them.
 * A node turns each incoming message into a term, combines terms, and turns the result back.
 */
#ifndef BASIN_STUDIES_DENSITY_NODE_RULES_H
#define BASIN_STUDIES_DENSITY_NODE_RULES_H

#include "codes/protograph.h"
#include "studies/common/unit_loop.h"
#include "studies/density/grid.h"
#include "studies/density/information.h"

/* Under all but the first, a message is one number. */
typedef enum basin_message_model {
    BASIN_MODEL_DENSITY,      /* exact */
    BASIN_MODEL_GAUSSIAN,     /* its entropy: protograph EXIT analysis (Liva and Chiani 2007) */
    BASIN_MODEL_ERASURE,      /* its entropy, as on the BEC of equal capacity */
    BASIN_MODEL_BHATTACHARYYA /* an upper bound on that parameter, exact to first order */
} basin_message_model;

typedef struct basin_node_rules {
    basin_message_model model;
    const basin_protograph *graph;
    const basin_channel *channel;
    size_t size;     /* numbers in a message, and in a term */
    basin_grid grid; /* only for densities */
    /* What each column receives: [column][size] as terms, or spectra under the Gaussian model. */
    double *received;
    basin_spectrum *spectra;
} basin_node_rules;

/* Close them even after a failure. */
basin_status basin_node_rules_open(basin_node_rules *rules, const basin_protograph *graph,
                                   const basin_channel *channel, basin_message_model model,
                                   size_t bins, basin_error *error);
void basin_node_rules_close(basin_node_rules *rules);
basin_status basin_node_rules_set_level(basin_node_rules *rules, double level, basin_error *error);

/* The term of no messages at all. */
void basin_empty_term(const basin_node_rules *rules, bool at_check, double *term);
basin_status basin_term_of(basin_node_rules *rules, bool at_check, const double *message,
                           double *term, basin_error *error);
/* `out` may be either of the two. */
void basin_combine_terms(basin_node_rules *rules, bool at_check, const double *a, const double *b,
                         double *out);
/* In place. A bit adds what its column, `node`, received. */
basin_status basin_term_to_message(basin_node_rules *rules, bool at_check, size_t node,
                                   double *term, basin_error *error);

#endif
