/* The base graph of an LDPC ensemble: each of its nodes stands for equally many nodes of a code. */
#ifndef BASIN_CODES_PROTOGRAPH_H
#define BASIN_CODES_PROTOGRAPH_H

#include <stddef.h>
#include <stdint.h>

#define BASIN_MAX_BASE_NODES 256 /* rows, and also columns */

typedef struct basin_protograph {
    size_t rows, columns;                                      /* 0 where there is none */
    uint8_t edges[BASIN_MAX_BASE_NODES][BASIN_MAX_BASE_NODES]; /* [row][column] */
    double known[BASIN_MAX_BASE_NODES]; /* the share of a column's bits that is shortened */
    /* How often its other bits are sent: 0 is never, and 2.3 is 70% twice and 30% three times. */
    double sent[BASIN_MAX_BASE_NODES];
} basin_protograph;

#endif
