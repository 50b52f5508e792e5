#include "studies/density/protograph.h"

#include <stdlib.h>
#include <string.h>

#include "base/isa.h"
#include "base/memory.h"

#define SMALL_ERROR 1e-12
#define STILL_SMALL 1e-6
#define VANISHED 1e-200
/* Errors travel round cycles of the base graph, so the span is a multiple of many periods. */
#define STABILITY_SPAN 840
#define LEAST_DECAY 1e-6

size_t basin_protograph_edges(const basin_protograph *graph) {
    size_t count = 0;
    for (size_t row = 0; row < graph->rows; row++)
        for (size_t column = 0; column < graph->columns; column++)
            count += graph->edges[row][column] > 0;
    return count;
}

/* Edges are numbered row after row. */
static void list_edges(basin_protograph_evolution *evolution) {
    const basin_protograph *graph = evolution->graph;
    basin_base_nodes *bits = &evolution->bits, *checks = &evolution->checks;
    uint32_t next_in_row[BASIN_MAX_BASE_NODES], edge = 0, listed = 0;
    for (size_t row = 0; row < graph->rows; row++) {
        next_in_row[row] = edge;
        for (size_t column = 0; column < graph->columns; column++) {
            if (!graph->edges[row][column])
                continue;
            evolution->parallel[edge] = graph->edges[row][column];
            checks->edges[edge] = edge;
            edge++;
        }
        checks->start[row + 1] = edge;
    }
    for (size_t column = 0; column < graph->columns; column++) {
        for (size_t row = 0; row < graph->rows; row++)
            if (graph->edges[row][column])
                bits->edges[listed++] = next_in_row[row]++;
        bits->start[column + 1] = listed;
    }
}

static basin_base_nodes allocate_nodes(size_t count, size_t edges, size_t size) {
    return (basin_base_nodes){count, .edges = basin_allocate(edges, sizeof(uint32_t)),
                              .outgoing = basin_allocate(edges, size * sizeof(double))};
}

basin_status basin_protograph_open(basin_protograph_evolution *evolution,
                                   const basin_protograph *graph, const basin_channel *channel,
                                   basin_message_model model, size_t bins,
                                   const basin_unit_work *unit_work, basin_error *error) {
    size_t edges = basin_protograph_edges(graph);
    *evolution = (basin_protograph_evolution){graph, unit_work, .edge_count = edges};
    BASIN_TRY(basin_node_rules_open(&evolution->rules, graph, channel, model, bins, error));
    size_t size = evolution->rules.size;
    evolution->parallel = basin_allocate(edges, sizeof *evolution->parallel);
    evolution->bits = allocate_nodes(graph->columns, edges, size);
    evolution->checks = allocate_nodes(graph->rows, edges, size);
    evolution->posteriors = basin_allocate(graph->columns, size * sizeof(double));
    evolution->scratch = basin_allocate(BASIN_MAX_BASE_NODES + 1, size * sizeof(double));
    if (!evolution->parallel || !evolution->bits.edges || !evolution->bits.outgoing ||
        !evolution->checks.edges || !evolution->checks.outgoing || !evolution->posteriors ||
        !evolution->scratch)
        return BASIN_NO_MEMORY(error);
    list_edges(evolution);
    return BASIN_OK;
}

void basin_protograph_close(basin_protograph_evolution *evolution) {
    basin_node_rules_close(&evolution->rules);
    free(evolution->parallel);
    free(evolution->bits.edges);
    free(evolution->bits.outgoing);
    free(evolution->checks.edges);
    free(evolution->checks.outgoing);
    free(evolution->posteriors);
    free(evolution->scratch);
}

/* Each edge gets the terms of all others: those before it going up, those after it coming down. */
static basin_status update_node(basin_protograph_evolution *evolution, bool at_check, size_t node,
                                basin_error *error) {
    basin_node_rules *rules = &evolution->rules;
    const basin_base_nodes *nodes = at_check ? &evolution->checks : &evolution->bits;
    const double *incoming = at_check ? evolution->bits.outgoing : evolution->checks.outgoing;
    const uint32_t *edges = nodes->edges + nodes->start[node];
    size_t size = rules->size, degree = nodes->start[node + 1] - nodes->start[node];
    double *running = evolution->scratch, *terms = running + size;

    basin_empty_term(rules, at_check, running);
    for (size_t i = 0; i < degree; i++) {
        double *term = terms + i * size, *out = nodes->outgoing + edges[i] * size;
        BASIN_TRY(basin_unit_work_poll(size > 1 ? evolution->unit_work : NULL, error));
        BASIN_TRY(basin_term_of(rules, at_check, incoming + edges[i] * size, term, error));
        for (unsigned copy = 1; copy < evolution->parallel[edges[i]]; copy++)
            basin_combine_terms(rules, at_check, running, term, running);
        memcpy(out, running, size * sizeof *out);
        basin_combine_terms(rules, at_check, running, term, running);
    }
    if (!at_check) {
        double *posterior =
            memcpy(evolution->posteriors + node * size, running, size * sizeof *running);
        BASIN_TRY(basin_term_to_message(rules, false, node, posterior, error));
    }
    basin_empty_term(rules, at_check, running);
    for (size_t i = degree; i-- > 0;) {
        double *out = nodes->outgoing + edges[i] * size;
        BASIN_TRY(basin_unit_work_poll(size > 1 ? evolution->unit_work : NULL, error));
        basin_combine_terms(rules, at_check, out, running, out);
        BASIN_TRY(basin_term_to_message(rules, at_check, node, out, error));
        for (unsigned copy = 0; i > 0 && copy < evolution->parallel[edges[i]]; copy++)
            basin_combine_terms(rules, at_check, running, terms + i * size, running);
    }
    return BASIN_OK;
}

