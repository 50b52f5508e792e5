/* The streams of base/random.h, one to a lane. */
#ifndef BASIN_BASE_VECTOR_RANDOM_H
#define BASIN_BASE_VECTOR_RANDOM_H

#include "base/random.h"
#include "base/vector_math.h"

/* Radius words below this take 32 further bits, which carries the tail out to 9.4 sigma. */
#define TAIL_WORD_LIMIT 65536

typedef struct vrandom {
    uint64_t seed;
    vuint index_low, index_high;
} vrandom;

VECTOR_INLINE vrandom vrandom_streams(uint64_t seed, const uint64_t *indices) {
    vrandom random = {.seed = seed};
    for (int lane = 0; lane < LANES; lane++) {
        random.index_low[lane] = (uint32_t)indices[lane];
        random.index_high[lane] = (uint32_t)(indices[lane] >> 32);
    }
    return random;
}

/*
 * x86 multiplies the even and the odd lanes apart. Gathering the products' halves takes one shuffle
 * each if the middle two of every four lanes may change places. A Philox round makes words 0 and 1
 * from the product of word 2, and words 2 and 3 from that of word 0. So words 2 and 3 are held with
 * those lanes exchanged, and every product arrives in the order in which it is needed.
 */
#if defined(VECTOR_INTRINSIC) && REAL_BITS == 32
VECTOR_INLINE vuint vexchange_lanes(vuint words) {
    return (vuint)REAL_INTRINSIC(shuffle)((vreal)words, (vreal)words, 0xd8);
}

VECTOR_INLINE void vmultiply_exchanging(vuint word, uint32_t factor, vuint *high, vuint *low) {
    typedef uint64_t pairs __attribute__((vector_size(VECTOR_BYTES)));
    native_integers factors = (native_integers)((pairs){0} + factor);
    vreal even = (vreal)VECTOR_INTRINSIC(mul, epu32)((native_integers)word, factors);
    vreal odd = (vreal)VECTOR_INTRINSIC(mul, epu32)((native_integers)((pairs)word >> 32), factors);
    *high = (vuint)REAL_INTRINSIC(shuffle)(even, odd, 0xdd);
    *low = (vuint)REAL_INTRINSIC(shuffle)(even, odd, 0x88);
}
#else
#define vexchange_lanes(words) (words)
#define vmultiply_exchanging vmultiply_words
#endif

/* The 4 * `blocks` words from `position` on. Several blocks at once hide the multiplier's delay. */
VECTOR_INLINE void vrandom_blocks(const vrandom *random, uint32_t purpose, uint32_t position,
                                  int blocks, vuint *words) {
    uint32_t key_0 = (uint32_t)random->seed, key_1 = (uint32_t)(random->seed >> 32);
#pragma GCC unroll 4
    for (int block = 0; block < blocks; block++) {
        words[4 * block] = (vuint){0} + (position + (uint32_t)block);
        words[4 * block + 1] = (vuint){0} + purpose;
        words[4 * block + 2] = vexchange_lanes(random->index_low);
        words[4 * block + 3] = vexchange_lanes(random->index_high);
    }
#pragma GCC unroll 10
    for (int round = 0; round < BASIN_PHILOX_ROUNDS; round++) {
#pragma GCC unroll 4
        for (int block = 0; block < blocks; block++) {
            vuint *word = words + 4 * block, high_0, low_0, high_1, low_1;
            vmultiply_exchanging(word[0], BASIN_PHILOX_FACTOR_0, &high_0, &low_0);
            vmultiply_exchanging(word[2], BASIN_PHILOX_FACTOR_1, &high_1, &low_1);
            word[0] = high_1 ^ (word[1] ^ key_0);
            word[1] = low_1;
            word[2] = high_0 ^ (word[3] ^ key_1);
            word[3] = low_0;
        }
        key_0 += BASIN_PHILOX_KEY_STEP_0;
        key_1 += BASIN_PHILOX_KEY_STEP_1;
    }
#pragma GCC unroll 4
    for (int block = 0; block < blocks; block++) {
        words[4 * block + 2] = vexchange_lanes(words[4 * block + 2]);
        words[4 * block + 3] = vexchange_lanes(words[4 * block + 3]);
    }
}

