/* The table of keys, joined from the rows of every study and family and the common ones. */
#ifndef BASIN_JOB_SCHEMA_H
#define BASIN_JOB_SCHEMA_H

#include "job/yaml.h"
#include "studies/study.h"

/* name, study, seed, source, code.type and code.seed. */
extern const basin_key basin_job_keys[];

/* The rows that every system has unless its study or family hides them. */
extern const basin_key *const basin_common_keys[];

/* Walks through rows in the order in which they win. */
typedef struct basin_key_walk {
    const basin_study *study;
    const basin_family *family;
    bool everything;
    bool has_plugin; /* whose rows stand in for those of the family under `decoder` */
    size_t owner;
    basin_key_groups groups;
    const basin_key *row;
} basin_key_walk;

/* The rows of one study and family, either of which may be NULL; or those of them all. */
basin_key_walk basin_keys_of(const basin_study *study, const basin_family *family);
basin_key_walk basin_keys_of_system(const basin_value *settings);
basin_key_walk basin_all_keys(void);
const basin_key *basin_next_key(basin_key_walk *walk);

/* The first row with this name that is not BASIN_KEY_UNUSED, or NULL. */
const basin_key *basin_key_named(basin_key_walk walk, const char *name);

/* Appends `opening` and the names directly under `group`, or nothing where there are none. */
void basin_print_members(basin_key_walk walk, const char *group, const char *opening,
                         basin_buffer *out);

/* What a dotted path stands for. */
typedef struct basin_place {
    char path[BASIN_MAX_KEY_LENGTH + 1]; /* spelled as in the table */
    const basin_key *key; /* a row of the key that it is or lies inside; NULL for a group */
} basin_place;

/* Finds `name`, which may be dotted, in the group `parent` ("" at the top), or suggests another. */
basin_status basin_place_find(const char *parent, const char *name, basin_place *place,
                              basin_error *error);

/* Whether `path` is `group` or lies under it. */
bool basin_path_within(const char *path, const char *group);

/* channel.ebn0_db and its alternatives. */
bool basin_is_channel_value(const char *key);

#endif
