/* What became of a frame, and what its errors look like. */
#ifndef BASIN_STUDIES_FRAMES_DIAGNOSIS_H
#define BASIN_STUDIES_FRAMES_DIAGNOSIS_H

#include "studies/frames/frames.h"

/* From the frame's last reading and its whole trajectory. */
basin_outcome basin_diagnose_outcome(const basin_system *system, const basin_reading *last,
                                     const basin_rows *trajectory);

/* Slices that the next function works in. */
size_t basin_pattern_scratch(const basin_code *code);

/*
 * Input weight, codeword weight, and a and b of the trapping set, for the errors now in one lane.
 * Those that do not apply are NaN.
 */
void basin_diagnose_pattern(const basin_system *system, const basin_simulator *simulator,
                            size_t lane, basin_slice *scratch, double pattern[BASIN_PATTERN_SIZE]);

#endif
