/* The interleavers of the standards. Lengths are in bits. */
#ifndef BASIN_CODES_INTERLEAVER_STANDARD_H
#define BASIN_CODES_INTERLEAVER_STANDARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BASIN_MAX_STANDARD_LENGTH 32768

typedef struct basin_standard_interleaver {
    bool (*takes)(size_t length);
    void (*fill)(size_t length, uint32_t *permutation); /* for a length that it takes */
} basin_standard_interleaver;

extern const basin_standard_interleaver basin_umts_interleaver, basin_lte_interleaver,
    basin_cdma2000_interleaver, basin_wimax_interleaver, basin_ccsds_interleaver;

/* The order in which WiMAX sends each of its six streams: `length` / 2 couple numbers. */
void basin_wimax_subblock_order(size_t length, uint32_t *order);

/* (f1 i + f2 i^2) mod length, as in LTE, which not every pair of factors makes a permutation. */
void basin_quadratic_polynomial(size_t length, uint64_t f1, uint64_t f2, uint32_t *values);

#endif
