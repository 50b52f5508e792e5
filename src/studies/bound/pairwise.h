/* How likely a maximum-likelihood decoder is to prefer the other word of an error event. */
#ifndef BASIN_STUDIES_BOUND_PAIRWISE_H
#define BASIN_STUDIES_BOUND_PAIRWISE_H

#include "studies/bound/events.h"

/* A number for each pair of points; 1 where they are the same. */
typedef struct basin_pair_table {
    const basin_mapping *mapping; /* NULL for BPSK */
    unsigned crc_bits;            /* the last of the message, whose errors do not count */
    double factors[1 << BASIN_MAX_LABEL_BITS][1 << BASIN_MAX_LABEL_BITS]; /* [label][difference] */
} basin_pair_table;

/* Sums over the events, each weighted by its share of the message for a bit error rate. */
typedef struct basin_union_bound {
    double ber, fer;       /* from exact pairwise probabilities, averaged over the data */
    double ber_chernoff;   /* from eq. 7 of Escribano et al., averaged as in their eq. 8 */
    double ber_worst_data; /* from eq. 7, each event with the data that is worst for it */
} basin_union_bound;

/* `table` is room to work in, with its mapping and CRC set. `sigma` is per real dimension. */
basin_status basin_sum_union_bound(const basin_side sides[2], const basin_error_events *events,
                                   const basin_channel *channel, double sigma,
                                   basin_pair_table *table, const basin_unit_work *unit_work,
                                   basin_union_bound *floor, basin_error *error);

/* The least, over these events and all data, of the sum and of the product of |x - x'|^2. */
basin_status basin_least_distances(const basin_side sides[2], const basin_error_event *events,
                                   size_t count, basin_pair_table *table,
                                   const basin_unit_work *unit_work, double *sum, double *product,
                                   basin_error *error);

#endif
