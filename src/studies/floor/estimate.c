#include "studies/floor/estimate.h"

#include <math.h>

#include "studies/floor/stages.h"

#define NORMAL_QUANTILE 1.959963984540054

/* Making a frame costs about so many iterations. */
#define PLAIN_OVERHEAD 1.5
#define SAMPLE_OVERHEAD 3

/* If the mass beyond weight w falls as w^-b, that beyond the cap is 1 / b times the edge's. */
#define TAIL_OVER_EDGE 2

#define LARGEST_SAMPLE_SHARE 0.05
#define LARGEST_RUN_SHARE 0.2
#define LARGEST_UNRESOLVED_SHARE 0.25
#define DISAGREEMENT 4 /* standard errors */

static double real_at(const basin_rows *items, size_t row, size_t column) {
    return basin_rows_at(items, row)[column].real;
}

static int64_t integer_at(const basin_rows *items, size_t row, size_t column) {
    return basin_rows_at(items, row)[column].integer;
}

static size_t stage_at(const basin_rows *items, size_t row) {
    return basin_floor_stage_of((uint64_t)integer_at(items, row, BASIN_ITEM_NUMBER));
}

bool basin_floor_next_counted(const basin_rows *items, size_t *first, size_t *end) {
    while (*end < items->count) {
        size_t seed_first = (*end)++;
        while (*end < items->count && integer_at(items, *end, BASIN_ITEM_NUMBER) != 0)
            ++*end;
        int64_t method = integer_at(items, *end - 1, BASIN_ITEM_METHOD);
        if (method != BASIN_METHOD_SAMPLING && method != BASIN_METHOD_PILOT)
            continue;
        size_t last_stage = stage_at(items, *end - 1);
        size_t stages = method == BASIN_METHOD_PILOT ? 1 : BASIN_COUNTED_STAGES;
        int64_t least = (int64_t)basin_floor_stage_start(last_stage + 1 - stages);
        for (*first = *end; *first > seed_first &&
                            integer_at(items, *first - 1, BASIN_ITEM_METHOD) == method &&
                            integer_at(items, *first - 1, BASIN_ITEM_NUMBER) >= least;)
            --*first;
        return true;
    }
    return false;
}

/* Student's 97.5% point, by Fisher's expansion. Within 1% from four degrees of freedom on. */
static double student_quantile(double freedom) {
    double z = NORMAL_QUANTILE, z2 = z * z;
    return z *
           (1 + (z2 + 1) / (4 * freedom) + (5 * z2 * z2 + 16 * z2 + 3) / (96 * freedom * freedom));
}

typedef struct moments {
    double count, sum, squares, largest;
} moments;

static void add_value(moments *seen, double value) {
    seen->count++;
    seen->sum += value;
    seen->squares += value * value;
    seen->largest = fmax(seen->largest, value);
}

static double deviations_of(const moments *seen) {
    return fmax(seen->squares - seen->sum * seen->sum / seen->count, 0);
}

static double variance_of(const moments *seen) {
    return seen->count > 1 ? deviations_of(seen) / (seen->count - 1) : INFINITY;
}

static double fer_at(const basin_rows *items, size_t row) {
    return real_at(items, row, BASIN_ITEM_MIXTURE_FER) +
           real_at(items, row, BASIN_ITEM_REMAINDER_FER);
}

static double ber_at(const basin_rows *items, size_t row) {
    return real_at(items, row, BASIN_ITEM_MIXTURE_BER) +
           real_at(items, row, BASIN_ITEM_REMAINDER_BER);
}

static double work_at(const basin_rows *items, size_t row) {
    double frames = (double)integer_at(items, row, BASIN_ITEM_FRAMES);
    return (double)integer_at(items, row, BASIN_ITEM_ITERATIONS) + PLAIN_OVERHEAD * frames +
           SAMPLE_OVERHEAD * ((double)integer_at(items, row, BASIN_ITEM_DECODES) - frames);
}

/* Over the counted items, in units of the estimate so that squares do not underflow. */
typedef struct item_sums {
    moments fer, ber, mixture, remainder, explained, mixture_errors, largest_samples;
    double edge_excess, unlisted, shortfall;
} item_sums;

