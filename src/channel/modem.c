#include "channel/modem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parse.h"
#include "base/random.h"
#include "channel/constellation.h"

#define TYPES "bpsk|qpsk|psk8|psk16|pam4|pam8|qam16|qam64|qam256|qam1024|apsk16|apsk32"

/* Sets the bit interleaver's stream apart from those of a code's own interleavers. */
#define INTERLEAVER_STREAM ((uint64_t)1 << 63)

typedef enum shape {
    PAM,
    QAM,
    PSK,
    APSK
} shape;

/* In the order of TYPES. */
static const struct type {
    shape shape;
    unsigned bits;
} types[] = {{PAM, 1}, {QAM, 2}, {PSK, 3}, {PSK, 4},  {PAM, 2},  {PAM, 3},
             {QAM, 4}, {QAM, 6}, {QAM, 8}, {QAM, 10}, {APSK, 4}, {APSK, 5}};

/* None has a default, so a job without a modulation resolves as if these keys did not exist. */
const basin_key basin_modem_keys[] = {
    {"modulation.type", BASIN_KEY_CHOICE, .choices = TYPES,
     .help = "The constellation on which a binary code is sent; by default bpsk."},
    {"modulation.demapper", BASIN_KEY_CHOICE, .choices = "exact|max-log",
     .help = "An LLR sums over all points (exact, the default), or takes the nearest two."},
    {"modulation.interleaver", BASIN_KEY_CHOICE, .choices = "none|block|random",
     .help = "Reorders the bits before they are mapped; by default none. block is that of DVB-S2."},
    {"modulation.points", BASIN_KEY_FILE,
     .help = "Your own constellation: a line with x, or x and y, for each label in order."},
    {"modulation.ring_ratios", BASIN_KEY_REAL, BASIN_KEY_LIST, .min = 1.001, .max = 100,
     .when = "modulation.type=apsk16|apsk32",
     .help =
         "Radii of the outer rings over the inner; by default those of DVB-S2 at the code's rate."},
    {0}};

static struct type type_of(const basin_value *settings) {
    size_t index;
    const char *name = basin_setting_text(settings, "modulation.type", "bpsk");
    return types[basin_parse_choice(name, TYPES, &index, NULL) == BASIN_OK ? index : 0];
}

unsigned basin_modulation_bits(const basin_value *settings) {
    const basin_value *points = basin_value_get(settings, "modulation.points");
    if (!points)
        return type_of(settings).bits;
    basin_mapping mapping;
    basin_error ignored;
    return basin_constellation_read(points->file, &mapping, &ignored) == BASIN_OK
               ? mapping.label_bits
               : 1;
}

const char *basin_modem_key(const basin_value *settings) {
    if (basin_value_get(settings, "modulation.points"))
        return "modulation.points";
    if (type_of(settings).bits > 1)
        return "modulation.type";
    const char *key = "modulation.interleaver";
    return strcmp(basin_setting_text(settings, key, "none"), "none") != 0 ? key : NULL;
}

static basin_status make_apsk(const basin_value *settings, unsigned bits, double code_rate,
                              basin_mapping *mapping, basin_error *error) {
    const basin_value *given = basin_value_get(settings, "modulation.ring_ratios");
    size_t count = bits == 4 ? 1 : 2;
    double ratios[2];
    memcpy(ratios, basin_apsk_ratios(bits, code_rate), sizeof ratios);
    for (size_t i = 0; given && i < given->count && i < count; i++)
        ratios[i] = given->items[i]->real;
    if (given && (given->count != count || (count == 2 && ratios[1] <= ratios[0])))
        return BASIN_REFUSE_SETTING(settings, "modulation.ring_ratios", error, "expected %s",
                                    count == 1 ? "one ratio, such as 3.15"
                                               : "two rising ratios, such as [2.84, 5.27]");
    basin_constellation_apsk(bits, ratios, mapping);
    return BASIN_OK;
}

