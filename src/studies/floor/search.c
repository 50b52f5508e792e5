#include "studies/floor/search.h"

#include <math.h>

#include "base/elementary.h"
#include "studies/floor/findings.h"

#define IMPULSE_LLR (-1000.0f)
#define LINES_WANTED 24
#define LINES_IN_ITEM 3 /* for each class */
#define CLASSES_IN_ITEM 256
#define HALVINGS 7
#define NEW_EVENTS_IN_CALL 8

static void make_impulse(basin_trials *trials, size_t row, size_t position) {
    const basin_noise *noise = &trials->noise;
    uint64_t stream = basin_trials_new_stream(trials);
    float *llrs = basin_trials_row(trials, row);
    float mean = (float)(1 << stream % 3);
    const float *variates = basin_trials_variates(trials, stream, noise->bits);
    bool is_uniform = noise->kind == BASIN_NOISE_DISCRETE;
    for (size_t i = 0; i < noise->bits; i++)
        llrs[i] = mean * (is_uniform ? 0.5f + variates[i] : 1 + 0.3f * variates[i]);
    llrs[position] = IMPULSE_LLR;
    trials->items[row] = (basin_trial){stream, llrs};
}

basin_status basin_search_impulses(basin_trials *trials, const basin_catalog *catalog,
                                   int64_t first, size_t count, basin_error *error) {
    size_t bits = trials->noise.bits;
    unsigned lightest = BASIN_MAX_EVENT_BITS;
    for (size_t done = 0; done < count; done += BASIN_MAX_TRIALS) {
        size_t size = count - done < BASIN_MAX_TRIALS ? count - done : BASIN_MAX_TRIALS;
        for (size_t i = 0; i < size; i++)
            make_impulse(trials, i,
                         first < 0 ? basin_random_below(&trials->random, (uint32_t)bits)
                                   : ((size_t)first + done + i) % bits);
        BASIN_TRY(basin_trials_decode(trials, size, BASIN_TRIAL_LLRS, true, error));
        const basin_event_bits *end = trials->patterns + size;
        for (const basin_event_bits *pattern = trials->patterns; pattern < end; pattern++)
            if (pattern->size && basin_pattern_weight(trials, pattern) < lightest)
                lightest = basin_pattern_weight(trials, pattern);
        for (const basin_event_bits *pattern = trials->patterns; pattern < end; pattern++) {
            if (!pattern->size || basin_pattern_weight(trials, pattern) > 2 * lightest + 12 ||
                basin_event_list_find(catalog->offered, pattern->bits, pattern->size))
                continue;
            const basin_listed_event *known =
                basin_event_list_find(&catalog->found, pattern->bits, pattern->size);
            if (!known || known->sightings < BASIN_CERTAIN_SIGHTINGS)
                BASIN_TRY(basin_finding_record(trials->unit_work, catalog, pattern,
                                               BASIN_ORIGIN_IMPULSE, 0, error));
        }
    }
    return BASIN_OK;
}

typedef struct line {
    const basin_event_class *kind;
    const uint32_t *support;
    uint64_t stream;
    double low, high; /* tilts: at `high` it fails, or that is the largest */
} line;

static basin_status decode_lines(basin_trials *trials, const line *lines, size_t count,
                                 bool at_high, basin_error *error) {
    for (size_t i = 0; i < count; i++) {
        const line *at = &lines[i];
        float *draws = basin_trials_draw(trials, i, at->stream);
        basin_trials_direct(trials, at->stream);
        basin_noise_tilt(&trials->noise, at_high ? at->high : (at->low + at->high) / 2, at->support,
                         at->kind->sent, trials->variates, draws);
    }
    return basin_trials_decode(trials, count, BASIN_TRIAL_DRAWS, at_high, error);
}

/* With x the mean statistic where a line first fails, its chance is exp(-sent I(x)), after
 * Chernoff. */
static basin_status follow_lines(basin_trials *trials, const basin_catalog *catalog, line *lines,
                                 size_t count, basin_error *error) {
    const basin_noise *noise = &trials->noise;
    for (int halving = 0; halving < HALVINGS; halving++) {
        BASIN_TRY(decode_lines(trials, lines, count, false, error));
        for (size_t i = 0; i < count; i++)
            *(trials->items[i].bit_errors ? &lines[i].high : &lines[i].low) =
                (lines[i].low + lines[i].high) / 2;
    }
    BASIN_TRY(decode_lines(trials, lines, count, true, error));
    for (size_t first = 0; first < count; first += LINES_IN_ITEM) {
        const basin_event_class *kind = lines[first].kind;
        double chance = 0, moment = 0;
        for (size_t i = first; i < first + LINES_IN_ITEM; i++) {
            if (!trials->items[i].bit_errors)
                continue;
            basin_trials_direct(trials, lines[i].stream);
            double mean = basin_noise_mean_statistic(noise, trials->items[i].draws,
                                                     lines[i].support, kind->sent);
            double term = basin_exp(-(double)kind->sent * basin_noise_exponent(noise, mean));
            chance += term;
            moment += term * mean;
        }
        BASIN_TRY(
            basin_class_record(trials->unit_work, kind, LINES_IN_ITEM, chance, moment, error));
    }
    return basin_findings_record_new(trials, catalog, count, NEW_EVENTS_IN_CALL, error);
}

basin_status basin_search_lines(basin_trials *trials, const basin_catalog *catalog,
                                basin_error *error) {
    line lines[BASIN_MAX_TRIALS];
    size_t count = 0, classes = 0;
    for (size_t c = 0; c < catalog->count && classes < CLASSES_IN_ITEM; c++) {
        const basin_event_class *kind = &catalog->classes[c];
        if (kind->lines >= LINES_WANTED)
            continue;
        classes++;
        for (int i = 0; i < LINES_IN_ITEM; i++) {
            size_t member = basin_random_below(&trials->random, (uint32_t)kind->count);
            lines[count++] =
                (line){kind, kind->supports + member * kind->sent, basin_trials_new_stream(trials),
                       0, basin_noise_largest_tilt(&trials->noise)};
        }
        if (count + LINES_IN_ITEM > BASIN_MAX_TRIALS) {
            BASIN_TRY(follow_lines(trials, catalog, lines, count, error));
            count = 0;
        }
    }
    return follow_lines(trials, catalog, lines, count, error);
}
