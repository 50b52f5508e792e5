/*
 * The vector type that kernels are written over, one frame to a lane. For *_kernel.c files only.
 * Arithmetic, comparisons and indexing are the compiler's operators. Everything here is correctly
 * rounded and works lane by lane, so every instruction set gives the same bits.
 */
#ifndef BASIN_BASE_VECTOR_H
#define BASIN_BASE_VECTOR_H

#include <math.h>
#include <stdint.h>

#include "base/isa.h"

#if defined(BASIN_TARGET_AVX512)
#ifdef BASIN_EMULATE_AVX512
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#else
#include <immintrin.h>
#endif
#define VECTOR_BYTES 64
#define VECTOR_OF_ISA(name, suffix) name##_avx512_##suffix
#define VECTOR_INTRINSIC(operation, type) _mm512_##operation##_##type
typedef __m512i native_integers;
#elif defined(BASIN_TARGET_AVX2)
#include <immintrin.h>
#define VECTOR_BYTES 32
#define VECTOR_OF_ISA(name, suffix) name##_avx2_##suffix
#define VECTOR_INTRINSIC(operation, type) _mm256_##operation##_##type
typedef __m256i native_integers;
#else
#define VECTOR_BYTES 16
#define VECTOR_OF_ISA(name, suffix) name##_portable_##suffix
#endif

#ifdef BASIN_REAL_DOUBLE
typedef double real;
typedef int64_t lane_int;
typedef uint64_t lane_uint;
#define REAL_BITS 64
#define MANTISSA_BITS 52
#define EXPONENT_BIAS 1023
#define BASIN_KERNEL(name) VECTOR_OF_ISA(name, double)
#define REAL_INTRINSIC(operation) VECTOR_INTRINSIC(operation, pd)
#define REAL_BUILTIN(function) __builtin_##function
#define REAL_SUFFIX "pd"
#else
typedef float real;
typedef int32_t lane_int;
typedef uint32_t lane_uint;
#define REAL_BITS 32
#define MANTISSA_BITS 23
#define EXPONENT_BIAS 127
#define BASIN_KERNEL(name) VECTOR_OF_ISA(name, single)
#define REAL_INTRINSIC(operation) VECTOR_INTRINSIC(operation, ps)
#define REAL_BUILTIN(function) __builtin_##function##f
#define REAL_SUFFIX "ps"
#endif

#define LANES (VECTOR_BYTES * 8 / REAL_BITS)
#define ALL_LANES ((basin_slice)((1u << LANES) - 1))
#define SIGN_BIT ((lane_uint)1 << (REAL_BITS - 1))

/* Instrumented and fully inlined, a kernel takes minutes to compile. */
#ifdef __SANITIZE_ADDRESS__
#define VECTOR_INLINE static inline __attribute__((unused))
#else
#define VECTOR_INLINE static inline __attribute__((always_inline, unused))
#endif

typedef real vreal __attribute__((vector_size(VECTOR_BYTES)));
typedef lane_int vint __attribute__((vector_size(VECTOR_BYTES))); /* comparisons give 0 or -1 */
typedef lane_uint vuint __attribute__((vector_size(VECTOR_BYTES)));

VECTOR_INLINE vreal vsplat(real x) {
    return x - (vreal){0}; /* subtracting keeps the sign of a zero */
}

VECTOR_INLINE vreal vselect(vint mask, vreal where_set, vreal elsewhere) {
#if defined(BASIN_TARGET_AVX2)
    return REAL_INTRINSIC(blendv)(elsewhere, where_set, (vreal)mask);
#else
    return (vreal)((mask & (vint)where_set) | (~mask & (vint)elsewhere));
#endif
}

/* Not forced inline: on plain x86-64 each lane is a call into the C library. */
static inline vreal vfma_by_lane(vreal a, vreal b, vreal c) {
    vreal sum;
    for (int lane = 0; lane < LANES; lane++)
        sum[lane] = REAL_BUILTIN(fma)(a[lane], b[lane], c[lane]);
    return sum;
}

