/* The family `ldpc`: a matrix from a file, or one drawn from an ensemble. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "codes/graph/build/degrees.h"
#include "codes/graph/build/random_graph.h"
#include "codes/graph/decoder/graph_decoder.h"
#include "codes/graph/matrix/circulant.h"
#include "codes/graph/matrix/matrix_file.h"

extern const basin_family basin_ldpc_family;

static const basin_key file_keys[] = {
    {"code.matrix", BASIN_KEY_FILE, .help = "Parity-check matrix as an alist or QC file."},
    {"code.transpose", BASIN_KEY_BOOL,
     .help = "Whether the file holds the transposed matrix; needed if rows outnumber columns."},
    {0}};

static const basin_key ensemble_keys[] = {
    {"code.n", BASIN_KEY_INTEGER, .min = 2, .max = BASIN_MAX_NODES,
     .help = "Length of a random code."},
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
    {"decoder.schedule", BASIN_KEY_CHOICE, .fallback = "flooding", .choices = "flooding|layered",
     .help = "All checks at once, or one after another in the order of the rows."},
    {0}};

static basin_status refuse_any(const basin_value *settings, const basin_key *keys,
                               const char *reason, basin_error *error) {
    for (; keys->name; keys++)
        if (basin_value_get(settings, keys->name))
            return BASIN_REFUSE_SETTING(settings, keys->name, error, "%s", reason);
    return BASIN_OK;
}

static basin_status load_matrix(const basin_value *settings, basin_matrix *matrix,
                                basin_error *error) {
    const char *reason = "is for random codes, and is not used with code.matrix";
    BASIN_TRY(refuse_any(settings, ensemble_keys, reason, error));
    BASIN_TRY(refuse_any(settings, basin_construction_keys, reason, error));
    BASIN_TRY(basin_matrix_load(settings, matrix, error));
    matrix->circulant = basin_find_circulant(matrix);
    return BASIN_OK;
}

static double design_rate(const basin_ensemble *ensemble) {
    return 1 - basin_nodes_per_edge(ensemble->rho) / basin_nodes_per_edge(ensemble->lambda);
}

static basin_status read_degrees(const basin_value *settings, basin_ensemble *ensemble,
                                 basin_error *error) {
    BASIN_TRY(refuse_any(settings, file_keys, "is only used with code.matrix", error));
    BASIN_TRY(basin_degrees_read(settings, "code.dv", "code.lambda", ensemble->lambda, error));
    BASIN_TRY(basin_degrees_read(settings, "code.dc", "code.rho", ensemble->rho, error));
    if (basin_nodes_per_edge(ensemble->lambda) == 0 || basin_nodes_per_edge(ensemble->rho) == 0)
        return BASIN_REFUSE_SETTING(settings, "code.type", error,
                                    "ldpc needs code.matrix, or code.dv and code.dc, or "
                                    "code.lambda and code.rho");
    ensemble->rate = design_rate(ensemble);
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

static basin_status draw_matrix(const basin_value *settings, basin_matrix *matrix,
                                basin_error *error) {
    basin_ensemble ensemble = {0};
    BASIN_TRY(read_degrees(settings, &ensemble, error));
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
        settings, &(basin_sockets){n, checks, degrees, degrees + n}, matrix, error);
    free(degrees);
    return status;
}

static basin_status build(const basin_value *settings, basin_code **code, basin_error *error) {
    bool given = basin_value_get(settings, "code.matrix");
    return basin_graph_build(&basin_ldpc_family, given ? load_matrix : draw_matrix, settings, code,
                             error);
}

static void count_edges(const uint32_t *start, size_t count, double *fractions) {
    for (size_t node = 0; node < count; node++)
        fractions[start[node + 1] - start[node]] += start[node + 1] - start[node];
    for (int degree = 1; degree <= BASIN_MAX_DEGREE; degree++)
        fractions[degree] /= start[count];
}

static basin_status measure_degrees(const basin_value *settings, const basin_matrix *matrix,
                                    basin_ensemble *ensemble, basin_error *error) {
    if (basin_punctured_columns(matrix))
        return BASIN_REFUSE_SETTING(settings, "code.matrix", error,
                                    "lambda and rho cannot describe punctured columns, so this "
                                    "matrix has no ensemble to study");
    if (basin_largest_weight(matrix->column_start, matrix->columns) > BASIN_MAX_DEGREE ||
        basin_largest_weight(matrix->row_start, matrix->rows) > BASIN_MAX_DEGREE)
        return BASIN_REFUSE_SETTING(settings, "code.matrix", error,
                                    "an ensemble's degrees are at most %d", BASIN_MAX_DEGREE);
    count_edges(matrix->column_start, matrix->columns, ensemble->lambda);
    count_edges(matrix->row_start, matrix->rows, ensemble->rho);
    ensemble->rate = design_rate(ensemble);
    if (!(ensemble->rate >= 1e-9))
        return BASIN_REFUSE_SETTING(settings, "code.matrix", error,
                                    "its ensemble has no positive rate: it needs fewer checks "
                                    "than bits");
    return BASIN_OK;
}

static basin_status read_ensemble(const basin_value *settings, basin_ensemble *ensemble,
                                  basin_error *error) {
    *ensemble = (basin_ensemble){0};
    if (!basin_value_get(settings, "code.matrix"))
        return read_degrees(settings, ensemble, error);
    basin_matrix matrix = {0};
    basin_status status = load_matrix(settings, &matrix, error);
    if (status == BASIN_OK)
        status = measure_degrees(settings, &matrix, ensemble, error);
    basin_matrix_free(&matrix);
    return status;
}

const basin_family basin_ldpc_family = {
    .name = "ldpc",
    .help = "Low-density parity-check code, from a matrix file or a random ensemble.",
    .keys = (const basin_key *const[]){file_keys, ensemble_keys, basin_construction_keys,
                                       schedule_keys, basin_graph_decoder_keys, NULL},
    .build = build,
    .destroy = basin_graph_destroy,
    .encode = basin_graph_encode,
    .measure = basin_graph_measure,
    .create_decoder = basin_graph_create_decoder,
    .syndrome = basin_graph_syndrome,
    .describe = basin_graph_describe,
    .ensemble = read_ensemble,
    .matrix = basin_graph_matrix,
    .export_matrix = basin_graph_export,
};
