/* What the user wrote, in the file and with --set: keys known and dotted, values still raw. */
#ifndef BASIN_JOB_DRAFT_H
#define BASIN_JOB_DRAFT_H

#include "job/schema.h"

#define BASIN_OVERRIDE_ORIGIN "--set"
#define BASIN_MAX_ENTRIES 2048
#define BASIN_MAX_SWEPT_KEYS 16
#define BASIN_MAX_SYSTEMS 10000

/* One assignment. A null value unsets the key, or all keys of the group. */
typedef struct basin_entry {
    basin_value *raw; /* its name is the dotted path */
    const char *key;  /* the key that the path is, or lies inside; NULL for a group */

    /* What the systems made of it. */
    bool used;
    basin_value *typed; /* if all that use it read it alone, and alike */
    char *why_unused;   /* the reason given by the first system that does not use it */
    bool superseded;    /* it was an override that made it useless */
} basin_entry;

typedef struct basin_entries {
    basin_entry *items;
    size_t count, capacity;
} basin_entries;

/* A swept key or group. Each of its values is laid over the rest of the job. */
typedef struct basin_axis {
    basin_place place;
    basin_entries *values;
    size_t count;
} basin_axis;

/* Start from {0}. */
typedef struct basin_draft {
    basin_entries base; /* whole keys, each once, none null */
    basin_axis axes[BASIN_MAX_SWEPT_KEYS];
    size_t axis_count;
} basin_draft;

basin_status basin_draft_add_document(basin_draft *draft, const basin_value *document,
                                      basin_error *error);
basin_status basin_draft_add_override(basin_draft *draft, const char *override, basin_error *error);
void basin_draft_free(basin_draft *draft);

/* Adds an entry for each key that `value` sets at `place`. `origin` stands in for a missing one. */
basin_status basin_entries_add(basin_entries *entries, const basin_place *place,
                               const basin_value *value, const char *origin, basin_error *error);
void basin_entries_remove(basin_entries *entries, size_t index);
void basin_entries_free(basin_entries *entries);

/* Whether the entry sets or unsets only a part of its key's value, as in decoder.stop.zed. */
bool basin_entry_is_part(const basin_entry *entry);

/* Sets that part in `*whole`, which may be NULL at first. */
basin_status basin_entry_patch(const basin_entry *entry, basin_value **whole, basin_error *error);

/* Adds what `sweep` holds at `name`, or with "" all of it. An override may replace an axis. */
basin_status basin_sweep_add(basin_draft *draft, const char *name, const basin_value *value,
                             basin_error *error);

/* Takes `path` out of the sweep. */
void basin_sweep_release(basin_draft *draft, const char *path);

#endif