/* a * b + c with one rounding. */
VECTOR_INLINE vreal vfma(vreal a, vreal b, vreal c) {
#if defined(VECTOR_INTRINSIC)
    return REAL_INTRINSIC(fmadd)(a, b, c);
#else
#if defined(__x86_64__) && !defined(__FMA__)
    /* The C library would pick this instruction too, at ten times the cost. */
    if (__builtin_expect(__builtin_cpu_supports("fma"), 1)) {
        __asm__ volatile("vfmadd231" REAL_SUFFIX " %2, %1, %0" : "+x"(c) : "x"(a), "x"(b));
        return c;
    }
#endif
    return vfma_by_lane(a, b, c);
#endif
}

/* Both give `b` for equal operands, zeros of either sign included. */
VECTOR_INLINE vreal vmin(vreal a, vreal b) {
#ifdef VECTOR_INTRINSIC
    return REAL_INTRINSIC(min)(a, b);
#else
    return vselect(a < b, a, b);
#endif
}

VECTOR_INLINE vreal vmax(vreal a, vreal b) {
#ifdef VECTOR_INTRINSIC
    return REAL_INTRINSIC(max)(a, b);
#else
    return vselect(a > b, a, b);
#endif
}

VECTOR_INLINE vreal vclamp(vreal x, vreal low, vreal high) {
    return vmin(vmax(x, low), high);
}

VECTOR_INLINE vreal vsqrt(vreal x) {
#ifdef VECTOR_INTRINSIC
    return REAL_INTRINSIC(sqrt)(x);
#else
    for (int lane = 0; lane < LANES; lane++)
        x[lane] = REAL_BUILTIN(sqrt)(x[lane]);
    return x;
#endif
}

VECTOR_INLINE vreal vabs(vreal x) {
    return (vreal)((vuint)x & ~SIGN_BIT);
}

/* Negates the lanes in which `signs` has its top bit set. */
VECTOR_INLINE vreal vflip(vreal x, vint signs) {
    return (vreal)((vuint)x ^ ((vuint)signs & SIGN_BIT));
}

/* The top bit of each lane. */
VECTOR_INLINE basin_slice vslice(vint mask) {
#if defined(BASIN_TARGET_AVX512) && defined(BASIN_REAL_DOUBLE)
    return _mm512_movepi64_mask((native_integers)mask);
#elif defined(BASIN_TARGET_AVX512)
    return _mm512_movepi32_mask((native_integers)mask);
#elif defined(BASIN_TARGET_AVX2)
    return (basin_slice)REAL_INTRINSIC(movemask)((vreal)mask);
#else
    unsigned bits = 0;
    for (int lane = 0; lane < LANES; lane++)
        bits |= (unsigned)(mask[lane] < 0) << lane;
    return (basin_slice)bits;
#endif
}

/* vslice(a < b) in one instruction. */
VECTOR_INLINE basin_slice vslice_less(vreal a, vreal b) {
#if defined(BASIN_TARGET_AVX512) && defined(BASIN_REAL_DOUBLE)
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
#elif defined(BASIN_TARGET_AVX512)
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
#else
    return vslice(a < b);
#endif
}

/* Like vselect, but only top bits count. AVX-512 holds them in a mask register across a loop. */
VECTOR_INLINE vreal vselect_by_sign(vint signs, vreal where_set, vreal elsewhere) {
#if defined(BASIN_TARGET_AVX512)
    return REAL_INTRINSIC(mask_blend)(vslice(signs), elsewhere, where_set);
#elif defined(BASIN_TARGET_AVX2)
    return vselect(signs, where_set, elsewhere);
#else
    return vselect(signs < 0, where_set, elsewhere);
#endif
}

/* All ones in the lanes of `lanes`. */
VECTOR_INLINE vint vmask(basin_slice lanes) {
#if defined(BASIN_TARGET_AVX512) && defined(BASIN_REAL_DOUBLE)
    return (vint)_mm512_movm_epi64((uint8_t)lanes);
#elif defined(BASIN_TARGET_AVX512)
    return (vint)_mm512_movm_epi32(lanes);
#else
    static const union {
        lane_int lanes[8];
        vint vector;
    } bits = {{1, 2, 4, 8, 16, 32, 64, 128}};
    return (bits.vector & (lane_int)lanes) == bits.vector;
#endif
}

