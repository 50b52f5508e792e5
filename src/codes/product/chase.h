/*
 * Chase's second algorithm (1972) with Pyndiah's soft output (1998), on one word in each lane. For
 * product_kernel.c. The input R = (r_j) is in LLR units; a bit d is +1 for 0 and -1 for 1.
 *
 *     (1) y_j = sign r_j are the hard decisions, and |r_j| their reliabilities.
 *     (2) The test positions are those of the p least reliable bits.
 *     (3) Each of the 2^p test words Z is Y with some of the test positions flipped.
 *     (4) Algebraic decoding of Z gives a candidate codeword C, or fails. The metric of C is
 *             M(C) = sum of |r_j| where c_j != y_j = (|R - C|^2 - |R - Y|^2) / 4.
 *     (5) The decision D is the candidate with the least metric.
 *     (6) The competitor C^j of bit j is the best candidate with c_j != d_j.
 *     (7) w_j = (M(C^j) - M(D)) d_j - r_j    is the extrinsic value of a bit with a competitor;
 *         w_j = beta d_j                     is that of one without, or with `fallback: soft`
 *         w_j = beta d_j - r_j.
 *
 * A candidate is held as its flips, the set of bits in which it differs from Y, with its syndrome
 * and its overall parity. Position n stands for no bit, and has reliability 0.
 */
#ifndef BASIN_CODES_PRODUCT_CHASE_H
#define BASIN_CODES_PRODUCT_CHASE_H

#include "base/vector_math.h"
#include "codes/product/product.h"

#define NO_CANDIDATE ((real)1e35)

typedef struct chase {
    const basin_component *component;
    size_t n, test_bits, patterns;
    size_t flip_words; /* a set of flips has 32 bits in each */
    const vreal *beta; /* NULL for auto */
    bool fallback_is_soft;

    vreal *input, *reliabilities;              /* r_j and |r_j| */
    vreal least_reliable[BASIN_MAX_TEST_BITS]; /* |r_j| at the test positions, ascending */
    vint test_positions[BASIN_MAX_TEST_BITS];

    /* For each test word, and then for its candidate. */
    vuint *syndromes, *flips;
    vint *parities;
    vreal *metrics;        /* NO_CANDIDATE where there is none */
    vint *error_positions; /* [patterns][slots], from the algebraic decoder */
    vreal *error_reliabilities;

    vreal best_metric;         /* M(D) */
    vreal *competitor_metrics; /* M(C^j) */
    vint *decided;             /* d_j: all ones for a 1 */
    vreal *extrinsics;         /* w_j */
} chase;

VECTOR_INLINE vint vselect_int(vint mask, vint where_set, vint elsewhere) {
    return (vint)vselect(mask, (vreal)where_set, (vreal)elsewhere);
}

/* One of the 32-bit words of the set that holds `position` alone. */
VECTOR_INLINE vuint flip_at(vint position, size_t word) {
    return (vuint)(position >> 5 == (lane_int)word) & (((vuint){0} + 1) << (vuint)(position & 31));
}

VECTOR_INLINE vint is_flipped(const vuint *flips, size_t bit) {
    return (vint)(flips[bit / 32] << (REAL_BITS - 1 - bit % 32)) < 0;
}

/* (1). Test word 0 is Y itself. */
static void read_input(chase *word) {
    vuint syndrome = {0};
    vint parity = {0};
    for (size_t j = 0; j < word->n; j++) {
        vint one = word->input[j] < 0;
        word->reliabilities[j] = vabs(word->input[j]);
        syndrome ^= (vuint)one & word->component->syndromes[j];
        parity ^= one;
    }
    word->reliabilities[word->n] = vsplat(0);
    word->syndromes[0] = syndrome;
    word->parities[0] = parity;
    word->metrics[0] = vsplat(0);
    for (size_t i = 0; i < word->flip_words; i++)
        word->flips[i] = (vuint){0};
}

/*
 * (2), by inserting each bit into the sorted list; of equal bits the earlier stays ahead. An
 * extended code's last bit follows from the others, so it is never worth a test.
 */
static void find_test_positions(chase *word) {
    for (size_t i = 0; i < word->test_bits; i++)
        word->least_reliable[i] = vsplat(NO_CANDIDATE);
    for (size_t j = 0; j < word->component->cyclic; j++) {
        vreal magnitude = word->reliabilities[j];
        vint position = (vint){0} + (lane_int)j;
        for (size_t i = 0; i < word->test_bits; i++) {
            vreal held = word->least_reliable[i];
            vint held_at = word->test_positions[i], is_less = word->reliabilities[j] < held;
            word->least_reliable[i] = vmin(magnitude, held);
            magnitude = vmax(magnitude, held);
            word->test_positions[i] = vselect_int(is_less, position, held_at);
            position = vselect_int(is_less, held_at, position);
        }
    }
}

