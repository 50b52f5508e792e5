/* What became of a frame, and what its errors look like. */
#ifndef BASIN_STUDIES_FRAMES_DIAGNOSIS_H
#define BASIN_STUDIES_FRAMES_DIAGNOSIS_H

#include "studies/common/error_pattern.h"
#include "studies/frames/frames.h"

/* From the frame's last reading and its whole trajectory. */
basin_outcome basin_diagnose_outcome(const basin_system *system, const basin_reading *last,
                                     const basin_rows *trajectory);

/* Input weight, codeword weight, and a and b of the trapping set. Those that do not apply are NaN.
 */
void basin_diagnose_pattern(const basin_code *code, const basin_error_pattern *errors,
                            double pattern[BASIN_PATTERN_SIZE]);

#endif
