/* Provenance: rows of basin_runs_layout. */
#ifndef BASIN_ARCHIVE_RUNS_H
#define BASIN_ARCHIVE_RUNS_H

#include <time.h>

#include "archive/assignment.h"
#include "archive/files.h"

/* This process. */
typedef struct basin_run_facts {
    basin_id id;
    time_t started;
    basin_store_options options; /* its text is borrowed */
} basin_run_facts;

basin_run_facts basin_run_begin(const basin_store_options *options);

/* Both add a run, or bring its end up to date where `runs` has it already. */
basin_status basin_runs_note(basin_rows *runs, const basin_run_facts *run, basin_error *error);
basin_status basin_runs_include(basin_rows *runs, const basin_rows *others, basin_error *error);

#endif
