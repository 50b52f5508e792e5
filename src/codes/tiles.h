/* Between frames as plain rows of numbers, and the tiles and slices of codes/decoder.h. */
#ifndef BASIN_CODES_TILES_H
#define BASIN_CODES_TILES_H

#include "codes/code.h"

/* `tiles` hold `count` reals for each lane. */
typedef struct basin_tiles {
    /* The first `wanted` of one lane. */
    void (*get_row)(const void *tiles, size_t count, size_t lane, size_t wanted, double *row);
    /*
     * Fills the first tiles from [row_count][count] soft values, times `scale` and cut at
     * BASIN_CERTAIN_LLR. Further lanes of a vector repeat its first. False if one is NaN.
     */
    bool (*put_rows)(const double *rows, size_t row_count, size_t count, double scale, void *tiles);
    void (*get_bits)(const basin_slice *slices, size_t count, size_t lane, uint8_t *bits);
} basin_tiles;

BASIN_KERNEL_DECLARE(basin_tiles, basin_tiles);

/* Replaces one lane of the slices. False if a bit is neither 0 nor 1. */
static inline bool basin_put_bits(const uint8_t *bits, size_t count, size_t lane,
                                  basin_slice *slices) {
    unsigned seen = 0;
    for (size_t i = 0; i < count; i++) {
        slices[i] = (slices[i] & ~basin_lane_bit(lane)) | (basin_slice)(bits[i] & 1) << lane;
        seen |= bits[i];
    }
    return seen <= 1;
}

/* How many soft values the channel gives for a frame, before rate recovery. */
static inline size_t basin_received_count(const basin_code *code) {
    return code->symbols * basin_soft_per_symbol(code->mapping);
}

#endif
