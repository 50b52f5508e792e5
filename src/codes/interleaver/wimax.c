/* IEEE 802.16e: an almost regular permutation of couples of bits, every other couple swapped. */
#include "base/bit_reversal.h"
#include "base/error.h"
#include "codes/interleaver/standard.h"

typedef struct frame_size {
    uint16_t couples, p0, p1, p2, p3;
    uint16_t subblock_bits, subblock_rows; /* m and J of the standard */
} frame_size;

static const frame_size sizes[] = {
    {24, 5, 0, 0, 0, 3, 3},       {36, 11, 18, 0, 18, 4, 3},     {48, 13, 24, 0, 24, 4, 3},
    {72, 11, 6, 0, 6, 5, 3},      {96, 7, 48, 24, 72, 5, 3},     {108, 11, 54, 56, 2, 5, 4},
    {120, 13, 60, 0, 60, 6, 2},   {144, 17, 74, 72, 2, 6, 3},    {180, 11, 90, 0, 90, 6, 3},
    {192, 11, 96, 48, 144, 6, 3}, {216, 13, 108, 0, 108, 6, 4},  {240, 13, 120, 60, 180, 7, 2},
    {480, 53, 62, 12, 2, 8, 2},   {960, 43, 64, 300, 824, 9, 2}, {1440, 43, 720, 360, 540, 9, 3},
    {1920, 31, 8, 24, 16, 10, 2}, {2400, 53, 66, 24, 2, 10, 3},
};

static const frame_size *find(size_t length) {
    for (size_t i = 0; i < BASIN_COUNT(sizes); i++)
        if (2u * sizes[i].couples == length)
            return &sizes[i];
    return NULL;
}

static bool takes(size_t length) {
    return find(length) != NULL;
}

static void fill(size_t length, uint32_t *permutation) {
    const frame_size *size = find(length);
    for (unsigned j = 0; size && j < size->couples; j++) {
        unsigned half = size->couples / 2;
        const unsigned offsets[] = {0, half + size->p1, size->p2, half + size->p3};
        unsigned couple = (size->p0 * j + 1 + offsets[j % 4]) % size->couples;
        *permutation++ = 2 * couple + couple % 2;
        *permutation++ = 2 * couple + 1 - couple % 2;
    }
}

void basin_wimax_subblock_order(size_t length, uint32_t *order) {
    const frame_size *size = find(length);
    for (unsigned i = 0, count = 0; size && count < size->couples; i++) {
        unsigned couple = (i % size->subblock_rows) << size->subblock_bits |
                          basin_reverse_bits(i / size->subblock_rows, size->subblock_bits);
        if (couple < size->couples)
            order[count++] = couple;
    }
}

const basin_standard_interleaver basin_wimax_interleaver = {takes, fill};