static item_sums sum_items(const basin_rows *items, double fer, double ber) {
    item_sums sums = {0};
    for (size_t first, end = 0; basin_floor_next_counted(items, &first, &end);) {
        for (size_t row = first; row < end; row++) {
            const basin_cell *item = basin_rows_at(items, row);
            add_value(&sums.fer, fer_at(items, row) / fer);
            add_value(&sums.ber, ber_at(items, row) / ber);
            add_value(&sums.mixture, item[BASIN_ITEM_MIXTURE_FER].real / fer);
            add_value(&sums.remainder, item[BASIN_ITEM_REMAINDER_FER].real / fer);
            add_value(&sums.explained,
                      (item[BASIN_ITEM_ANNEALED_FER].real - item[BASIN_ITEM_REMAINDER_FER].real) /
                          fer);
            add_value(&sums.mixture_errors, item[BASIN_ITEM_MIXTURE_ERROR].real / fer);
            add_value(&sums.largest_samples, item[BASIN_ITEM_MIXTURE_LARGEST].real / fer);
            sums.edge_excess +=
                (item[BASIN_ITEM_MIXTURE_EDGE].real - item[BASIN_ITEM_ANNEALED_EDGE].real) / fer;
            sums.unlisted += item[BASIN_ITEM_UNLISTED].real / fer;
            int64_t effort = item[BASIN_ITEM_EFFORT].integer;
            if (effort >= 0 && effort < BASIN_FULL_EFFORT)
                sums.shortfall += ((1 << (BASIN_FULL_EFFORT - effort)) - 1) *
                                  item[BASIN_ITEM_REMAINDER_FER].real / fer;
        }
    }
    return sums;
}

/* Each stage of each seed is an independent run. Their means are set against the spread within
 * them. */
static bool stages_disagree(const basin_rows *items, double fer) {
    double deviations = 0, freedom = 0, worst = 0;
    for (size_t first, end = 0; basin_floor_next_counted(items, &first, &end);) {
        while (first < end) {
            moments stage = {0};
            uint64_t next_start = basin_floor_stage_start(stage_at(items, first) + 1);
            do
                add_value(&stage, fer_at(items, first++) / fer);
            while (first < end &&
                   (uint64_t)integer_at(items, first, BASIN_ITEM_NUMBER) < next_start);
            deviations += deviations_of(&stage);
            freedom += stage.count - 1;
            if (stage.count >= 4)
                worst = fmax(worst, fabs(stage.sum / stage.count - 1) * sqrt(stage.count));
        }
    }
    return freedom > 0 && worst > DISAGREEMENT * sqrt(deviations / freedom);
}

/* Means of weights are skewed, so the upper side is the wider. */
static basin_interval interval_around(double estimate, double half_width, double unresolved) {
    return (basin_interval){estimate * fmax(1 - half_width, 0),
                            fmin(estimate * (1 + half_width * (1 + half_width) + unresolved), 1)};
}

/*
 * Annealing finds missed events as readily as listed ones. So the share that it finds of the listed
 * ones bounds the mass beyond the mixture's reach, given three more runs' worth for chance.
 */
static double most_beyond_reach(const item_sums *sums) {
    const moments *explained = &sums->explained;
    if (!(explained->squares > 0))
        return INFINITY;
    double found_share = fmin(explained->sum / sums->mixture.sum, 1);
    return (sums->remainder.sum + 3 * explained->squares / explained->sum) /
           (explained->count * found_share);
}

/* What short annealing runs may lack, unless they show better on the events that are listed. */
static double shortfall_of(const item_sums *sums) {
    if (!(sums->explained.sum > 0))
        return sums->shortfall;
    return fmin(sums->shortfall,
                sums->remainder.sum * fmax(sums->mixture.sum / sums->explained.sum - 1, 0));
}

