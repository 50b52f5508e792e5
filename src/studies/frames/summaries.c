/* The frames study's summaries, from its totals. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/interval.h"
#include "base/memory.h"
#include "studies/frames/frames.h"
#include "studies/lifetime/survival.h"

/* `rule` is the name for a row of `stopping`, or NULL for the row of `rates`. */
static basin_status add_score(const basin_system *system, const uint64_t *score, char *rule,
                              basin_rows *table, basin_error *error) {
    double frames = (double)score[BASIN_SCORE_FRAMES],
           k = (double)basin_information_bits(system->code);
    double frame_errors = (double)score[BASIN_SCORE_FRAME_ERRORS];
    double bit_errors = (double)score[BASIN_SCORE_BIT_ERRORS];
    double squares =
        (double)score[BASIN_SCORE_SQUARES_HIGH] * 0x1p24 + (double)score[BASIN_SCORE_SQUARES_LOW];
    basin_interval fer = basin_proportion_interval(frame_errors, frames);
    basin_interval ber = basin_clustered_interval(bit_errors, squares, frames, k);
    const basin_cell row[] = {
        {.text = rule},
        {.integer = (int64_t)score[BASIN_SCORE_FRAMES]},
        {.integer = (int64_t)score[BASIN_SCORE_FRAME_ERRORS]},
        {.integer = (int64_t)score[BASIN_SCORE_BIT_ERRORS]},
        {.real = frame_errors / frames},
        {.real = fer.low},
        {.real = fer.high},
        {.real = bit_errors / (frames * k)},
        {.real = ber.low},
        {.real = ber.high},
        {.real = (double)score[BASIN_SCORE_ITERATIONS] / frames},
        {.real = basin_detects_errors(system) ? (double)score[BASIN_SCORE_UNDETECTED] : NAN},
    };
    return basin_rows_append(table, rule ? row : row + 1, 1, error);
}

static basin_status add_compared_rules(const basin_system *system, const uint64_t *totals,
                                       basin_rows *table, basin_error *error) {
    const basin_frames_config *config = system->config;
    basin_status status = BASIN_OK;
    for (size_t rule = 1; status == BASIN_OK && rule < config->rule_count; rule++) {
        basin_buffer name = {0};
        basin_rule_print(basin_frames_rule(config, rule), &name);
        status = basin_buffer_check(&name, error);
        if (status == BASIN_OK)
            status = add_score(system, totals + rule * BASIN_SCORE_SIZE, name.data, table, error);
        basin_buffer_free(&name);
    }
    return status;
}

/* 5, 10, 20, 50, 100, ... */
static size_t next_bound(size_t bound) {
    size_t leading = bound;
    while (leading >= 10)
        leading /= 10;
    return leading == 2 ? bound / 2 * 5 : bound * 2;
}

static basin_status add_convergence(const basin_frames_config *config, const uint64_t *totals,
                                    basin_rows *table, basin_error *error) {
    uint64_t never = totals[BASIN_SCORE_FRAMES];
    for (size_t bound = 5, iteration = 1; iteration <= config->max_iterations;
         bound = next_bound(bound)) {
        uint64_t frames = 0;
        for (; iteration <= bound && iteration <= config->max_iterations; iteration++)
            frames += totals[basin_frames_counts_at(config, iteration) + BASIN_AT_CONVERGED];
        never -= frames;
        const basin_cell row[] = {{.real = (double)(iteration - 1)}, {.integer = (int64_t)frames}};
        BASIN_TRY(basin_rows_append(table, row, 1, error));
    }
    const basin_cell row[] = {{.real = INFINITY}, {.integer = (int64_t)never}};
    return basin_rows_append(table, row, 1, error);
}

static basin_status add_iterations(const basin_system *system, const uint64_t *totals,
                                   basin_rows *table, basin_error *error) {
    const basin_frames_config *config = system->config;
    double frames = (double)totals[BASIN_SCORE_FRAMES];
    uint64_t stopped_frame_errors = 0, stopped_bit_errors = 0;
    for (size_t iteration = 1; iteration <= config->max_iterations; iteration++) {
        const uint64_t *counts = totals + basin_frames_counts_at(config, iteration);
        const basin_cell row[] = {
            {.integer = (int64_t)iteration},
            {.real = (double)(counts[BASIN_AT_BIT_ERRORS] + stopped_bit_errors) /
                     (frames * (double)basin_information_bits(system->code))},
            {.real = (double)(counts[BASIN_AT_FRAME_ERRORS] + stopped_frame_errors) / frames},
        };
        BASIN_TRY(basin_rows_append(table, row, 1, error));
        stopped_frame_errors += counts[BASIN_AT_FINAL_FRAME_ERRORS];
        stopped_bit_errors += counts[BASIN_AT_FINAL_BIT_ERRORS];
    }
    return BASIN_OK;
}

