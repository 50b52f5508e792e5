/* Exact density evolution: eqs. 10-13 of Roumy et al. for IRA ensembles, and the like for LDPC. */
#ifndef BASIN_STUDIES_DENSITY_EVOLUTION_H
#define BASIN_STUDIES_DENSITY_EVOLUTION_H

#include "studies/density/degrees.h"
#include "studies/density/protograph.h"

#define BASIN_DEFAULT_BINS 256

typedef struct basin_evolution {
    const basin_ensemble *ensemble;
    const basin_channel *channel;
    const basin_unit_work *unit_work; /* polled within a step, which may be long; may be NULL */
    basin_grid grid;
    basin_profile bits, checks;
    double *from_bits, *from_parity; /* the paper's P and P tilde */
    double *to_bits;                 /* Q */
    double *posterior;               /* kept up to date only for a protograph */
    double *received, *received_transform;
    double *scratch[2];
    /* Where the ensemble has a protograph this does the work, and the densities above are means. */
    basin_protograph_evolution protograph;
} basin_evolution;

/*
 * `ensemble` and `channel` must outlive it. `bins` may be 0 where there are only erasures.
 * A protograph takes any `model`; all but densities need 0 bins, and show as erasures.
 */
basin_status basin_evolution_create(const basin_ensemble *ensemble, const basin_channel *channel,
                                    basin_message_model model, size_t bins,
                                    const basin_unit_work *unit_work, basin_evolution **evolution,
                                    basin_error *error);
void basin_evolution_destroy(basin_evolution *evolution);

double basin_evolution_bytes(const basin_ensemble *ensemble, size_t bins);

/* Iteration 0: each bit sends what it received. */
basin_status basin_evolution_start(basin_evolution *evolution, double level, basin_error *error);

/* Activates all checks and then all bits; with `turbo`, decodes a whole accumulator in between. */
basin_status basin_evolution_step(basin_evolution *evolution, bool turbo, basin_error *error);

/* Half of a turbo step, from `from_bits` to `to_bits`, with nothing kept from earlier steps. */
basin_status basin_evolution_checks(basin_evolution *evolution, basin_error *error);

/* The density of the bits' posterior LLRs, which lasts until the next call. */
basin_status basin_evolution_posterior(basin_evolution *evolution, const double **density,
                                       basin_error *error);

#endif
