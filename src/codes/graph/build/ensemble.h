/* The ensemble that a given code belongs to: its degree distributions, and its protograph. */
#ifndef BASIN_CODES_GRAPH_BUILD_ENSEMBLE_H
#define BASIN_CODES_GRAPH_BUILD_ENSEMBLE_H

#include "codes/graph/build/definition.h"

/* 1 - checks / bits, from lambda and rho. */
double basin_ensemble_design_rate(const basin_ensemble *ensemble);

/*
 * Fills a zeroed ensemble from a definition that lists the bits sent. It gets lambda and rho if
 * every bit is sent once, and a protograph if the matrix is a lifted one. Refusals blame `key`.
 */
basin_status basin_measure_ensemble(const basin_value *settings, const char *key,
                                    const basin_graph_definition *definition,
                                    basin_ensemble *ensemble, basin_error *error);

#endif
