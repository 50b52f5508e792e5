#include "channel/channel.h"

#include <math.h>
#include <stdio.h>

#include "base/elementary.h"
#include "base/parse.h"
#include "channel/modem.h"
#include "channel/recording.h"

#define CHANNEL_TYPES "awgn|rayleigh|rician|bsc|bec|file"
#define WHEN_GAUSSIAN "channel.type=awgn|rayleigh|rician|file"
#define LEVELS (BASIN_KEY_LIST | BASIN_KEY_BUDGET)

static basin_status convert_coherence(const basin_value *raw, basin_value **typed,
                                      basin_error *error) {
    int64_t symbols = 0;
    bool is_frame = raw->kind == BASIN_VALUE_TEXT && basin_same_word(raw->text, "frame");
    if (!is_frame && basin_read_integer(raw, 1, INT32_MAX, &symbols, error) != BASIN_OK) {
        basin_error_prefix(error, "not 'frame' or a number of symbols");
        return BASIN_BAD_INPUT;
    }
    *typed = is_frame ? basin_value_text("frame") : basin_value_integer(symbols);
    return *typed ? BASIN_OK : BASIN_NO_MEMORY(error);
}

const basin_key basin_channel_keys[] = {
    {"channel.type", BASIN_KEY_CHOICE, .fallback = "awgn", .choices = CHANNEL_TYPES,
     .help = "The channel; fading is known to the receiver."},
    {"channel.ebn0_db", BASIN_KEY_REAL, LEVELS, .min = -150, .max = 150, .when = WHEN_GAUSSIAN,
     .help = "Energy per information bit over N0, in dB."},
    {"channel.esn0_db", BASIN_KEY_REAL, LEVELS, .min = -150, .max = 150, .when = WHEN_GAUSSIAN,
     .help = "Energy per symbol, real or complex, over N0, in dB."},
    {"channel.snr_db", BASIN_KEY_REAL, LEVELS, .min = -150, .max = 150, .when = WHEN_GAUSSIAN,
     .help = "1 / sigma^2, in dB."},
    {"channel.sigma", BASIN_KEY_REAL, LEVELS, .min = 1e-8, .max = 1e8, .when = WHEN_GAUSSIAN,
     .help = "Standard deviation of the noise in each real dimension."},
    {"channel.p", BASIN_KEY_REAL, LEVELS, .min = 0, .max = 0.5, .when = "channel.type=bsc",
     .help = "Probability that a bit is flipped."},
    {"channel.p", BASIN_KEY_REAL, LEVELS, .min = 0, .max = 1, .when = "channel.type=bec",
     .help = "Probability that a bit is erased."},
    {"channel.rate", BASIN_KEY_REAL, .min = 1e-6, .max = BASIN_MAX_LABEL_BITS,
     .when = WHEN_GAUSSIAN,
     .help = "Code rate used for Eb/N0; by default k over the bits sent, tails counted. For a "
             "coded modulation, information bits per symbol."},
    {"channel.k_factor", BASIN_KEY_REAL, BASIN_KEY_REQUIRED, .min = 0, .max = 1e9,
     .when = "channel.type=rician",
     .help = "Direct over scattered power, as a plain ratio; 0 is Rayleigh fading."},
    {"channel.coherence", BASIN_KEY_CUSTOM, .choices = "a number of symbols, or frame",
     .when = "channel.type=rayleigh|rician", .convert = convert_coherence,
     .help = "Consecutive symbols that share one fading value; by default 1."},
    {"channel.normalize", BASIN_KEY_BOOL, .fallback = "false",
     .when = "channel.type=awgn|rayleigh|rician",
     .help = "Scale each frame's noise to exactly the nominal variance."},
    {0}};

static const char *const unit_names[BASIN_UNIT_COUNT] = {"ebn0_db", "esn0_db", "snr_db", "sigma",
                                                         "p"};

const char *basin_unit_name(basin_channel_unit unit) {
    return unit_names[unit];
}

static double mean_energy(const basin_mapping *mapping) {
    size_t count = (size_t)1 << mapping->label_bits;
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += mapping->points[i][0] * mapping->points[i][0] +
               mapping->points[i][1] * mapping->points[i][1];
    return sum / (double)count;
}