/* (word + fraction) / 2^32. */
VECTOR_INLINE vreal vunit_from_word(vuint word, vreal fraction) {
    vreal high = vreal_from_int((vint)(word >> 16)), low = vreal_from_int((vint)(word & 0xffff));
    return vfma(high, vsplat(0x1p-16), vfma(low, vsplat(0x1p-32), fraction * (real)0x1p-32));
}

VECTOR_INLINE vint vis_tail_word(vuint word) {
    return (vint)(word / TAIL_WORD_LIMIT) == 0;
}

/* The uniform draw behind a radius. `tail_word` counts only where `word` is below TAIL_WORD_LIMIT.
 */
VECTOR_INLINE vreal vradius_unit(vuint word, const vuint *tail_word) {
    vreal fraction = vsplat((real)0.5);
    if (tail_word)
        fraction = vselect(vis_tail_word(word), vunit_from_word(*tail_word, fraction), fraction);
    return vunit_from_word(word, fraction);
}

/* Adding 0 keeps the radius of u = 1 from being -0. */
VECTOR_INLINE vreal vradius_from_log(vreal logarithm) {
    return vsqrt(vfma(logarithm, vsplat(-2), vsplat(0)));
}

#define GAUSSIAN_CHUNK 64

/*
 * Box and Muller: with u and v uniform, from words 2i and 2i + 1, Gaussians 2i and 2i + 1 are
 * sqrt(-2 ln u) times cos 2 pi v and sin 2 pi v. Each stage is a loop of its own: the processor
 * overlaps short chains of dependent operations, but not one long chain.
 */
static inline void vgaussian_chunk(const vrandom *random, uint32_t purpose, uint32_t position,
                                   size_t count, vreal *out) {
    vuint words[GAUSSIAN_CHUNK];
    vreal radial[GAUSSIAN_CHUNK / 2], turns[GAUSSIAN_CHUNK / 2]; /* u, and later ln u; v */
    size_t pairs = (count + 1) / 2;
    vint has_tail = {0};
    for (size_t i = 0; i < count; i += 8) {
        vuint blocks[8];
        vrandom_blocks(random, purpose, position + (uint32_t)(i / 4), 2, blocks);
#pragma GCC unroll 8
        for (size_t j = 0; j < 8; j++)
            words[i + j] = blocks[j];
    }
    for (size_t i = 0; i < pairs; i++) {
        has_tail |= vis_tail_word(words[2 * i]);
        radial[i] = vradius_unit(words[2 * i], NULL);
        turns[i] = vunit_from_word(words[2 * i + 1], vsplat((real)0.5));
    }
    for (size_t i = 0; vslice(has_tail) && i < pairs; i++) {
        if (!vslice(vis_tail_word(words[2 * i])))
            continue;
        vuint tail[4];
        vrandom_blocks(random, purpose + BASIN_DRAW_TAIL, position + (uint32_t)(i / 2), 1, tail);
        radial[i] = vradius_unit(words[2 * i], &tail[2 * i % 4]);
    }
    for (size_t i = 0; i < pairs; i++)
        radial[i] = vlog(radial[i]);
    for (size_t i = 0; i < pairs; i++) {
        vreal sine, cosine, radius = vradius_from_log(radial[i]);
        vsincos_turns(turns[i], &sine, &cosine);
        out[2 * i] = radius * cosine;
        if (2 * i + 1 < count)
            out[2 * i + 1] = radius * sine;
    }
}

/* Gaussians `first` to `first + count - 1` of each lane's stream; 4 divides `first`. */
static inline void vrandom_gaussians(const vrandom *random, uint32_t purpose, size_t first,
                                     size_t count, vreal *out) {
    for (size_t done = 0; done < count; done += GAUSSIAN_CHUNK)
        vgaussian_chunk(random, purpose, (uint32_t)((first + done) / 4),
                        count - done < GAUSSIAN_CHUNK ? count - done : GAUSSIAN_CHUNK, out + done);
}

#endif
