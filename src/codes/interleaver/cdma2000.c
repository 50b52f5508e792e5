/* 3GPP2 C.S0002: 32 rows in bit-reversed order, each stepped through by an odd factor. */
#include "base/bit_reversal.h"
#include "codes/interleaver/standard.h"

#define ROW_BITS 5
#define ROWS (1u << ROW_BITS)
#define LEAST_COLUMN_BITS 3

/* [row][column bits - LEAST_COLUMN_BITS] */
static const uint16_t factors[ROWS][8] = {
    {1, 5, 27, 3, 15, 3, 13, 1},        {1, 15, 3, 27, 127, 1, 335, 349},
    {3, 5, 1, 15, 89, 5, 87, 303},      {5, 15, 15, 13, 1, 83, 15, 721},
    {1, 1, 13, 29, 31, 19, 15, 973},    {5, 9, 17, 5, 15, 179, 1, 703},
    {1, 9, 23, 1, 61, 19, 333, 761},    {5, 15, 13, 31, 47, 99, 11, 327},
    {3, 13, 9, 3, 127, 23, 13, 453},    {5, 15, 3, 9, 17, 1, 1, 95},
    {3, 7, 15, 15, 119, 3, 121, 241},   {5, 11, 3, 31, 15, 13, 155, 187},
    {3, 15, 13, 17, 57, 13, 1, 497},    {5, 3, 1, 5, 123, 3, 175, 909},
    {5, 15, 13, 39, 95, 17, 421, 769},  {1, 5, 29, 1, 5, 1, 5, 349},
    {3, 13, 21, 19, 85, 63, 509, 71},   {5, 15, 19, 27, 17, 131, 215, 557},
    {3, 9, 1, 15, 55, 17, 47, 197},     {5, 3, 3, 13, 57, 131, 425, 499},
    {3, 1, 29, 45, 15, 211, 295, 409},  {5, 3, 17, 5, 41, 173, 229, 259},
    {5, 15, 25, 33, 93, 231, 427, 335}, {5, 1, 29, 15, 87, 171, 83, 253},
    {1, 13, 9, 13, 63, 23, 409, 677},   {5, 1, 13, 9, 15, 147, 387, 717},
    {1, 9, 23, 15, 13, 243, 193, 313},  {5, 15, 13, 31, 15, 213, 57, 757},
    {3, 11, 13, 17, 81, 189, 501, 189}, {5, 3, 1, 5, 57, 51, 313, 15},
    {5, 15, 13, 15, 31, 15, 489, 75},   {3, 5, 13, 33, 69, 67, 391, 163},
};

static bool takes(size_t length) {
    return length > ROWS << (LEAST_COLUMN_BITS - 1) && length <= BASIN_MAX_STANDARD_LENGTH;
}

static void fill(size_t length, uint32_t *permutation) {
    unsigned column_bits = LEAST_COLUMN_BITS;
    while (length > ROWS << column_bits)
        column_bits++;
    for (unsigned counter = 0; counter < ROWS << column_bits; counter++) {
        unsigned row = counter % ROWS, factor = factors[row][column_bits - LEAST_COLUMN_BITS];
        unsigned column = (counter / ROWS + 1) * factor % (1u << column_bits);
        uint32_t address = basin_reverse_bits(row, ROW_BITS) << column_bits | column;
        if (address < length)
            *permutation++ = address;
    }
}

const basin_standard_interleaver basin_cdma2000_interleaver = {takes, fill};
