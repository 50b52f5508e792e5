/*
 * Vectors of small signed integers, called words, one frame to a lane. A template for files named
 * *_int8_kernel.c and *_int16_kernel.c, which are compiled once for each instruction set: define
 * WORD_BITS as 8 or 16 first. The reals of base/vector.h are single precision there.
 *
 * The compiler's operators give comparisons (0 or -1), logic and shifts, and sums that are known to
 * fit. Everything here is exact, so every instruction set gives the same bits.
 */
#ifndef BASIN_BASE_VECTOR_INTEGER_H
#define BASIN_BASE_VECTOR_INTEGER_H

#include <string.h>

#include "base/vector_math.h"

#if WORD_BITS == 8
typedef int8_t word;
typedef uint8_t unsigned_word;
typedef int16_t double_word;
typedef uint16_t unsigned_double_word;
#define WORD_MAX INT8_MAX
#define WORD_INTRINSIC(operation, signedness) VECTOR_INTRINSIC(operation, signedness##8)
#elif WORD_BITS == 16
typedef int16_t word;
typedef uint16_t unsigned_word;
typedef int32_t double_word;
typedef uint32_t unsigned_double_word;
#define WORD_MAX INT16_MAX
#define WORD_INTRINSIC(operation, signedness) VECTOR_INTRINSIC(operation, signedness##16)
#else
#error "define WORD_BITS as 8 or 16 before including base/vector_integer.h"
#endif

#ifdef BASIN_EMULATE_AVX512 /* SIMDe 0.7 gives this alias the wrong parameters */
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16
#endif

#define WORD_LANES (VECTOR_BYTES * 8 / WORD_BITS)
#define WORD_TILES (WORD_LANES / LANES) /* the vectors of reals that hold as many frames */

typedef word vword __attribute__((vector_size(VECTOR_BYTES), may_alias));
typedef unsigned_word vuword __attribute__((vector_size(VECTOR_BYTES)));
typedef double_word vdouble_word __attribute__((vector_size(VECTOR_BYTES)));
typedef unsigned_double_word vudouble_word __attribute__((vector_size(VECTOR_BYTES)));

#define WORD_OPERATION(operation, signedness, a, b)                                                \
    ((vword)WORD_INTRINSIC(operation, signedness)((native_integers)(a), (native_integers)(b)))

VECTOR_INLINE vword vword_splat(int x) {
    return (vword){0} + (word)x;
}

VECTOR_INLINE vword vword_select(vword mask, vword where_set, vword elsewhere) {
#if defined(BASIN_TARGET_AVX2)
    return (vword)_mm256_blendv_epi8((__m256i)elsewhere, (__m256i)where_set, (__m256i)mask);
#else
    return (mask & where_set) | (~mask & elsewhere);
#endif
}

/* Modulo 2^WORD_BITS, which for signed lanes the operators do not promise. */
VECTOR_INLINE vword vword_add_wrapping(vword a, vword b) {
    return (vword)((vuword)a + (vuword)b);
}

VECTOR_INLINE vword vword_subtract_wrapping(vword a, vword b) {
    return (vword)((vuword)a - (vuword)b);
}

/* Both saturate at WORD_MAX and at -WORD_MAX - 1. */
VECTOR_INLINE vword vword_add(vword a, vword b) {
#ifdef VECTOR_INTRINSIC
    return WORD_OPERATION(adds, epi, a, b);
#else
    vword sum = vword_add_wrapping(a, b);
    return vword_select(((a ^ sum) & (b ^ sum)) < 0, (a < 0) ^ WORD_MAX, sum);
#endif
}

VECTOR_INLINE vword vword_subtract(vword a, vword b) {
#ifdef VECTOR_INTRINSIC
    return WORD_OPERATION(subs, epi, a, b);
#else
    vword difference = vword_subtract_wrapping(a, b);
    return vword_select(((a ^ b) & (a ^ difference)) < 0, (a < 0) ^ WORD_MAX, difference);
#endif
}

VECTOR_INLINE vword vword_min(vword a, vword b) {
#ifdef VECTOR_INTRINSIC
    return WORD_OPERATION(min, epi, a, b);
#else
    return vword_select(a < b, a, b);
#endif
}

VECTOR_INLINE vword vword_max(vword a, vword b) {
#ifdef VECTOR_INTRINSIC
    return WORD_OPERATION(max, epi, a, b);
#else
    return vword_select(a > b, a, b);
#endif
}

/* Within -limit and limit. */
VECTOR_INLINE vword vword_limit(vword x, vword limit) {
    return vword_min(vword_max(x, -limit), limit);
}

/* Negates the lanes in which `signs` is negative. */
VECTOR_INLINE vword vword_flip(vword x, vword signs) {
#if defined(BASIN_TARGET_AVX2)
    return WORD_OPERATION(sign, epi, x, signs | 1);
#elif defined(BASIN_TARGET_AVX512) && WORD_BITS == 8
    return (vword)_mm512_mask_sub_epi8((__m512i)x, _mm512_movepi8_mask((__m512i)signs),
                                       (__m512i){0}, (__m512i)x);
#else
    return vword_subtract_wrapping(x ^ (signs < 0), signs < 0);
#endif
}

