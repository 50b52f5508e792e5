/* Rules that end the decoding of a frame: section VI-B of Kocarev et al., the syndrome and the CRC.
 */
#ifndef BASIN_STUDIES_COMMON_STOPPING_H
#define BASIN_STUDIES_COMMON_STOPPING_H

#include "studies/study.h"

typedef enum basin_criterion {
    BASIN_STOP_GENIE,
    BASIN_STOP_ORACLE,
    BASIN_STOP_SYNDROME,
    BASIN_STOP_CRC,
    BASIN_STOP_SUM,
    BASIN_STOP_ZED, /* this and the later ones have a threshold */
    BASIN_STOP_SEDD,
    BASIN_STOP_MEAN,
    BASIN_STOP_MIN,
    BASIN_STOP_COMB,
    BASIN_STOP_SCR,
    BASIN_STOP_COUNT
} basin_criterion;

/* Stops when any of its criteria holds. */
typedef struct basin_rule {
    unsigned criteria; /* a bit for each */
    double thresholds[BASIN_STOP_COUNT];
} basin_rule;

/* What must be measured after each iteration, beyond the bit errors. */
enum basin_measurements {
    BASIN_MEASURE_SYNDROME = 1,
    BASIN_MEASURE_POSTERIORS = 2,
    BASIN_MEASURE_SIGNS = 4,
    BASIN_MEASURE_CRC = 8
};

/* One frame after an iteration. What was not measured is false, NaN or a share of 0. */
typedef struct basin_reading {
    uint32_t bit_errors;
    bool satisfied, crc_holds;
    double entropy, mean_llr, min_llr, mean_square;
    double sign_changes; /* the share of the state that changed sign */
} basin_reading;

/* A frame's past, as far as the rules and the outcome need it. Start from {0}. */
typedef struct basin_history {
    uint32_t iterations;
    basin_reading last, before;
    int entropy_slope;      /* the sign of its last change */
    uint32_t slope_changes; /* how often that sign has turned */
} basin_history;

static inline void basin_history_add(basin_history *history, const basin_reading *reading) {
    history->before = history->last;
    history->last = *reading;
    if (++history->iterations < 2 || reading->entropy == history->before.entropy)
        return;
    int slope = reading->entropy > history->before.entropy ? 1 : -1;
    history->slope_changes += slope == -history->entropy_slope;
    history->entropy_slope = slope;
}

/* The row of `decoder.stop`, for the studies that follow it. */
extern const basin_key basin_stop_keys[];

/* The `convert` of a key that holds one rule, and of one that holds a list of them. */
basin_status basin_rule_convert(const basin_value *raw, basin_value **typed, basin_error *error);
basin_status basin_rules_convert(const basin_value *raw, basin_value **typed, basin_error *error);

/* A converted rule, or NULL for none, with the thresholds that hold at a channel value. */
basin_rule basin_rule_at(const basin_value *typed, const basin_system *system, double value);

/* Refuses under `key` a converted rule that needs what the system cannot measure. */
basin_status basin_rule_check(const basin_value *typed, const basin_system *system, const char *key,
                              basin_error *error);

/* Whether a receiver has a check by which it can tell that a frame has failed. */
static inline bool basin_detects_errors(const basin_system *system) {
    bool decides_crc = !basin_setting_is(system->settings, "decoder.plugin.kind", "function");
    return (system->code->crc.length && decides_crc) ||
           basin_system_can(system, BASIN_TESTS_SYNDROME);
}

/* As "zed 0.06 + sedd 2". */
void basin_rule_print(const basin_value *typed, basin_buffer *out);

unsigned basin_rule_measurements(const basin_rule *rule);
bool basin_rule_fires(const basin_rule *rule, const basin_history *history);

/* The iterations charged to a frame that has stopped: the oracle does not start on a lost one. */
uint32_t basin_rule_iterations(const basin_rule *rule, const basin_history *history);

#endif
