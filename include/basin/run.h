/* Running a job to an archive, as `basin run` does. */
#ifndef BASIN_RUN_H
#define BASIN_RUN_H

#include <basin/error.h>
#include <basin/job.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_MAX_THREADS 4096 /* in one process */
#define BASIN_MAX_SHARDS 1000000

/* The state of a run, valid during the callback. Later releases may add fields at the end. */
typedef struct basin_progress {
    const char *output; /* the archive's path */
    const char *study;
    const char *isa;
    unsigned ranks;
    unsigned threads; /* of all ranks together */
    bool last;        /* the run is over, finished or stopped, and the archive is written */

    size_t points, points_done; /* a search along the channel values counts as a point */
    double fraction_done;       /* an estimate, earlier runs included */
    double seconds_left;        /* an estimate; NaN until some work has been timed */
    uint64_t items_resumed;     /* frames, or the study's other items, from earlier runs */

    /* Of this run alone. */
    double seconds;
    uint64_t items;
    double information_bits; /* k for each item */
    double useful_fraction;  /* of the lane-iterations; NaN where the study has none */
    uint64_t units;          /* ranges of items that came back to the master */
    double master_seconds;   /* processor time spent on scheduling them and on files */
} basin_progress;

/*
 * Start from BASIN_RUN_OPTIONS_INIT and set `job`. Zero is every other field's default, which lets
 * later releases add fields at the end.
 */
typedef struct basin_run_options {
    size_t size;                  /* of this struct */
    const char *job;              /* the path of a job file, or of an archive to resume or extend */
    const char *output;           /* default: that archive, or the job file's stem + ".h5" */
    const char *const *overrides; /* each "dotted.key=YAML value" */
    size_t override_count;
    unsigned shard, shard_count; /* run only part `shard`, counted from 0, of so many */

    unsigned threads;          /* default: this process's share of the CPUs */
    const char *isa;           /* "avx512", "avx2" or "portable"; default: the widest */
    double checkpoint_seconds; /* the longest time between saves; default: 60 */
    double time_limit_seconds; /* default: none but the end of the Slurm job */
    const char *command;       /* recorded in the archive as what started the run */

    /* Both are called on the thread that called basin_run, and must return quickly. */
    bool (*should_stop)(void *context); /* on every rank, at least 20 times a second */
    void (*report)(const basin_progress *progress, void *context); /* on rank 0, 4 times a second */
    void *context;

    /* If not NULL, the job as YAML. `job` then only names it, and its paths start beside that. */
    const char *job_text;
    const basin_job_file *files; /* looked for before the file system */
    size_t file_count;

    /* From basin/plugin.h, on every rank. It decodes all systems, or those that ask for it. */
    const struct basin_plugin *plugin;
    bool accept_plugin; /* continue an archive that another plug-in began */
} basin_run_options;

#define BASIN_RUN_OPTIONS_INIT                                                                     \
    { .size = sizeof(basin_run_options) }

/*
 * Runs the job, taking up any work that the output already holds. Returns BASIN_STOPPED, with the
 * finished work saved, once `should_stop` returns true or time is up. Installs no signal handler.
 *
 * Under mpirun or srun, or when the program has initialised MPI, every rank must call it, with the
 * same job, overrides and shard. Rank 0 alone reads the job, writes the archive and returns the
 * outcome; the others return BASIN_OK unless MPI itself fails. MPI can be started only once, so a
 * program that runs several jobs on several ranks must call MPI_Init_thread and MPI_Finalize
 * itself. MPI_THREAD_FUNNELED is enough to run; a lost host is noticed only with
 * MPI_THREAD_SERIALIZED or more, and after that failure the program should exit without
 * MPI_Finalize, which would wait.
 * A second thread then calls MPI during the run, so the callbacks must not, short of
 * MPI_THREAD_MULTIPLE.
 */
BASIN_API basin_status basin_run(const basin_run_options *options, basin_error *error);

#ifdef __cplusplus
}
#endif

#endif
