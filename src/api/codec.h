/* What lies behind the handle of basin/codec.h. */
#ifndef BASIN_API_CODEC_H
#define BASIN_API_CODEC_H

#include <basin/codec.h>

#include "codes/tiles.h"
#include "studies/plan.h"

struct basin_codec {
    basin_job *job;
    basin_value chosen; /* a list that borrows the settings of the one system */
    basin_plan *plan;
    const basin_system *system;
    basin_isa isa;
    const basin_tiles *tiles;
    basin_codec_facts facts;
    basin_buffer settings_text;
};

/* A basin_channel_point in the terms of the system. */
typedef struct basin_codec_level {
    double level; /* sigma or p */
    double value; /* in the job's unit */
} basin_codec_level;

/* Where neither the point nor the job says, refuses if a `user` is named, and else gives NaN. */
basin_status basin_codec_find_level(const basin_codec *codec, const basin_channel_point *point,
                                    const char *user, basin_codec_level *found, basin_error *error);

#endif
