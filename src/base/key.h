/*
 * One row of the table of job keys. Each family and study keeps its rows beside its code, and
 * src/job joins them. Of rows with one name the first whose `when` holds applies, looking at the
 * study's rows, then the family's, then the common ones.
 */
#ifndef BASIN_BASE_KEY_H
#define BASIN_BASE_KEY_H

#include "base/value.h"

typedef enum basin_key_type {
    BASIN_KEY_BOOL,
    BASIN_KEY_INTEGER,
    BASIN_KEY_REAL,
    BASIN_KEY_TEXT,
    BASIN_KEY_CHOICE, /* resolves to text, spelled as in `choices` */
    BASIN_KEY_FILE,   /* resolves to text with `file` set */
    BASIN_KEY_CUSTOM, /* resolves through `convert` */
    BASIN_KEY_UNUSED  /* hides later rows of this name: giving the key is an error */
} basin_key_type;

enum basin_key_flags {
    BASIN_KEY_REQUIRED = 1,
    BASIN_KEY_LIST = 2,   /* one value, a list, or for numbers {from, to, step}; gives a list */
    BASIN_KEY_BUDGET = 4, /* says how much to run, not what: a change extends an archive */
    BASIN_KEY_LABEL = 8   /* has no effect on results */
};

typedef struct basin_key {
    const char *name; /* dotted. A scalar given for the group "a.b" sets "a.b.type" */
    basin_key_type type;
    unsigned flags;
    const char *fallback; /* the default as YAML, or NULL */
    double min, max;      /* inclusive range of a number */
    const char *choices;  /* "map|max-log"; for CUSTOM, the accepted form in words */
    const char *when;     /* NULL, or "other.key=a|b": the row applies only then */
    /*
     * Checks a raw value, whose scalars are all text, and builds the typed one. Printing that
     * and converting it again must give the same value. The caller adds origin and key to errors.
     */
    basin_status (*convert)(const basin_value *raw, basin_value **typed, basin_error *error);
    /* May be NULL. Whether two systems mean the same by values of this key that are not equal. */
    bool (*agree)(const basin_value *settings, const basin_value *others, const char *name);
    /*
     * May be NULL. Where a job leaves this key to its default, refuses if that would spoil what the
     * job does choose. Jobs that come back from an archive are not asked.
     */
    basin_status (*check_default)(const basin_value *settings, const char *name,
                                  basin_error *error);
    const char *help; /* one sentence for the manual */
} basin_key;

/* Rows come in arrays that end with a row without a name; arrays in lists that end with NULL. */
typedef const basin_key *const *basin_key_groups;

#endif
