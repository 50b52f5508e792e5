#include "studies/design/tables.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "codes/graph/build/degrees.h"

enum {
    THRESHOLD_TABLE,
    DESIGN_TABLE,
    DISTRIBUTIONS_TABLE,
    CODE_TABLE
};

/* Every table but `code` starts with the grouping factor and the method. */
enum {
    GROUPING_CELL,
    METHOD_CELL,
    DEGREE_CELL,
    LAMBDA_CELL,
    FIRST_THRESHOLD_CELL = METHOD_CELL + 1,
    FIRST_MARGIN_CELL = FIRST_THRESHOLD_CELL + BASIN_THRESHOLD_CELLS,
    DESIGN_LEVEL_CELL = FIRST_MARGIN_CELL + BASIN_MARGIN_CELLS,
    STATUS_CELL,
    COST_CELL,
    COST_DB_CELL,
    CHECK_DEGREE_CELL
};

#define GROUPING_COLUMN                                                                            \
    { "a", BASIN_CELL_INTEGER, .help = "The grouping factor; 0 for an LDPC code." }

static const char *const statuses[] = {"infeasible", "designed", NULL};

static const basin_column threshold[] = {
    GROUPING_COLUMN,
    BASIN_METHOD_COLUMN,
    BASIN_THRESHOLD_COLUMNS,
    BASIN_MARGIN_COLUMNS,
    {"designed_for", BASIN_CELL_REAL, .help = "The sigma or p of the linear program."},
    {"status", BASIN_CELL_LABEL, .labels = statuses,
     .help = "Whether the linear program had a solution."},
    {"lambda2_cost", BASIN_CELL_REAL, "bit", "How much design.max_lambda2 widens the gap.",
     .optional = true},
    {"lambda2_cost_db", BASIN_CELL_REAL, "dB",
     "How much it widens gap_db; at a given rate, the threshold that it costs.", .optional = true},
    {"dc", BASIN_CELL_REAL, .help = "The mean degree of an LDPC code's checks.", .optional = true},
};

static const basin_column distribution[] = {
    GROUPING_COLUMN,
    BASIN_METHOD_COLUMN,
    {"degree", BASIN_CELL_INTEGER, .help = "Checks on a bit; for IRA, on an information bit."},
    {"lambda", BASIN_CELL_REAL, .help = "Fraction of the edges that lie on such bits."},
};

static const basin_column code[] = {
    {"code", BASIN_CELL_TEXT, .help = "The block of YAML."},
};

const basin_table_layout *const basin_design_tables[] = {
    [THRESHOLD_TABLE] =
        &(const basin_table_layout){"threshold",
                                    "Each candidate's rate, and its threshold by exact density "
                                    "evolution.",
                                    BASIN_TABLE_MAIN, threshold, BASIN_COUNT(threshold)},
    [DESIGN_TABLE] =
        &(const basin_table_layout){"design", "The candidate with the least gap to capacity.",
                                    BASIN_TABLE_SUMMARY | BASIN_TABLE_MAIN, distribution,
                                    BASIN_COUNT(distribution)},
    [DISTRIBUTIONS_TABLE] =
        &(const basin_table_layout){"distributions", "The degrees of every candidate.", 0,
                                    distribution, BASIN_COUNT(distribution)},
    [CODE_TABLE] = &(const basin_table_layout){"code", "The best design, as a job's code.",
                                               BASIN_TABLE_SUMMARY, code, BASIN_COUNT(code)},
};

static double excess(const basin_candidate *candidate, const basin_candidate *other, size_t cell) {
    return other ? candidate->margins[cell].real - other->margins[cell].real : NAN;
}

basin_status basin_record_candidate(const basin_candidate *candidate,
                                    const basin_candidate *unlimited,
                                    const basin_unit_work *unit_work, basin_error *error) {
    const basin_ensemble *ensemble = &candidate->ensemble;
    const basin_design_spec *spec = &candidate->spec;
    bool is_designed = !isnan(ensemble->rate);
    basin_cell row[BASIN_COUNT(threshold)] = {
        [GROUPING_CELL] = {.integer = spec->grouping},
        [METHOD_CELL] = {.integer = spec->method},
        [DESIGN_LEVEL_CELL] = {.real = candidate->design_level},
        [STATUS_CELL] = {.integer = is_designed},
        [COST_CELL] = {.real = excess(candidate, unlimited, BASIN_GAP_CELL)},
        [COST_DB_CELL] = {.real = excess(candidate, unlimited, BASIN_GAP_DB_CELL)},
        [CHECK_DEGREE_CELL] = {.real = spec->check_degree}};
    basin_threshold_cells(spec->channel, ensemble->rate, candidate->threshold,
                          row + FIRST_THRESHOLD_CELL);
    memcpy(row + FIRST_MARGIN_CELL, candidate->margins, sizeof candidate->margins);
    BASIN_TRY(basin_unit_work_record(unit_work, THRESHOLD_TABLE, row, error));

    for (unsigned degree = 1; degree <= spec->max_degree && is_designed; degree++) {
        row[DEGREE_CELL].integer = degree;
        row[LAMBDA_CELL].real = ensemble->lambda[degree];
        if (ensemble->lambda[degree] > 0)
            BASIN_TRY(basin_unit_work_record(unit_work, DISTRIBUTIONS_TABLE, row, error));
    }
    return BASIN_OK;
}

