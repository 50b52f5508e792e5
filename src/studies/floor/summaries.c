/* The tables floor, events and event_bits. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "studies/floor/floor.h"
#include "studies/floor/trials.h"

#define MOST_KINDS_SHOWN 20
#define LEAST_SHARE_SHOWN 0.005
#define LARGE_UNEXPLAINED_SHARE 0.5

/* The failures that were put down to events of one size and label. */
typedef struct event_kind {
    unsigned size, label;
    double fer, count, distance;
    size_t failures;
    size_t met, heaviest; /* how many different events, and which of them failed most */
} event_kind;

typedef struct attribution {
    basin_event_list events;
    double *fers; /* of each event */
    event_kind *kinds;
    size_t kind_count;
} attribution;

static basin_status add_finding(attribution *sums, const basin_cell *row, const uint32_t *bits,
                                double fer, basin_error *error) {
    unsigned size = (unsigned)row[BASIN_FINDING_SIZE].integer,
             label = (unsigned)row[BASIN_FINDING_LABEL].integer;
    size_t known = sums->events.count;
    BASIN_TRY(basin_event_list_add(&sums->events, bits, size, label, 0, error));
    size_t event = (size_t)(basin_event_list_find(&sums->events, bits, size) - sums->events.items);
    event_kind *kind = sums->kinds;
    while (kind < sums->kinds + sums->kind_count && (kind->size != size || kind->label != label))
        kind++;
    if (kind == sums->kinds + sums->kind_count)
        sums->kinds[sums->kind_count++] =
            (event_kind){size, label, .distance = NAN, .heaviest = event};
    sums->fers[event] += fer;
    kind->fer += fer;
    kind->failures++;
    kind->met += sums->events.count - known;
    kind->count =
        fmax(fmax(kind->count, (double)row[BASIN_FINDING_COUNT].integer), (double)kind->met);
    if (!isnan(row[BASIN_FINDING_DISTANCE].real))
        kind->distance = row[BASIN_FINDING_DISTANCE].real;
    if (sums->fers[event] > sums->fers[kind->heaviest])
        kind->heaviest = event;
    return BASIN_OK;
}

/* Findings follow the order of the items, each of which says how many it made. */
static basin_status attribute(const basin_code *code, const basin_rows *tables,
                              const basin_floor_estimate *estimate, attribution *sums,
                              basin_error *error) {
    const basin_rows *items = &tables[BASIN_FLOOR_ITEMS];
    basin_finding_reader reader = {tables, code->word_bits};
    size_t first = 0, end = 0;
    for (size_t row = 0; row < items->count; row++) {
        const basin_cell *item = basin_rows_at(items, row), *finding;
        if (row == end && !basin_floor_next_counted(items, &first, &end))
            first = end;
        double weight = estimate->is_plain
                            ? (double)item[BASIN_ITEM_FRAMES].integer / estimate->frames
                            : (row >= first) / (double)estimate->items;
        uint32_t bits[BASIN_MAX_EVENT_BITS];
        for (int64_t i = 0;
             i < item[BASIN_ITEM_FINDINGS].integer && (finding = basin_finding_next(&reader, bits));
             i++)
            if (weight * finding[BASIN_FINDING_FER].real > 0)
                BASIN_TRY(add_finding(sums, finding, bits, weight * finding[BASIN_FINDING_FER].real,
                                      error));
    }
    return basin_finding_check(&reader, error);
}

/* In the waterfall every failure has a pattern of its own. Returns the FER of the kinds kept. */
static double drop_stray_kinds(attribution *sums) {
    double fer = 0;
    size_t kept = 0;
    for (size_t i = 0; i < sums->kind_count; i++) {
        if (sums->kinds[i].failures == 1 && isnan(sums->kinds[i].distance))
            continue;
        fer += sums->kinds[i].fer;
        sums->kinds[kept++] = sums->kinds[i];
    }
    sums->kind_count = kept;
    return fer;
}

static int by_falling_fer(const void *a, const void *b) {
    const event_kind *first = a, *second = b;
    if (first->fer != second->fer)
        return first->fer < second->fer ? 1 : -1;
    return (first->heaviest > second->heaviest) - (first->heaviest < second->heaviest);
}

static basin_status list_events(const basin_system *system, attribution *sums, double fer,
                                basin_rows *tables, basin_error *error) {
    bool has_checks = basin_names_trapping_sets(system);
    qsort(sums->kinds, sums->kind_count, sizeof *sums->kinds, by_falling_fer);
    for (size_t i = 0; i < sums->kind_count && i < MOST_KINDS_SHOWN; i++) {
        const event_kind *kind = &sums->kinds[i];
        if (kind->fer < LEAST_SHARE_SHOWN * fer)
            break;
        const basin_cell row[] = {{.integer = (int64_t)i},
                                  {.real = has_checks ? kind->size : NAN},
                                  {.real = has_checks ? kind->label : NAN},
                                  {.real = has_checks ? NAN : kind->label},
                                  {.real = has_checks ? NAN : kind->size},
                                  {.integer = (int64_t)kind->count},
                                  {.real = kind->distance},
                                  {.real = kind->fer},
                                  {.real = kind->fer / fer}};
        BASIN_TRY(basin_rows_append(&tables[BASIN_FLOOR_EVENTS], row, 1, error));
        const uint32_t *bits = sums->events.bits + sums->events.items[kind->heaviest].first;
        for (size_t j = 0; j < kind->size; j++)
            BASIN_TRY(basin_rows_append(
                &tables[BASIN_FLOOR_EVENT_BITS],
                (const basin_cell[]){{.integer = (int64_t)i}, {.integer = bits[j]}}, 1, error));
    }
    return BASIN_OK;
}