static basin_status add_lifetime(const basin_frames_config *config, const uint64_t *totals,
                                 basin_rows *tables, basin_error *error) {
    uint64_t *escapes = basin_allocate(config->max_iterations, sizeof *escapes);
    if (!escapes)
        return BASIN_NO_MEMORY(error);
    uint64_t censored = totals[BASIN_SCORE_FRAMES];
    for (size_t i = 0; i < config->max_iterations; i++) {
        escapes[i] = totals[basin_frames_counts_at(config, i + 1) + BASIN_AT_CONVERGED];
        censored -= escapes[i];
    }
    basin_status status = basin_survival_summarise(escapes, config->max_iterations, censored,
                                                   &tables[BASIN_FRAMES_LIFETIME],
                                                   &tables[BASIN_FRAMES_SURVIVAL], error);
    free(escapes);
    return status;
}

/* Laid out as a row of `failures`. */
typedef struct failure_group {
    basin_cell pattern[BASIN_PATTERN_SIZE], frames, first_frame;
} failure_group;

static int compare_patterns(const failure_group *a, const failure_group *b) {
    for (size_t i = 0; i < BASIN_PATTERN_SIZE; i++)
        if (islessgreater(a->pattern[i].real, b->pattern[i].real))
            return a->pattern[i].real < b->pattern[i].real ? -1 : 1;
    return 0;
}

static int commonest_first(const void *first, const void *second) {
    const failure_group *a = first, *b = second;
    if (a->frames.integer != b->frames.integer)
        return a->frames.integer > b->frames.integer ? -1 : 1;
    return compare_patterns(a, b);
}

static basin_status add_failures(const basin_rows *patterns, basin_rows *table,
                                 basin_error *error) {
    failure_group *groups = basin_allocate(patterns->count, sizeof *groups);
    if (!groups)
        return BASIN_NO_MEMORY(error);
    for (size_t i = 0; i < patterns->count; i++) {
        const basin_cell *row = basin_rows_at(patterns, i);
        groups[i] = (failure_group){.frames.integer = 1, .first_frame = row[0]};
        memcpy(groups[i].pattern, row + 1, sizeof groups[i].pattern);
    }
    qsort(groups, patterns->count, sizeof *groups, commonest_first); /* so far by pattern alone */
    size_t count = 0;
    for (size_t i = 0; i < patterns->count; i++) {
        if (count == 0 || compare_patterns(&groups[count - 1], &groups[i]) != 0) {
            groups[count++] = groups[i];
            continue;
        }
        groups[count - 1].frames.integer++;
        if (groups[i].first_frame.integer < groups[count - 1].first_frame.integer)
            groups[count - 1].first_frame = groups[i].first_frame;
    }
    qsort(groups, count, sizeof *groups, commonest_first);
    basin_status status = basin_rows_append(table, (const basin_cell *)groups, count, error);
    free(groups);
    return status;
}

basin_status basin_frames_summarise(const basin_task *task, const uint64_t *totals,
                                    basin_rows *tables, basin_error *error) {
    const basin_system *system = task->system;
    BASIN_TRY(add_score(system, totals, NULL, &tables[BASIN_FRAMES_RATES], error));
    BASIN_TRY(add_compared_rules(system, totals, &tables[BASIN_FRAMES_STOPPING], error));
    BASIN_TRY(add_convergence(system->config, totals, &tables[BASIN_FRAMES_CONVERGENCE], error));
    BASIN_TRY(add_iterations(system, totals, &tables[BASIN_FRAMES_ITERATIONS], error));
    BASIN_TRY(add_lifetime(system->config, totals, tables, error));
    return add_failures(&tables[BASIN_FRAMES_PATTERNS], &tables[BASIN_FRAMES_FAILURES], error);
}
