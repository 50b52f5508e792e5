/*
 * A polar code of length N: x = u G, where G is a Kronecker power of [1 0; 1 1] and some bits of u
 * are frozen to 0. There is no bit reversal, so x[j] is the sum of u[i] over all i with i AND j =
 * j.
 *
 * Split in halves, x = (x' + x'', x''), where x' encodes the first half of u and x'' the second.
 * That makes a binary tree, which every decoder walks. Node 1 is the whole code, the halves of node
 * t are 2t and 2t + 1, and node N + i is the bit u[i].
 */
#ifndef BASIN_CODES_POLAR_POLAR_H
#define BASIN_CODES_POLAR_POLAR_H

#include "codes/code.h"

#define BASIN_POLAR_MAX_LENGTH (1 << 20)

/* A parity bit is the sum of the earlier message bits that are a multiple of this away. */
#define BASIN_POLAR_PARITY_PERIOD 5

/* What a bit of u holds. */
enum basin_polar_role {
    BASIN_POLAR_FROZEN = 1,
    BASIN_POLAR_MESSAGE = 2, /* CRC included */
    BASIN_POLAR_PARITY = 4   /* NR's parity-check bits; never in a systematic code */
};

typedef struct basin_polar_code {
    basin_code base;       /* its word is x, so `word_bits` is N */
    bool is_systematic;    /* the message stands in x, not in u */
    uint8_t *roles;        /* [2N]: for each node, the roles of its bits joined by OR */
    uint32_t *positions;   /* [k]: where the message stands, ascending */
    uint32_t *matching;    /* owns the arrays of base.matching */
    char construction[96]; /* in words */
} basin_polar_code;

static inline bool basin_polar_has_parity_bits(const basin_polar_code *code) {
    return code->roles[1] & BASIN_POLAR_PARITY;
}

/* Multiplies by G in place. G is its own inverse. */
void basin_polar_transform(basin_slice *bits, size_t length);

/* The parity bit at `position`, from the bits of u before it. */
basin_slice basin_polar_parity(const basin_polar_code *code, const basin_slice *u, size_t position);

/* The lanes in which the frozen and parity bits of `u` are right. */
basin_slice basin_polar_valid_lanes(const basin_polar_code *code, const basin_slice *u);

void basin_polar_encode(const basin_code *code, const basin_slice *message, basin_slice *word,
                        basin_slice *scratch);

#endif