static basin_status check_distinct(const basin_value *settings, const char *key,
                                   const basin_value *values, basin_error *error) {
    bool monotonic = true;
    for (size_t i = 2; i < values->count; i++)
        monotonic &= (values->items[i]->real > values->items[i - 1]->real) ==
                     (values->items[1]->real > values->items[0]->real);
    for (size_t i = 1; i < values->count; i++)
        for (size_t j = monotonic ? i - 1 : 0; j < i; j++)
            if (values->items[i]->real == values->items[j]->real)
                return BASIN_REFUSE_SETTING(settings, key, error, "%g is given twice",
                                            values->items[i]->real);
    return BASIN_OK;
}

static basin_status find_values(const basin_value *settings, basin_channel *channel,
                                basin_error *error) {
    channel->unit = basin_channel_is_discrete(channel) ? BASIN_UNIT_P : BASIN_UNIT_SIGMA;
    for (basin_channel_unit unit = 0; unit < BASIN_UNIT_COUNT; unit++) {
        char key[32];
        snprintf(key, sizeof key, "channel.%s", unit_names[unit]);
        const basin_value *values = basin_value_get(settings, key);
        if (!values)
            continue;
        if (channel->values)
            return BASIN_REFUSE_SETTING(settings, key, error,
                                        "channel.%s is given too; keep one of them",
                                        unit_names[channel->unit]);
        if (values->count == 0)
            return BASIN_REFUSE_SETTING(settings, key, error, "expected at least one value");
        if (unit == BASIN_UNIT_EBN0_DB && isnan(channel->rate))
            return BASIN_REFUSE_SETTING(settings, key, error,
                                        "the rate is not known yet; give channel.rate, or use "
                                        "esn0_db or sigma");
        BASIN_TRY(check_distinct(settings, key, values, error));
        channel->unit = unit;
        channel->values = values;
    }
    return BASIN_OK;
}

static size_t coherence_of(const basin_value *settings) {
    return basin_setting_is(settings, "channel.coherence", "frame")
               ? SIZE_MAX
               : (size_t)basin_setting_integer(settings, "channel.coherence", 1);
}

basin_status basin_channel_require_bpsk(const basin_value *settings, const char *user,
                                        basin_error *error) {
    const char *key = basin_modem_key(settings);
    if (key)
        return BASIN_REFUSE_SETTING(settings, key, error, "%s assumes plain BPSK", user);
    if (coherence_of(settings) > 1)
        return BASIN_REFUSE_SETTING(settings, "channel.coherence", error,
                                    "%s assumes a new fading value for each symbol", user);
    return BASIN_OK;
}

static basin_status open_mapping(const basin_value *settings, basin_channel *channel,
                                 basin_error *error) {
    if (basin_channel_is_discrete(channel))
        return BASIN_REFUSE_SETTING(settings, "channel.type", error,
                                    "this code sends modulated symbols, not bits; use awgn, "
                                    "rayleigh or rician");
    for (const basin_key *key = basin_modem_keys; key->name; key++)
        if (basin_value_get(settings, key->name))
            return BASIN_REFUSE_SETTING(settings, key->name, error,
                                        "a %s code chooses its own points; leave modulation out",
                                        basin_setting_text(settings, "code.type", ""));
    channel->symbol_energy = mean_energy(channel->mapping);
    channel->bits_per_symbol = channel->mapping->label_bits;
    channel->dimensions = channel->mapping->is_complex ? 2 : 1;
    return BASIN_OK;
}

/* Turns the channel's `symbols` and `rate` from those of bits into those of symbols. */
static basin_status open_modem(const basin_value *settings, basin_channel *channel,
                               basin_error *error) {
    if (basin_channel_is_discrete(channel))
        return BASIN_REFUSE_SETTING(
            settings, basin_modem_key(settings), error,
            "the %s carries bits, not symbols; use awgn, rayleigh or rician",
            channel->type == BASIN_CHANNEL_BSC ? "bsc" : "bec");
    if (basin_setting_is(settings, "channel.content", "llrs"))
        return BASIN_OK; /* whoever recorded them has demapped them */
    bool is_nominal = basin_value_get(settings, "channel.rate") != NULL;
    if (is_nominal && channel->rate > 1)
        return BASIN_REFUSE_SETTING(
            settings, "channel.rate", error,
            "expected the code rate, at most 1; the bits per symbol are counted apart");
    BASIN_TRY(
        basin_modem_create(settings, channel->symbols, channel->rate, &channel->modem, error));
    const basin_modem *modem = channel->modem;
    channel->rate *= is_nominal ? modem->bits : (double)channel->symbols / (double)modem->symbols;
    channel->symbols = modem->symbols;
    if (basin_value_get(settings, "modulation.points"))
        channel->symbol_energy = mean_energy(&modem->part);
    channel->bits_per_symbol = modem->bits;
    channel->dimensions = modem->part.is_complex ? 2 : modem->parts;
    return BASIN_OK;
}

