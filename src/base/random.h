/*
 * Counter-based random streams (Philox 4x32-10). A stream is named by seed, purpose and index,
 * usually a frame number, and by nothing else. Stored archives depend on every detail here.
 */
#ifndef BASIN_BASE_RANDOM_H
#define BASIN_BASE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

typedef enum basin_purpose {
    BASIN_DRAW_MESSAGE = 0,
    BASIN_DRAW_NOISE = 1,
    BASIN_DRAW_FADING = 2,
    BASIN_DRAW_INTERLEAVER = 3,
    BASIN_DRAW_GRAPH = 4,
    BASIN_DRAW_TANGENT = 5,
    BASIN_DRAW_PERTURBATION = 6,
    BASIN_DRAW_PRIOR = 7,
    BASIN_DRAW_SAMPLE = 8,
    BASIN_DRAW_FLOOR = 16,  /* this and the next seven belong to the floor study */
    BASIN_DRAW_TAIL = 0x100 /* added to a purpose: further bits for a rare large Gaussian */
} basin_purpose;

#define BASIN_PHILOX_ROUNDS 10
#define BASIN_PHILOX_FACTOR_0 0xD2511F53u
#define BASIN_PHILOX_FACTOR_1 0xCD9E8D57u
#define BASIN_PHILOX_KEY_STEP_0 0x9E3779B9u
#define BASIN_PHILOX_KEY_STEP_1 0xBB67AE85u

/* The four words at `position`: key = seed, counter = (position, purpose, index low, high). */
void basin_random_block(uint64_t seed, uint32_t purpose, uint64_t index, uint32_t position,
                        uint32_t words[4]);

/* A stream read word by word. */
typedef struct basin_random {
    uint64_t seed, index, words_read;
    uint32_t purpose, words[4];
} basin_random;

basin_random basin_random_stream(uint64_t seed, basin_purpose purpose, uint64_t index);
uint32_t basin_random_word(basin_random *random);
uint32_t basin_random_below(basin_random *random, uint32_t bound); /* unbiased; bound > 0 */
double basin_random_uniform(basin_random *random);                 /* in (0, 1) */
double basin_random_gaussian(basin_random *random);
void basin_random_shuffle(basin_random *random, uint32_t *items, size_t count);

#endif
