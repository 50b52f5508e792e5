/* Records what an item learns about error events, for the catalog of the next stage. */
#ifndef BASIN_STUDIES_FLOOR_FINDINGS_H
#define BASIN_STUDIES_FLOOR_FINDINGS_H

#include "studies/floor/catalog.h"
#include "studies/floor/tables.h"

/* Appends a row of `classes`. `moment` is the sum of chance times statistic. */
basin_status basin_class_record(const basin_unit_work *unit_work, const basin_event_class *kind,
                                size_t lines, double chance, double moment, basin_error *error);

/* Appends a row of `findings`, with its bits. */
basin_status basin_finding_record(const basin_unit_work *unit_work, const basin_catalog *catalog,
                                  const basin_event_bits *pattern, basin_finding_origin origin,
                                  double fer, basin_error *error);

/* Records those of the first `count` patterns that are new, up to `most` of the lightest. */
basin_status basin_findings_record_new(const basin_trials *trials, const basin_catalog *catalog,
                                       size_t count, size_t most, basin_error *error);

#endif
