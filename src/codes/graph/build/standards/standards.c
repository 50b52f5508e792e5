#include "codes/graph/build/standards/standards.h"

#include "base/parse.h"
#include "codes/graph/build/standards/choice.h"
#include "codes/graph/build/standards/definers.h"

#define NAMES "nr|wifi|wimax|dvb-s2|ccsds-ar4ja|ccsds-c2|ccsds-tc"

/* In the order of NAMES. */
static basin_graph_definer *const definers[] = {
    basin_define_nr,    basin_define_wifi, basin_define_wimax,      basin_define_dvb_s2,
    basin_define_ar4ja, basin_define_c2,   basin_define_telecommand};

const basin_key basin_ldpc_standard_keys[] = {
    {"code.standard", BASIN_KEY_CHOICE, .choices = NAMES,
     .help =
         "The standard that defines the code; code.n, code.k and code.rate pick one of its codes."},
    {"code.k", BASIN_KEY_INTEGER, .min = 1, .max = BASIN_MAX_MESSAGE_BITS,
     .when = "code.standard=nr|ccsds-ar4ja", .help = "Information bits in a frame."},
    {"code.rate", BASIN_KEY_CUSTOM, .choices = BASIN_RATE_FORM, .convert = basin_convert_rate_name,
     .when = "code.standard=wifi|wimax|dvb-s2|ccsds-ar4ja",
     .help = "The rate by which the standard names the code."},
    {"code.base_graph", BASIN_KEY_INTEGER, .min = 1, .max = 2, .when = "code.standard=nr",
     .help = "Overrides the base graph that the standard picks for k and the rate."},
    {"code.rv", BASIN_KEY_INTEGER, .fallback = "0", .min = 0, .max = 3, .when = "code.standard=nr",
     .help = "Redundancy version: where in the circular buffer the bits sent begin."},
    {"code.buffer", BASIN_KEY_INTEGER, .min = 1, .max = BASIN_MAX_NODES, .when = "code.standard=nr",
     .help = "Limits the circular buffer to this many bits (Ncb), filler bits included."},
    {0}};

basin_status basin_define_standard(const basin_value *settings, basin_graph_definition *definition,
                                   basin_error *error) {
    size_t index;
    BASIN_TRY(basin_parse_choice(basin_setting_text(settings, "code.standard", ""), NAMES, &index,
                                 error));
    return definers[index](settings, definition, error);
}
