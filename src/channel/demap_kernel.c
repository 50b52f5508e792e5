/*
 * For the output y of a point faded by a, and the points x of the constellation:
 *
 *   metric(x) = (a <y, x> - a^2 |x|^2 / 2) / sigma^2      which is ln p(y | x) but for a constant
 *   LLR(b)    = ln sum(exp metric(x) : bit b of x is 0) - ln sum(exp metric(x) : bit b of x is 1)
 *
 * Max-log keeps the largest term of each sum. The highest bit's two sums are those of the two
 * halves of the labels. Adding the halves term by term then leaves the same problem with one bit
 * less, so that all bits together take fewer than three additions for each point.
 */
#include "channel/demap.h"

#include "base/vector_math.h"

#define MAX_POINTS (1 << BASIN_MAX_LABEL_BITS)

/* Values demapped side by side: the processor overlaps their chains of dependent operations. */
#define TOGETHER 16

/* The number exp(largest) * factor. Held so, no sum underflows, however large the LLR. */
typedef struct likelihood {
    vreal largest, factor;
} likelihood;

VECTOR_INLINE likelihood add(likelihood a, likelihood b, bool is_exact) {
    likelihood sum = {vmax(a.largest, b.largest)};
    if (is_exact) {
        vreal lead = a.largest - b.largest, lesser = vexp(-vabs(lead));
        sum.factor = vfma(lesser, vselect_by_sign((vint)lead, a.factor, b.factor),
                          vselect_by_sign((vint)lead, b.factor, a.factor));
    }
    return sum;
}

/* sums[i] = a[i] + b[i] */
VECTOR_INLINE void add_all(const likelihood *a, const likelihood *b, size_t count, bool is_exact,
                           likelihood *sums) {
    for (size_t i = 0; i < count; i++)
        sums[i] = add(a[i], b[i], is_exact);
}

/* Sums `terms` rows of `width` into the first row of `space`, unless there is only one. */
VECTOR_INLINE const likelihood *add_rows(const likelihood *rows, size_t terms, size_t width,
                                         bool is_exact, likelihood *space) {
    for (; terms > 1; terms /= 2, rows = space)
        add_all(rows, rows + terms / 2 * width, terms / 2 * width, is_exact, space);
    return rows;
}

/* Fills [label][width] likelihoods, for the parts from `first` on. */
VECTOR_INLINE void weigh_points(const basin_demapping *in, size_t first, size_t width,
                                likelihood *terms) {
    const basin_mapping *part = &in->modem->part;
    const vreal *outputs = in->outputs, *gains = in->gains,
                weight = *(const vreal *)in->inverse_variance;
    vreal u[TOGETHER], v[TOGETHER], w[TOGETHER];
    for (size_t i = 0, at = first; i < width; i++, at++) {
        vreal gain = gains ? gains[in->modem->parts == 2 ? at / 2 : at] : vsplat(1),
              factor = gain * weight;
        u[i] = factor * outputs[part->is_complex ? 2 * at : at];
        v[i] = part->is_complex ? factor * outputs[2 * at + 1] : vsplat(0);
        w[i] = factor * gain * (real)-0.5;
    }
    for (size_t label = 0; label < (size_t)1 << part->label_bits; label++) {
        const double *point = part->points[label];
        vreal x = vsplat((real)point[0]), y = vsplat((real)point[1]);
        vreal energy = vsplat((real)(point[0] * point[0] + point[1] * point[1]));
        for (size_t i = 0; i < width; i++)
            *terms++ = (likelihood){vfma(u[i], x, vfma(v[i], y, w[i] * energy)), vsplat(1)};
    }
}

VECTOR_INLINE void demap_parts(const basin_demapping *in, bool is_exact, vreal *llrs) {
    const basin_modem *modem = in->modem;
    const vreal scale = vsplat((real)in->llr_scale), certain = vsplat(BASIN_CERTAIN_LLR);
    const size_t bits = modem->part.label_bits, parts = in->count * modem->parts;
    const size_t most = MAX_POINTS >> bits < TOGETHER ? MAX_POINTS >> bits : TOGETHER;
    likelihood terms[MAX_POINTS], space[2][MAX_POINTS / 4];
    for (size_t first = 0; first < parts; first += most) {
        size_t width = parts - first < most ? parts - first : most;
        const uint32_t *order = modem->order + (in->first * modem->parts + first) * bits;
        weigh_points(in, first, width, terms);
        for (size_t bit = bits; bit-- > 0;) {
            size_t half = (size_t)1 << bit;
            const likelihood *zeros = add_rows(terms, half, width, is_exact, space[0]);
            const likelihood *ones =
                add_rows(terms + half * width, half, width, is_exact, space[1]);
            for (size_t i = 0; i < width; i++) {
                vreal llr = zeros[i].largest - ones[i].largest;
                if (is_exact && bits > 1)
                    llr += vlog(zeros[i].factor / ones[i].factor);
                if (order[i * bits + bit] != BASIN_PADDING)
                    llrs[order[i * bits + bit]] = vclamp(scale * llr, -certain, certain);
            }
            if (bit)
                add_all(terms, terms + half * width, half * width, is_exact, terms);
        }
    }
}

static void demap(const basin_demapping *demapping, void *llrs) {
    if (demapping->modem->is_max_log)
        demap_parts(demapping, false, llrs);
    else
        demap_parts(demapping, true, llrs);
}

const basin_demapper BASIN_KERNEL(basin_demapper) = {demap};
