#include "studies/common/observe.h"

#include <string.h>

#include "base/elementary.h"
#include "base/vector_math.h"

/* Terms summed in the decoder's precision before they are carried over into doubles. */
#define CHUNK 128

/* A bit this sure counts as certain. It keeps subnormal numbers out of the sums. */
#define CERTAIN_MAGNITUDE BY_PRECISION(40, 340)

typedef basin_slice vslices __attribute__((vector_size(VECTOR_BYTES), aligned(8), may_alias));
#define SLICES (VECTOR_BYTES / sizeof(basin_slice))

/* The differences in the low `width` lanes of 64 / `width` vectors of slices, side by side. */
VECTOR_INLINE vslices packed_differences(const basin_slice *a, const basin_slice *b, size_t width) {
    vslices packed = {0};
#pragma GCC unroll 8
    for (size_t shift = 0; shift < 64; shift += width, a += SLICES, b += SLICES)
        packed |= ((*(const vslices *)a ^ *(const vslices *)b) & basin_first_lanes(width)) << shift;
    return packed;
}

/*
 * Bit j of each byte of the packed differences is counted in the same byte of counters[j]. Returns
 * how many slices were counted.
 */
VECTOR_INLINE size_t count_packed(const basin_slice *a, const basin_slice *b, size_t count,
                                  size_t width, uint32_t *differences) {
    const size_t run = 64 / width * SLICES;
    const basin_slice low_bits = 0x0101010101010101;
    size_t i = 0;
    while (count - i >= run) {
        vslices counters[8] = {0};
        for (size_t added = 0; added < UINT8_MAX / SLICES && count - i >= run; added++, i += run) {
            vslices packed = packed_differences(a + i, b + i, width);
#pragma GCC unroll 8
            for (int bit = 0; bit < 8; bit++)
                counters[bit] += packed >> bit & low_bits;
        }
#pragma GCC unroll 8
        for (size_t bit = 0; bit < 8; bit++) {
            basin_slice sums = 0;
#pragma GCC unroll 8
            for (size_t element = 0; element < SLICES; element++)
                sums += counters[bit][element];
#pragma GCC unroll 8
            for (size_t lane = bit; lane < 64; lane += 8, sums >>= 8)
                differences[lane % width] += sums & UINT8_MAX;
        }
    }
    return i;
}

static void count_differences(const basin_slice *a, const basin_slice *b, size_t count,
                              size_t lanes, uint32_t differences[BASIN_MAX_LANES]) {
    memset(differences, 0, BASIN_MAX_LANES * sizeof *differences);
    size_t i = lanes <= 8    ? count_packed(a, b, count, 8, differences)
               : lanes <= 16 ? count_packed(a, b, count, 16, differences)
               : lanes <= 32 ? count_packed(a, b, count, 32, differences)
                             : count_packed(a, b, count, 64, differences);
    for (; i < count; i++)
        for (basin_slice left = (a[i] ^ b[i]) & basin_first_lanes(lanes); left; left &= left - 1)
            differences[__builtin_ctzll(left)]++;
}

/* Lanes that move by the same distance move together, in one pass over the slices. */
static void refill_slices(const basin_refill *refill, const basin_slice *from_batch,
                          basin_slice *held, size_t count) {
    for (basin_slice left = refill->lanes, together; left; left &= ~together) {
        int first = __builtin_ctzll(left), distance = refill->source[first] - first;
        together = 0;
        for (basin_slice rest = left; rest; rest &= rest - 1)
            if (refill->source[__builtin_ctzll(rest)] - __builtin_ctzll(rest) == distance)
                together |= rest & -rest;
        int down = distance > 0 ? distance : 0, up = distance < 0 ? -distance : 0;
        size_t i = 0;
        for (; i + SLICES <= count; i += SLICES) {
            vslices *target = (vslices *)(held + i);
            *target ^= (*target ^ (*(const vslices *)(from_batch + i) >> down << up)) & together;
        }
        for (; i < count; i++)
            held[i] ^= (held[i] ^ (from_batch[i] >> down << up)) & together;
    }
}

/* Over one chunk of bits. */
typedef struct chunk_sums {
    vreal entropy, magnitudes, squares, smallest;
} chunk_sums;

VECTOR_INLINE void carry(const chunk_sums *part, int from_lane, size_t lane,
                         basin_observation *sums) {
    sums->entropy[lane] += part->entropy[from_lane];
    sums->mean_llr[lane] += part->magnitudes[from_lane];
    sums->mean_square[lane] += part->squares[from_lane];
    if (part->smallest[from_lane] < sums->min_llr[lane])
        sums->min_llr[lane] = part->smallest[from_lane];
}

VECTOR_INLINE vreal chance_of_error(vreal odds, vreal magnitude) {
    vreal chance = vmin(odds, vsplat(1)) / (1 + odds);
    return (vreal)((vint)chance & (magnitude < CERTAIN_MAGNITUDE));
}