static basin_status open_recording(const basin_value *settings, size_t k, basin_channel *channel,
                                   basin_error *error) {
    if (channel->symbols == 0)
        return BASIN_REFUSE_SETTING(
            settings, "channel.type", error,
            "recorded frames need a code, and this study works on an ensemble");
    if (channel->mapping && basin_setting_is(settings, "channel.content", "llrs"))
        return BASIN_REFUSE_SETTING(settings, "channel.content", error,
                                    "this code sends modulated symbols, which have no single LLR");
    BASIN_TRY(basin_recording_read(settings, channel->symbols, channel->dimensions, k,
                                   &channel->recording, error));
    channel->frame_count = channel->recording->frames;
    channel->all_zero = !channel->recording->messages;
    return BASIN_OK;
}

basin_status basin_channel_open(const basin_value *settings, const basin_mapping *mapping,
                                size_t symbols, size_t k, double rate, basin_channel *channel,
                                basin_error *error) {
    size_t type;
    BASIN_TRY(basin_parse_choice(basin_setting_text(settings, "channel.type", "awgn"),
                                 CHANNEL_TYPES, &type, error));
    *channel = (basin_channel){
        .type = (basin_channel_type)type,
        .rate = basin_setting_real(settings, "channel.rate", rate),
        .symbol_energy = 1,
        .k_factor = basin_setting_real(settings, "channel.k_factor", 0),
        .normalize = basin_setting_bool(settings, "channel.normalize", false),
        .frame_count = UINT64_MAX,
        .mapping = mapping,
        .bits_per_symbol = 1,
        .dimensions = 1,
        .coherence = coherence_of(settings),
        .symbols = symbols,
        .all_zero = basin_setting_is(settings, "source", "zeros"),
        .mirror_above = INFINITY,
    };
    if (mapping)
        BASIN_TRY(open_mapping(settings, channel, error));
    else if (basin_modem_key(settings))
        BASIN_TRY(open_modem(settings, channel, error));
    BASIN_TRY(find_values(settings, channel, error));
    if (channel->type == BASIN_CHANNEL_FILE)
        return open_recording(settings, k, channel, error);
    channel->noise_draws = channel->symbols * channel->dimensions;
    if (symbols && (type == BASIN_CHANNEL_RAYLEIGH || type == BASIN_CHANNEL_RICIAN))
        channel->fading_draws = 2 * ((channel->symbols - 1) / channel->coherence + 1);
    return BASIN_OK;
}

void basin_channel_close(basin_channel *channel) {
    basin_recording_free(channel->recording);
    basin_modem_destroy(channel->modem);
    channel->recording = NULL;
    channel->modem = NULL;
}

double basin_channel_operations(const basin_channel *channel) {
    const basin_modem *modem = channel->modem;
    double points = modem ? modem->parts << modem->part.label_bits : 0;
    return (double)channel->symbols * (70 + points * (modem && modem->is_max_log ? 10 : 60));
}

bool basin_channel_has_no_level(const basin_channel *channel) {
    return channel->recording && channel->recording->holds_llrs;
}

/* The variance at 0 dB of a unit in dB. */
static double reference_variance(const basin_channel *channel, basin_channel_unit unit) {
    if (unit == BASIN_UNIT_SNR_DB)
        return 1;
    return channel->symbol_energy / (unit == BASIN_UNIT_EBN0_DB ? 2 * channel->rate : 2);
}

double basin_channel_level(const basin_channel *channel, basin_channel_unit unit, double value) {
    if (basin_channel_is_discrete(channel) != (unit == BASIN_UNIT_P))
        return NAN;
    if (unit == BASIN_UNIT_P || unit == BASIN_UNIT_SIGMA)
        return value;
    return sqrt(reference_variance(channel, unit) * basin_exp(-value * (BASIN_LN10 / 10)));
}

double basin_channel_value(const basin_channel *channel, basin_channel_unit unit, double level) {
    if (basin_channel_is_discrete(channel) != (unit == BASIN_UNIT_P))
        return NAN;
    if (unit == BASIN_UNIT_P || unit == BASIN_UNIT_SIGMA)
        return level;
    return 10 / BASIN_LN10 * basin_log(reference_variance(channel, unit) / (level * level));
}
