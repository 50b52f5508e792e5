/* The settings of the trapping study, its tables, and the totals behind them. */
#ifndef BASIN_STUDIES_TRAPPING_TABLES_H
#define BASIN_STUDIES_TRAPPING_TABLES_H

#include "codes/graph/sets/cycles.h"
#include "studies/study.h"

#define BASIN_LONGEST_GIRTH 256

typedef struct basin_trapping_config {
    basin_search_graph graph;
    unsigned max_a, max_b, max_cycle_bits;
    bool lists_leafless, lists_absorbing; /* only those */
    uint64_t max_listed;
    size_t parts; /* items for each root */
} basin_trapping_config;

enum {
    BASIN_TRAPPING_SETS,
    BASIN_TRAPPING_CYCLES,
    BASIN_TRAPPING_GRAPH,
    BASIN_TRAPPING_BITS,
    BASIN_TRAPPING_TABLE_COUNT
};

extern const basin_table_layout *const basin_trapping_tables[BASIN_TRAPPING_TABLE_COUNT];

/* Where the totals lie. */
enum {
    BASIN_TRAPPING_LISTED, /* sets that belong in trapping_bits, whether or not it has room */
    BASIN_TRAPPING_ITEMS,
    BASIN_TRAPPING_CYCLE_SHARES, /* by the cycle's bits */
    BASIN_TRAPPING_GIRTHS = BASIN_TRAPPING_CYCLE_SHARES + BASIN_MAX_CYCLE_BITS +
                            1, /* roots, by half the length that they met */
    BASIN_TRAPPING_CLASSES = BASIN_TRAPPING_GIRTHS + BASIN_LONGEST_GIRTH / 2 + 1
};

/* Three totals: all (a, b) sets, the leafless ones, and the absorbing ones. */
static inline size_t basin_trapping_class_at(const basin_trapping_config *config, size_t a,
                                             size_t b) {
    return BASIN_TRAPPING_CLASSES + 3 * ((a - 1) * (config->max_b + 1) + b);
}

basin_status basin_trapping_summarise(const basin_task *task, const uint64_t *totals,
                                      basin_rows *tables, basin_error *error);

#endif
