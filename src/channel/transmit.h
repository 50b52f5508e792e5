/* Takes one vector of frames through the channel: draws, their use on the symbols, demapping. */
#ifndef BASIN_CHANNEL_TRANSMIT_H
#define BASIN_CHANNEL_TRANSMIT_H

#include "channel/channel.h"

typedef struct basin_transmission {
    const basin_channel *channel;
    uint64_t seed;
    double llr_scale;

    const basin_slice *sent;
    size_t first_lane; /* of `sent`, from which the vector's lanes are taken */
    const uint64_t *frame;
    const double *level;

    /* If not NULL, these replace the frames' own draws: draw i of lane l is at i * stride + l. With
 a stride of 0 it is at i, for all lanes. */
    const float *draws;
    size_t stride;
    const double *quantile; /* with `draws` on the BSC and BEC: each lane's normal quantile of p */

    basin_output *outputs; /* if not NULL: [symbols], for those of the first lane */
} basin_transmission;

typedef struct basin_transmitter {
    /* Writes the soft values of the bits sent, and for each lane the LLR of a received +1. */
    void (*send)(const basin_transmission *transmission, void *soft, double *unit_llr);
} basin_transmitter;

BASIN_KERNEL_DECLARE(basin_transmitter, basin_transmitter);

#endif
