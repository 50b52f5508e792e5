/*
 * The paths of a list decoder, one to a lane: a *row* is as many vectors as hold one value for each
 * path. Functions take that count as `vectors`, so that a constant gives code made for it.
 */
#ifndef BASIN_CODES_POLAR_PATHS_H
#define BASIN_CODES_POLAR_PATHS_H

#include "codes/polar/lanes.h"

#define MOST_VECTORS (BASIN_POLAR_MAX_LIST / LANES)

typedef struct path_list {
    const basin_polar_code *code;
    size_t vectors;
    /* Infinite in a slot that holds no path yet, and minus that in lanes beyond the list. */
    vreal metrics[MOST_VECTORS];
    vreal parities[MOST_VECTORS]; /* bit j: the sum of the message bits at positions j mod 5 */
} path_list;

/* The numbers of the slots in vector `v` of a row. */
VECTOR_INLINE vint slots_of(size_t v) {
    static const union {
        lane_int lanes[16];
        vint vector;
    } numbers = {{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}};
    return numbers.vector + (lane_int)(v * LANES);
}

/* Lane l of the result is slot origin[l] of the row. Rows of integers pass through unchanged. */
VECTOR_INLINE vreal pick(const vreal *row, vint origin, size_t vectors) {
    vreal picked = row[0];
    if (VECTOR_BYTES == 16 || vectors > 4) {
        for (int lane = 0; lane < LANES; lane++)
            picked[lane] = ((const real *)row)[origin[lane]];
        return picked;
    }
    vint lane = vectors == 1 ? origin : origin & (LANES - 1);
    picked = vpermute(picked, lane);
    for (size_t v = 1; v < vectors; v++)
        picked = vselect(origin > (lane_int)(v * LANES - 1), vpermute(row[v], lane), picked);
    return picked;
}

VECTOR_INLINE void reorder(vreal *row, const vint *origin, size_t vectors) {
    vreal picked[MOST_VECTORS];
    for (size_t v = 0; v < vectors; v++)
        picked[v] = pick(row, origin[v], vectors);
    for (size_t v = 0; v < vectors; v++)
        row[v] = picked[v];
}

/* The least or the largest value of a row, in every lane. */
VECTOR_INLINE vreal extreme(const vreal *row, bool is_largest, size_t vectors) {
    vreal found = row[0];
    for (size_t v = 1; v < vectors; v++)
        found = is_largest ? vmax(found, row[v]) : vmin(found, row[v]);
#pragma GCC unroll 4
    for (lane_int distance = 1; distance < LANES; distance *= 2) {
        vreal others = vpermute(found, slots_of(0) ^ distance);
        found = is_largest ? vmax(found, others) : vmin(found, others);
    }
    return found;
}

/* The first slot that holds `value`. */
VECTOR_INLINE lane_int find(const vreal *row, vreal value, size_t vectors) {
    basin_slice slots = 0;
    for (size_t v = 0; v < vectors; v++)
        slots |= vslice(row[v] == value) << v * LANES;
    return __builtin_ctzll(slots);
}

/* The metrics of vector `v`, with infinity wherever there is no path. */
VECTOR_INLINE vreal metrics_or_infinity(const path_list *list, size_t v) {
    return vabs(list->metrics[v]);
}

/* Whether any of a row of metrics is below that of the worst path. */
VECTOR_INLINE bool beats_worst(const path_list *list, const vreal *rivals, size_t vectors) {
    vreal worst = extreme(list->metrics, true, vectors);
    basin_slice better = 0;
    for (size_t v = 0; v < vectors; v++)
        better |= vslice_less(rivals[v], worst);
    return better != 0;
}

/*
 * Each path has a rival that forks from it and is no better. While the best rival beats the worst
 * path it takes that slot, whose `origin` becomes the slot that it forked from. Ties keep the path,
 * and otherwise go to the first slot, so the number of lanes does not matter.
 */
VECTOR_INLINE void admit_rivals(path_list *list, vreal *rivals, vint *origin, size_t vectors) {
    for (size_t v = 0; v < vectors; v++)
        origin[v] = slots_of(v);
    for (;;) {
        vreal best = extreme(rivals, false, vectors), worst = extreme(list->metrics, true, vectors);
        if (!vslice_less(best, worst))
            return;
        lane_int from = find(rivals, best, vectors), to = find(list->metrics, worst, vectors);
        for (size_t v = 0; v < vectors; v++) {
            vint is_replaced = slots_of(v) == to;
            list->metrics[v] = vselect(is_replaced, best, list->metrics[v]);
            origin[v] = (is_replaced & from) | (~is_replaced & origin[v]);
            rivals[v] = vselect(slots_of(v) == from, vsplat(INFINITY), rivals[v]);
        }
    }
}

#endif
