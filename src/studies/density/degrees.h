/* What follows from an ensemble's degrees alone. */
#ifndef BASIN_STUDIES_DENSITY_DEGREES_H
#define BASIN_STUDIES_DENSITY_DEGREES_H

#include "codes/code.h"

/* The degrees that occur, rising, with their fractions. */
typedef struct basin_profile {
    size_t count;
    unsigned degree[BASIN_MAX_DEGREE];
    double edges[BASIN_MAX_DEGREE], nodes[BASIN_MAX_DEGREE];
} basin_profile;

void basin_profile_read(const double edge_fractions[BASIN_MAX_DEGREE + 1], basin_profile *profile);

static inline bool basin_has_accumulator(const basin_ensemble *ensemble) {
    return ensemble->grouping != 0;
}

static inline bool basin_has_protograph(const basin_ensemble *ensemble) {
    return ensemble->protograph.rows != 0;
}

/* The key by which a job chooses between the two descriptions of a quasi-cyclic code. */
#define BASIN_ENSEMBLE_KEY(name)                                                                   \
    {                                                                                              \
        name, BASIN_KEY_CHOICE,                                                                    \
            .choices = "degrees|protograph",                                                       \
            .help = "Whether an LDPC code stands for its degrees or its base graph. By default "   \
                    "its base graph, but for a code.matrix that is sent whole."                    \
    }

/* Keeps the description that `key` asks for, and refuses an ensemble that has none. */
basin_status basin_choose_ensemble(const basin_value *settings, const char *key,
                                   basin_ensemble *ensemble, basin_error *error);

/* Whether the channel carries the bits that lambda describes. */
static inline bool basin_sends_bits(const basin_ensemble *ensemble) {
    return !basin_has_accumulator(ensemble) || ensemble->systematic;
}

/* Refuses an ensemble in which no message ever leaves zero, whatever the channel. */
basin_status basin_check_decoding_starts(const basin_value *settings, bool sends_bits,
                                         unsigned grouping, basin_error *error);

/* Zero error is locally stable while lambda_2 is below this; eq. 15 of Roumy et al. for IRA. */
double basin_lambda2_limit(const basin_ensemble *ensemble, double bhattacharyya);

static inline double basin_whole_power(double base, unsigned exponent) {
    double power = exponent & 1 ? base : 1;
    while (exponent /= 2) {
        base *= base;
        if (exponent & 1)
            power *= base;
    }
    return power;
}

#endif
