#include "studies/floor/directions.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "channel/modem.h"

static void point_to_nearest(const basin_mapping *mapping, unsigned label, unsigned bit,
                             float unit[2]) {
    double least = INFINITY;
    for (unsigned other = 0; other < 1u << mapping->label_bits; other++) {
        double x = mapping->points[other][0] - mapping->points[label][0];
        double y = mapping->points[other][1] - mapping->points[label][1];
        double distance = sqrt(x * x + y * y);
        if (!((label ^ other) >> bit & 1) || distance >= least)
            continue;
        least = distance;
        unit[0] = distance > 0 ? (float)(x / distance) : 1;
        unit[1] = distance > 0 ? (float)(y / distance) : 0;
    }
}

basin_status basin_directions_open(const basin_channel *channel, size_t bits,
                                   basin_directions *directions, basin_error *error) {
    const basin_modem *modem = channel->modem;
    unsigned label_bits = modem->part.label_bits;
    *directions = (basin_directions){
        modem, basin_allocate((size_t)1 << label_bits, sizeof *directions->by_label),
        basin_allocate(bits, sizeof *directions->of_bit)};
    if (!directions->by_label || !directions->of_bit)
        return BASIN_NO_MEMORY(error);
    for (unsigned label = 0; label < 1u << label_bits; label++)
        for (unsigned bit = 0; bit < label_bits; bit++)
            point_to_nearest(&modem->part, label, bit, directions->by_label[label][bit]);
    size_t axes = channel->dimensions / modem->parts;
    const uint32_t *bit = modem->order;
    for (size_t point = 0; point < modem->symbols * modem->parts; point++) {
        uint32_t first = (uint32_t)(point * axes);
        for (unsigned i = 0; i < label_bits; i++, bit++)
            if (*bit != BASIN_PADDING)
                directions->of_bit[*bit] = (basin_direction){{first, first + (axes == 2)}};
    }
    return BASIN_OK;
}

void basin_directions_close(basin_directions *directions) {
    free(directions->by_label);
    free(directions->of_bit);
}

void basin_directions_follow(basin_directions *directions, const basin_slice *sent) {
    const basin_modem *modem = directions->modem;
    unsigned label_bits = modem->part.label_bits;
    for (size_t at = 0; at < modem->symbols * modem->bits; at += label_bits) {
        const uint32_t *bits = modem->order + at;
        unsigned label = 0;
        for (unsigned i = 0; i < label_bits; i++)
            label |= bits[i] == BASIN_PADDING ? 0 : (unsigned)(sent[bits[i]] & 1) << i;
        for (unsigned i = 0; i < label_bits; i++)
            for (int axis = 0; bits[i] != BASIN_PADDING && axis < 2; axis++)
                directions->of_bit[bits[i]].unit[axis] = directions->by_label[label][i][axis];
    }
}
