/* The lowest `width` bits of a number, in the opposite order. */
#ifndef BASIN_BASE_BIT_REVERSAL_H
#define BASIN_BASE_BIT_REVERSAL_H

static inline unsigned basin_reverse_bits(unsigned value, unsigned width) {
    unsigned reversed = 0;
    for (unsigned bit = 0; bit < width; bit++)
        reversed |= (value >> bit & 1) << (width - 1 - bit);
    return reversed;
}

#endif
