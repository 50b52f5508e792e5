#include "base/elementary.h"

#include <float.h>

#define BASIN_REAL_DOUBLE
#include "base/vector_math.h"

double basin_exp(double x) {
    if (fabs(x) <= EXP_ARGUMENT_LIMIT)
        return vexp(vsplat(x))[0];
    return x < 0 ? 0 : x * INFINITY;
}

double basin_log(double x) {
    if (x <= 0)
        return x == 0 ? -INFINITY : NAN;
    if (!isfinite(x))
        return x;
    return x < DBL_MIN ? basin_log(x * 0x1p64) - 64 * BASIN_LN2 : vlog(vsplat(x))[0];
}

double basin_log1p(double x) {
    return x > -0.25 && x <= 1 ? vlog1p_unit(vsplat(x))[0] : basin_log(1 + x);
}

void basin_sincos_turns(double turns, double *sine, double *cosine) {
    vreal sines, cosines;
    vsincos_turns(vsplat(turns), &sines, &cosines);
    *sine = sines[0];
    *cosine = cosines[0];
}

double basin_normal_tail(double x) {
    const double root_of_two_pi = 2.506628274631000502416;
    if (x < 0)
        return 1 - basin_normal_tail(-x);
    double density = basin_exp(-x * x / 2) / root_of_two_pi, rest = x;
    if (x < 2) { /* 1/2 - density (x + x^3 / 3 + x^5 / (3 5) + ...) */
        for (int n = 61; n > 1; n -= 2)
            rest = x + rest * x * x / n;
        return 0.5 - density * rest;
    }
    for (int n = 120; n > 0; n--) /* density / (x + 1 / (x + 2 / (x + ...))) */
        rest = x + n / rest;
    return density / rest;
}

double basin_normal_quantile(double p) {
    if (p > 0.5)
        return -basin_normal_quantile(1 - p);
    double x = 0, step = 32;
    for (int halvings = 0; halvings < 57; halvings++, step /= 2)
        x += basin_normal_tail(x + step) >= p ? step : 0;
    return p > 0 ? -x : -INFINITY;
}
