#include "studies/common/observe.h"

#include <string.h>

#include "base/elementary.h"
#include "base/vector_math.h"

/* Terms summed in the decoder's precision before they are carried over into doubles. */
#define CHUNK 128

/* A bit this sure counts as certain. It keeps subnormal numbers out of the sums. */
#define CERTAIN_MAGNITUDE BY_PRECISION(40, 340)

static void count_differences(const basin_slice *a, const basin_slice *b, size_t count,
                              uint32_t differences[BASIN_MAX_LANES]) {
    typedef basin_slice slices __attribute__((vector_size(VECTOR_BYTES), aligned(2), may_alias));
    enum {
        WIDTH = VECTOR_BYTES / sizeof(basin_slice),
        FLUSH = 15 /* four-bit counters, one for every fourth lane, share an element */
    };
    memset(differences, 0, BASIN_MAX_LANES * sizeof *differences);
    size_t i = 0;
    while (count - i >= WIDTH) {
        slices wide[LANES] = {0};
        for (int round = 0; round < UINT16_MAX / FLUSH && count - i >= WIDTH; round++) {
            slices narrow[4] = {0};
            for (int added = 0; added < FLUSH && count - i >= WIDTH; added++, i += WIDTH) {
                slices differing = *(const slices *)(a + i) ^ *(const slices *)(b + i);
#pragma GCC unroll 4
                for (int phase = 0; phase < 4; phase++)
                    narrow[phase] += differing >> phase & 0x1111;
            }
#pragma GCC unroll 16
            for (int lane = 0; lane < LANES; lane++)
                wide[lane] += narrow[lane % 4] >> (lane & ~3) & 15;
        }
        for (int lane = 0; lane < LANES; lane++)
            for (int element = 0; element < WIDTH; element++)
                differences[lane] += wide[lane][element];
    }
    for (; i < count; i++)
        for (unsigned left = (a[i] ^ b[i]) & ALL_LANES; left; left &= left - 1)
            differences[__builtin_ctz(left)]++;
}

static void carry(double *sums, vreal part) {
    for (int lane = 0; lane < LANES; lane++)
        sums[lane] += part[lane];
}

VECTOR_INLINE vreal chance_of_error(vreal odds, vreal magnitude) {
    vreal chance = vmin(odds, vsplat(1)) / (1 + odds);
    return (vreal)((vint)chance & (magnitude < CERTAIN_MAGNITUDE));
}

/*
 * A bit's entropy is |L| other - ln(likelier). The logarithm is taken once for every GROUP bits, of
 * a product whose distance from 1 is kept beside it. `odds` may be either way up.
 */
VECTOR_INLINE void observe_chunk(const vreal *llrs, const vreal *odds, const basin_slice *message,
                                 size_t count, basin_observation *sums, vreal *least) {
    enum {
        GROUP = 16
    };
    vreal entropy = {0}, magnitudes = {0}, squares = {0}, smallest = *least;
    for (size_t first = 0; first < count; first += GROUP) {
        vreal product = vsplat(1), deficit = {0};
        for (size_t i = first, end = count - first < GROUP ? count : first + GROUP; i < end; i++) {
            vreal magnitude = vabs(llrs[i]);
            vreal other = chance_of_error(odds[i], magnitude), likelier = 1 - other;
            vreal sent = vselect_by_sign((vint)llrs[i] ^ vmask(message[i]), other, likelier);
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
    *least = smallest;
    carry(sums->entropy, entropy);
    carry(sums->mean_llr, magnitudes);
    carry(sums->mean_square, squares);
}

static void observe(const void *posteriors, bool are_odds, const basin_slice *message, size_t k,
                    basin_observation *observation) {
    uint64_t saved = basin_flush_subnormals();
    *observation = (basin_observation){0};
    vreal least = vsplat(INFINITY), derived[CHUNK];
    for (size_t first = 0; first < k; first += CHUNK) {
        const vreal *given = (const vreal *)posteriors + first;
        size_t count = k - first < CHUNK ? k - first : CHUNK;
        for (size_t i = 0; are_odds && i < count; i++)
            derived[i] = -vlog(given[i]);
        for (size_t i = 0; !are_odds && i < count; i++)
            derived[i] = vexp(-vmin(vabs(given[i]), vsplat(CERTAIN_MAGNITUDE)));
        observe_chunk(are_odds ? derived : given, are_odds ? given : derived, message + first,
                      count, observation, &least);
    }
    /* Rounded to the decoder's precision, since further digits mean nothing and pack badly. */
    for (int lane = 0; lane < LANES; lane++) {
        observation->entropy[lane] =
            (real)fmin(observation->entropy[lane] / (BASIN_LN2 * (double)k), 1);
        observation->mean_llr[lane] = (real)(observation->mean_llr[lane] / (double)k);
        observation->mean_square[lane] = (real)(observation->mean_square[lane] / (double)k);
        observation->min_llr[lane] = least[lane];
    }
    basin_restore_subnormals(saved);
}

const basin_observer BASIN_KERNEL(basin_observer) = {count_differences, observe};
