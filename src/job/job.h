/* A job, read and resolved: every key checked, typed and given its default. */
#ifndef BASIN_JOB_JOB_H
#define BASIN_JOB_JOB_H

#include <basin/job.h>

#include "base/key.h"

struct basin_job {
    char *name;
    basin_value *systems;  /* list of flat settings, one for each combination of swept values */
    basin_value *swept;    /* list of maps, as `systems`: each swept key's value, for tables */
    basin_value *resolved; /* nested, with `sweep`: prints as a job that resolves to this one */
    basin_file **files;    /* what FILE keys name, once each */
    size_t file_count;
    char *text; /* `resolved` as YAML for people */
};

typedef struct basin_job_options {
    const char *const *overrides; /* "dotted.key=YAML value" */
    size_t override_count;
    /* Copied and used, by name, before the file system: this is how stored jobs come back. */
    const basin_file *const *files;
    size_t file_count;
    bool only_these_files; /* never turn to the file system */
    bool is_new;           /* the files are a caller's, and the job is no stored one */
    /*
     * May be NULL: what basin_job_print_defaults gave for a stored job. They replace the defaults
     * of today. With overrides, also give `stored`: the same text, read without either.
     */
    const char *defaults;
    const basin_job *stored;
    /*
     * May be NULL: a plug-in to record in the job. Unless accepted, it must be among the digests of
     * `earlier_plugins`, or else among any that the job lists.
     */
    const struct basin_plugin *plugin;
    const basin_value *earlier_plugins;
    bool accept_plugin;
    /*
     * May be NULL. Turns an HDF5 file into text, a row of `dataset` to a line, since this folder
     * does not see HDF5. `dataset` is the value of the FILE key's sibling "dataset", or NULL.
     */
    basin_status (*read_hdf5)(const char *path, const char *dataset, basin_buffer *text,
                              basin_error *error);
} basin_job_options;

/* `options` may be NULL. Paths in the job are relative to its file, or to `origin`. */
basin_status basin_job_read(const char *path, const basin_job_options *options, basin_job **job,
                            basin_error *error);
basin_status basin_job_parse(const char *text, size_t length, const char *origin,
                             const basin_job_options *options, basin_job **job, basin_error *error);

/* The defaults that `resolved` leaves out, as its systems differ in them: a JSON list of maps. */
void basin_job_print_defaults(const basin_job *job, basin_buffer *out);

/* The flags of a system's key; none for a key that it cannot have. */
unsigned basin_setting_flags(const basin_value *settings, const char *name);

/* Whether one of a system's settings has the default that the others choose for it. */
bool basin_setting_is_default(const basin_value *settings, const basin_value *setting);

/*
 * Names, with both values and separated by ", ", the keys in which two systems' settings differ.
 * Keys with any of `ignored_flags` and those in the NULL-ended `ignored_names` are passed over;
 * the channel values are BUDGET. Returns how many differ. `out` may be NULL.
 */
size_t basin_settings_differences(const basin_value *a, const basin_value *b,
                                  unsigned ignored_flags, const char *const *ignored_names,
                                  basin_buffer *out);

#endif
