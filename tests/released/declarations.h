/*
 * The C interface of release 0.1.0. Never edit it. With CURRENT_HEADERS the types come from
 * include/, and the compiler checks the functions there against these declarations.
 */
#ifndef RELEASED_DECLARATIONS_H
#define RELEASED_DECLARATIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef CURRENT_HEADERS
#include <basin/archive.h>
#include <basin/dynamics.h>
#include <basin/error.h>
#include <basin/job.h>
#include <basin/run.h>
#include <basin/version.h>
#else

typedef enum basin_status {
    BASIN_OK = 0,
    BASIN_FAILED = 1,
    BASIN_BAD_INPUT = 2,
    BASIN_STOPPED = 75
} basin_status;

typedef struct basin_error {
    basin_status status;
    char message[1024];
} basin_error;

typedef struct basin_job basin_job;

#define BASIN_MAX_THREADS 4096
#define BASIN_MAX_SHARDS 1000000

typedef struct basin_progress {
    const char *output;
    const char *study;
    const char *isa;
    unsigned ranks;
    unsigned threads;
    bool last;
    size_t points, points_done;
    double fraction_done;
    double seconds_left;
    uint64_t items_resumed;
    double seconds;
    uint64_t items;
    double information_bits;
    double useful_fraction;
    uint64_t units;
    double master_seconds;
} basin_progress;

typedef struct basin_run_options {
    size_t size;
    const char *job;
    const char *output;
    const char *const *overrides;
    size_t override_count;
    unsigned shard, shard_count;
    unsigned threads;
    const char *isa;
    double checkpoint_seconds;
    double time_limit_seconds;
    const char *command;
    bool (*should_stop)(void *context);
    void (*report)(const basin_progress *progress, void *context);
    void *context;
} basin_run_options;

#define BASIN_RUN_OPTIONS_INIT                                                                     \
    { .size = sizeof(basin_run_options) }

typedef struct basin_archive basin_archive;

#define BASIN_MAX_EXPONENTS 64
#define BASIN_MAX_EIGENVALUES 16

#define BASIN_LEAST_EXPONENT (-50.0)

typedef struct basin_map {
    size_t dimension;
    void (*step)(void *context, double parameter, double *state);
    void (*step_tangents)(void *context, double parameter, double *state, double *tangents,
                          size_t count);
    void *context;
} basin_map;

typedef enum basin_attractor {
    BASIN_ATTRACTOR_UNDECIDED,
    BASIN_ATTRACTOR_FIXED_POINT,
    BASIN_ATTRACTOR_PERIODIC,
    BASIN_ATTRACTOR_LIMIT_CYCLE,
    BASIN_ATTRACTOR_CHAOS,
    BASIN_ATTRACTOR_INFINITY
} basin_attractor;

typedef struct basin_orbit_settings {
    size_t transient;
    size_t iterations;
    size_t exponents;
} basin_orbit_settings;

typedef struct basin_exponent {
    double value, error;
} basin_exponent;

typedef struct basin_orbit {
    basin_attractor attractor;
    size_t period;
    basin_exponent exponents[BASIN_MAX_EXPONENTS];
} basin_orbit;

typedef struct basin_eigenvalue {
    double real, imaginary;
} basin_eigenvalue;

typedef enum basin_bifurcation_kind {
    BASIN_NEIMARK_SACKER,
    BASIN_FLIP,
    BASIN_TANGENT,
    BASIN_BORDER_COLLISION,
    BASIN_STABLE_THROUGHOUT,
    BASIN_NO_FIXED_POINT
} basin_bifurcation_kind;

typedef struct basin_bifurcation {
    basin_bifurcation_kind kind;
    double parameter;
    basin_eigenvalue eigenvalue;
} basin_bifurcation;

typedef struct basin_continuation {
    double from, to;
    double step;
    double tolerance;
} basin_continuation;

typedef struct basin_lifetime {
    double tau;
    double tau_low, tau_high;
    double fit_p;
    size_t tail_start;
    uint64_t tail_samples;
} basin_lifetime;

#endif

const char *basin_version(void);
const char *basin_commit(void);
basin_status basin_job_load(const char *path, const char *const *overrides, size_t override_count,
                            basin_job **job, basin_error *error);
const char *basin_job_name(const basin_job *job);
const char *basin_job_text(const basin_job *job);
void basin_job_free(basin_job *job);
basin_status basin_run(const basin_run_options *options, basin_error *error);
basin_status basin_archive_open(const char *path, basin_archive **archive, basin_error *error);
void basin_archive_close(basin_archive *archive);
const char *basin_archive_table(const basin_archive *archive, size_t index);
const char *basin_archive_column(const basin_archive *archive, const char *table, size_t index);
basin_status basin_archive_count_rows(basin_archive *archive, const char *table, uint64_t *count,
                                      basin_error *error);
basin_status basin_archive_read(basin_archive *archive, const char *table, const char *column,
                                uint64_t first, size_t count, double *values, basin_error *error);
basin_status basin_orbit_follow(const basin_map *map, double parameter, double *state,
                                const basin_orbit_settings *settings, basin_orbit *orbit,
                                basin_error *error);
basin_status basin_fixed_point_find(const basin_map *map, double parameter, double *state,
                                    basin_eigenvalue *eigenvalues, size_t count,
                                    basin_error *error);
basin_status basin_bifurcation_find(const basin_map *map, const basin_continuation *range,
                                    double *state, basin_bifurcation *bifurcation,
                                    basin_error *error);
basin_lifetime basin_lifetime_fit(const uint64_t *escapes, size_t iterations, uint64_t censored);
basin_status basin_lifetime_measure(const basin_map *map, double parameter, const double *states,
                                    size_t count, size_t iterations,
                                    bool (*escaped)(void *context, const double *state),
                                    basin_lifetime *lifetime, basin_error *error);

#endif
