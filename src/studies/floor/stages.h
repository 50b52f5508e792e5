/* The floor study's stages. Their sizes are part of the archive format. */
#ifndef BASIN_STUDIES_FLOOR_STAGES_H
#define BASIN_STUDIES_FLOOR_STAGES_H

#include <stddef.h>
#include <stdint.h>

enum basin_floor_stage {
    BASIN_STAGE_SURVEY,  /* plain frames, and where annealing should start */
    BASIN_STAGE_SEARCH,  /* impulses */
    BASIN_STAGE_RANKING, /* lines */
    BASIN_STAGE_PILOT,   /* two stages that sample only to improve the mixture */
    BASIN_STAGE_SAMPLING = BASIN_STAGE_PILOT + 2,
    BASIN_STAGE_COUNT = 26
};

/* The estimate rests on the last so many stages: earlier ones knew fewer events. */
#define BASIN_COUNTED_STAGES 3

/* Sampling stages double from the second on, and the last has no end. */
static inline uint64_t basin_floor_stage_start(size_t stage) {
    static const uint64_t early[BASIN_STAGE_SAMPLING + 1] = {0, 4, 12, 20, 24, 28};
    if (stage <= BASIN_STAGE_SAMPLING)
        return early[stage];
    uint64_t length = 4;
    for (size_t i = BASIN_STAGE_SAMPLING; i < stage; i++)
        length *= 2;
    return early[BASIN_STAGE_SAMPLING] + length;
}

static inline uint64_t basin_floor_stage_size(size_t stage) {
    return basin_floor_stage_start(stage + 1) - basin_floor_stage_start(stage);
}

static inline size_t basin_floor_stage_of(uint64_t item) {
    size_t stage = 0;
    while (stage + 1 < BASIN_STAGE_COUNT && basin_floor_stage_start(stage + 1) <= item)
        stage++;
    return stage;
}

#endif
