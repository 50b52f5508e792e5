/* Carrying an archive's work over to a job with larger budgets or more points. */
#ifndef BASIN_ARCHIVE_EXTEND_H
#define BASIN_ARCHIVE_EXTEND_H

#include "archive/archive.h"

/*
 * Renumbers the archive's ranges as the tasks of `plan`, or refuses where going on would not give
 * what an unbroken run of `job` gives. `changed` says whether job or shard differ from the stored.
 * The archive stays `complete` only if they ask for the same work.
 */
basin_status basin_archive_extend(basin_archive *archive, const basin_job *job,
                                  const basin_plan *plan, const basin_store_options *options,
                                  bool *changed, basin_error *error);

#endif
