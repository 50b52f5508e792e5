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

    /* Read along the rows, but the file fits a frame to a column too: see codes/recording_fit.h. */
    bool values_may_be_columns, messages_may_be_columns;
    /* Release 0.1 took such a file as other frames, so its results have another revision. */
    bool is_reinterpreted;
    /* Texts, or NULL. An ambiguity refuses a run, but lets an archive open. */
    const char *ambiguity, *warning;
    basin_error file_ambiguity; /* holds that text where it names a place in a file */
} basin_recording;

extern const basin_key basin_recording_keys[];

/* A frame has `symbols` of `dimensions` values each. */
basin_status basin_recording_read(const basin_value *settings, size_t symbols, size_t dimensions,
                                  size_t k, basin_recording **recording, basin_error *error);
void basin_recording_free(basin_recording *recording);

#endif
