/* What code.c, ensemble.c and tables.c give to the study in exit.c. */
#ifndef BASIN_STUDIES_EXIT_PARTS_H
#define BASIN_STUDIES_EXIT_PARTS_H

#include "studies/exit/totals.h"

basin_status basin_exit_work_on_code(const basin_system *system, basin_isa isa, basin_feed *feed,
                                     basin_error *error);
basin_status basin_exit_run_ensemble(void *unused, const basin_unit_work *unit_work,
                                     basin_error *error);

#define BASIN_EXIT_TABLE_COUNT 4
extern const basin_table_layout *const basin_exit_tables[BASIN_EXIT_TABLE_COUNT];

basin_status basin_exit_summarise(const basin_task *task, const uint64_t *totals,
                                  basin_rows *tables, basin_error *error);

#endif
