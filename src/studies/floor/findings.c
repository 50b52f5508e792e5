#include "studies/floor/findings.h"

#include <math.h>

#include "base/elementary.h"

basin_status basin_class_record(const basin_unit_work *unit_work, const basin_event_class *kind,
                                size_t lines, double chance, double moment, basin_error *error) {
    const basin_cell row[BASIN_CLASS_COLUMNS] = {{.integer = (int64_t)unit_work->unit.first},
                                                 {.integer = kind->size},
                                                 {.integer = kind->label},
                                                 {.integer = kind->sent},
                                                 {.integer = (int64_t)lines},
                                                 {.real = chance},
                                                 {.real = chance > 0 ? moment / chance : 0}};
    return basin_unit_work_record(unit_work, BASIN_FLOOR_CLASSES, row, error);
}

basin_status basin_finding_record(const basin_unit_work *unit_work, const basin_catalog *catalog,
                                  const basin_event_bits *pattern, basin_finding_origin origin,
                                  double fer, basin_error *error) {
    /* Users see one kind for each size and label, whatever the supports. */
    double count = 0, measured = 0, chance = 0;
    for (const basin_event_class *kind = catalog->classes; kind < catalog->classes + catalog->count;
         kind++) {
        if (kind->size != pattern->size || kind->label != pattern->label)
            continue;
        count += (double)kind->count;
        measured += kind->lines ? (double)kind->count : 0;
        chance += kind->lines ? (double)kind->count * kind->chance / kind->lines : 0;
    }
    const basin_cell row[BASIN_FINDING_COLUMNS] = {
        {.integer = (int64_t)unit_work->unit.first},
        {.integer = pattern->size},
        {.integer = pattern->label},
        {.integer = origin},
        {.real = fer},
        {.integer = (int64_t)count},
        {.real = chance > 0 ? sqrt(fabs(2 * basin_log(chance / measured))) : NAN}};
    BASIN_TRY(basin_unit_work_record(unit_work, BASIN_FLOOR_FINDINGS, row, error));
    for (size_t i = 0; i < pattern->size; i++)
        BASIN_TRY(basin_unit_work_record(unit_work, BASIN_FLOOR_FINDING_BITS,
                                         &(basin_cell){.integer = pattern->bits[i]}, error));
    return BASIN_OK;
}

basin_status basin_findings_record_new(const basin_trials *trials, const basin_catalog *catalog,
                                       size_t count, size_t most, basin_error *error) {
    unsigned weights[BASIN_MAX_TRIALS];
    for (size_t i = 0; i < count; i++) {
        const basin_event_bits *pattern = &trials->patterns[i];
        bool is_new = pattern->size && !basin_catalog_lists(catalog, pattern);
        weights[i] = is_new ? basin_pattern_weight(trials, pattern) : UINT32_MAX;
    }
    for (size_t recorded = 0; recorded < most && count; recorded++) {
        size_t lightest = 0;
        for (size_t i = 1; i < count; i++)
            lightest = weights[i] < weights[lightest] ? i : lightest;
        if (weights[lightest] == UINT32_MAX)
            break;
        weights[lightest] = UINT32_MAX;
        BASIN_TRY(basin_finding_record(trials->unit_work, catalog, &trials->patterns[lightest],
                                       BASIN_ORIGIN_NEW, 0, error));
    }
    return BASIN_OK;
}
