/* The family `ira`: repeat, interleave, add up groups of `a` bits, and accumulate. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "codes/graph/build/degrees.h"
#include "codes/graph/build/random_graph.h"
#include "codes/graph/decoder/graph_decoder.h"
#include "codes/graph/sets/likely_sets.h"

extern const basin_family basin_ira_family;

static const basin_key keys[] = {
    {"code.k", BASIN_KEY_INTEGER, .min = 1, .max = BASIN_MAX_MESSAGE_BITS,
     .help = "Information bits in a frame."},
    {"code.a", BASIN_KEY_INTEGER, .fallback = "1", .min = 1, .max = BASIN_MAX_DEGREE,
     .help = "Grouping factor: repeated bits that are added up for each parity bit."},
    {"code.q", BASIN_KEY_INTEGER, .min = 1, .max = BASIN_MAX_DEGREE,
     .help = "How often every information bit is repeated."},
    {"code.lambda", BASIN_KEY_CUSTOM, .choices = BASIN_DISTRIBUTION_FORM,
     .convert = basin_degrees_convert,
     .help = "Fraction of the edges on information bits of each degree, in place of q; give its "
             "code.a too."},
    {"code.interleaver.type", BASIN_KEY_CHOICE, .fallback = "random", .choices = "random",
     .help = "How the repeated bits reach the groups; always drawn from code.seed."},
    {"code.systematic", BASIN_KEY_BOOL, .fallback = "true",
     .help = "Whether the information bits are sent as well as the parity bits."},
    {"decoder.schedule", BASIN_KEY_CHOICE, .fallback = "flooding",
     .choices = "flooding|layered|turbo",
     .help = "All checks at once, one after another, or a BCJR pass over the accumulator."},
    {0}};

static basin_status read_ensemble(const basin_value *settings, basin_ensemble *ensemble,
                                  basin_error *error) {
    *ensemble = (basin_ensemble){
        .grouping = (unsigned)basin_setting_integer(settings, "code.a", 1),
        .systematic = basin_setting_bool(settings, "code.systematic", true),
    };
    BASIN_TRY(basin_degrees_read(settings, "code.q", "code.lambda", ensemble->lambda, error));
    double bits_per_check = ensemble->grouping * basin_nodes_per_edge(ensemble->lambda);
    double sent_per_check = ensemble->systematic ? 1 + bits_per_check : 1;
    ensemble->rate = bits_per_check > 0 ? bits_per_check / sent_per_check : NAN;
    return BASIN_OK;
}

/* Where `grouping` does not divide the edges, the last check takes the rest. */
static basin_status connect_groups(const basin_value *settings, const uint32_t *repetitions,
                                   size_t k, size_t edges, size_t grouping, basin_matrix *matrix,
                                   basin_error *error) {
    size_t checks = (edges + grouping - 1) / grouping;
    BASIN_TRY(basin_graph_check_size(settings, "code.k", checks, k + checks, edges + 2 * checks - 1,
                                     error));
    uint32_t *groups = basin_allocate(checks, sizeof *groups);
    if (!groups)
        return BASIN_NO_MEMORY(error);
    for (size_t check = 0; check < checks; check++)
        groups[check] = (uint32_t)(check + 1 < checks ? grouping : edges - check * grouping);
    basin_sockets sockets = {k, checks, repetitions, groups, .accumulator = true};
    basin_status status = basin_construct_graph(settings, &sockets, matrix, error);
    free(groups);
    return status;
}

static basin_status draw_matrix(const basin_value *settings, basin_graph_definition *definition,
                                basin_error *error) {
    basin_matrix *matrix = &definition->matrix;
    basin_ensemble ensemble;
    BASIN_TRY(read_ensemble(settings, &ensemble, error));
    size_t k = (size_t)basin_setting_integer(settings, "code.k", 0);
    if (isnan(ensemble.rate))
        return BASIN_REFUSE_SETTING(settings, "code.type", error,
                                    "ira needs code.lambda, or code.q for regular repetition");
    if (k == 0)
        return BASIN_REFUSE_SETTING(settings, "code.k", error,
                                    "an IRA code needs its number of information bits");

    uint32_t *repetitions = basin_allocate(k, sizeof *repetitions);
    if (!repetitions)
        return BASIN_NO_MEMORY(error);
    size_t edges = basin_degrees_assign(ensemble.lambda, k, repetitions);
    basin_status status =
        connect_groups(settings, repetitions, k, edges, ensemble.grouping, matrix, error);
    free(repetitions);
    for (size_t bit = 0; bit < k && status == BASIN_OK; bit++)
        matrix->punctured[bit] = !ensemble.systematic;
    return status;
}

/* The accumulator's columns are triangular, so the general encoder is the accumulator. */
static basin_status build(const basin_value *settings, basin_code **code, basin_error *error) {
    return basin_graph_build(&basin_ira_family, draw_matrix, settings, code, error);
}

const basin_family basin_ira_family = {
    .name = "ira",
    .help = "Irregular repeat-accumulate code with a random interleaver.",
    .keys =
        (const basin_key *const[]){keys, basin_construction_keys, basin_graph_decoder_keys, NULL},
    .build = build,
    .destroy = basin_graph_destroy,
    .encode = basin_graph_encode,
    .measure = basin_graph_measure,
    .create_decoder = basin_graph_create_decoder,
    .syndrome = basin_graph_syndrome,
    .likely_events = basin_graph_likely_events,
    .describe = basin_graph_describe,
    .ensemble = read_ensemble,
    .matrix = basin_graph_matrix,
    .export_matrix = basin_graph_export,
};
