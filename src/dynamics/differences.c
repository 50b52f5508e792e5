#include "dynamics/differences.h"

#include <math.h>

#include "dynamics/linear.h"

#define DIFFERENCE_STEP 6e-6 /* the cube root of the rounding error */

void basin_multiply_by_differences(const basin_map *map, double parameter, const double *state,
                                   double *tangent, double *displaced) {
    double length = sqrt(basin_dot(tangent, tangent, map->dimension, 1));
    if (length == 0)
        return;
    double size = sqrt(basin_dot(state, state, map->dimension, 1));
    double width = DIFFERENCE_STEP * (1 + size) / length;
    for (size_t i = 0; i < map->dimension; i++) {
        displaced[i] = state[i] - width * tangent[i];
        tangent[i] = state[i] + width * tangent[i];
    }
    map->step(map->context, parameter, displaced);
    map->step(map->context, parameter, tangent);
    for (size_t i = 0; i < map->dimension; i++)
        tangent[i] = (tangent[i] - displaced[i]) / (2 * width);
}
