/* Writing the caller's plug-in into a job, as the keys under decoder.plugin. */
#ifndef BASIN_JOB_PLUGIN_RECORD_H
#define BASIN_JOB_PLUGIN_RECORD_H

#include "codes/plugin/plugin.h"
#include "job/draft.h"
#include "job/job.h"

/* Whether the entry is `decoder.algorithm: plugin`. */
bool basin_entry_chooses_plugin(const basin_entry *entry);

/* The plug-in decodes the systems that ask for one; or all of them, if none does. */
basin_status basin_draft_record_plugin(basin_draft *draft, const basin_job_options *options,
                                       basin_error *error);

/* The override that records a plug-in after those with `digests`, which may be NULL. */
void basin_plugin_print_override(const basin_plugin *plugin, const basin_value *digests,
                                 basin_buffer *out);

#endif