/*
 * A bit's entropy is |L| other - ln(likelier). The logarithm is taken once for every GROUP bits, of
 * a product whose distance from 1 is kept beside it. `odds` may be either way up.
 */
VECTOR_INLINE chunk_sums sum_chunk(const vreal *llrs, const vreal *odds, const basin_slice *message,
                                   size_t count, size_t first_lane) {
    enum {
        GROUP = 16
    };
    vreal entropy = {0}, magnitudes = {0}, squares = {0}, smallest = vsplat(INFINITY);
    for (size_t first = 0; first < count; first += GROUP) {
        vreal product = vsplat(1), deficit = {0};
        for (size_t i = first, end = count - first < GROUP ? count : first + GROUP; i < end; i++) {
            vreal magnitude = vabs(llrs[i]);
            vreal other = chance_of_error(odds[i], magnitude), likelier = 1 - other;
            vreal sent =
                vselect_by_sign((vint)llrs[i] ^ vmask(message[i] >> first_lane), other, likelier);
            deficit = vfma(product, other, deficit);
            product *= likelier;
            entropy = vfma(magnitude, other, entropy);
            squares = vfma(sent, sent, squares);
            magnitudes += magnitude;
            smallest = vmin(smallest, magnitude);
        }
        vreal excess = deficit / product;
        entropy += vselect(excess < 1, vlog1p_unit(excess), vlog(1 + excess));
    }
    return (chunk_sums){entropy, magnitudes, squares, smallest};
}

static chunk_sums observe_chunk(const vreal *given, bool are_odds, const basin_slice *message,
                                size_t count, size_t first_lane) {
    vreal derived[CHUNK];
    for (size_t i = 0; are_odds && i < count; i++)
        derived[i] = -vlog(given[i]);
    for (size_t i = 0; !are_odds && i < count; i++)
        derived[i] = vexp(-vmin(vabs(given[i]), vsplat(CERTAIN_MAGNITUDE)));
    return sum_chunk(are_odds ? derived : given, are_odds ? given : derived, message, count,
                     first_lane);
}

/*
 * A single frame fills the vector with LANES of its chunks. Chunks are summed apart anyway, so the
 * bits are the same. Returns how many of the k were taken.
 */
static size_t observe_single_frame(const vreal *tile, bool are_odds, const basin_slice *message,
                                   size_t k, basin_observation *observation) {
    size_t first = 0;
    for (; k - first >= (size_t)LANES * CHUNK; first += (size_t)LANES * CHUNK) {
        vreal given[CHUNK];
        basin_slice sent[CHUNK] = {0};
        for (size_t lane = 0, at = first; lane < LANES; lane++)
            for (size_t i = 0; i < CHUNK; i++, at++) {
                given[i][lane] = tile[at][0];
                sent[i] |= (message[at] & 1) << lane;
            }
        chunk_sums part = observe_chunk(given, are_odds, sent, CHUNK, 0);
        for (int lane = 0; lane < LANES; lane++)
            carry(&part, lane, 0, observation);
    }
    return first;
}

static void observe(const void *posteriors, bool are_odds, const basin_slice *message, size_t k,
                    size_t lanes, basin_observation *observation) {
    uint64_t saved = basin_flush_subnormals();
    for (size_t first_lane = 0; first_lane < lanes; first_lane += LANES) {
        const vreal *tile = (const vreal *)posteriors + first_lane / LANES * k;
        for (size_t lane = first_lane; lane < first_lane + LANES; lane++) {
            observation->entropy[lane] = observation->mean_llr[lane] =
                observation->mean_square[lane] = 0;
            observation->min_llr[lane] = INFINITY;
        }
        size_t first =
            lanes == 1 ? observe_single_frame(tile, are_odds, message, k, observation) : 0;
        for (; first < k; first += CHUNK) {
            size_t count = k - first < CHUNK ? k - first : CHUNK;
            chunk_sums part =
                observe_chunk(tile + first, are_odds, message + first, count, first_lane);
            for (int lane = 0; lane < LANES; lane++)
                carry(&part, lane, first_lane + (size_t)lane, observation);
        }
    }
    /* Rounded to the decoder's precision, since further digits mean nothing and pack badly. */
    for (size_t lane = 0; lane < lanes; lane++) {
        observation->entropy[lane] =
            (real)fmin(observation->entropy[lane] / (BASIN_LN2 * (double)k), 1);
        observation->mean_llr[lane] = (real)(observation->mean_llr[lane] / (double)k);
        observation->mean_square[lane] = (real)(observation->mean_square[lane] / (double)k);
    }
    basin_restore_subnormals(saved);
}

const basin_observer BASIN_KERNEL(basin_observer) = {count_differences, observe, refill_slices};
