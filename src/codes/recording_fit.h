/* What the words that were sent tell about how to read their recording. */
#ifndef BASIN_CODES_RECORDING_FIT_H
#define BASIN_CODES_RECORDING_FIT_H

#include "channel/channel.h"
#include "codes/code.h"

/*
 * Where the files fit both a frame to a row and a frame to a column, takes the reading whose signs
 * clearly agree with the words, or else notes an ambiguity. Warns of signs that are mostly
 * opposite.
 */
basin_status basin_recording_fit(const basin_code *code, const basin_channel *channel,
                                 basin_error *error);

#endif
