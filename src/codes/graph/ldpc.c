/* The family `ldpc`: a code from a standard, a file or a protograph, or drawn from an ensemble. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "codes/graph/build/degrees.h"
#include "codes/graph/build/ensemble.h"
#include "codes/graph/build/protograph_code.h"
#include "codes/graph/build/puncturing.h"
#include "codes/graph/build/random_graph.h"
#include "codes/graph/build/standards/standards.h"
#include "codes/graph/decoder/graph_decoder.h"
#include "codes/graph/matrix/circulant.h"
#include "codes/graph/matrix/matrix_file.h"
#include "codes/graph/sets/likely_sets.h"

extern const basin_family basin_ldpc_family;

static const basin_key lifting_keys[] = {
    {"code.lifting", BASIN_KEY_INTEGER, .min = 1, .max = BASIN_MAX_NODES,
     .help = "The size Z of the circulant blocks, for a protograph or a file of shifts."},
    {0}};

static const basin_key length_keys[] = {
    {"code.n", BASIN_KEY_INTEGER, .min = 2, .max = BASIN_MAX_NODES,
     .help = "Length of a random code or of a DVB-S2 address table's, or the bits that a "
             "standard's code sends."},
    {0}};

static const basin_key ensemble_keys[] = {
    {"code.dv", BASIN_KEY_INTEGER, .min = 1, .max = BASIN_MAX_DEGREE,
     .help = "Checks on every bit of a regular ensemble."},
    {"code.dc", BASIN_KEY_INTEGER, .min = 2, .max = BASIN_MAX_DEGREE,
     .help = "Bits in every check of a regular ensemble."},
    {"code.lambda", BASIN_KEY_CUSTOM, .choices = BASIN_DISTRIBUTION_FORM,
     .convert = basin_degrees_convert,
     .help = "Fraction of the edges on bits of each degree, in place of dv."},
    {"code.rho", BASIN_KEY_CUSTOM, .choices = BASIN_DISTRIBUTION_FORM,
     .convert = basin_degrees_convert,
     .help = "Fraction of the edges on checks of each degree, in place of dc."},
    {0}};

static const basin_key schedule_keys[] = {
    {"decoder.schedule", BASIN_KEY_CHOICE, .fallback = "flooding",
     .choices = "flooding|layered|block-layered",
     .help = "All checks at once, or one after another in the order of the rows; block-layered "
             "takes those of DVB-S2 by blocks of 360, which is faster."},
    {0}};

static basin_status load_matrix(const basin_value *settings, basin_graph_definition *definition,
                                basin_error *error) {
    BASIN_TRY(basin_matrix_load(settings, &definition->matrix, &definition->file_format,
                                &definition->file_warning, error));
    definition->is_dual_diagonal = definition->matrix.interleaved_circulant != 0;
    definition->matrix.circulant = basin_find_circulant(&definition->matrix);
    return BASIN_OK;
}

static basin_status refuse_incomplete(const basin_value *settings, basin_error *error) {
    return BASIN_REFUSE_SETTING(settings, "code.type", error,
                                "ldpc needs code.matrix, or code.dv and code.dc, or "
                                "code.lambda and code.rho, or code.standard, or code.protograph");
}

static basin_status read_degrees(const basin_value *settings, basin_ensemble *ensemble,
                                 basin_error *error) {
    BASIN_TRY(basin_degrees_read(settings, "code.dv", "code.lambda", ensemble->lambda, error));
    BASIN_TRY(basin_degrees_read(settings, "code.dc", "code.rho", ensemble->rho, error));
    ensemble->rate = NAN;
    if (basin_nodes_per_edge(ensemble->lambda) == 0) /* left to be designed */
        return BASIN_OK;
    if (basin_nodes_per_edge(ensemble->rho) == 0)
        return refuse_incomplete(settings, error);
    ensemble->rate = basin_ensemble_design_rate(ensemble);
    if (ensemble->rate < 1e-9)
        return BASIN_REFUSE_SETTING(
            settings, basin_value_get(settings, "code.dc") ? "code.dc" : "code.rho", error,
            "the design rate is %.3g; checks need a higher mean degree than bits", ensemble->rate);
    return BASIN_OK;
}

/* Rounding leaves the checks a few edges off. The lightest gain one, or the heaviest lose one. */
static void match_edges(uint32_t *degrees, size_t checks, size_t edges, size_t wanted) {
    for (size_t i = 0; edges < wanted; i++, edges++)
        degrees[checks - 1 - i % checks]++;
    for (size_t i = 0; edges > wanted; i++)
        if (degrees[i % checks] > 1) {
            degrees[i % checks]--;
            edges--;
        }
}

static basin_status check_regular_length(const basin_value *settings, int64_t n,
                                         basin_error *error) {
    int64_t dv = basin_setting_integer(settings, "code.dv", 0);
    int64_t dc = basin_setting_integer(settings, "code.dc", 1);
    int64_t longer = n;
    while (longer * dv % dc)
        longer++;
    if (longer == n)
        return BASIN_OK;
    return BASIN_REFUSE_SETTING(settings, "code.n", error,
                                "n dv must be a multiple of dc; the next such n is %d",
                                (int)longer);
}

