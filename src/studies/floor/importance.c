#include "studies/floor/importance.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "studies/floor/findings.h"
#include "studies/floor/tables.h"

#define LEAST_RECORDED_SHARE 1e-4

/* Weights are in units of the cap: 1 / (1 + cap g). */
typedef struct sampling {
    basin_trials *trials;
    const basin_catalog *catalog;
    basin_mixture *mixture;
    uint64_t first_stream;
    double *weights;          /* [samples]: 0 for a success */
    double *masses, *moments; /* [classes] */
    double sum, squares, bit_errors, largest, unlisted;
} sampling;

static void weigh_failures(sampling *run, const basin_trial *failures, size_t count) {
    const basin_mixture *mixture = run->mixture;
    double ratios[BASIN_SAMPLE_GROUP];
    basin_mixture_evaluate(run->mixture, run->trials, failures, count, ratios);
    for (size_t i = 0; i < count; i++) {
        const basin_trial *failure = &failures[i];
        double weight = 1 / (1 + ratios[i]);
        run->weights[failure->frame - run->first_stream] = weight;
        run->sum += weight;
        run->squares += weight * weight;
        run->bit_errors += weight * failure->bit_errors;
        run->largest = fmax(run->largest, weight);
        for (size_t c = 0; ratios[i] > 0 && c < mixture->count; c++) {
            const basin_mixture_class *part = &mixture->classes[c];
            run->masses[c] += weight * part->terms[i] / ratios[i];
            run->moments[c] += weight * part->moments[i] / ratios[i] / part->kind->sent;
        }
    }
}

static basin_status decode_samples(sampling *run, size_t samples, basin_error *error) {
    basin_trials *trials = run->trials;
    for (size_t done = 0; done < samples; done += BASIN_MAX_TRIALS) {
        for (size_t row = 0; row < BASIN_MAX_TRIALS; row++)
            basin_mixture_draw(run->mixture, trials, row, basin_trials_new_stream(trials));
        BASIN_TRY(basin_trials_decode(trials, BASIN_MAX_TRIALS, BASIN_TRIAL_DRAWS, false, error));
        size_t failures = 0;
        for (size_t row = 0; row < BASIN_MAX_TRIALS; row++)
            if (trials->items[row].bit_errors)
                trials->items[failures++] = trials->items[row];
        for (size_t first = 0; first < failures; first += BASIN_SAMPLE_GROUP)
            weigh_failures(run, trials->items + first,
                           failures - first < BASIN_SAMPLE_GROUP ? failures - first
                                                                 : BASIN_SAMPLE_GROUP);
    }
    return BASIN_OK;
}

/* A new event is rated by the failure that revealed it, until its class has been sampled. */
static basin_status rate_new_event(const sampling *run, size_t row, double fer,
                                   basin_error *error) {
    basin_trials *trials = run->trials;
    const basin_event_bits *pattern = &trials->patterns[row];
    uint32_t support[BASIN_MAX_SUPPORT];
    size_t sent = basin_catalog_support(run->catalog, pattern->bits, pattern->size, support);
    basin_trials_direct(trials, trials->items[row].frame);
    double mean =
        sent ? basin_noise_mean_statistic(&trials->noise, trials->items[row].draws, support, sent)
             : 0;
    return basin_class_record(trials->unit_work,
                              &(basin_event_class){pattern->size, pattern->label, (unsigned)sent},
                              0, fer, fer * mean, error);
}

/*
 * A failure belongs to the decoder's own pattern, unless that is far larger than the event which
 * the noise points to: then the errors have only spread from there.
 */