/* Magnitudes are unsigned, so that the most negative word has one too. */
VECTOR_INLINE vuword vword_magnitude(vword x) {
#ifdef VECTOR_INTRINSIC
    return (vuword)WORD_INTRINSIC(abs, epi)((native_integers)x);
#else
    return (vuword)vword_flip(x, x);
#endif
}

VECTOR_INLINE vuword vuword_min(vuword a, vuword b) {
#ifdef VECTOR_INTRINSIC
    return (vuword)WORD_OPERATION(min, epu, a, b);
#else
    return (vuword)vword_select(a < b, (vword)a, (vword)b);
#endif
}

VECTOR_INLINE vuword vuword_max(vuword a, vuword b) {
#ifdef VECTOR_INTRINSIC
    return (vuword)WORD_OPERATION(max, epu, a, b);
#else
    return (vuword)vword_select(a > b, (vword)a, (vword)b);
#endif
}

/* max(a - b, 0) */
VECTOR_INLINE vuword vuword_subtract(vuword a, vuword b) {
#ifdef VECTOR_INTRINSIC
    return (vuword)WORD_OPERATION(subs, epu, a, b);
#else
    return vuword_max(a, b) - b;
#endif
}

/* (x * gain + 128) >> 8, for x from 0 to WORD_MAX and a gain, in 256ths, below 256. */
VECTOR_INLINE vuword vuword_scale(vuword x, int gain) {
#if defined(VECTOR_INTRINSIC) && WORD_BITS == 16
    return (vuword)WORD_OPERATION(mulhrs, epi, x, vword_splat(gain << 7));
#elif defined(VECTOR_INTRINSIC)
    native_integers factor = VECTOR_INTRINSIC(set1, epi16)((int16_t)(gain << 7));
    native_integers low = (native_integers)WORD_OPERATION(unpacklo, epi, x, (vword){0});
    native_integers high = (native_integers)WORD_OPERATION(unpackhi, epi, x, (vword){0});
    return (vuword)VECTOR_INTRINSIC(packus, epi16)(VECTOR_INTRINSIC(mulhrs, epi16)(low, factor),
                                                   VECTOR_INTRINSIC(mulhrs, epi16)(high, factor));
#else
    const unsigned_double_word low = (unsigned_word)-1, factor = (unsigned_double_word)gain;
    vudouble_word even = (vudouble_word)x & low, odd = (vudouble_word)x >> WORD_BITS;
    return (vuword)((even * factor + 128) >> 8 | (odd * factor + 128) >> 8 << WORD_BITS);
#endif
}

/* Sums of words in twice their width, each vector with half the lanes. Start from {0}. */
typedef struct vword_sum {
    vdouble_word halves[2];
} vword_sum;

#if defined(VECTOR_INTRINSIC) && WORD_BITS == 8
#define ADD_NEIGHBOURS(x)                                                                          \
    VECTOR_INTRINSIC(maddubs, epi16)((native_integers)vword_splat(1), (native_integers)(x))
#define NARROW VECTOR_INTRINSIC(packs, epi16)
#elif defined(VECTOR_INTRINSIC)
#define ADD_NEIGHBOURS(x)                                                                          \
    VECTOR_INTRINSIC(madd, epi16)((native_integers)vword_splat(1), (native_integers)(x))
#define NARROW VECTOR_INTRINSIC(packs, epi32)
#endif

/* sum + a + b */
VECTOR_INLINE vword_sum vword_sum_plus(vword_sum sum, vword a, vword b) {
#ifdef VECTOR_INTRINSIC
    sum.halves[0] += (vdouble_word)ADD_NEIGHBOURS(WORD_OPERATION(unpacklo, epi, a, b));
    sum.halves[1] += (vdouble_word)ADD_NEIGHBOURS(WORD_OPERATION(unpackhi, epi, a, b));
#else
    sum.halves[0] += ((vdouble_word)((vudouble_word)a << WORD_BITS) >> WORD_BITS) +
                     ((vdouble_word)((vudouble_word)b << WORD_BITS) >> WORD_BITS);
    sum.halves[1] += ((vdouble_word)a >> WORD_BITS) + ((vdouble_word)b >> WORD_BITS);
#endif
    return sum;
}

/* Saturates as vword_add does. */
VECTOR_INLINE vword vword_from_sum(vword_sum sum) {
#ifdef VECTOR_INTRINSIC
    return (vword)NARROW((native_integers)sum.halves[0], (native_integers)sum.halves[1]);
#else
    vword x = {0};
    for (int lane = 0; lane < WORD_LANES; lane++) {
        double_word wide = sum.halves[lane % 2][lane / 2];
        x[lane] = (word)(wide > WORD_MAX ? WORD_MAX : wide < -WORD_MAX ? -WORD_MAX - 1 : wide);
    }
    return x;
#endif
}

