/* One combination of a draft's swept values, resolved into settings. */
#ifndef BASIN_JOB_SYSTEM_H
#define BASIN_JOB_SYSTEM_H

#include "job/draft.h"
#include "job/job.h"

/* All that reading one job involves. */
typedef struct basin_job_reader {
    const char *origin; /* the job file */
    const basin_job_options *options;
    basin_draft draft;
    size_t position[BASIN_MAX_SWEPT_KEYS]; /* which value of each axis is in force */
    basin_job *job;
} basin_job_reader;

/* Resolves the current position, and notes in each entry in force what became of it. */
basin_status basin_system_resolve(basin_job_reader *reader, basin_value **settings,
                                  basin_error *error);

/* Gives a FILE key's value its contents, which the job keeps. */
basin_status basin_attach_file(basin_job_reader *reader, const basin_value *settings,
                               basin_value *value, basin_error *error);

/* Whether every system has this setting, and by default. */
bool basin_is_shared_default(const basin_value *systems, const basin_value *setting);

/* Gives the job's systems the `defaults` of the options. */
basin_status basin_defaults_restore(const basin_job_reader *reader, basin_error *error);

/* The current position's row of the job's `swept`, or NULL when memory runs out. */
basin_value *basin_swept_values(const basin_job_reader *reader, const basin_value *settings);

/* Makes the job's `resolved`, once all its systems are there. */
basin_status basin_write_resolved(basin_job_reader *reader, basin_error *error);

#endif