static basin_status attribute(sampling *run, size_t row, double fer, basin_error *error) {
    basin_trials *trials = run->trials;
    basin_event_bits *pattern = &trials->patterns[row];
    size_t member;
    const basin_event_class *likeliest =
        basin_mixture_likeliest(run->mixture, row % BASIN_SAMPLE_GROUP, &member);
    const basin_event_class *own =
        pattern->size ? basin_catalog_class_of(run->catalog, pattern) : NULL;
    basin_finding_origin origin = BASIN_ORIGIN_NEAREST;
    if (own && basin_catalog_lists(run->catalog, pattern)) {
        origin = BASIN_ORIGIN_LISTED;
        run->unlisted += fer * basin_class_missing_share(own);
    } else if (pattern->size && pattern->size <= 2 * likeliest->size + 16) {
        origin = BASIN_ORIGIN_NEW;
        BASIN_TRY(rate_new_event(run, row, fer, error));
    } else {
        basin_catalog_event(run->catalog, likeliest, member, pattern);
    }
    return basin_finding_record(trials->unit_work, run->catalog, pattern, origin, fer, error);
}

/* Systematic resampling: each pick stands for an equal part of the FER. */
static basin_status examine_failures(sampling *run, size_t samples, size_t picks, double fer,
                                     double *unlisted, basin_error *error) {
    basin_trials *trials = run->trials;
    double stride = run->sum / (double)picks, left = stride * basin_random_uniform(&trials->random);
    size_t count = 0, times[BASIN_MAX_TRIALS] = {0};
    for (size_t i = 0; i < samples && count < picks; i++) {
        left -= run->weights[i];
        while (left < 0) {
            left += stride;
            times[count]++;
        }
        if (!times[count])
            continue;
        basin_mixture_draw(run->mixture, trials, count, run->first_stream + i);
        count++;
    }
    BASIN_TRY(basin_trials_decode(trials, count, BASIN_TRIAL_DRAWS, true, error));
    for (size_t row = 0; row < count; row++) {
        double ratios[BASIN_SAMPLE_GROUP];
        if (row % BASIN_SAMPLE_GROUP == 0)
            basin_mixture_evaluate(
                run->mixture, trials, trials->items + row,
                count - row < BASIN_SAMPLE_GROUP ? count - row : BASIN_SAMPLE_GROUP, ratios);
        BASIN_TRY(attribute(run, row, fer * (double)times[row] / (double)picks, error));
    }
    *unlisted = run->unlisted;
    return BASIN_OK;
}

static basin_status run_sampling(sampling *run, size_t samples, size_t examined, basin_cell *item,
                                 basin_error *error) {
    const basin_mixture *mixture = run->mixture;
    BASIN_TRY(decode_samples(run, samples, error));
    double n = (double)samples, unit = mixture->cap / n;
    item[BASIN_ITEM_MIXTURE_FER].real = unit * run->sum;
    item[BASIN_ITEM_MIXTURE_BER].real =
        unit * run->bit_errors / (double)basin_information_bits(run->trials->system->code);
    item[BASIN_ITEM_MIXTURE_ERROR].real =
        unit * sqrt(fmax(run->squares - run->sum * run->sum / n, 0));
    item[BASIN_ITEM_MIXTURE_LARGEST].real = unit * run->largest;
    item[BASIN_ITEM_MIXTURE_EDGE].real = unit * run->squares;
    if (run->sum == 0)
        return BASIN_OK;
    for (size_t c = 0; c < mixture->count; c++)
        if (run->masses[c] > LEAST_RECORDED_SHARE * run->sum)
            BASIN_TRY(basin_class_record(run->trials->unit_work, mixture->classes[c].kind, 0,
                                         unit * run->masses[c], unit * run->moments[c], error));
    return examine_failures(run, samples, examined, unit * run->sum,
                            &item[BASIN_ITEM_UNLISTED].real, error);
}

basin_status basin_importance_sample(basin_trials *trials, const basin_catalog *catalog,
                                     basin_mixture *mixture, size_t samples, size_t examined,
                                     basin_cell *item, basin_error *error) {
    if (!mixture->count)
        return BASIN_OK;
    double *memory = basin_allocate(samples + 2 * mixture->count, sizeof *memory);
    if (!memory)
        return BASIN_NO_MEMORY(error);
    sampling run = {trials,
                    catalog,
                    mixture,
                    trials->next_stream,
                    memory,
                    memory + samples,
                    memory + samples + mixture->count};
    basin_status status = run_sampling(&run, samples, examined, item, error);
    free(memory);
    return status;
}