/* The lanes that are negative. */
VECTOR_INLINE basin_slice vword_slice(vword x) {
#if defined(BASIN_TARGET_AVX512) && WORD_BITS == 8
    return _mm512_movepi8_mask((__m512i)x);
#elif defined(BASIN_TARGET_AVX512)
    return _mm512_movepi16_mask((__m512i)x);
#elif defined(BASIN_TARGET_AVX2) && WORD_BITS == 8
    return (uint32_t)_mm256_movemask_epi8((__m256i)x);
#elif defined(BASIN_TARGET_AVX2)
    __m128i high = _mm256_extracti128_si256((__m256i)x, 1);
    return (uint32_t)_mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128((__m256i)x), high));
#else
    basin_slice bits = 0;
    for (int lane = 0; lane < WORD_LANES; lane++)
        bits |= (basin_slice)(x[lane] < 0) << lane;
    return bits;
#endif
}

/* All ones in the lanes of `lanes`. Not for inner loops. */
VECTOR_INLINE vword vword_mask(basin_slice lanes) {
    vword mask = {0};
    for (int lane = 0; lane < WORD_LANES; lane++)
        mask[lane] = (word)(lanes >> lane & 1 ? -1 : 0);
    return mask;
}

/*
 * WORD_TILES vectors of reals, `stride` vectors apart, each times `scale`, cut at `limit` and
 * rounded to the nearest integer, ties to even.
 */
VECTOR_INLINE vword vword_quantise(const vreal *tiles, size_t stride, real scale, real limit) {
    vint rounded[WORD_TILES];
#pragma GCC unroll 4
    for (int tile = 0; tile < WORD_TILES; tile++) {
        vreal x = vclamp(tiles[tile * stride] * scale, vsplat(-limit), vsplat(limit));
        rounded[tile] = (vint)(x + ROUNDING_SHIFT) - (vint)vsplat(ROUNDING_SHIFT);
    }
#if defined(VECTOR_INTRINSIC)
    /* Packing works within blocks of 16 bytes, so groups of four bytes must be put in order. */
    const native_integers *native = (const native_integers[]){
        (native_integers)rounded[0], (native_integers)rounded[1],
        (native_integers)rounded[WORD_TILES - 2], (native_integers)rounded[WORD_TILES - 1]};
    native_integers packed = VECTOR_INTRINSIC(packs, epi32)(native[0], native[1]);
    if (WORD_BITS == 8)
        packed = VECTOR_INTRINSIC(packs, epi16)(
            packed, VECTOR_INTRINSIC(packs, epi32)(native[2], native[3]));
    const int per_tile = LANES / WORD_TILES, per_block = 4 / WORD_TILES;
    vint order = {0};
#pragma GCC unroll 16
    for (int group = 0; group < LANES; group++)
        order[group] =
            group % per_tile / per_block * 4 + group / per_tile * per_block + group % per_block;
    return (vword)vpermute((vreal)packed, order);
#else
    vword x = {0};
    for (int lane = 0; lane < WORD_LANES; lane++)
        x[lane] = (word)rounded[lane / LANES][lane % LANES];
    return x;
#endif
}

/* The frames of one tile, as reals. */
VECTOR_INLINE vreal vword_tile(const vword *x, int tile) {
    /* GCC widens this loop in one instruction, but __builtin_convertvector lane by lane. */
    const word *part = (const word *)x + tile * LANES;
    vint wide;
#pragma GCC unroll 16
    for (int lane = 0; lane < LANES; lane++)
        wide[lane] = part[lane]; /* NOLINT(bugprone-signed-char-misuse): a number, not text */
    return __builtin_convertvector(wide, vreal);
}

/* For vword_permute: the bytes that each block of 16 gives to the result. */
typedef struct vword_order {
    int8_t __attribute__((vector_size(VECTOR_BYTES))) from_block[VECTOR_BYTES / 16];
} vword_order;

/* Lane l is to take lane source[l]. */
VECTOR_INLINE vword_order vword_order_from(const uint8_t *source) {
    vword_order order;
    memset(&order, -1, sizeof order);
    for (size_t byte = 0; byte < VECTOR_BYTES; byte++) {
        size_t from = source[byte / sizeof(word)] * sizeof(word) + byte % sizeof(word);
        order.from_block[from / 16][byte] = (int8_t)(from % 16);
    }
    return order;
}

VECTOR_INLINE vword vword_permute(const vword *x, const vword_order *order) {
    vword moved = {0};
#ifdef VECTOR_INTRINSIC
#pragma GCC unroll 4
    for (int block = 0; block < VECTOR_BYTES / 16; block++) {
#ifdef BASIN_TARGET_AVX512
        native_integers copies = _mm512_broadcast_i32x4(((const __m128i *)x)[block]);
#else
        native_integers copies = _mm256_broadcastsi128_si256(((const __m128i *)x)[block]);
#endif
        moved |= (vword)VECTOR_INTRINSIC(shuffle, epi8)(copies,
                                                        (native_integers)order->from_block[block]);
    }
#else
    for (size_t lane = 0; lane < WORD_LANES; lane++)
        moved[lane] = (*x)[order->from_block[0][lane * sizeof(word)] / sizeof(word)];
#endif
    return moved;
}

#endif
