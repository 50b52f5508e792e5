#include "base/array/choice.h"

#include <stdio.h>
#include <string.h>

bool basin_array_offer(basin_array_choice *choice, const char *name, size_t length) {
    size_t used = strlen(choice->names);
    snprintf(choice->names + used, sizeof choice->names - used, "%s%.*s", used ? ", " : "",
             (int)length, name);
    const char *sought = choice->wanted ? choice->wanted : choice->usual;
    bool is_sought = sought && strlen(sought) == length && memcmp(sought, name, length) == 0;
    choice->is_found |= is_sought;
    return choice->offered++ == 0 || is_sought;
}

basin_status basin_array_chosen(const basin_array_choice *choice, basin_error *error) {
    if (choice->offered == 0)
        return BASIN_REFUSE(error, "it holds no array of numbers in 2 dimensions; one in a struct "
                                   "or cell must be saved alone");
    if (choice->is_nested && !choice->is_found && !choice->wanted)
        return BASIN_REFUSE(error,
                            "its %s is inside a struct; save that alone, or set %s to one of %s",
                            choice->usual, choice->key, choice->names);
    if (choice->is_found || (choice->offered == 1 && !choice->wanted))
        return BASIN_OK;
    if (choice->wanted)
        return BASIN_REFUSE(error, "it has no array '%s'; set %s to one of %s", choice->wanted,
                            choice->key, choice->names);
    if (choice->key)
        return BASIN_REFUSE(error, "it holds several arrays; set %s to one of %s", choice->key,
                            choice->names);
    return BASIN_REFUSE(error, "it holds several arrays (%s); save this one alone", choice->names);
}
