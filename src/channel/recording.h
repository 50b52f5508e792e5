/* Channel outputs that were captured elsewhere. */
#ifndef BASIN_CHANNEL_RECORDING_H
#define BASIN_CHANNEL_RECORDING_H

#include "base/key.h"

typedef struct basin_recording {
    size_t frames;
    size_t width;     /* values in a frame; two for each complex symbol */
    double *values;   /* [frames][width] */
    double *messages; /* [frames][k], each 0 or 1; NULL for all zero */
    bool holds_llrs;
} basin_recording;

basin_status basin_recording_read(const basin_value *settings, size_t width, size_t k,
                                  basin_recording **recording, basin_error *error);
void basin_recording_free(basin_recording *recording);

#endif
