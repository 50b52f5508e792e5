/* Which bits of one lane's frame are wrong just now, and which checks they fail. */
#ifndef BASIN_STUDIES_COMMON_ERROR_PATTERN_H
#define BASIN_STUDIES_COMMON_ERROR_PATTERN_H

#include "studies/common/simulator.h"

/* Each slice is 1 for a wrong bit or failed check, else 0. */
typedef struct basin_error_pattern {
    basin_slice *message; /* [k] */
    /*
     * [word_bits]: with `checks`, the decoder's own decisions. Otherwise where the codewords of the
     * sent and the decided message differ; NULL if there is no encoder to tell.
     */
    basin_slice *word;
    basin_slice
        *checks; /* [checks]; NULL unless the code has some and the decoder decides its bits */
    basin_slice *scratch;
} basin_error_pattern;

basin_status basin_error_pattern_open(const basin_system *system, basin_error_pattern *pattern,
                                      basin_error *error);
void basin_error_pattern_close(basin_error_pattern *pattern);

void basin_error_pattern_find(basin_error_pattern *pattern, const basin_simulator *simulator,
                              size_t lane);

#endif
