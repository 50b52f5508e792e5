/* What a user should hear about a job before it runs. */
#ifndef BASIN_STUDIES_WARNINGS_H
#define BASIN_STUDIES_WARNINGS_H

#include "studies/plan.h"

/* Appends a line "warning: ...\n" for each that concerns the system's recording or budget. */
void basin_system_warnings(const basin_system *system, basin_buffer *out);

/* Appends a line "warning: ...\n" for those and its files', once however many systems share it. */
void basin_plan_warnings(const basin_plan *plan, basin_buffer *out);

#endif
