/* DVB-S2 (ETSI EN 302 307-1), without its outer BCH code. */
#include <stdio.h>

#include "codes/graph/build/standards/choice.h"
#include "codes/graph/build/standards/definers.h"
#include "codes/graph/build/standards/tables.h"
#include "codes/graph/matrix/addresses.h"

#define LATER_DEGREE 3
#define SHORT_RATES "1/4|1/3|2/5|1/2|3/5|2/3|3/4|4/5|5/6|8/9"

static basin_status expand(const basin_dvb_table *table, size_t n, basin_matrix *matrix,
                           basin_error *error) {
    basin_array_line lines[UINT8_MAX] = {0};
    basin_numbers addresses = {(const char *)table->addresses, 0, 'u', sizeof *table->addresses,
                               BASIN_IS_BIG_ENDIAN};
    for (size_t group = 0; group < table->groups; group++) {
        lines[group].length = group < table->first_groups ? table->first_degree : LATER_DEGREE;
        addresses.count += lines[group].length;
    }
    return basin_expand_addresses(&addresses, lines, table->groups, n, matrix, error);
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
    definition->is_dual_diagonal = true;
    snprintf(definition->standard, sizeof definition->standard,
             "DVB-S2, %s frame of nominal rate %s, without the outer BCH code",
             is_normal ? "normal" : "short", basin_setting_text(settings, "code.rate", ""));
    return BASIN_OK;
}
