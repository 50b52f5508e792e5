/* The product of a map's Jacobian and a vector, by central differences. */
#ifndef BASIN_DYNAMICS_DIFFERENCES_H
#define BASIN_DYNAMICS_DIFFERENCES_H

#include <basin/dynamics.h>

/* Replaces `tangent` by its image at `state`. `displaced` is room for one state. */
void basin_multiply_by_differences(const basin_map *map, double parameter, const double *state,
                                   double *tangent, double *displaced);

#endif
