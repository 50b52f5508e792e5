#include "studies/floor/strategy.h"

#include <math.h>

#include "studies/floor/estimate.h"
#include "studies/floor/stages.h"
#include "studies/floor/trials.h"

#define SURVEY_FAILURES 8 /* with so many, plain simulation is soon done */
#define NOMINAL_PRECISION 0.2
#define PLAIN_FAILURES 120  /* that reach the nominal precision */
#define QUANTILE 2.4        /* of the upper end of an interval, skew included */
#define SHORT_PLAIN_RUN 1e7 /* frames */
#define LARGEST_EFFORT 6

static double clamp(double value, double low, double high) {
    return fmin(fmax(value, low), high);
}

static size_t survey_frames(const basin_code *code) {
    return (size_t)clamp(0x1p22 / (double)code->symbols, 128, 2048);
}

static double mean_widening(const basin_rows *items) {
    double sum = 0, count = (double)basin_floor_stage_size(BASIN_STAGE_SURVEY);
    for (size_t row = 0; row < items->count && row < (size_t)count; row++)
        sum += basin_rows_at(items, row)[BASIN_ITEM_WIDENING].real;
    return sum / count;
}

/* The work in which sampling would reach the nominal precision. */
static double sampling_work(const basin_floor_estimate *so_far, bool is_measured) {
    if (is_measured) {
        /* An interval wider than the estimate hangs on one sample, and narrows faster. */
        double narrowing = fmin(so_far->excess, 1) / NOMINAL_PRECISION;
        return so_far->counted_work * narrowing * narrowing;
    }
    /* Short annealing runs scatter far more than their length explains: judge by longer ones. */
    double annealing = fmin(so_far->annealing_spread, 1);
    double variance = so_far->mixture_spread * so_far->mixture_spread + annealing * annealing;
    return so_far->item_work *
           fmax(variance * QUANTILE * QUANTILE / (NOMINAL_PRECISION * NOMINAL_PRECISION),
                BASIN_LEAST_COUNTED_ITEMS);
}

static bool plain_is_cheaper(const basin_floor_estimate *so_far, unsigned last_effort) {
    if (so_far->is_plain)
        return so_far->frame_errors >= SURVEY_FAILURES;
    double frames = PLAIN_FAILURES / fmax(so_far->fer_interval.low, so_far->fer / 3);
    bool is_measured =
        !(so_far->warnings & BASIN_WARN_FEW_ITEMS) && last_effort >= BASIN_FULL_EFFORT;
    /* The choice is final, so a long plain run waits until sampling has shown its best. */
    if (frames > SHORT_PLAIN_RUN && !is_measured)
        return false;
    return frames * so_far->frame_work < sampling_work(so_far, is_measured);
}

/* Work goes to the estimator with the larger variance; annealing runs grow until they are alike. */
static void share_work(const basin_floor_estimate *so_far, unsigned last_effort,
                       basin_floor_strategy *strategy) {
    if (so_far->is_plain) { /* nothing has failed yet */
        strategy->effort = last_effort + (last_effort < BASIN_FULL_EFFORT);
        return;
    }
    bool annealing_leads = so_far->annealing_spread > so_far->mixture_spread;
    bool could_resolve =
        so_far->unresolved > 0.1 && so_far->remainder > 0.005 && last_effort < BASIN_FULL_EFFORT;
    if (could_resolve ||
        (annealing_leads && so_far->annealing_spread > 0.6 && so_far->remainder > 0.2))
        strategy->effort =
            (unsigned)fmin(last_effort + 1 + (so_far->annealing_spread > 1), LARGEST_EFFORT);
    else
        strategy->effort =
            last_effort - (last_effort && so_far->remainder + so_far->unresolved < 0.1);
    if (so_far->remainder < 0.5 && so_far->mixture_spread > 0.15)
        strategy->samples *= so_far->mixture_spread > 0.3 ? 4 : 2;
}

basin_floor_strategy basin_floor_strategy_for(const basin_task *task, size_t stage,
                                              const basin_rows *items) {
    const basin_code *code = task->system->code;
    if (stage == BASIN_STAGE_SURVEY)
        return (basin_floor_strategy){BASIN_METHOD_SURVEY, .frames = survey_frames(code),
                                      .examined = 16};
    basin_floor_estimate so_far = basin_floor_estimate_from(items, basin_information_bits(code));
    const basin_cell *last = basin_rows_at(items, items->count - 1);
    unsigned last_effort = (unsigned)last[BASIN_ITEM_EFFORT].integer;
    if (last[BASIN_ITEM_METHOD].integer == BASIN_METHOD_PLAIN ||
        plain_is_cheaper(&so_far, last_effort)) {
        /* Small items would use up the point's items before its budget. */
        size_t least = stage < BASIN_STAGE_SAMPLING ? survey_frames(code) : BASIN_ITEM_SAMPLES;
        return (basin_floor_strategy){BASIN_METHOD_PLAIN,
                                      .frames = (size_t)clamp(4 / so_far.fer, (double)least, 65536),
                                      .examined = 16};
    }

    /* Impulses find wrong bits, which say little about erasures. */
    double bits = basin_names_stopping_sets(task->system)
                      ? 0
                      : (double)basin_noise_of(task->system, task->level).bits;
    double size = (double)basin_floor_stage_size(stage);
    if (stage == BASIN_STAGE_SEARCH)
        return (basin_floor_strategy){BASIN_METHOD_SEARCH,
                                      .impulses = (size_t)fmin(ceil(3 * bits / size), 2048)};
    if (stage == BASIN_STAGE_RANKING)
        return (basin_floor_strategy){BASIN_METHOD_RANKING};

    basin_floor_strategy strategy = {
        .method = stage < BASIN_STAGE_SAMPLING ? BASIN_METHOD_PILOT : BASIN_METHOD_SAMPLING,
        .impulses = bits ? 256 : 0,
        .samples = BASIN_ITEM_SAMPLES,
        .examined = (size_t)clamp(1024 / size, 4, 64),
        .expected_fer = so_far.is_plain ? 0 : so_far.fer,
        .widening = mean_widening(items),
    };
    if (stage > BASIN_STAGE_PILOT)
        share_work(&so_far, last_effort, &strategy);
    /* One sample at the cap then moves the estimate by a thirtieth or so. */
    strategy.cap_over_fer = (double)strategy.samples * fmax(2 * size, 16) / 32;
    /* Beside a long annealing run, more samples under the same cap cost little. */
    if (strategy.effort >= 4 && strategy.samples == BASIN_ITEM_SAMPLES)
        strategy.samples *= 4;
    return strategy;
}
