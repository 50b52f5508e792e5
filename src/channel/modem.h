/* How a binary code's bits become symbols: padding, the bit interleaver and the constellation. */
#ifndef BASIN_CHANNEL_MODEM_H
#define BASIN_CHANNEL_MODEM_H

#include "base/key.h"
#include "channel/mapping.h"

/* In `order`: a 0 that only fills the last symbol. */
#define BASIN_PADDING UINT32_MAX

/* A symbol is one point of `part`; in square QAM two, one on each axis, which are demapped apart.
 */
typedef struct basin_modem {
    unsigned bits, parts; /* of a symbol */
    basin_mapping part;
    bool is_max_log;
    size_t symbols;
    uint32_t
        *order; /* [symbols][parts][label bits, lowest first]: which of the code's bits is there */
    /* The squared distance to the nearest point in which a given bit differs, on average. */
    double mean_square_distance;
} basin_modem;

extern const basin_key basin_modem_keys[];

/* The bits in a symbol: 1 for BPSK, and for a file of points that will be refused. */
unsigned basin_modulation_bits(const basin_value *settings);

/* The key that asks for more than plain BPSK, or NULL. */
const char *basin_modem_key(const basin_value *settings);

/* For frames of `bits` bits. `code_rate` chooses APSK's rings. */
basin_status basin_modem_create(const basin_value *settings, size_t bits, double code_rate,
                                basin_modem **modem, basin_error *error);
void basin_modem_destroy(basin_modem *modem);

/* The point of a whole symbol, whose first bit is the highest of `label`. */
void basin_modem_point(const basin_modem *modem, unsigned label, double point[2]);

#endif
