/* Picks one of the named arrays in a file that can hold several. */
#ifndef BASIN_BASE_ARRAY_CHOICE_H
#define BASIN_BASE_ARRAY_CHOICE_H

#include "base/value.h"

typedef struct basin_array_choice {
    const char *key;    /* with which a job names the array, or NULL */
    const char *wanted; /* that key's value, or NULL */
    const char *usual;  /* the name to take among several if none is wanted, or NULL */

    /* The rest starts at zero. */
    size_t offered;
    bool is_found;
    bool is_nested; /* a struct, which is not read, has a field of the usual name */
    char names[200];
} basin_array_choice;

/* True if this array is the best so far. */
bool basin_array_offer(basin_array_choice *choice, const char *name, size_t length);

/* After the last offer: refuses unless that best one is the one meant. */
basin_status basin_array_chosen(const basin_array_choice *choice, basin_error *error);

#endif
