/* The job that a caller of the public interface asks for: from a file, a text or an archive. */
#ifndef BASIN_ARCHIVE_REQUEST_H
#define BASIN_ARCHIVE_REQUEST_H

#include "job/job.h"

typedef struct basin_job_request {
    const char *path; /* with `text`, only its name in messages and the start of its paths */
    const char *text;
    const basin_job_file *files;
    size_t file_count;
    const char *const *overrides;
    size_t override_count;
    const struct basin_plugin *plugin;
    bool accept_plugin;
    const char *output; /* may be NULL: an archive whose plug-ins the job must continue */
} basin_job_request;

basin_status basin_job_request_read(const basin_job_request *request, basin_job **job,
                                    basin_error *error);

/* Copies a caller's struct that begins with its size, of any release from `least` bytes on. */
basin_status basin_options_adopt(const void *given, size_t least, const char *initialiser,
                                 void *options, size_t size, basin_error *error);

#endif
