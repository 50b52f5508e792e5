/* With a modem, the direction in which noise pushes a bit towards an error depends on the symbol.
 */
#ifndef BASIN_STUDIES_FLOOR_DIRECTIONS_H
#define BASIN_STUDIES_FLOOR_DIRECTIONS_H

#include "channel/channel.h"

/* From the point sent towards the nearest point in which the bit differs. */
typedef struct basin_direction {
    uint32_t draws[2]; /* of the bit's point; the same twice where that has one dimension */
    float unit[2];
} basin_direction;

typedef struct basin_directions {
    const struct basin_modem *modem;
    float (*by_label)[BASIN_MAX_LABEL_BITS][2];
    basin_direction *of_bit; /* [bits sent] */
} basin_directions;

/* For a channel with a modem. Close it after a failure too. */
basin_status basin_directions_open(const basin_channel *channel, size_t bits,
                                   basin_directions *directions, basin_error *error);
void basin_directions_close(basin_directions *directions);

/* Sets each `unit` for the frame in lane 0 of `sent`. */
void basin_directions_follow(basin_directions *directions, const basin_slice *sent);

#endif
