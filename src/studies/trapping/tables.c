#include "studies/trapping/tables.h"

#include <math.h>

/* clang-format off */
#define CLASS_COLUMNS                                                                              \
    {"a", BASIN_CELL_INTEGER, .help = "Bits in the set."},                                         \
    {"b", BASIN_CELL_INTEGER, .help = "Checks that meet it once, and so are unsatisfied."}
/* clang-format on */

static const char *const answers[] = {"no", "yes", NULL};

static const basin_column sets[] = {
    CLASS_COLUMNS,
    {"count", BASIN_CELL_INTEGER, .help = "Connected elementary trapping sets of this class."},
    {"leafless", BASIN_CELL_INTEGER,
     .help = "Of those, the sets whose every bit has at least two satisfied checks."},
    {"absorbing", BASIN_CELL_INTEGER,
     .help = "Of those, the sets whose every bit has more satisfied checks than unsatisfied ones."},
};

static const basin_column cycles[] = {
    {"length", BASIN_CELL_INTEGER, "edges", "Twice the number of bits on the cycle."},
    {"count", BASIN_CELL_INTEGER, .help = "Cycles of this length in the Tanner graph."},
};

static const basin_column graph[] = {
    {"girth", BASIN_CELL_REAL, "edges",
     "Length of the shortest cycle; empty if none is within 256."},
    {"circulant", BASIN_CELL_INTEGER,
     .help = "Columns in each block of the cyclic symmetry that was used; 1 for none."},
    {"listed", BASIN_CELL_INTEGER, .help = "Sets in the table trapping_bits."},
    {"left_out", BASIN_CELL_INTEGER,
     .help = "Sets that are counted, but missing there because of trapping.max_listed."},
    {"complete", BASIN_CELL_LABEL, .labels = answers,
     .help = "Whether the whole graph has been searched; if not, counts may still grow."},
};

static const basin_column bits[] = {
    {"set", BASIN_CELL_INTEGER, .help = "A number that the rows of one set share."},
    CLASS_COLUMNS,
    {"count", BASIN_CELL_INTEGER,
     .help = "The sets that it stands for: its different cyclic shifts."},
    {"leafless", BASIN_CELL_LABEL, .labels = answers,
     .help = "Whether every bit has at least two satisfied checks."},
    {"absorbing", BASIN_CELL_LABEL, .labels = answers,
     .help = "Whether every bit has more satisfied checks than unsatisfied ones."},
    {"bit", BASIN_CELL_INTEGER, .help = "One of its columns of the parity-check matrix, from 0."},
};

#define SHOWN_SUMMARY (BASIN_TABLE_SUMMARY | BASIN_TABLE_MAIN)

const basin_table_layout *const basin_trapping_tables[] = {
    [BASIN_TRAPPING_SETS] =
        &(const basin_table_layout){"trapping",
                                    "The graph's connected elementary trapping sets, by class.",
                                    SHOWN_SUMMARY, sets, BASIN_COUNT(sets)},
    [BASIN_TRAPPING_CYCLES] =
        &(const basin_table_layout){"cycles", "The graph's short cycles.", SHOWN_SUMMARY, cycles,
                                    BASIN_COUNT(cycles)},
    [BASIN_TRAPPING_GRAPH] =
        &(const basin_table_layout){"graph", "The girth, and how much of the search is listed.",
                                    SHOWN_SUMMARY, graph, BASIN_COUNT(graph)},
    [BASIN_TRAPPING_BITS] =
        &(const basin_table_layout){"trapping_bits", "The bits of each set, one to a row.",
                                    BASIN_TABLE_BULK, bits, BASIN_COUNT(bits)},
};

static double least_girth(const uint64_t *roots) {
    for (size_t half = 1; half <= BASIN_LONGEST_GIRTH / 2; half++)
        if (roots[half])
            return 2 * (double)half;
    return NAN;
}

basin_status basin_trapping_summarise(const basin_task *task, const uint64_t *totals,
                                      basin_rows *tables, basin_error *error) {
    const basin_trapping_config *config = task->system->config;
    for (unsigned a = 1; a <= config->max_a; a++) {
        for (unsigned b = 0; b <= config->max_b; b++) {
            const uint64_t *counts = totals + basin_trapping_class_at(config, a, b);
            basin_cell row[] = {{.integer = a},
                                {.integer = b},
                                {.integer = (int64_t)counts[0]},
                                {.integer = (int64_t)counts[1]},
                                {.integer = (int64_t)counts[2]}};
            if (counts[0])
                BASIN_TRY(basin_rows_append(&tables[BASIN_TRAPPING_SETS], row, 1, error));
        }
    }
    for (int64_t half = 2; half <= config->max_cycle_bits; half++) {
        uint64_t count = totals[BASIN_TRAPPING_CYCLE_SHARES + half] / BASIN_CYCLE_SHARES;
        basin_cell row[] = {{.integer = 2 * half}, {.integer = (int64_t)count}};
        BASIN_TRY(basin_rows_append(&tables[BASIN_TRAPPING_CYCLES], row, 1, error));
    }
    uint64_t wanted = totals[BASIN_TRAPPING_LISTED];
    uint64_t listed = wanted < config->max_listed ? wanted : config->max_listed;
    basin_cell row[] = {{.real = least_girth(totals + BASIN_TRAPPING_GIRTHS)},
                        {.integer = (int64_t)config->graph.symmetry},
                        {.integer = (int64_t)listed},
                        {.integer = (int64_t)(wanted - listed)},
                        {.integer = totals[BASIN_TRAPPING_ITEMS] == task->items}};
    return basin_rows_append(&tables[BASIN_TRAPPING_GRAPH], row, 1, error);
}
