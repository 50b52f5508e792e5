/* A program written against release 0.1.0 that calls each of its functions. Never edit it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "declarations.h"

static basin_error error;

#define CHECK(condition) check(condition, #condition)

static void check(bool holds, const char *condition) {
    if (holds)
        return;
    fprintf(stderr, "failed: %s (%s)\n", condition, error.message);
    exit(1);
}

static void use_job(const char *path) {
    const char *const good[] = {"name=kept"}, *const bad[] = {"no.such.key=1"};
    basin_job *job;
    CHECK(basin_job_load(path, bad, 1, &job, &error) == BASIN_BAD_INPUT && !job);
    CHECK(error.status == BASIN_BAD_INPUT && *error.message);
    CHECK(basin_job_load(path, good, 1, &job, NULL) == BASIN_OK);
    CHECK(strcmp(basin_job_name(job), "kept") == 0);
    CHECK(strstr(basin_job_text(job), "uncoded") != NULL);
    basin_job_free(job);
}

static bool never(void *context) {
    return !context;
}

static void keep_last(const basin_progress *progress, void *context) {
    if (!progress->last)
        return;
    CHECK(strcmp(progress->study, "frames") == 0 && strcmp(progress->isa, "portable") == 0);
    *(basin_progress *)context = *progress;
}

static void use_run(const char *path) {
    const char *const overrides[] = {"frames.count=64"};
    basin_progress last = {0};
    /* What lies past the options must not be taken for fields of a later release. */
    struct {
        basin_run_options options;
        unsigned char beyond[256];
    } memory = {BASIN_RUN_OPTIONS_INIT, {0}};
    memset(memory.beyond, 0xff, sizeof memory.beyond);
    basin_run_options *options = &memory.options;
    options->job = path;
    options->output = "out.h5";
    options->overrides = overrides;
    options->override_count = 1;
    options->shard_count = options->threads = 1;
    options->isa = "portable";
    options->checkpoint_seconds = options->time_limit_seconds = 600;
    options->command = "program";
    options->should_stop = never;
    options->report = keep_last;
    options->context = &last;
    CHECK(basin_run(options, &error) == BASIN_OK);
    CHECK(last.ranks == 1 && last.threads == 1 && last.points == 2 && last.points_done == 2);
    CHECK(last.items == 128 && last.information_bits == 128 * 100 && last.fraction_done == 1);
}

static void use_archive(void) {
    basin_archive *archive;
    uint64_t rows;
    double errors[2];
    CHECK(basin_archive_open("out.h5", &archive, &error) == BASIN_OK);
    CHECK(strcmp(basin_archive_table(archive, 0), "rates") == 0);
    CHECK(strcmp(basin_archive_column(archive, "rates", 0), "point") == 0);
    CHECK(basin_archive_count_rows(archive, "rates", &rows, &error) == BASIN_OK && rows == 2);
    CHECK(basin_archive_read(archive, "rates", "bit_errors", 0, 2, errors, &error) == BASIN_OK);
    printf("bit errors %g %g\n", errors[0], errors[1]);
    CHECK(basin_archive_read(archive, "rates", "fer", 1, 2, errors, &error) == BASIN_BAD_INPUT);
    basin_archive_close(archive);
}

static void logistic(void *context, double r, double *x) {
    (void)context;
    *x = r * *x * (1 - *x);
}

static bool is_negative(void *context, const double *x) {
    (void)context;
    return *x < 0;
}

static void use_dynamics(void) {
    const basin_map map = {1, logistic, NULL, NULL};
    double x = 0.3;
    basin_orbit orbit;
    CHECK(!basin_orbit_follow(&map, 4, &x, &(basin_orbit_settings){100, 4000, 1}, &orbit, &error));
    CHECK(orbit.attractor == BASIN_ATTRACTOR_CHAOS);
    CHECK(fabs(orbit.exponents[0].value - log(2)) < 0.01);

    basin_eigenvalue eigenvalue;
    x = 0.55;
    CHECK(!basin_fixed_point_find(&map, 2.5, &x, &eigenvalue, 1, &error));
    CHECK(fabs(x - 0.6) < 1e-6 && fabs(eigenvalue.real + 0.5) < 1e-4);

    basin_bifurcation found;
    const basin_continuation range = {2.5, 3.4, 0.1, 1e-6};
    CHECK(!basin_bifurcation_find(&map, &range, &x, &found, &error));
    CHECK(found.kind == BASIN_FLIP && fabs(found.parameter - 3) < 1e-4);

    const uint64_t halving[] = {512, 256, 128, 64, 32, 16, 8, 4};
    basin_lifetime lifetime = basin_lifetime_fit(halving, 8, 4);
    CHECK(fabs(lifetime.tau - 1 / log(2)) < 1e-6);

    double states[200];
    for (size_t i = 0; i < 200; i++)
        states[i] = ((double)i + 0.37) / 200;
    CHECK(!basin_lifetime_measure(&map, 4.1, states, 200, 100, is_negative, &lifetime, &error));
    CHECK(0 < lifetime.tau_low && lifetime.tau_low < lifetime.tau_high);
}

int main(int argc, char **argv) {
    CHECK(argc == 2 && *basin_version() && *basin_commit());
    use_job(argv[1]);
    use_run(argv[1]);
    use_archive();
    use_dynamics();
    return 0;
}