/* Like vmask(*slice >> first_lane), but only the top bits count. */
VECTOR_INLINE vint vsigns(const basin_slice *slice, size_t first_lane) {
#if defined(BASIN_TARGET_AVX2) && REAL_BITS == 32
    /* Half the slice is spread over the lanes as it is loaded, and each shifts its own bit up. */
    typedef uint32_t half __attribute__((may_alias));
    vuint shifts = (vuint){31, 30, 29, 28, 27, 26, 25, 24} - (uint32_t)(first_lane % 32);
    return (vint)(((vuint){0} + ((const half *)slice)[first_lane / 32]) << shifts);
#else
    return vmask(*slice >> first_lane);
#endif
}

/* Lane l of the result is lane source[l] of `x`, for sources from 0 to LANES - 1. */
VECTOR_INLINE vreal vpermute(vreal x, vint source) {
#if defined(BASIN_TARGET_AVX512)
    return REAL_INTRINSIC(permutexvar)((native_integers)source, x);
#elif defined(BASIN_TARGET_AVX2) && defined(BASIN_REAL_DOUBLE)
    vint halves = (2 * source) | (2 * source + 1) << 32;
    return (vreal)_mm256_permutevar8x32_ps((__m256)x, (native_integers)halves);
#elif defined(BASIN_TARGET_AVX2)
    return _mm256_permutevar8x32_ps(x, (native_integers)source);
#else
    vreal moved;
    for (int lane = 0; lane < LANES; lane++)
        moved[lane] = x[source[lane]];
    return moved;
#endif
}

/* The halves of the 64-bit product of 32-bit words, each held in the low bits of its lane. */
VECTOR_INLINE void vmultiply_words(vuint word, uint32_t factor, vuint *high, vuint *low) {
#ifdef VECTOR_INTRINSIC
    typedef uint64_t pairs __attribute__((vector_size(VECTOR_BYTES)));
    native_integers factors = (native_integers)((pairs){0} + factor);
    pairs even = (pairs)VECTOR_INTRINSIC(mul, epu32)((native_integers)word, factors);
#ifdef BASIN_REAL_DOUBLE
    *high = even >> 32;
    *low = even & UINT32_MAX;
#else
    pairs odd = (pairs)VECTOR_INTRINSIC(mul, epu32)((native_integers)((pairs)word >> 32), factors);
#ifdef BASIN_TARGET_AVX512
    *high = (vuint)_mm512_mask_blend_epi32(0xaaaa, (__m512i)(even >> 32), (__m512i)odd);
    *low = (vuint)_mm512_mask_blend_epi32(0xaaaa, (__m512i)even, (__m512i)(odd << 32));
#else
    *high = (vuint)_mm256_blend_epi32((__m256i)(even >> 32), (__m256i)odd, 0xaa);
    *low = (vuint)_mm256_blend_epi32((__m256i)even, (__m256i)(odd << 32), 0xaa);
#endif
#endif
#else
    for (int lane = 0; lane < LANES; lane++) {
        uint64_t product = (uint64_t)word[lane] * factor;
        (*high)[lane] = (uint32_t)(product >> 32);
        (*low)[lane] = (uint32_t)product;
    }
#endif
}

/* Asks for an element, which need not exist, to be brought as far as the second-level cache. */
VECTOR_INLINE void vprefetch(const void *array, size_t index, size_t size) {
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not be moved beyond its array */
    __builtin_prefetch((const void *)((uintptr_t)array + index * size), 0, 2);
}

/* Between a vector and LANES doubles, the form in which states and tangents are exchanged. */
VECTOR_INLINE vreal vload_doubles(const double *doubles) {
    vreal x;
    for (int lane = 0; lane < LANES; lane++)
        x[lane] = (real)doubles[lane];
    return x;
}

VECTOR_INLINE void vstore_doubles(double *doubles, vreal x) {
    for (int lane = 0; lane < LANES; lane++)
        doubles[lane] = x[lane];
}

#endif