static void judge_sampling(const basin_rows *items, basin_floor_estimate *estimate) {
    item_sums sums = sum_items(items, estimate->fer, estimate->ber);
    double n = sums.fer.count, quantile = n > 1 ? student_quantile(n - 1) : INFINITY;
    /* An item's own standard error rests on thousands of samples, so it is the steadier guide. */
    double mixture_variance = sums.mixture_errors.squares / n;
    double variance = fmax(variance_of(&sums.fer), mixture_variance + variance_of(&sums.remainder));
    double half_width = quantile * sqrt(variance / n);
    estimate->remainder = sums.remainder.sum / n;
    estimate->mixture_spread = sqrt(mixture_variance);
    estimate->annealing_spread = sqrt(variance_of(&sums.remainder));

    /*
     * Where annealing sees less at the mixture's edge than the mixture does, it is missing what
     * lies beyond too. Nor can it be relied on for events that the search is known to have missed.
     */
    double unresolved =
        TAIL_OVER_EDGE * fmax(sums.edge_excess / n, 0) +
        fmax(fmin(sums.unlisted / n, most_beyond_reach(&sums)) - estimate->remainder, 0);
    /* The mean of annealing runs is mostly low: allow at least for the largest once more. */
    unresolved += fmax(sums.remainder.largest, shortfall_of(&sums)) / n;
    estimate->unresolved = unresolved;
    estimate->fer_interval = interval_around(estimate->fer, half_width, unresolved);
    estimate->ber_interval = interval_around(
        estimate->ber, fmax(half_width, quantile * sqrt(variance_of(&sums.ber) / n)), unresolved);
    estimate->excess = estimate->fer_interval.high / estimate->fer - 1;

    if (sums.largest_samples.largest > LARGEST_SAMPLE_SHARE * n ||
        sums.remainder.largest > LARGEST_RUN_SHARE * n)
        estimate->warnings |= BASIN_WARN_FEW_SAMPLES;
    if (unresolved > LARGEST_UNRESOLVED_SHARE)
        estimate->warnings |= BASIN_WARN_UNRESOLVED;
    /* Annealing may well fall short of the mixture near known events, but should not exceed it. */
    double surplus = (sums.explained.sum - sums.mixture.sum) / n;
    if (stages_disagree(items, estimate->fer) ||
        surplus > DISAGREEMENT * sqrt((variance_of(&sums.explained) + mixture_variance) / n))
        estimate->warnings |= BASIN_WARN_DISAGREEMENT;
}

static void judge_plain(basin_floor_estimate *estimate, size_t k) {
    double errors = estimate->frame_errors;
    estimate->is_plain = true;
    estimate->fer = errors / estimate->frames;
    estimate->ber = estimate->bit_errors / estimate->frames / (double)k;
    /* Just above Clopper and Pearson's upper end. */
    estimate->excess =
        errors ? (NORMAL_QUANTILE * sqrt(errors * (1 - estimate->fer)) + 2.5) / errors : INFINITY;
}

basin_floor_estimate basin_floor_estimate_from(const basin_rows *items, size_t k) {
    basin_floor_estimate estimate = {0};
    for (size_t row = 0; row < items->count; row++) {
        const basin_cell *item = basin_rows_at(items, row);
        double work = work_at(items, row);
        estimate.decodes += (double)item[BASIN_ITEM_DECODES].integer;
        estimate.work += work;
        estimate.item_work = work;
        estimate.frames += (double)item[BASIN_ITEM_FRAMES].integer;
        estimate.frame_work += (double)item[BASIN_ITEM_FRAME_ITERATIONS].integer;
        estimate.frame_errors += (double)item[BASIN_ITEM_FRAME_ERRORS].integer;
        estimate.bit_errors += (double)item[BASIN_ITEM_BIT_ERRORS].integer;
        estimate.bit_error_squares += item[BASIN_ITEM_BIT_ERROR_SQUARES].real;
    }
    estimate.frame_work = estimate.frame_work / estimate.frames + PLAIN_OVERHEAD;

    bool has_pilots = false;
    for (size_t first, end = 0; basin_floor_next_counted(items, &first, &end);) {
        has_pilots |= integer_at(items, first, BASIN_ITEM_METHOD) == BASIN_METHOD_PILOT;
        for (size_t row = first; row < end; row++, estimate.items++) {
            estimate.fer += fer_at(items, row);
            estimate.ber += ber_at(items, row);
            estimate.counted_work += work_at(items, row);
        }
    }
    if (!(estimate.fer > 0 && estimate.ber > 0)) {
        judge_plain(&estimate, k);
        return estimate;
    }
    estimate.fer /= (double)estimate.items;
    estimate.ber /= (double)estimate.items;
    judge_sampling(items, &estimate);
    if (has_pilots || estimate.items < BASIN_LEAST_COUNTED_ITEMS)
        estimate.warnings |= BASIN_WARN_FEW_ITEMS;
    return estimate;
}
