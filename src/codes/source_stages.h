/* The stages of the frame source that work on vectors, each on one vector's lanes. */
#ifndef BASIN_CODES_SOURCE_STAGES_H
#define BASIN_CODES_SOURCE_STAGES_H

#include "codes/code.h"

typedef struct basin_source_stages {
    /* Sets the bits of these frames' messages in the slices, from `first_lane` on. */
    void (*draw_messages)(uint64_t seed, const uint64_t *frames, size_t k, size_t first_lane,
                          basin_slice *message);
    /* Moves `lanes` lanes of each slice, from `first_lane` on, down to lane 0, and clears the rest.
     */
    void (*take_lanes)(const basin_slice *from, size_t first_lane, size_t lanes, size_t count,
                       basin_slice *to);
    /* Draw i of lane l goes to draws[i * stride + l]. */
    void (*draw_gaussians)(uint64_t seed, uint32_t purpose, const uint64_t *indices, size_t count,
                           size_t stride, float *draws);
    /* Undoes rate matching: from the LLRs of the bits sent to those of the word. */
    void (*recover)(const basin_code *code, const void *received, void *soft);
    /* Negates the LLRs where the bits differ from those sent. Lanes count from `first_lane`. */
    void (*mirror)(const basin_slice *bits, const basin_slice *sent, size_t first_lane,
                   size_t count, void *received);
} basin_source_stages;

BASIN_KERNEL_DECLARE(basin_source_stages, basin_source_stages);

#endif