/* (3). Bit i of a test word's number says whether it flips test position i. */
static void make_test_patterns(chase *word) {
    for (size_t i = 0, made = 1; i < word->test_bits; i++, made *= 2) {
        vuint syndrome;
        for (int lane = 0; lane < LANES; lane++)
            syndrome[lane] = word->component->syndromes[word->test_positions[i][lane]];
        for (size_t c = 0; c < made; c++) {
            word->syndromes[made + c] = word->syndromes[c] ^ syndrome;
            word->parities[made + c] = ~word->parities[c];
            word->metrics[made + c] = word->metrics[c] + word->least_reliable[i];
        }
        for (size_t w = 0; w < word->flip_words; w++) {
            vuint flip = flip_at(word->test_positions[i], w);
            for (size_t c = 0; c < made; c++)
                word->flips[(made + c) * word->flip_words + w] =
                    word->flips[c * word->flip_words + w] | flip;
        }
    }
}

/* (4): up to t error positions from the syndrome of each test word. This goes lane by lane. */
static void locate_errors(chase *word) {
    const basin_component *component = word->component;
    const size_t slots = basin_component_slots(component), n = word->n;
    const uint16_t *table = component->table;
    const vuint *syndromes = word->syndromes;
    const vreal *reliabilities = word->reliabilities;
    for (size_t c = 0; c < word->patterns; c++) {
        uint16_t solved[LANES][BASIN_MAX_CORRECTIONS];
        for (int lane = 0; !table && lane < LANES; lane++)
            basin_component_solve(component, (uint32_t)syndromes[c][lane], solved[lane]);
        for (size_t slot = 0; slot < slots; slot++) {
            vint *positions = &word->error_positions[c * slots + slot];
            vreal *found = &word->error_reliabilities[c * slots + slot];
            for (int lane = 0; lane < LANES; lane++) {
                size_t position =
                    table ? table[syndromes[c][lane] * slots + slot] : solved[lane][slot];
                (*positions)[lane] = (lane_int)position;
                (*found)[lane] = reliabilities[position < n ? position : n][lane];
            }
        }
    }
}

/*
 * (4): C is Z with those errors corrected, and in an extended code its parity too. A correction
 * that undoes a test flip only repeats the candidate of a smaller test word, so it is dropped.
 */
static void complete_candidate(chase *word, size_t c) {
    size_t slots = basin_component_slots(word->component), last = word->n - 1;
    vuint *flips = word->flips + c * word->flip_words, undone = {0};
    vreal metric = word->metrics[c];
    vint parity = word->parities[c];
    for (size_t slot = 0; slot < slots; slot++) {
        vint position = word->error_positions[c * slots + slot],
             used = position < (lane_int)word->n;
        for (size_t w = 0; w < word->flip_words; w++) {
            vuint flip = flip_at(position, w) & (vuint)used;
            undone |= flips[w] & flip;
            flips[w] |= flip;
        }
        metric += word->error_reliabilities[c * slots + slot];
        parity ^= used;
    }
    if (word->component->cyclic < word->n) {
        flips[last / 32] |= (vuint)parity & (lane_uint)1 << last % 32;
        metric += (vreal)(parity & (vint)word->reliabilities[last]);
    }
    vint is_dropped = (undone != 0) | (word->error_positions[c * slots] == BASIN_UNCORRECTABLE);
    word->metrics[c] = vselect(is_dropped, vsplat(NO_CANDIDATE), metric);
}

/* (5). Afterwards the flips of each candidate are the bits in which it differs from D, not Y. */
static void choose_best(chase *word) {
    vuint best_flips[BASIN_MAX_COMPONENT_LENGTH / 32];
    word->best_metric = vsplat(NO_CANDIDATE);
    for (size_t w = 0; w < word->flip_words; w++)
        best_flips[w] = (vuint){0};
    for (size_t c = 0; c < word->patterns; c++) {
        vint better = word->metrics[c] < word->best_metric;
        word->best_metric = vmin(word->metrics[c], word->best_metric);
        for (size_t w = 0; w < word->flip_words; w++)
            best_flips[w] ^=
                (best_flips[w] ^ word->flips[c * word->flip_words + w]) & (vuint)better;
    }
    for (size_t c = 0; c < word->patterns; c++)
        for (size_t w = 0; w < word->flip_words; w++)
            word->flips[c * word->flip_words + w] ^= best_flips[w];
    for (size_t j = 0; j < word->n; j++)
        word->decided[j] = (word->input[j] < 0) ^ is_flipped(best_flips, j);
}

/* (6): M(C^j). Even and odd candidates have a minimum each, so that the two run side by side. */
static void find_competitors(chase *word) {
    const vuint *flips = word->flips;
    const vreal *metrics = word->metrics, none = vsplat(NO_CANDIDATE);
    for (size_t j = 0; j < word->n; j++) {
        vreal even = none, odd = none;
        for (size_t c = 0; c < word->patterns; c += 2) {
            even =
                vmin(even, vselect(is_flipped(flips + c * word->flip_words, j), metrics[c], none));
            odd = vmin(odd, vselect(is_flipped(flips + (c + 1) * word->flip_words, j),
                                    metrics[c + 1], none));
        }
        word->competitor_metrics[j] = vmin(even, odd);
    }
}