static basin_status make_constellation(const basin_value *settings, double code_rate,
                                       basin_modem *modem, basin_error *error) {
    const basin_value *points = basin_value_get(settings, "modulation.points");
    struct type type = type_of(settings);
    modem->parts = !points && type.shape == QAM ? 2 : 1;
    if (points)
        BASIN_TRY(basin_constellation_read(points->file, &modem->part, error));
    else if (type.shape == APSK)
        BASIN_TRY(make_apsk(settings, type.bits, code_rate, &modem->part, error));
    else if (type.shape == PSK)
        basin_constellation_psk(type.bits, &modem->part);
    else
        basin_constellation_pam(type.bits / modem->parts, modem->parts, &modem->part);
    modem->bits = modem->parts * modem->part.label_bits;
    if (basin_value_get(settings, "modulation.type") && modem->bits != type.bits)
        return BASIN_REFUSE_SETTING(
            settings, "modulation.type", error,
            "this has %u points and modulation.points has %u; leave the type out", 1u << type.bits,
            1u << modem->bits);
    if (points && basin_value_get(settings, "modulation.ring_ratios"))
        return BASIN_REFUSE_SETTING(settings, "modulation.ring_ratios", error,
                                    "not used with modulation.points");
    return BASIN_OK;
}

static double mean_square_distance(const basin_mapping *part) {
    unsigned count = 1u << part->label_bits;
    double sum = 0;
    for (unsigned label = 0; label < count; label++)
        for (unsigned bit = 0; bit < part->label_bits; bit++) {
            double least = INFINITY;
            for (unsigned other = 0; other < count; other++) {
                double x = part->points[other][0] - part->points[label][0],
                       y = part->points[other][1] - part->points[label][1];
                if ((other ^ label) >> bit & 1 && x * x + y * y < least)
                    least = x * x + y * y;
            }
            sum += least;
        }
    return sum / (count * part->label_bits);
}

/*
 * Bit i of symbol j is the code's bit j m + i, for m bits in a symbol; with the block interleaver
 * it is bit i L + j, for L symbols. The parts of a symbol take its bits in turn.
 */
static basin_status order_bits(const basin_value *settings, size_t bits, basin_modem *modem,
                               basin_error *error) {
    bool is_block = basin_setting_is(settings, "modulation.interleaver", "block");
    uint32_t *shuffled = basin_allocate(bits, sizeof *shuffled);
    modem->order = basin_allocate(modem->symbols, modem->bits * sizeof *modem->order);
    bool allocated = shuffled && modem->order;
    for (size_t i = 0; allocated && i < bits; i++)
        shuffled[i] = (uint32_t)i;
    if (allocated && basin_setting_is(settings, "modulation.interleaver", "random")) {
        uint64_t seed = (uint64_t)basin_setting_integer(settings, "code.seed", 1);
        basin_random random = basin_random_stream(seed, BASIN_DRAW_INTERLEAVER, INTERLEAVER_STREAM);
        basin_random_shuffle(&random, shuffled, bits);
    }
    for (size_t j = 0; allocated && j < modem->symbols; j++)
        for (size_t i = 0; i < modem->bits; i++) {
            size_t from = is_block ? i * modem->symbols + j : j * modem->bits + i;
            size_t part = j * modem->parts + i % modem->parts;
            modem->order[(part + 1) * modem->part.label_bits - 1 - i / modem->parts] =
                from < bits ? shuffled[from] : BASIN_PADDING;
        }
    free(shuffled);
    return allocated ? BASIN_OK : BASIN_NO_MEMORY(error);
}

basin_status basin_modem_create(const basin_value *settings, size_t bits, double code_rate,
                                basin_modem **modem, basin_error *error) {
    basin_modem *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    basin_status status = make_constellation(settings, code_rate, made, error);
    if (status == BASIN_OK) {
        made->is_max_log = basin_setting_is(settings, "modulation.demapper", "max-log");
        made->symbols = (bits + made->bits - 1) / made->bits;
        made->mean_square_distance = mean_square_distance(&made->part);
        status = order_bits(settings, bits, made, error);
    }
    if (status == BASIN_OK)
        *modem = made;
    else
        basin_modem_destroy(made);
    return status;
}

void basin_modem_destroy(basin_modem *modem) {
    if (modem)
        free(modem->order);
    free(modem);
}

void basin_modem_point(const basin_modem *modem, unsigned label, double point[2]) {
    unsigned labels[2] = {0};
    for (unsigned i = 0; i < modem->bits; i++)
        labels[i % modem->parts] =
            labels[i % modem->parts] << 1 | (label >> (modem->bits - 1 - i) & 1);
    point[0] = modem->part.points[labels[0]][0];
    point[1] =
        modem->parts == 2 ? modem->part.points[labels[1]][0] : modem->part.points[labels[0]][1];
}
