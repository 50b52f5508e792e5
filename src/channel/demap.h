/* From the outputs of a modem's symbols to the LLRs of their bits, a frame to a lane. */
#ifndef BASIN_CHANNEL_DEMAP_H
#define BASIN_CHANNEL_DEMAP_H

#include "base/isa.h"
#include "channel/modem.h"

/* The arrays are of vectors. */
typedef struct basin_demapping {
    const basin_modem *modem;
    size_t first, count;          /* symbols */
    const void *outputs;          /* [count][real dimensions] */
    const void *gains;            /* [count]; NULL without fading */
    const void *inverse_variance; /* 1 / sigma^2 */
    double llr_scale;
} basin_demapping;

typedef struct basin_demapper {
    /* Each LLR goes to its bit's place in the frame's `llrs`, which undoes the interleaver. */
    void (*demap)(const basin_demapping *demapping, void *llrs);
} basin_demapper;

BASIN_KERNEL_DECLARE(basin_demapper, basin_demapper);

#endif
