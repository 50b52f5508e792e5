/* Reading and checking a job file. */
#ifndef BASIN_JOB_H
#define BASIN_JOB_H

#include <basin/error.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A job whose keys are all checked and given their defaults. Any number of threads may read it. */
typedef struct basin_job basin_job;

/* A text held in memory, which a job names as if it were a file. Archives store it. */
typedef struct basin_job_file {
    const char *name;
    const char *text;
} basin_job_file;

/*
 * Reads the job file at `path`, and the text files that it names. Each of the `override_count`
 * overrides is "dotted.key=YAML value", as for --set; `overrides` may be NULL if there are none.
 * On success the caller frees `*job`; on failure it is NULL.
 */
BASIN_API basin_status basin_job_load(const char *path, const char *const *overrides,
                                      size_t override_count, basin_job **job, basin_error *error);

/* The job's label. The string lasts as long as the job. */
BASIN_API const char *basin_job_name(const basin_job *job);

/* The job as YAML, with overrides and defaults filled in. The string lasts as long as the job. */
BASIN_API const char *basin_job_text(const basin_job *job);

/* Does nothing with NULL. */
BASIN_API void basin_job_free(basin_job *job);

#ifdef __cplusplus
}
#endif

#endif
