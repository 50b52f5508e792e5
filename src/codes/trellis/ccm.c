/*
 * Parallel concatenated chaos-coded modulation (Escribano, Wagemakers and Sanjuan, 2014). A state
 * is a point of [0, 1) to q bits, and the symbol sent is the new state. The paper does not give
 * the encoders: these are reconstructed, as docs/trellis-codes.md explains.
 */
#include <string.h>

#include "codes/interleaver/interleaver.h"
#include "codes/trellis/puncture.h"

static const basin_key keys[] = {
    {"code.maps", BASIN_KEY_CHOICE, BASIN_KEY_REQUIRED | BASIN_KEY_LIST,
     .choices = "bsm|tm|mbsm|mtm|imtm",
     .help = "The chaotic map of each of the two encoders, or one for both."},
    {"code.q", BASIN_KEY_INTEGER, .fallback = "5", .min = 3, .max = BASIN_MAX_STATE_BITS,
     .help = "Bits to which the maps are quantized; each encoder has 2^q states."},
    {"code.mapping", BASIN_KEY_CHOICE, .fallback = "phase", .choices = "amplitude|phase",
     .help = "Whether a state z in [0, 1) is sent as 2z - 1 or as exp(2 pi j z)."},
    {"code.puncture", BASIN_KEY_CUSTOM, .convert = basin_convert_puncture,
     .choices = "a row of 0 and 1, such as [1, 0], or two",
     .help = "A repeating row with 1 where a symbol is sent, for both encoders or one for each."},
    {0}};

typedef struct chaotic_map {
    const char *name;
    bool is_tent;        /* the upper half of the interval falls */
    bool input_inverts;  /* a 1 turns the map upside down */
    bool input_shifts;   /* a 1 adds a half to it */
    unsigned state_bits; /* q */
} chaotic_map;

static const chaotic_map maps[] = {{"bsm"},
                                   {"tm", .is_tent = true},
                                   {"mbsm", .input_shifts = true},
                                   {"mtm", .is_tent = true, .input_shifts = true},
                                   {"imtm", .is_tent = true, .input_inverts = true}};

/* Doubles the point, reflects it by complementing its bits, and feeds back a new lowest bit. */
static basin_branch map_branch(const void *rule, unsigned state, unsigned input) {
    const chaotic_map *map = rule;
    unsigned top = state >> (map->state_bits - 1);
    bool reflects = (map->is_tent && top) != (map->input_inverts && input);
    unsigned next = (reflects ? ~state : state) << 1 | (input ^ top);
    if (map->input_shifts)
        next ^= input << (map->state_bits - 1);
    return (basin_branch){.next = next, .label = next};
}

/* Each state stands for the middle of its interval, so that the levels have no offset. */
static void set_amplitudes(basin_mapping *mapping, unsigned bits) {
    *mapping = (basin_mapping){.label_bits = bits};
    for (unsigned label = 0; label < 1u << bits; label++)
        mapping->points[label][0] = (2.0 * label + 1) / (1u << bits) - 1;
}

static basin_status lay_out(const basin_value *settings, basin_trellis_code *code,
                            basin_error *error) {
    const basin_value *names = basin_value_get(settings, "code.maps");
    if (names->count < 1 || names->count > 2)
        return BASIN_REFUSE_SETTING(settings, "code.maps", error,
                                    "expected one or two maps, not %zu", names->count);
    unsigned q = (unsigned)basin_setting_integer(settings, "code.q", 0);
    for (size_t c = 0; c < 2; c++) {
        chaotic_map map = maps[0];
        for (size_t i = 0; i < BASIN_COUNT(maps); i++)
            if (strcmp(maps[i].name, names->items[c % names->count]->text) == 0)
                map = maps[i];
        map.state_bits = q;
        basin_constituent *part = &code->wiring.constituents[c];
        *part = (basin_constituent){.trellis = {.state_bits = q, .input_bits = 1, .label_bits = q},
                                    .steps = code->wiring.code.k};
        basin_trellis_tabulate(&part->trellis, map_branch, &map);
    }
    if (basin_setting_is(settings, "code.mapping", "phase"))
        basin_set_phases(&code->wiring.mapping, q);
    else
        set_amplitudes(&code->wiring.mapping, q);
    BASIN_TRY(basin_trellis_interleave(code, settings, 1, error));
    static const basin_stream streams[] = {{0, 0}, {1, 0}};
    return basin_send_streams(code, settings, streams, BASIN_COUNT(streams), error);
}

BASIN_TRELLIS_DEFINE_BUILD(build, lay_out)

const basin_family basin_ccm_family = {
    .name = "ccm",
    .help = "Two chaos-coded modulators in parallel.",
    .keys = (const basin_key *const[]){basin_trellis_length_keys, keys, basin_interleaver_keys,
                                       basin_trellis_decoder_keys, NULL},
    .build = build,
    BASIN_TRELLIS_METHODS,
};
