/* What is measured on a decoder's posteriors after an iteration, for any family. */
#ifndef BASIN_STUDIES_COMMON_OBSERVE_H
#define BASIN_STUDIES_COMMON_OBSERVE_H

#include "codes/code.h"

/* A decoder whose mean entropy is below this many bits counts as sure of its decisions. */
#define BASIN_CONFIDENT_ENTROPY 0.05

/* Means and minimum over the information bits, for each lane. */
typedef struct basin_observation {
    double entropy[BASIN_MAX_LANES];     /* E(n) of Kocarev et al., in bits */
    double mean_llr[BASIN_MAX_LANES];    /* of |LLR| */
    double min_llr[BASIN_MAX_LANES];     /* of |LLR| */
    double mean_square[BASIN_MAX_LANES]; /* of the probability of the bit sent, after He et al. */
} basin_observation;

/* Each fills its results for the first `lanes` lanes. */
typedef struct basin_observer {
    /* Counts, lane by lane, where two arrays of slices differ. */
    void (*count_differences)(const basin_slice *a, const basin_slice *b, size_t count,
                              size_t lanes, uint32_t differences[BASIN_MAX_LANES]);
    /* From a decoder's `posteriors` or `posterior_odds`; `message` is what each lane was sent. */
    void (*observe)(const void *posteriors, bool are_odds, const basin_slice *message, size_t k,
                    size_t lanes, basin_observation *observation);
    /* Moves bits as `load` moves frames, for those who keep each lane's message or codeword. */
    void (*refill_slices)(const basin_refill *refill, const basin_slice *from_batch,
                          basin_slice *held, size_t count);
} basin_observer;

const basin_observer *basin_observer_for(basin_isa isa, basin_precision precision);

#endif
