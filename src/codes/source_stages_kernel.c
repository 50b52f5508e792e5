#include "codes/source_stages.h"

#include <string.h>

#include "base/vector_random.h"

/* Message bit i is bit 31 - i mod 32 of word i / 32 of the frame's stream. */
static void draw_messages(uint64_t seed, const uint64_t *frames, size_t k, size_t first_lane,
                          basin_slice *message) {
    vrandom random = vrandom_streams(seed, frames);
    vuint words[4];
    for (size_t first = 0; first < k; first += 32) {
        if (first % 128 == 0)
            vrandom_blocks(&random, BASIN_DRAW_MESSAGE, (uint32_t)(first / 128), 1, words);
        vuint bits = words[first / 32 % 4] << (REAL_BITS - 32);
        size_t end = k - first < 32 ? k : first + 32;
        for (size_t bit = first; bit < end; bit++, bits += bits)
            message[bit] |= vslice((vint)bits) << first_lane;
    }
}

static void take_lanes(const basin_slice *from, size_t first_lane, size_t lanes, size_t count,
                       basin_slice *to) {
    typedef basin_slice several __attribute__((vector_size(VECTOR_BYTES), aligned(8), may_alias));
    const size_t step = sizeof(several) / sizeof *from;
    const basin_slice wanted = basin_first_lanes(lanes);
    size_t i = 0;
    for (; i + step <= count; i += step)
        *(several *)(to + i) = *(const several *)(from + i) >> first_lane & wanted;
    for (; i < count; i++)
        to[i] = from[i] >> first_lane & wanted;
}

static void draw_gaussians(uint64_t seed, uint32_t purpose, const uint64_t *indices, size_t count,
                           size_t stride, float *draws) {
    typedef float floats __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));
    vrandom random = vrandom_streams(seed, indices);
    for (size_t first = 0; first < count; first += GAUSSIAN_CHUNK) {
        vreal chunk[GAUSSIAN_CHUNK];
        size_t length = count - first < GAUSSIAN_CHUNK ? count - first : GAUSSIAN_CHUNK;
        vrandom_gaussians(&random, purpose, first, length, chunk);
        for (size_t i = 0; i < length; i++)
            *(floats *)(draws + (first + i) * stride) = __builtin_convertvector(chunk[i], floats);
    }
}

/* L(c) = the sum of the LLRs received for code bit c. */
static void recover(const basin_code *code, const void *received, void *soft) {
    const basin_rate_matching matching = code->matching;
    const vreal *sent_llrs = received, certain = vsplat(BASIN_CERTAIN_LLR);
    vreal *llrs = memset(soft, 0, code->word_bits * sizeof *llrs);
    for (size_t i = 0, count = code->symbols; i < count; i++)
        llrs[matching.sent[i]] = vclamp(llrs[matching.sent[i]] + sent_llrs[i], -certain, certain);
    for (size_t i = 0; i < matching.zero_count; i++)
        llrs[matching.zeros[i]] = certain;
}

/* Adding 0 turns -0 into +0, so that the sign of an erasure does not give the bit away. */
static void mirror(const basin_slice *bits, const basin_slice *sent, size_t first_lane,
                   size_t count, void *received) {
    vreal *llrs = received;
    for (size_t i = 0; i < count; i++)
        llrs[i] = vflip(llrs[i], vsigns(bits + i, first_lane) ^ vsigns(sent + i, first_lane)) + 0;
}

const basin_source_stages BASIN_KERNEL(basin_source_stages) = {draw_messages, take_lanes,
                                                               draw_gaussians, recover, mirror};