static void word_warning(const basin_system *system, const basin_floor_estimate *estimate,
                         basin_buffer *out) {
    bool converged = basin_floor_has_converged(system, estimate);
    bool has_budget =
        estimate->decodes < (double)basin_setting_integer(system->settings, "floor.decodes", 1);
    const struct {
        bool applies;
        const char *text;
    } texts[] = {
        {!converged && has_budget, "unfinished"},
        {!converged && !has_budget, "the budget ended first: raise floor.decodes"},
        {estimate->fer == 0, "no failure was found"},
        {estimate->warnings & BASIN_WARN_FEW_ITEMS, "too few items for an interval"},
        {estimate->warnings & BASIN_WARN_FEW_SAMPLES, "a few samples carry the weight"},
        {estimate->warnings & BASIN_WARN_UNRESOLVED,
         "the unexplained share is unresolved: events may be missing"},
        {estimate->warnings & BASIN_WARN_DISAGREEMENT, "independent runs disagree"},
        {estimate->remainder > LARGE_UNEXPLAINED_SHARE,
         "mostly unexplained: annealing can miss a floor of rare events"},
    };
    for (size_t i = 0; i < BASIN_COUNT(texts); i++)
        if (texts[i].applies)
            basin_buffer_print(out, "%s%s", out->length ? "; " : "", texts[i].text);
}

static basin_status list_rates(const basin_system *system, basin_floor_estimate estimate,
                               double explained, basin_rows *table, basin_error *error) {
    const double quantile_squared = 3.841458820694124;
    double speedup = 1,
           unexplained = (estimate.remainder + estimate.unresolved) / (1 + estimate.unresolved);
    if (estimate.is_plain) {
        estimate.fer_interval = basin_proportion_interval(estimate.frame_errors, estimate.frames);
        estimate.ber_interval =
            basin_clustered_interval(estimate.bit_errors, estimate.bit_error_squares,
                                     estimate.frames, (double)basin_information_bits(system->code));
        speedup = estimate.frames * estimate.frame_work / estimate.work;
        unexplained = estimate.fer > 0 ? fmax(1 - explained / estimate.fer, 0) : NAN;
    } else {
        double half_width =
            (estimate.fer_interval.high - estimate.fer_interval.low) / (2 * estimate.fer);
        speedup = quantile_squared / (half_width * half_width * estimate.fer) *
                  estimate.frame_work / estimate.work;
    }
    basin_buffer warning = {0};
    word_warning(system, &estimate, &warning);
    const basin_cell row[] = {
        {.real = estimate.fer},
        {.real = estimate.fer_interval.low},
        {.real = estimate.fer_interval.high},
        {.real = estimate.ber},
        {.real = estimate.ber_interval.low},
        {.real = estimate.ber_interval.high},
        {.integer = estimate.is_plain ? 0 : 1 + (estimate.remainder > LARGE_UNEXPLAINED_SHARE)},
        {.integer = (int64_t)estimate.decodes},
        {.real = speedup},
        {.real = unexplained},
        {.integer = basin_floor_has_converged(system, &estimate)},
        {.text = (char *)basin_buffer_text(&warning)}};
    basin_status status = basin_buffer_check(&warning, error);
    if (status == BASIN_OK)
        status = basin_rows_append(table, row, 1, error);
    basin_buffer_free(&warning);
    return status;
}

basin_status basin_floor_summarise(const basin_task *task, const uint64_t *totals,
                                   basin_rows *tables, basin_error *error) {
    const basin_system *system = task->system;
    (void)totals;
    basin_floor_estimate estimate =
        basin_floor_estimate_from(&tables[BASIN_FLOOR_ITEMS], basin_information_bits(system->code));
    size_t findings = tables[BASIN_FLOOR_FINDINGS].count;
    attribution sums = {.fers = basin_allocate(findings, sizeof *sums.fers),
                        .kinds = basin_allocate(findings, sizeof *sums.kinds)};
    basin_status status = sums.fers && sums.kinds
                              ? attribute(system->code, tables, &estimate, &sums, error)
                              : BASIN_NO_MEMORY(error);
    double explained = drop_stray_kinds(&sums);
    if (status == BASIN_OK)
        status = list_rates(system, estimate, explained, &tables[BASIN_FLOOR_RATES], error);
    if (status == BASIN_OK)
        status = list_events(system, &sums, estimate.fer, tables, error);
    basin_event_list_free(&sums.events);
    free(sums.fers);
    free(sums.kinds);
    return status;
}
