/* What the polar kernels share. */
#ifndef BASIN_CODES_POLAR_LANES_H
#define BASIN_CODES_POLAR_LANES_H

#include "codes/lanes.h"
#include "codes/polar/decoder.h"

/* sign(a) sign(b) min(|a|, |b|): the LLR of a sum of two bits, in the max-log approximation. */
VECTOR_INLINE vreal vmin_sum(vreal a, vreal b) {
    return vflip(vmin(vabs(a), vabs(b)), (vint)a ^ (vint)b);
}

static inline void load_channel(basin_decoder *decoder, const basin_batch *batch,
                                const basin_refill *refill) {
    const basin_polar_decoder *self = (const basin_polar_decoder *)decoder;
    const vreal *soft = batch->soft;
    vreal *channel = self->channel;
    vrefill taken = vrefill_from(refill);
    for (size_t i = 0, length = self->code->base.word_bits; i < length; i++)
        channel[i] = vrefill_take(taken, soft[i], channel[i]);
}

#endif