static basin_status draw_matrix(const basin_value *settings, basin_graph_definition *definition,
                                basin_error *error) {
    basin_ensemble ensemble = {0};
    BASIN_TRY(read_degrees(settings, &ensemble, error));
    if (isnan(ensemble.rate))
        return refuse_incomplete(settings, error);
    size_t n = (size_t)basin_setting_integer(settings, "code.n", 0);
    if (n == 0)
        return BASIN_REFUSE_SETTING(settings, "code.n", error, "a random code needs its length");
    BASIN_TRY(check_regular_length(settings, (int64_t)n, error));

    uint32_t *degrees = basin_allocate(2 * n, sizeof *degrees); /* of bits, then of checks */
    if (!degrees)
        return BASIN_NO_MEMORY(error);
    size_t edges = basin_degrees_assign(ensemble.lambda, n, degrees);
    double ideal_checks = round((double)edges * basin_nodes_per_edge(ensemble.rho));
    size_t checks = (size_t)fmax(1, fmin(ideal_checks, (double)n - 1));
    match_edges(degrees + n, checks, basin_degrees_assign(ensemble.rho, checks, degrees + n),
                edges);
    basin_status status = basin_construct_graph(
        settings, &(basin_sockets){n, checks, degrees, degrees + n}, &definition->matrix, error);
    free(degrees);
    return status;
}

/* Where a code comes from. The first origin whose key a job has applies, or else the last. */
typedef struct origin {
    const char *key;
    const basin_key *keys[4]; /* all that it reads, then NULL */
    basin_graph_definer *define, *define_for_ensemble;
} origin;

static const origin origins[] = {
    {"code.matrix", {basin_matrix_file_keys, lifting_keys, length_keys}, load_matrix, load_matrix},
    {"code.standard",
     {basin_ldpc_standard_keys, length_keys},
     basin_define_standard,
     basin_define_standard},
    {"code.protograph",
     {basin_protograph_keys, lifting_keys},
     basin_define_protograph_code,
     basin_define_protograph_member},
    {NULL, {length_keys, ensemble_keys, basin_construction_keys}, draw_matrix}};

static bool reads(const origin *chosen, const basin_key *keys) {
    for (const basin_key *const *own = chosen->keys; *own; own++)
        if (*own == keys)
            return true;
    return false;
}

static basin_status refuse_keys_of(const origin *other, const origin *chosen,
                                   const basin_value *settings, basin_error *error) {
    for (const basin_key *const *keys = other->keys; *keys; keys++)
        for (const basin_key *key = *keys; key->name && !reads(chosen, *keys); key++) {
            if (!basin_value_get(settings, key->name))
                continue;
            if (other->key && !basin_value_get(settings, other->key))
                return BASIN_REFUSE_SETTING(settings, key->name, error, "is only used with %s",
                                            other->key);
            return BASIN_REFUSE_SETTING(settings, key->name, error, "%sis not used with %s",
                                        other->key ? "" : "is for random codes, and ", chosen->key);
        }
    return BASIN_OK;
}

static basin_status find_origin(const basin_value *settings, const origin **chosen,
                                basin_error *error) {
    *chosen = origins;
    while ((*chosen)->key && !basin_value_get(settings, (*chosen)->key))
        ++*chosen;
    for (size_t i = BASIN_COUNT(origins); i-- > 0;)
        BASIN_TRY(refuse_keys_of(&origins[i], *chosen, settings, error));
    return BASIN_OK;
}

static basin_status define(const basin_value *settings, basin_graph_definition *definition,
                           basin_error *error) {
    const origin *chosen;
    BASIN_TRY(find_origin(settings, &chosen, error));
    BASIN_TRY(chosen->define(settings, definition, error));
    return basin_puncture_and_shorten(settings, definition, error);
}

static basin_status build(const basin_value *settings, basin_code **code, basin_error *error) {
    return basin_graph_build(&basin_ldpc_family, define, settings, code, error);
}

static basin_status measure_code(const basin_value *settings, const origin *chosen,
                                 basin_graph_definition *definition, basin_ensemble *ensemble,
                                 basin_error *error) {
    BASIN_TRY(chosen->define_for_ensemble(settings, definition, error));
    BASIN_TRY(basin_puncture_and_shorten(settings, definition, error));
    return basin_measure_ensemble(settings, chosen->key, definition, ensemble, error);
}

static basin_status read_ensemble(const basin_value *settings, basin_ensemble *ensemble,
                                  basin_error *error) {
    *ensemble = (basin_ensemble){0};
    const origin *chosen;
    BASIN_TRY(find_origin(settings, &chosen, error));
    if (chosen->key) {
        basin_graph_definition definition = {0};
        basin_status status = measure_code(settings, chosen, &definition, ensemble, error);
        basin_graph_definition_free(&definition);
        return status;
    }
    for (const basin_key *key = basin_puncturing_keys; key->name; key++)
        if (basin_value_get(settings, key->name))
            return BASIN_REFUSE_SETTING(settings, key->name, error,
                                        "lambda and rho cannot describe single columns; give the "
                                        "ensemble as code.protograph");
    return read_degrees(settings, ensemble, error);
}

const basin_family basin_ldpc_family = {
    .name = "ldpc",
    .help = "Low-density parity-check code, from a standard, a matrix file, a protograph or a "
            "random ensemble.",
    .keys =
        (const basin_key *const[]){basin_ldpc_standard_keys, basin_matrix_file_keys,
                                   basin_protograph_keys, lifting_keys, length_keys, ensemble_keys,
                                   basin_construction_keys, basin_puncturing_keys, schedule_keys,
                                   basin_graph_decoder_keys, NULL},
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
