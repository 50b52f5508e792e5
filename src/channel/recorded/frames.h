/* The frames in a file of received values, or of the messages that were sent. */
#ifndef BASIN_CHANNEL_RECORDED_FRAMES_H
#define BASIN_CHANNEL_RECORDED_FRAMES_H

#include "base/array/array.h"

#define BASIN_RAW_FORMATS "float32|float64|int8|int16"

typedef struct basin_frames_request {
    const basin_value *settings;
    const basin_file *file;
    size_t width;      /* values in a frame */
    size_t dimensions; /* values in a symbol */
    bool are_messages;
} basin_frames_request;

typedef struct basin_frames {
    double *values; /* [count][width]; the caller frees them, after a failure too */
    size_t count;
    bool may_be_columns;   /* the file fits a frame to a column as well as the reading taken */
    bool is_reinterpreted; /* they are not simply all the file's numbers in order */
    basin_error ambiguity; /* if set: why the reading cannot be trusted, and what settles it */
} basin_frames;

static inline bool basin_frames_have_layout(const basin_frames_request *request) {
    return basin_value_get(request->settings, "channel.layout") && !request->are_messages;
}

/* The numbers of the file as they stand in it. Free the array after a failure too. */
basin_status basin_frames_parse(const basin_frames_request *request, basin_array *array,
                                basin_frames *frames, basin_error *error);

/* Leaves only the values of a text, with its columns in the order that their headings give. */
basin_status basin_frames_drop_labels(const basin_frames_request *request, basin_array *array,
                                      basin_frames *frames, basin_error *error);

/* Cuts those values into frames. */
basin_status basin_frames_arrange(const basin_frames_request *request, basin_array *array,
                                  basin_frames *frames, basin_error *error);

/* Replaces [rows][columns][parts] by [columns][rows][parts]. */
basin_status basin_values_transpose(double **values, size_t rows, size_t columns, size_t parts,
                                    basin_error *error);

#endif
