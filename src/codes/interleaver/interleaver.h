/* Permutations. Indices count from 0, and out[i] = in[permutation[i]]. */
#ifndef BASIN_CODES_INTERLEAVER_INTERLEAVER_H
#define BASIN_CODES_INTERLEAVER_INTERLEAVER_H

#include "base/key.h"
#include "base/random.h"

extern const basin_key basin_interleaver_keys[];

/*
 * The permutation that `code.interleaver` describes. The random kinds keep the remainder of every
 * index modulo `classes`: 1 leaves them free, and 2 maps even to even and odd to odd.
 */
basin_status basin_interleaver_build(const basin_value *settings, size_t length, unsigned classes,
                                     uint32_t *permutation, basin_error *error);

/* The largest s such that indices at most s apart get values more than s apart. */
size_t basin_permutation_spread(const uint32_t *permutation, size_t length);

/* Draws a permutation with at least that spread; 0 is any. Gives up after a bounded effort. */
basin_status basin_draw_spread(basin_random random, size_t length, unsigned classes, size_t spread,
                               uint32_t *permutation, bool *found, basin_error *error);

/* Indices as a user wrote them, counting from 0 or from 1. Errors name the line or the entry. */
basin_status basin_permutation_from_file(const basin_file *file, size_t length,
                                         uint32_t *permutation, basin_error *error);
basin_status basin_permutation_from_list(const basin_value *list, size_t length,
                                         uint32_t *permutation, basin_error *error);

#endif
