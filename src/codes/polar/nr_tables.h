/* The tables of 3GPP TS 38.212 for polar codes. srsRAN and Sionna hold the same numbers. */
#ifndef BASIN_CODES_POLAR_NR_TABLES_H
#define BASIN_CODES_POLAR_NR_TABLES_H

#include <stdint.h>

#define BASIN_NR_POLAR_MAX_LENGTH 1024
#define BASIN_NR_POLAR_SUBBLOCKS 32

/* The positions of u, least reliable first. */
extern const uint16_t basin_nr_polar_sequence[BASIN_NR_POLAR_MAX_LENGTH];

/* The sub-blocks of x, in the order in which rate matching takes them. */
extern const uint8_t basin_nr_polar_subblock_order[BASIN_NR_POLAR_SUBBLOCKS];

#endif
