/* Prints the constants and struct layouts of the released interface. */
#include <stdio.h>

#include "declarations.h"

#define VALUE(name) printf("%s = %g\n", #name, (double)(name))
#define SIZE(type) printf("%s: %zu bytes\n", #type, sizeof(type))
#define FIELD(type, name)                                                                          \
    printf("%s.%s: at %zu, kind %d\n", #type, #name, offsetof(type, name), KIND(((type *)0)->name))
#define KIND(x)                                                                                    \
    _Generic((x), bool : 1, int : 2, unsigned : 3, long : 4, unsigned long : 5, float : 6,         \
             double : 7, default : 0)

static void print_constants(void) {
    VALUE(BASIN_MAX_THREADS);
    VALUE(BASIN_MAX_SHARDS);
    VALUE(BASIN_MAX_EXPONENTS);
    VALUE(BASIN_MAX_EIGENVALUES);
    VALUE(BASIN_LEAST_EXPONENT);
    VALUE(BASIN_OK);
    VALUE(BASIN_FAILED);
    VALUE(BASIN_BAD_INPUT);
    VALUE(BASIN_STOPPED);
    VALUE(BASIN_ATTRACTOR_UNDECIDED);
    VALUE(BASIN_ATTRACTOR_FIXED_POINT);
    VALUE(BASIN_ATTRACTOR_PERIODIC);
    VALUE(BASIN_ATTRACTOR_LIMIT_CYCLE);
    VALUE(BASIN_ATTRACTOR_CHAOS);
    VALUE(BASIN_ATTRACTOR_INFINITY);
    VALUE(BASIN_NEIMARK_SACKER);
    VALUE(BASIN_FLIP);
    VALUE(BASIN_TANGENT);
    VALUE(BASIN_BORDER_COLLISION);
    VALUE(BASIN_STABLE_THROUGHOUT);
    VALUE(BASIN_NO_FIXED_POINT);
}

/* basin_progress and basin_run_options may grow at the end, so their sizes are left out. */
static void print_layouts(void) {
    SIZE(basin_error);
    FIELD(basin_error, status);
    FIELD(basin_error, message);
    FIELD(basin_progress, output);
    FIELD(basin_progress, study);
    FIELD(basin_progress, isa);
    FIELD(basin_progress, ranks);
    FIELD(basin_progress, threads);
    FIELD(basin_progress, last);
    FIELD(basin_progress, points);
    FIELD(basin_progress, points_done);
    FIELD(basin_progress, fraction_done);
    FIELD(basin_progress, seconds_left);
    FIELD(basin_progress, items_resumed);
    FIELD(basin_progress, seconds);
    FIELD(basin_progress, items);
    FIELD(basin_progress, information_bits);
    FIELD(basin_progress, useful_fraction);
    FIELD(basin_progress, units);
    FIELD(basin_progress, master_seconds);
    FIELD(basin_run_options, size);
    FIELD(basin_run_options, job);
    FIELD(basin_run_options, output);
    FIELD(basin_run_options, overrides);
    FIELD(basin_run_options, override_count);
    FIELD(basin_run_options, shard);
    FIELD(basin_run_options, shard_count);
    FIELD(basin_run_options, threads);
    FIELD(basin_run_options, isa);
    FIELD(basin_run_options, checkpoint_seconds);
    FIELD(basin_run_options, time_limit_seconds);
    FIELD(basin_run_options, command);
    FIELD(basin_run_options, should_stop);
    FIELD(basin_run_options, report);
    FIELD(basin_run_options, context);
    SIZE(basin_map);
    FIELD(basin_map, dimension);
    FIELD(basin_map, step);
    FIELD(basin_map, step_tangents);
    FIELD(basin_map, context);
    SIZE(basin_orbit_settings);
    FIELD(basin_orbit_settings, transient);
    FIELD(basin_orbit_settings, iterations);
    FIELD(basin_orbit_settings, exponents);
    SIZE(basin_exponent);
    FIELD(basin_exponent, value);
    FIELD(basin_exponent, error);
    SIZE(basin_orbit);
    FIELD(basin_orbit, attractor);
    FIELD(basin_orbit, period);
    FIELD(basin_orbit, exponents);
    SIZE(basin_eigenvalue);
    FIELD(basin_eigenvalue, real);
    FIELD(basin_eigenvalue, imaginary);
    SIZE(basin_bifurcation);
    FIELD(basin_bifurcation, kind);
    FIELD(basin_bifurcation, parameter);
    FIELD(basin_bifurcation, eigenvalue);
    SIZE(basin_continuation);
    FIELD(basin_continuation, from);
    FIELD(basin_continuation, to);
    FIELD(basin_continuation, step);
    FIELD(basin_continuation, tolerance);
    SIZE(basin_lifetime);
    FIELD(basin_lifetime, tau);
    FIELD(basin_lifetime, tau_low);
    FIELD(basin_lifetime, tau_high);
    FIELD(basin_lifetime, fit_p);
    FIELD(basin_lifetime, tail_start);
    FIELD(basin_lifetime, tail_samples);
}

int main(void) {
    print_constants();
    print_layouts();
    return 0;
}
