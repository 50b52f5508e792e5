#include "studies/density/degrees.h"

#include <math.h>

#include "codes/graph/build/degrees.h"

void basin_profile_read(const double edge_fractions[BASIN_MAX_DEGREE + 1], basin_profile *profile) {
    double nodes = 0;
    profile->count = 0;
    for (unsigned degree = 1; degree <= BASIN_MAX_DEGREE; degree++) {
        if (edge_fractions[degree] <= 0)
            continue;
        profile->degree[profile->count] = degree;
        profile->edges[profile->count++] = edge_fractions[degree];
        nodes += edge_fractions[degree] / degree;
    }
    for (size_t i = 0; i < profile->count; i++)
        profile->nodes[i] = profile->edges[i] / profile->degree[i] / nodes;
}

basin_status basin_choose_ensemble(const basin_value *settings, const char *key,
                                   basin_ensemble *ensemble, basin_error *error) {
    if (isnan(ensemble->rate))
        return BASIN_REFUSE_SETTING(settings, "code.lambda", error,
                                    "expected a degree distribution; study design can find one");
    if (basin_setting_is(settings, key, "protograph"))
        return basin_has_protograph(ensemble)
                   ? BASIN_OK
                   : BASIN_REFUSE_SETTING(
                         settings, key, error,
                         "this code has no base graph of up to %d rows and columns",
                         BASIN_MAX_BASE_NODES);
    bool has_degrees = basin_nodes_per_edge(ensemble->lambda) > 0,
         wants_degrees = basin_setting_is(settings, key, "degrees");
    if (wants_degrees && !has_degrees)
        return BASIN_REFUSE_SETTING(settings, key, error,
                                    "degrees alone do not describe this code; use protograph");
    if (has_degrees && (wants_degrees || basin_value_get(settings, "code.matrix")))
        ensemble->protograph.rows = 0;
    return BASIN_OK;
}

basin_status basin_check_decoding_starts(const basin_value *settings, bool sends_bits,
                                         unsigned grouping, basin_error *error) {
    if (sends_bits || grouping == 1)
        return BASIN_OK;
    return BASIN_REFUSE_SETTING(settings, "code.systematic", error,
                                "with a = %u and no information bits sent, decoding never starts "
                                "on any channel; use a = 1 or a systematic code",
                                grouping);
}

double basin_lambda2_limit(const basin_ensemble *ensemble, double bhattacharyya) {
    if (basin_has_protograph(ensemble))
        return NAN;
    /* How many times a check passes on a small error in the messages from the bits. */
    double fan_out = 0;
    if (basin_has_accumulator(ensemble)) {
        double a = ensemble->grouping;
        fan_out = a - 1 + 2 * a * bhattacharyya / (1 - bhattacharyya);
    } else {
        for (unsigned degree = 2; degree <= BASIN_MAX_DEGREE; degree++)
            fan_out += (degree - 1) * ensemble->rho[degree];
    }
    return 1 / (fan_out * (basin_sends_bits(ensemble) ? bhattacharyya : 1));
}
