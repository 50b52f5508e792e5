/*
 *   model          term at a bit                      term at a check
 *   density        its transform; these multiply      the density; these combine by the check rule
 *   Gaussian       the mean of its LLR; these add     the mean for entropy 1 - H; these add
 *   the others     the number u; these multiply       u; two give u + v - u v
 */
#include "studies/density/node_rules.h"

#include <stdlib.h>

#include "base/memory.h"
#include "studies/density/check_rule.h"
#include "studies/density/degrees.h"

basin_status basin_node_rules_open(basin_node_rules *rules, const basin_protograph *graph,
                                   const basin_channel *channel, basin_message_model model,
                                   size_t bins, basin_error *error) {
    size_t size = model == BASIN_MODEL_DENSITY ? bins + 1 : 1;
    *rules = (basin_node_rules){model,
                                graph,
                                channel,
                                size,
                                .received =
                                    basin_allocate(graph->columns, size * sizeof *rules->received),
                                .spectra = basin_allocate(graph->columns, sizeof *rules->spectra)};
    if (!rules->received || !rules->spectra)
        return BASIN_NO_MEMORY(error);
    if (model != BASIN_MODEL_DENSITY)
        return BASIN_OK;
    return basin_grid_open(&rules->grid, bins, BASIN_GRID_LIMIT / (double)bins, error);
}

void basin_node_rules_close(basin_node_rules *rules) {
    basin_grid_close(&rules->grid);
    free(rules->received);
    free(rules->spectra);
}

/*
 * From a quantity that multiplies when LLRs add, for one use of the channel, to its mean over a
 * column. It is 1 for a bit that is not sent, and 0 for one that is known.
 */
static double over_column(const basin_protograph *graph, size_t column, double once) {
    unsigned times = (unsigned)graph->sent[column];
    double once_more = graph->sent[column] - times;
    return (1 - graph->known[column]) * basin_whole_power(once, times) *
           (1 - once_more + once_more * once);
}

basin_status basin_node_rules_set_level(basin_node_rules *rules, double level, basin_error *error) {
    const basin_spectrum *erased = basin_erased_spectrum();
    basin_spectrum once = basin_channel_spectrum(rules->channel, level);
    double *first = rules->received; /* holds one use of the channel until its own turn, the last */
    if (rules->model == BASIN_MODEL_DENSITY) {
        BASIN_TRY(basin_density_of_channel(&rules->grid, rules->channel, level, first, error));
        BASIN_TRY(basin_density_transform(&rules->grid, first, first, error));
    } else {
        *first = rules->model == BASIN_MODEL_BHATTACHARYYA
                     ? basin_bhattacharyya(rules->channel, level)
                     : basin_entropy_with_gaussian(&once, 0);
    }
    for (size_t column = rules->graph->columns; column-- > 0;) {
        for (size_t i = 0; i < rules->size; i++)
            rules->received[column * rules->size + i] = over_column(rules->graph, column, first[i]);
        for (size_t i = 0; i < BASIN_SPECTRUM_NODES; i++)
            rules->spectra[column].terms[i] =
                erased->terms[i] *
                over_column(rules->graph, column, once.terms[i] / erased->terms[i]);
    }
    return BASIN_OK;
}

void basin_empty_term(const basin_node_rules *rules, bool at_check, double *term) {
    for (size_t i = 0; i < rules->size; i++)
        term[i] = !at_check && rules->model != BASIN_MODEL_GAUSSIAN;
}

basin_status basin_term_of(basin_node_rules *rules, bool at_check, const double *message,
                           double *term, basin_error *error) {
    if (rules->model == BASIN_MODEL_GAUSSIAN)
        *term = basin_gaussian_mean(at_check ? 1 - *message : *message);
    else if (rules->model != BASIN_MODEL_DENSITY)
        *term = *message;
    else if (at_check)
        basin_density_copy(&rules->grid, term, message);
    else
        return basin_density_transform(&rules->grid, message, term, error);
    return BASIN_OK;
}

void basin_combine_terms(basin_node_rules *rules, bool at_check, const double *a, const double *b,
                         double *out) {
    if (rules->model == BASIN_MODEL_GAUSSIAN)
        *out = *a + *b;
    else if (!at_check)
        for (size_t i = 0; i < rules->size; i++)
            out[i] = a[i] * b[i];
    else if (rules->model == BASIN_MODEL_DENSITY)
        basin_check_combine(rules->grid.check_rule, a, b, out);
    else
        *out = *a + *b - *a * *b;
}

basin_status basin_term_to_message(basin_node_rules *rules, bool at_check, size_t node,
                                   double *term, basin_error *error) {
    if (rules->model == BASIN_MODEL_GAUSSIAN)
        *term = at_check ? 1 - basin_entropy_with_gaussian(basin_erased_spectrum(), *term)
                         : basin_entropy_with_gaussian(&rules->spectra[node], *term);
    if (at_check || rules->model == BASIN_MODEL_GAUSSIAN)
        return BASIN_OK;
    basin_combine_terms(rules, false, term, rules->received + node * rules->size, term);
    return rules->model == BASIN_MODEL_DENSITY
               ? basin_density_restore(&rules->grid, term, term, error)
               : BASIN_OK;
}
