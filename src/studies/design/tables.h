/* The design study's tables. */
#ifndef BASIN_STUDIES_DESIGN_TABLES_H
#define BASIN_STUDIES_DESIGN_TABLES_H

#include "studies/density/columns.h"
#include "studies/design/designer.h"

#define BASIN_DESIGN_TABLE_COUNT 4
extern const basin_table_layout *const basin_design_tables[BASIN_DESIGN_TABLE_COUNT];

/* What a spec led to. Without a design, the ensemble's rate and the threshold are NaN. */
typedef struct basin_candidate {
    basin_design_spec spec;
    basin_ensemble ensemble;
    double design_level, threshold;
    basin_cell margins[BASIN_MARGIN_CELLS];
} basin_candidate;

/* `unlimited` is the same without design.max_lambda2, or NULL. */
basin_status basin_record_candidate(const basin_candidate *candidate,
                                    const basin_candidate *unlimited,
                                    const basin_unit_work *unit_work, basin_error *error);

basin_status basin_design_summarise(const basin_task *task, const uint64_t *totals,
                                    basin_rows *tables, basin_error *error);

#endif
