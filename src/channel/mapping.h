/* What a code must know of the channel: how its bits become symbols, and what comes back. */
#ifndef BASIN_CHANNEL_MAPPING_H
#define BASIN_CHANNEL_MAPPING_H

#include <stdbool.h>
#include <stddef.h>

#define BASIN_MAX_LABEL_BITS 8

/* No soft value is larger in magnitude; a noiseless bit has this LLR. */
#define BASIN_CERTAIN_LLR 1e4

/*
 * With `label_bits` = 0 the mapping is BPSK, 0 -> +1, and a symbol gives one soft value: the LLR
 * ln(p0 / p1). Otherwise that many codeword bits, lowest first, pick a point (x, y), and a symbol
 * gives three soft values u, v, w: the log-likelihood of a point is u x + v y - w (x^2 + y^2).
 */
typedef struct basin_mapping {
    unsigned label_bits;
    bool is_complex; /* else y and v are 0 */
    double points[1 << BASIN_MAX_LABEL_BITS][2];
} basin_mapping;

static inline size_t basin_bits_per_symbol(const basin_mapping *mapping) {
    return mapping && mapping->label_bits ? mapping->label_bits : 1;
}

static inline size_t basin_soft_per_symbol(const basin_mapping *mapping) {
    return mapping && mapping->label_bits ? 3 : 1;
}

#endif