static const basin_cell *best_candidate(const basin_rows *candidates) {
    const basin_cell *best = NULL;
    double least_gap = INFINITY;
    for (size_t i = 0; i < candidates->count; i++) {
        const basin_cell *row = basin_rows_at(candidates, i);
        if (row[FIRST_MARGIN_CELL + BASIN_GAP_CELL].real < least_gap) {
            least_gap = row[FIRST_MARGIN_CELL + BASIN_GAP_CELL].real;
            best = row;
        }
    }
    return best;
}

static void write_fraction(int64_t degree, double fraction, basin_buffer *text) {
    const double decimals = 1e8;
    basin_buffer_print(text, "\n    %" PRId64 ": ", degree);
    basin_buffer_real(text, round(fraction * decimals) / decimals);
}

static void write_ldpc_keys(const basin_system *system, const basin_cell *best,
                            basin_buffer *text) {
    const int64_t default_length = 100000;
    basin_buffer_print(text, "  n: %" PRId64 "\n  rho:",
                       basin_setting_integer(system->settings, "code.n", default_length));
    double chosen[BASIN_MAX_DEGREE + 1];
    const double *rho = system->ensemble->rho;
    if (basin_nodes_per_edge(rho) == 0) {
        basin_concentrate_checks(best[CHECK_DEGREE_CELL].real, chosen);
        rho = chosen;
    }
    for (int64_t degree = 1; degree <= BASIN_MAX_DEGREE; degree++)
        if (rho[degree] > 0)
            write_fraction(degree, rho[degree], text);
    basin_buffer_print(text, "\n");
}

static basin_status write_code(const basin_system *system, const basin_cell *best,
                               const basin_rows *design, basin_rows *table, basin_error *error) {
    int64_t k = basin_setting_integer(system->settings, "code.k", 0),
            a = best[GROUPING_CELL].integer;
    basin_buffer text = {0};
    basin_buffer_print(&text, "code:\n  type: %s\n", system->family->name);
    if (a)
        basin_buffer_print(&text, "  k: %" PRId64 "\n  a: %" PRId64 "\n", k, a);
    else
        write_ldpc_keys(system, best, &text);
    if (!basin_sends_bits(system->ensemble))
        basin_buffer_print(&text, "  systematic: false\n");
    basin_buffer_print(&text, "  construction: peg\n  lambda:");
    for (size_t i = 0; i < design->count; i++) {
        const basin_cell *row = basin_rows_at(design, i);
        write_fraction(row[DEGREE_CELL].integer, row[LAMBDA_CELL].real, &text);
    }
    basin_status status = basin_buffer_check(&text, error);
    if (status == BASIN_OK)
        status = basin_rows_append(table, &(basin_cell){.text = text.data}, 1, error);
    basin_buffer_free(&text);
    return status;
}

basin_status basin_design_summarise(const basin_task *task, const uint64_t *totals,
                                    basin_rows *tables, basin_error *error) {
    (void)totals;
    const basin_cell *best = best_candidate(&tables[THRESHOLD_TABLE]);
    for (size_t i = 0; best && i < tables[DISTRIBUTIONS_TABLE].count; i++) {
        const basin_cell *row = basin_rows_at(&tables[DISTRIBUTIONS_TABLE], i);
        if (row[GROUPING_CELL].integer == best[GROUPING_CELL].integer &&
            row[METHOD_CELL].integer == best[METHOD_CELL].integer)
            BASIN_TRY(basin_rows_append(&tables[DESIGN_TABLE], row, 1, error));
    }
    if (tables[DESIGN_TABLE].count == 0)
        return BASIN_OK;
    return write_code(task->system, best, &tables[DESIGN_TABLE], &tables[CODE_TABLE], error);
}
