/*
 * Successive cancellation (Arikan 2009) with the min-sum rule, one frame to a lane. A node of the
 * tree in polar.h gets the LLRs (a, b) of the two halves of its word x = (x' + x'', x''):
 *
 *   (1)  decode x' from    sign(a) sign(b) min(|a|, |b|)
 *   (2)  decode x'' from   b + (1 - 2 x') a
 *   (3)  return            (x' + x'', x'')
 *
 * A node whose bits are all frozen returns zeros. One without a frozen bit returns the signs of its
 * LLRs, which is what the recursion would find (Alamdar-Yazdi and Kschischang 2011).
 *
 * The decoder's vectors are [N] for the LLRs below the root, and [N] for x as sign bits.
 */
#include <string.h>

#include "codes/polar/lanes.h"

/* The node's own part of u is known as soon as its word is. */
static void decide(const basin_polar_decoder *self, size_t first, size_t size, const vreal *llrs,
                   vint *word) {
    for (size_t i = 0; i < size; i++)
        word[i] = llrs[i] < 0;
    if (self->code->is_systematic)
        return;
    basin_slice *u = self->bits + first;
    for (size_t i = 0; i < size; i++)
        u[i] = vslice(word[i]);
    if (size > 1)
        basin_polar_transform(u, size);
}

static void decode(const basin_polar_decoder *self, size_t node, size_t size, const vreal *llrs,
                   vreal *below, vint *word) {
    const basin_polar_code *code = self->code;
    size_t first = node * size - code->base.word_bits, half = size / 2;
    const vreal *a = llrs, *b = llrs + half;
    if (code->roles[node] == BASIN_POLAR_MESSAGE) {
        decide(self, first, size, llrs, word);
    } else if (code->roles[node] == BASIN_POLAR_FROZEN) {
        memset(word, 0, size * sizeof *word);
    } else if (size == 1) {
        word[0] = vmask(basin_polar_parity(code, self->bits, first));
    } else if (code->roles[2 * node] == BASIN_POLAR_FROZEN) { /* the same with x' = 0 */
        for (size_t i = 0; i < half; i++)
            below[i] = b[i] + a[i];
        decode(self, 2 * node + 1, half, below, below + half, word + half);
        memcpy(word, word + half, half * sizeof *word);
    } else {
        for (size_t i = 0; i < half; i++) /* (1) */
            below[i] = vmin_sum(a[i], b[i]);
        decode(self, 2 * node, half, below, below + half, word);
        for (size_t i = 0; i < half; i++) /* (2) */
            below[i] = b[i] + vflip(a[i], word[i]);
        decode(self, 2 * node + 1, half, below, below + half, word + half);
        for (size_t i = 0; i < half; i++) /* (3) */
            word[i] ^= word[half + i];
    }
}

static void step(basin_decoder *decoder) {
    const basin_polar_decoder *self = (const basin_polar_decoder *)decoder;
    const basin_polar_code *code = self->code;
    size_t length = code->base.word_bits;
    vint *word = (vint *)self->vectors + length;
    decode(self, 1, length, self->channel, self->vectors, word);
    for (size_t i = 0, k = code->base.k; i < k; i++) {
        size_t position = code->positions[i];
        self->decisions[i] = code->is_systematic ? vslice(word[position]) : self->bits[position];
    }
}

const basin_decoder_methods BASIN_KERNEL(basin_polar_sc) = {
    .destroy = basin_polar_destroy_decoder,
    .load = load_channel,
    .step = step,
};
