/*
 * A study turns ranges of numbered items, usually frames, into results. The scheduler and the
 * archive handle every study through this interface and know nothing else about it.
 */
#ifndef BASIN_STUDIES_STUDY_H
#define BASIN_STUDIES_STUDY_H

#include "base/table.h"
#include "channel/channel.h"
#include "codes/code.h"

#define BASIN_MAX_TABLES 12
#define BASIN_MAX_STAGES 32

/* Blocks of frames are multiples of this. It is part of the archive format. */
#define BASIN_LEAST_BLOCK 16

/* For results that pass through GSL, GLPK or libm, whose last digits differ between machines. */
#define BASIN_LIBRARY_TOLERANCE 1e-6

/* One combination of the swept values: everything but the channel value. Only read once built. */
typedef struct basin_system {
    const basin_value *settings;
    const struct basin_study *study;
    const basin_family *family;
    uint64_t seed;
    const basin_code *code;   /* NULL where the study works on the ensemble */
    basin_ensemble *ensemble; /* and the other way round */
    basin_decoder_settings decoder;
    basin_decoder_traits traits;   /* with a code and its decoder */
    struct basin_binding *binding; /* NULL unless the decoder is a plug-in */
    basin_channel channel;
    unsigned revision; /* of the arithmetic: 1, plus the times that this system's results changed */
    void *config;      /* the study's own */
} basin_system;

static inline bool basin_system_can(const basin_system *system, unsigned capabilities) {
    return (system->traits.capabilities & capabilities) == capabilities;
}

/* The frames that a worker decodes at once; without a decoder, the lanes of a vector. */
static inline size_t basin_system_lanes(const basin_system *system, basin_isa isa) {
    size_t declared = system->traits.lanes[isa];
    return declared ? declared : basin_lane_count(isa, system->decoder.precision);
}

/* A point; or a search, which is a system's work along its whole range of channel values. */
typedef struct basin_task {
    const basin_system *system;
    size_t index; /* points come first, so for them this is the point's number */
    bool is_search;
    double value; /* in the channel's unit. NaN for a search, or where the job gives none */
    double level; /* the same as sigma or p */

    /* Set by the study's `measure`, from the job alone. */
    uint64_t items;
    uint64_t block;       /* units end at multiples of this, which no BUDGET key may change */
    uint64_t error_limit; /* if not 0: end with the block that brings totals[0] this far */
    size_t total_count;
    /* If not 0: this table keeps the rows of only the first so many values of its first column. */
    uint64_t record_limits[BASIN_MAX_TABLES];
    double operations_per_item; /* vector operations for one full set of lanes, at most */
    double bytes_per_lane;      /* a worker's memory */
    /*
     * Only in a study with `items_wanted`: the items at which new stages begin, ascending multiples
     * of `block` that no BUDGET key may change. The first stage begins at 0 and is not listed.
     */
    uint64_t stage_starts[BASIN_MAX_STAGES];
    size_t stage_start_count;
} basin_task;

/* The first item of the stage that holds `item`. */
static inline uint64_t basin_stage_start(const basin_task *task, uint64_t item) {
    uint64_t start = 0;
    for (size_t i = 0; i < task->stage_start_count && task->stage_starts[i] <= item; i++)
        start = task->stage_starts[i];
    return start;
}

typedef struct basin_unit {
    const basin_task *task;
    uint64_t first, count;
    uint64_t errors_before; /* at most totals[0] of earlier items: lets work skip capped records */
    /*
     * After a task's first stage: all items before this unit's stage as one result, with their
     * totals summed and their records that are not BULK in order. Lasts until the unit is
     * delivered.
     */
    const struct basin_result *earlier;
    void *ticket; /* the feed's own */
} basin_unit;

/*
 * Totals add up and records follow one another, so the result of a range does not depend on how it
 * was cut into units, apart from records beyond their limit.
 */
typedef struct basin_result {
    basin_unit unit;
    uint64_t *totals;                     /* [total_count] */
    basin_rows records[BASIN_MAX_TABLES]; /* as the study's tables; summaries stay empty */
    uint64_t useful_steps, lane_steps;    /* how full the lanes were; no part of the result */
    basin_buffer
        packed[BASIN_MAX_TABLES]; /* in place of BULK records, once a worker has packed them */
} basin_result;

basin_status basin_result_create(const basin_unit *unit, basin_result **result, basin_error *error);
void basin_result_free(basin_result *result);

/* Gives a worker units of one system, from any of its tasks, so that its lanes stay full. */
typedef struct basin_feed {
    /* False when there is none just now. With `idle` it may wait, and false means return. */
    bool (*take)(struct basin_feed *feed, bool idle, basin_unit *unit);
    /* Takes over the result, even when it fails. Units may finish in any order. */
    basin_status (*deliver)(struct basin_feed *feed, basin_result *result, basin_error *error);
    /*
     * Cheap; ask at least a few times a second. With NULL: is the run stopping? Then return
     * BASIN_STOPPED, holding nothing. With a unit: has it become needless? Then it may be
     * delivered unfinished, and is thrown away.
     */
    bool (*cancelled)(struct basin_feed *feed, const basin_unit *unit);
} basin_feed;

typedef enum basin_subject {
    BASIN_STUDIES_CODE,
    BASIN_STUDIES_CODE_ALONE, /* without a decoder */
    BASIN_STUDIES_ENSEMBLE,
    BASIN_STUDIES_EITHER /* the ensemble where the family has one */
} basin_subject;

typedef struct basin_study {
    const char *name, *help;
    basin_key_groups keys;
    basin_key_groups ensemble_keys; /* may be NULL; in their place for a family with an ensemble */
    basin_subject subject;
    unsigned capabilities; /* that it needs of a decoder */
    const char *item_name; /* "frame", for progress; NULL where items mean nothing to a user */
    double tolerance; /* relative, within which another machine repeats a result; 0 for exactly */
    bool channel_value_optional; /* without one, each system has a single point */
    const basin_table_layout *const *tables;
    size_t table_count;

    /* Checks the settings; may set `config` and ask for a search. */
    basin_status (*configure)(basin_system *system, bool *has_search, basin_error *error);
    void (*release)(void *config); /* NULL if free() will do */
    basin_status (*measure)(basin_task *task, basin_error *error);

    /*
     * NULL unless the study has stages. Given items 0 to kept->unit.count - 1 in the form of
     * `earlier`, how many the task will probably need in all; no more than are kept ends it. It is
     * asked after every block, so each unit is one block. BUDGET keys may change the answer.
     */
    uint64_t (*items_wanted)(const basin_task *task, const basin_result *kept);

    /* Runs on a worker thread until the feed is dry. */
    basin_status (*work)(const basin_system *system, basin_isa isa, basin_feed *feed,
                         basin_error *error);

    /*
     * May be NULL. Fills the summaries among `tables` from the totals of the items done so far,
     * one or more, and from the records there that are not BULK.
     */
    basin_status (*summarise)(const basin_task *task, const uint64_t *totals, basin_rows *tables,
                              basin_error *error);
} basin_study;

/* Both give NULL where there is none. */
const basin_study *basin_study_at(size_t index);
const basin_study *basin_study_find(const char *name);

#endif
