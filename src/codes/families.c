#include <string.h>

#include "codes/code.h"

extern const basin_family basin_turbo_family, basin_serial_family, basin_product_family,
    basin_ldpc_family, basin_ira_family, basin_ccm_family, basin_ttcm_family, basin_lte_family,
    basin_umts_family, basin_cdma2000_family, basin_wimax_family, basin_ccsds_family,
    basin_convolutional_family, basin_polar_family, basin_uncoded_family, basin_plugin_family;

static const basin_family *const families[] = {
    &basin_turbo_family,         &basin_serial_family, &basin_product_family,
    &basin_ldpc_family,          &basin_ira_family,    &basin_ccm_family,
    &basin_ttcm_family,          &basin_lte_family,    &basin_umts_family,
    &basin_cdma2000_family,      &basin_wimax_family,  &basin_ccsds_family,
    &basin_convolutional_family, &basin_polar_family,  &basin_uncoded_family,
    &basin_plugin_family};

const basin_family *basin_family_at(size_t index) {
    return index < BASIN_COUNT(families) ? families[index] : NULL;
}

const basin_family *basin_family_find(const char *name) {
    for (size_t i = 0; i < BASIN_COUNT(families); i++)
        if (strcmp(families[i]->name, name) == 0)
            return families[i];
    return NULL;
}