/*
 * `beta: auto`, which is Basin's own. A competitor that is not among the candidates flips other
 * bits too, which are about as reliable as the test bits or more. So beta is the sum of the 4 t
 * least reliabilities, less M(D); the count 4 t was found by simulation. With one parity check the
 * exact value is used instead. Being linear, this function gives its own derivative.
 */
VECTOR_INLINE vreal estimate_beta(const chase *word, const vreal *least_reliable,
                                  vreal best_metric) {
    if (word->component->t == 0)
        return least_reliable[0] - 2 * best_metric;
    vreal sum = -best_metric;
    for (size_t i = 0; i < 4 * (size_t)word->component->t; i++)
        sum += least_reliable[i < word->test_bits ? i : word->test_bits - 1];
    return sum;
}

/* Lanes in which D is so far from R that the estimate is negative. There beta is 0. */
VECTOR_INLINE vint has_negative_beta(const chase *word) {
    return word->component->t ? estimate_beta(word, word->least_reliable, word->best_metric) < 0
                              : (vint){0};
}

/* (7), with margin = M(C^j) - M(D), and 0 in a word without any candidate. Also linear. */
VECTOR_INLINE vreal extrinsic_of(const chase *word, size_t j, vreal input, vreal margin,
                                 vreal beta) {
    vreal with_competitor = vflip(margin, word->decided[j]) - input;
    vreal without = word->fallback_is_soft ? vflip(beta, word->decided[j]) - input
                                           : vflip(beta, word->decided[j]);
    vreal extrinsic = vselect(word->competitor_metrics[j] < NO_CANDIDATE, with_competitor, without);
    return vselect(word->best_metric < NO_CANDIDATE, extrinsic, vsplat(0));
}

/* (1) to (7): from `input` to `decided` and `extrinsics`. */
static void chase_decode(chase *word) {
    read_input(word);
    find_test_positions(word);
    make_test_patterns(word);
    locate_errors(word);
    for (size_t c = 0; c < word->patterns; c++)
        complete_candidate(word, c);
    choose_best(word);
    find_competitors(word);
    vreal beta = word->beta ? *word->beta
                            : vselect(has_negative_beta(word), vsplat(0),
                                      estimate_beta(word, word->least_reliable, word->best_metric));
    for (size_t j = 0; j < word->n; j++)
        word->extrinsics[j] = extrinsic_of(word, j, word->input[j],
                                           word->competitor_metrics[j] - word->best_metric, beta);
}

/* The number of the candidate that is C^j, for each j. Only the derivative needs that. */
static void chase_number_competitors(const chase *word, vint *competitors) {
    for (size_t j = 0; j < word->n; j++) {
        competitors[j] = (vint){0};
        for (size_t c = word->patterns; c-- > 0;) {
            vint is_competitor = is_flipped(word->flips + c * word->flip_words, j) &
                                 (word->metrics[c] == word->competitor_metrics[j]);
            competitors[j] = vselect_int(is_competitor, (vint){0} + (lane_int)c, competitors[j]);
        }
    }
}

VECTOR_INLINE vreal gather(const vreal *vectors, vint which) {
    vreal gathered;
    for (int lane = 0; lane < LANES; lane++)
        gathered[lane] = vectors[which[lane]][lane];
    return gathered;
}

/*
 * The derivative of (7) while the candidates stay the same: replaces the changes r'_j in `slopes`
 * by w'_j. `margins` is memory for one vector for each candidate.
 */
static void chase_differentiate(const chase *word, const vint *competitors, vreal *slopes,
                                vreal *margins) {
    /* (M(C) - M(D))' = sum of d_j r'_j where c_j != d_j */
    for (size_t c = 0; c < word->patterns; c++) {
        margins[c] = vsplat(0);
        for (size_t j = 0; j < word->n; j++)
            margins[c] += (vreal)(is_flipped(word->flips + c * word->flip_words, j) &
                                  (vint)vflip(slopes[j], word->decided[j]));
    }
    /* beta', if estimated: |r_j|' = y_j r'_j, and M(D)' = -sum of d_j r'_j where d_j != y_j */
    vreal beta = vsplat(0);
    if (!word->beta) {
        vreal least_reliable[BASIN_MAX_TEST_BITS] = {0}, best_metric = vsplat(0);
        for (size_t i = 0; i < word->test_bits; i++)
            least_reliable[i] = vflip(gather(slopes, word->test_positions[i]),
                                      gather(word->input, word->test_positions[i]) < 0);
        for (size_t j = 0; j < word->n; j++)
            best_metric -= (vreal)((word->decided[j] ^ (word->input[j] < 0)) &
                                   (vint)vflip(slopes[j], word->decided[j]));
        beta = vselect(has_negative_beta(word), beta,
                       estimate_beta(word, least_reliable, best_metric));
    }
    for (size_t j = 0; j < word->n; j++)
        slopes[j] = extrinsic_of(word, j, slopes[j], gather(margins, competitors[j]), beta);
}

#endif
