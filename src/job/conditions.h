/* Which row of a key applies to a system, going by its `when`; and why a key has none. */
#ifndef BASIN_JOB_CONDITIONS_H
#define BASIN_JOB_CONDITIONS_H

#include "job/schema.h"

/* Copies the key of "key=a|b", and returns "a|b". */
const char *basin_condition_split(const char *when, char key[BASIN_MAX_KEY_LENGTH + 1]);

/* A NULL condition always holds. */
bool basin_condition_holds(const char *when, const basin_value *settings);

/* The first row of that name whose condition the settings meet, or NULL. */
const basin_key *basin_key_in_force(const basin_value *settings, const char *name);

/* Appends "not used when ...", and returns the setting that is to blame, or NULL if it is unset. */
const basin_value *basin_explain_unused(const basin_value *settings, const char *name,
                                        basin_buffer *out);

#endif
