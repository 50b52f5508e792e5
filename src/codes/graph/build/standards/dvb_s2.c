/*
 * DVB-S2 (ETSI EN 302 307-1), without its outer BCH code. With m checks and q = m / 360, message
 * bit 360 g + w lies in check (x + w q) mod m for each address x of group g. Parity bit i lies in
 * checks i and i + 1.
 */
#include <stdio.h>

#include "codes/graph/build/standards/choice.h"
#include "codes/graph/build/standards/definers.h"
#include "codes/graph/build/standards/tables.h"

#define GROUP 360
#define LATER_DEGREE 3
#define SHORT_RATES "1/4|1/3|2/5|1/2|3/5|2/3|3/4|4/5|5/6|8/9"

/* The tables go column by column, so this fills the transposed matrix and then turns it. */
static basin_status expand(const basin_dvb_table *table, size_t n, basin_matrix *matrix,
                           basin_error *error) {
    size_t k = (size_t)table->groups * GROUP, checks = n - k, step = checks / GROUP;
    size_t addresses = (size_t)table->first_groups * table->first_degree +
                       (size_t)(table->groups - table->first_groups) * LATER_DEGREE;
    BASIN_TRY(basin_matrix_allocate(n, checks, addresses * GROUP + 2 * checks - 1, matrix, error));
    const uint16_t *address = table->addresses;
    uint32_t edge = 0, *end = matrix->row_start + 1;
    for (size_t group = 0; group < table->groups; group++) {
        size_t degree = group < table->first_groups ? table->first_degree : LATER_DEGREE;
        for (size_t w = 0; w < GROUP; w++) {
            for (size_t i = 0; i < degree; i++)
                matrix->column[edge++] = (uint32_t)((address[i] + w * step) % checks);
            *end++ = edge;
        }
        address += degree;
    }
    for (uint32_t check = 0; check < checks; check++) {
        matrix->column[edge++] = check;
        if (check + 1 < checks)
            matrix->column[edge++] = check + 1;
        *end++ = edge;
    }
    basin_matrix_index(matrix);
    return basin_matrix_transpose(matrix, error);
}

basin_status basin_define_dvb_s2(const basin_value *settings, basin_graph_definition *definition,
                                 basin_error *error) {
    size_t is_normal, rate;
    BASIN_TRY(
        basin_choose_standard_code(settings, "code.n", "DVB-S2", "16200|64800", &is_normal, error));
    BASIN_TRY(basin_choose_standard_code(
        settings, "code.rate", is_normal ? "DVB-S2" : "DVB-S2's short frame",
        is_normal ? SHORT_RATES "|9/10" : SHORT_RATES, &rate, error));
    BASIN_TRY(expand(is_normal ? &basin_dvb_normal_tables[rate] : &basin_dvb_short_tables[rate],
                     (size_t)basin_setting_integer(settings, "code.n", 0), &definition->matrix,
                     error));
    definition->matrix.interleaved_circulant = GROUP;
    definition->is_dual_diagonal = true;
    snprintf(definition->standard, sizeof definition->standard,
             "DVB-S2, %s frame of nominal rate %s, without the outer BCH code",
             is_normal ? "normal" : "short", basin_setting_text(settings, "code.rate", ""));
    return BASIN_OK;
}
