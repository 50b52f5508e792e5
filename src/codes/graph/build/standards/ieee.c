/* Wi-Fi (IEEE 802.11n) and WiMAX (IEEE 802.16e): 24 block columns, with a dual diagonal. */
#include <stdio.h>

#include "codes/graph/build/standards/choice.h"
#include "codes/graph/build/standards/definers.h"
#include "codes/graph/build/standards/tables.h"
#include "codes/graph/matrix/circulant.h"

#define WIMAX_TABLE_LIFTING 96

/* An entry p becomes the shift floor(p Z / table_lifting) mod Z. */
static basin_status lift_table(const char *name, const basin_ieee_table *table, uint32_t z,
                               uint32_t table_lifting, basin_graph_definition *definition,
                               basin_error *error) {
    basin_circulant circulants[BASIN_IEEE_MOST_ROWS * BASIN_IEEE_COLUMNS];
    basin_shift_list shifts = {table->rows, BASIN_IEEE_COLUMNS, z, circulants};
    for (uint32_t row = 0; row < table->rows; row++)
        for (uint32_t column = 0; column < BASIN_IEEE_COLUMNS; column++)
            if (table->shifts[row][column] >= 0)
                circulants[shifts.count++] = (basin_circulant){
                    row, column, (uint8_t)table->shifts[row][column] * z / table_lifting % z};
    definition->is_dual_diagonal = true;
    definition->core_rows = table->rows;
    snprintf(definition->standard, sizeof definition->standard, "%s, Z = %u", name, z);
    return basin_matrix_lift(&shifts, &definition->matrix, error);
}

static uint32_t lifting_of(const basin_value *settings) {
    return (uint32_t)basin_setting_integer(settings, "code.n", 0) / BASIN_IEEE_COLUMNS;
}

basin_status basin_define_wifi(const basin_value *settings, basin_graph_definition *definition,
                               basin_error *error) {
    size_t length, rate;
    BASIN_TRY(
        basin_choose_standard_code(settings, "code.n", "Wi-Fi", "648|1296|1944", &length, error));
    BASIN_TRY(basin_choose_standard_code(settings, "code.rate", "Wi-Fi", "1/2|2/3|3/4|5/6", &rate,
                                         error));
    uint32_t z = lifting_of(settings);
    return lift_table("Wi-Fi (802.11n)", &basin_wifi_tables[length][rate], z, z, definition, error);
}

basin_status basin_define_wimax(const basin_value *settings, basin_graph_definition *definition,
                                basin_error *error) {
    size_t length, rate;
    BASIN_TRY(basin_choose_standard_code(settings, "code.n", "WiMAX",
                                         "576|672|768|864|960|1056|1152|1248|1344|1440|1536|1632|"
                                         "1728|1824|1920|2016|2112|2208|2304",
                                         &length, error));
    BASIN_TRY(basin_choose_standard_code(settings, "code.rate", "WiMAX",
                                         "1/2|2/3A|2/3B|3/4A|3/4B|5/6", &rate, error));
    uint32_t z = lifting_of(settings);
    bool is_scaled = !basin_setting_is(settings, "code.rate", "2/3A"); /* that one takes p mod Z */
    return lift_table("WiMAX (802.16e)", &basin_wimax_tables[rate], z,
                      is_scaled ? WIMAX_TABLE_LIFTING : z, definition, error);
}
