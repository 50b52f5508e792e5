/* What a user should hear about a job's files before it runs. */
#ifndef BASIN_STUDIES_WARNINGS_H
#define BASIN_STUDIES_WARNINGS_H

#include "studies/plan.h"

/* Appends a line "warning: ...\n" for each, once however many systems share it. */
void basin_plan_warnings(const basin_plan *plan, basin_buffer *out);

#endif
