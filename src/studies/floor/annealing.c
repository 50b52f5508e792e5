/*
 * With p_w the density of the draws at widening w, and F the set that fails,
 *
 *     P_0(F) = P_start(F) * product over steps w -> w' of E[p_w' / p_w | F, w]
 *
 * Each expectation is a mean over a population of failures. The population is then resampled by
 * those ratios, and moved by proposals that keep p_w' and are accepted if they still fail.
 */
#include "studies/floor/annealing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/elementary.h"
#include "base/memory.h"
#include "studies/floor/findings.h"
#include "studies/floor/tables.h"
#include "studies/floor/widening.h"

#define START_TRIALS 32
#define START_FAILURES 4
#define LARGEST_WIDENING 48
#define STEP 0.6 /* the standard deviation of a step's log ratios */
#define BEST_ACCEPTANCE 0.35
#define LEAST_POPULATION 64
#define LEAST_MOVES 4
#define EXAMINED 16
#define NEW_EVENTS 4

static void draw_widened(basin_trials *trials, size_t row, double widening) {
    float *draws = basin_trials_draw(trials, row, basin_trials_new_stream(trials));
    basin_widening_draw(&trials->noise, widening, NULL, trials->noise.count, trials->variates,
                        &trials->random, draws);
}

static basin_status fails_often(basin_trials *trials, double widening, bool *often,
                                basin_error *error) {
    for (size_t row = 0; row < START_TRIALS; row++)
        draw_widened(trials, row, widening);
    BASIN_TRY(basin_trials_decode(trials, START_TRIALS, BASIN_TRIAL_DRAWS, false, error));
    size_t failures = 0;
    for (size_t row = 0; row < START_TRIALS; row++)
        failures += trials->items[row].bit_errors != 0;
    *often = failures >= START_FAILURES;
    return BASIN_OK;
}

basin_status basin_annealing_find_start(basin_trials *trials, double *widening,
                                        basin_error *error) {
    double low = 0, high = basin_widening_unit(&trials->noise, 0);
    bool often;
    while (high < LARGEST_WIDENING) {
        BASIN_TRY(fails_often(trials, high, &often, error));
        if (often)
            break;
        low = high;
        high *= 2;
    }
    while (high - low > basin_widening_unit(&trials->noise, high) / 2) {
        BASIN_TRY(fails_often(trials, (low + high) / 2, &often, error));
        *(often ? &high : &low) = (low + high) / 2;
    }
    *widening = high;
    return BASIN_OK;
}

typedef struct annealing {
    basin_trials *trials;
    size_t size, moves;
    basin_trial members[BASIN_MAX_TRIALS]; /* their draws are the rows of `draws` */
    float *draws;
    uint32_t *positions;
    double widening, estimate;
    double blend, redrawn_share; /* the sizes of the two kinds of proposal */
} annealing;

static void take_trial(annealing *run, size_t member, size_t row) {
    size_t count = run->trials->noise.count;
    const basin_trial *trial = &run->trials->items[row];
    memcpy(run->draws + member * count, trial->draws, count * sizeof(float));
    run->members[member] =
        (basin_trial){trial->frame, run->draws + member * count, trial->bit_errors};
}

static float *copy_member(annealing *run, size_t row, size_t member) {
    float *draws = basin_trials_row(run->trials, row);
    memcpy(draws, run->members[member].draws, run->trials->noise.count * sizeof(float));
    run->trials->items[row] = run->members[member];
    run->trials->items[row].draws = draws;
    return draws;
}

/* Plain frames until one more than the population has failed: then size / (frames - 1) is unbiased.
 */
static basin_status populate(annealing *run, basin_error *error) {
    const size_t most_frames = 256 * run->size;
    basin_trials *trials = run->trials;
    size_t failures = 0;
    for (size_t frames = 0; frames < most_frames; frames += LEAST_POPULATION) {
        for (size_t row = 0; row < LEAST_POPULATION; row++)
            draw_widened(trials, row, run->widening);
        BASIN_TRY(basin_trials_decode(trials, LEAST_POPULATION, BASIN_TRIAL_DRAWS, false, error));
        for (size_t row = 0; row < LEAST_POPULATION; row++) {
            if (!trials->items[row].bit_errors)
                continue;
            if (failures == run->size) {
                run->estimate = (double)failures / (double)(frames + row);
                return BASIN_OK;
            }
            take_trial(run, failures++, row);
        }
    }
    run->size = failures;
    run->estimate = (double)failures / (double)most_frames;
    return BASIN_OK;
}

static void narrow(annealing *run) {
    const basin_noise *noise = &run->trials->noise;
    double next = fmax(run->widening - STEP * basin_widening_unit(noise, run->widening), 0);
    double weights[BASIN_MAX_TRIALS], sum = 0;
    for (size_t i = 0; i < run->size; i++)
        sum += weights[i] =
            basin_exp(basin_widening_log_ratio(noise, run->members[i].draws, run->widening, next));
    run->widening = next;
    run->estimate *= sum / (double)run->size;

    double stride = sum / (double)run->size,
           left = stride * basin_random_uniform(&run->trials->random);
    for (size_t row = 0, member = 0; row < run->size; row++, left += stride) {
        for (; member + 1 < run->size && left >= weights[member]; member++)
            left -= weights[member];
        copy_member(run, row, member);
    }
    for (size_t row = 0; row < run->size; row++)
        take_trial(run, row, row);
}

