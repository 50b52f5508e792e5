/* The output of a run in progress. One thread of one process uses it. */
#ifndef BASIN_ARCHIVE_STORE_H
#define BASIN_ARCHIVE_STORE_H

#include "archive/assignment.h"
#include "archive/slab.h"

typedef struct basin_store basin_store;

/*
 * Claims the output and takes up the work already sealed there. Refuses, writing nothing, an output
 * that another run holds, that is no archive, or whose job differs. `job`, `plan` and the text in
 * `options` are borrowed. May wait 20 seconds to see whether a run on another host is dead.
 */
basin_status basin_store_open(const basin_store_options *options, const basin_job *job,
                              const basin_plan *plan, basin_store **store, basin_error *error);

basin_remaining basin_store_remaining(const basin_store *store, const basin_task *task);

/*
 * The `earlier` of a unit that begins at `item`, which lasts unchanged until the store is closed.
 * NULL without stages, in the first stage, and while the item's stage begins after `next`.
 */
const basin_result *basin_store_earlier(const basin_store *store, const basin_task *task,
                                        uint64_t item);

/* Whether no task has anything remaining. */
bool basin_store_complete(const basin_store *store);

/*
 * `result` must begin at its task's `next`, and with stages be one block. Seals a part by itself
 * when records pile up.
 */
basin_status basin_store_add(basin_store *store, const basin_result *result, basin_error *error);

/* Makes everything added so far survive a crash. */
basin_status basin_store_seal(basin_store *store, basin_error *error);

/* Seals, then joins the parts into the output file, whether or not work remains. */
basin_status basin_store_join(basin_store *store, basin_error *error);

/* Lends the store others to compress long tables with; NULL takes them back. */
void basin_store_use_encoders(basin_store *store, basin_encoders *encoders);

/* Gives up the claim. What was not sealed is lost. */
void basin_store_close(basin_store *store);

#endif