static basin_status update_nodes(basin_protograph_evolution *evolution, bool at_check,
                                 basin_error *error) {
    size_t count = at_check ? evolution->checks.count : evolution->bits.count;
    basin_status status = basin_unit_work_poll(evolution->unit_work, error);
    uint64_t saved = basin_flush_subnormals();
    for (size_t node = 0; status == BASIN_OK && node < count; node++)
        status = update_node(evolution, at_check, node, error);
    basin_restore_subnormals(saved);
    return status;
}

/* The checks send erasures with this probability, which in every model is a message's first number.
 */
static basin_status start_from(basin_protograph_evolution *evolution, double level, double erased,
                               basin_error *error) {
    size_t size = evolution->rules.size;
    BASIN_TRY(basin_node_rules_set_level(&evolution->rules, level, error));
    for (size_t i = 0; i < evolution->edge_count * size; i++)
        evolution->checks.outgoing[i] = i % size ? 0 : erased;
    return update_nodes(evolution, false, error);
}

basin_status basin_protograph_start(basin_protograph_evolution *evolution, double level,
                                    basin_error *error) {
    return start_from(evolution, level, 1, error);
}

basin_status basin_protograph_step(basin_protograph_evolution *evolution, basin_error *error) {
    BASIN_TRY(update_nodes(evolution, true, error));
    return update_nodes(evolution, false, error);
}

static void add_scaled(double *sum, double weight, const double *message, size_t size) {
    for (size_t i = 0; i < size; i++)
        sum[i] += weight * message[i];
}

const double *basin_protograph_message(basin_protograph_evolution *evolution,
                                       const basin_base_nodes *senders) {
    size_t size = evolution->rules.size;
    double *mean = memset(evolution->scratch, 0, size * sizeof *mean), total = 0;
    for (size_t edge = 0; edge < evolution->edge_count; edge++)
        total += evolution->parallel[edge];
    for (size_t edge = 0; edge < evolution->edge_count; edge++)
        add_scaled(mean, evolution->parallel[edge] / total, senders->outgoing + edge * size, size);
    return mean;
}

/* A column's known bits lie at infinity, so they add nothing to its posterior. */
const double *basin_protograph_posterior(basin_protograph_evolution *evolution) {
    const basin_protograph *graph = evolution->graph;
    size_t size = evolution->rules.size;
    double *mean = memset(evolution->scratch, 0, size * sizeof *mean), unknown = 0;
    for (size_t column = 0; column < graph->columns; column++)
        unknown += 1 - graph->known[column];
    for (size_t column = 0; column < graph->columns; column++)
        add_scaled(mean, 1 / unknown, evolution->posteriors + column * size, size);
    return mean;
}

/* The first span lets the slowest mode of the error take over, and the second shows its fate. */
static basin_status error_decays(basin_protograph_evolution *evolution, double level, bool *decays,
                                 basin_error *error) {
    double left[2] = {1, 1};
    BASIN_TRY(start_from(evolution, level, SMALL_ERROR, error));
    for (size_t span = 0; span < 2; span++) {
        for (size_t done = 0; done < STABILITY_SPAN && left[span] > VANISHED; done++) {
            BASIN_TRY(basin_protograph_step(evolution, error));
            left[span] = *basin_protograph_posterior(evolution);
        }
    }
    *decays =
        left[1] <= VANISHED || (left[1] < STILL_SMALL && left[1] < (1 - LEAST_DECAY) * left[0]);
    return BASIN_OK;
}

basin_status basin_protograph_is_stable(const basin_protograph *graph, const basin_channel *channel,
                                        double level, const basin_unit_work *unit_work,
                                        bool *is_stable, basin_error *error) {
    basin_protograph_evolution evolution;
    basin_status status = basin_protograph_open(&evolution, graph, channel,
                                                BASIN_MODEL_BHATTACHARYYA, 0, unit_work, error);
    if (status == BASIN_OK)
        status = error_decays(&evolution, level, is_stable, error);
    basin_protograph_close(&evolution);
    return status;
}
