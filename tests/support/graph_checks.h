/* Properties of a built graph code, found without its encoder's or its builder's help. */
#ifndef BASIN_TESTS_GRAPH_CHECKS_H
#define BASIN_TESTS_GRAPH_CHECKS_H

#include "support/graph_oracle.h"

/* A job around the inside of the map `code`. */
#define GRAPH_JOB(code) "{code: {" code "}, channel: {ebn0_db: 1}, frames: {count: 1}}"

/* Encodes a message in each lane and returns the bits by column, to be freed. */
basin_slice *encode_columns(const basin_graph_code *graph, const basin_slice *message);

/* Random messages give words that hold them, are 0 where shortened, and satisfy every check. */
void expect_codewords(const basin_graph_code *graph);

/* The shortest cycle among the checks and the bits of at most this degree; SIZE_MAX if none. */
size_t girth_among(const basin_matrix *matrix, size_t most_degree);

/* These two close the trial. */
basin_ensemble ensemble_of(trial job);
bool description_has(trial job, const char *words);

#endif