/* Blending moves every draw a little; redrawing a few leaves alone those that hold an event. */
static void propose(annealing *run, size_t member, bool blends) {
    basin_trials *trials = run->trials;
    const basin_noise *noise = &trials->noise;
    float *draws = copy_member(run, member, member);
    uint64_t stream = basin_trials_new_stream(trials);
    if (blends) {
        basin_widening_blend(noise, run->widening, run->blend,
                             basin_trials_variates(trials, stream, noise->count), &trials->random,
                             draws);
        return;
    }
    size_t count = (size_t)ceil(run->redrawn_share * (double)noise->count);
    for (size_t i = 0; i < count; i++)
        run->positions[i] = basin_random_below(&trials->random, (uint32_t)noise->count);
    basin_widening_draw(noise, run->widening, run->positions, count,
                        basin_trials_variates(trials, stream, count), &trials->random, draws);
}

static basin_status move(annealing *run, bool blends, basin_error *error) {
    basin_trials *trials = run->trials;
    for (size_t member = 0; member < run->size; member++)
        propose(run, member, blends);
    BASIN_TRY(basin_trials_decode(trials, run->size, BASIN_TRIAL_DRAWS, false, error));
    size_t accepted = 0;
    for (size_t member = 0; member < run->size; member++) {
        if (trials->items[member].bit_errors) {
            take_trial(run, member, member);
            accepted++;
        }
    }
    double *size = blends ? &run->blend : &run->redrawn_share;
    *size = fmin(*size * basin_exp((double)accepted / (double)run->size - BEST_ACCEPTANCE), 1);
    return BASIN_OK;
}

static void weigh_survivors(annealing *run, basin_mixture *mixture, double *shares,
                            basin_cell *item) {
    double part = run->estimate / (double)run->size,
           k = (double)basin_information_bits(run->trials->system->code);
    item[BASIN_ITEM_ANNEALED_FER].real = run->estimate;
    for (size_t first = 0; first < run->size; first += BASIN_SAMPLE_GROUP) {
        size_t count =
            run->size - first < BASIN_SAMPLE_GROUP ? run->size - first : BASIN_SAMPLE_GROUP;
        basin_mixture_evaluate(mixture, run->trials, run->members + first, count, shares + first);
    }
    for (size_t i = 0; i < run->size; i++) {
        double share = shares[i] = 1 / (1 + shares[i]);
        item[BASIN_ITEM_REMAINDER_FER].real += part * share;
        item[BASIN_ITEM_REMAINDER_BER].real += part * share * run->members[i].bit_errors / k;
        item[BASIN_ITEM_ANNEALED_EDGE].real += part * share * (1 - share);
    }
}

/* Survivors that no known event explains may show new ones. */
static basin_status examine_survivors(annealing *run, const basin_catalog *catalog,
                                      const double *shares, basin_error *error) {
    size_t count = 0;
    for (size_t member = 0; member < run->size; member += (run->size + EXAMINED - 1) / EXAMINED)
        if (shares[member] > 0.01)
            copy_member(run, count++, member);
    BASIN_TRY(basin_trials_decode(run->trials, count, BASIN_TRIAL_DRAWS, true, error));
    return basin_findings_record_new(run->trials, catalog, count, NEW_EVENTS, error);
}

static basin_status run_annealing(annealing *run, const basin_catalog *catalog,
                                  basin_mixture *mixture, double negligible, basin_cell *item,
                                  basin_error *error) {
    bool can_blend = run->trials->noise.kind != BASIN_NOISE_DISCRETE;
    BASIN_TRY(populate(run, error));
    while (run->widening > 0 && run->estimate > negligible) {
        narrow(run);
        for (size_t i = 0; i < run->moves; i++)
            BASIN_TRY(move(run, can_blend && i % 2 == 0, error));
    }
    if (run->estimate <= negligible)
        return BASIN_OK;
    double shares[BASIN_MAX_TRIALS];
    weigh_survivors(run, mixture, shares, item);
    return run->trials->noise.bits ? examine_survivors(run, catalog, shares, error) : BASIN_OK;
}

basin_status basin_anneal(basin_trials *trials, const basin_catalog *catalog,
                          basin_mixture *mixture, double widening, unsigned effort,
                          double negligible, basin_cell *item, basin_error *error) {
    unsigned growth = effort / 2 < 2 ? effort / 2 : 2; /* the population's doublings */
    annealing run = {
        .trials = trials,
        .size = (size_t)LEAST_POPULATION << growth,
        .moves = (size_t)LEAST_MOVES << (effort - growth),
        .positions = basin_allocate(trials->noise.count, sizeof *run.positions),
        .widening = widening,
        .blend = 0.5,
        .redrawn_share = 0.2,
    };
    run.draws = basin_allocate(trials->noise.count, run.size * sizeof *run.draws);
    basin_status status = run.draws && run.positions
                              ? run_annealing(&run, catalog, mixture, negligible, item, error)
                              : BASIN_NO_MEMORY(error);
    free(run.draws);
    free(run.positions);
    return status;
}
