#include "channel/channel.h"

#include <math.h>
#include <stdio.h>

#include "base/elementary.h"
#include "base/parse.h"
#include "channel/recording.h"

#define CHANNEL_TYPES "awgn|rayleigh|rician|bsc|bec|file"
#define WHEN_GAUSSIAN "channel.type=awgn|rayleigh|rician|file"
#define LEVELS (BASIN_KEY_LIST | BASIN_KEY_BUDGET)

const basin_key basin_channel_keys[] = {
    {"channel.type", BASIN_KEY_CHOICE, .fallback = "awgn", .choices = CHANNEL_TYPES,
     .help = "The channel; fading is fast and known to the receiver."},
    {"channel.ebn0_db", BASIN_KEY_REAL, LEVELS, .min = -150, .max = 150, .when = WHEN_GAUSSIAN,
     .help = "Energy per information bit over N0, in dB."},
    {"channel.esn0_db", BASIN_KEY_REAL, LEVELS, .min = -150, .max = 150, .when = WHEN_GAUSSIAN,
     .help = "Energy per symbol over N0, in dB."},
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
     .help = "Rate used for Eb/N0; by default information bits per symbol sent, tails counted."},
    {"channel.k_factor", BASIN_KEY_REAL, BASIN_KEY_REQUIRED, .min = 0, .max = 1e9,
     .when = "channel.type=rician",
     .help = "Direct over scattered power, as a plain ratio; 0 is Rayleigh fading."},
    {"channel.normalize", BASIN_KEY_BOOL, .fallback = "false",
     .when = "channel.type=awgn|rayleigh|rician",
     .help = "Scale each frame's noise to exactly the nominal variance."},
    {"channel.path", BASIN_KEY_FILE, BASIN_KEY_REQUIRED, .when = "channel.type=file",
     .help = "Text or HDF5 file of received frames, in the order sent, positive for bit 0."},
    {"channel.dataset", BASIN_KEY_TEXT, .when = "channel.type=file",
     .help = "The dataset to read, where an HDF5 file holds several."},
    {"channel.content", BASIN_KEY_CHOICE, .fallback = "outputs", .choices = "outputs|llrs",
     .when = "channel.type=file",
     .help = "Whether the file holds outputs of an AWGN channel, or LLRs ln(p0/p1)."},
    {"channel.messages", BASIN_KEY_FILE, .when = "channel.type=file",
     .help = "Text file of the information bits that were sent; by default all zero."},
    {0}};

static const char *const unit_names[BASIN_UNIT_COUNT] = {"ebn0_db", "esn0_db", "snr_db", "sigma",
                                                         "p"};

const char *basin_unit_name(basin_channel_unit unit) {
    return unit_names[unit];
}

static double mean_energy(const basin_mapping *mapping) {
    if (!mapping)
        return 1;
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

basin_status basin_channel_open(const basin_value *settings, const basin_mapping *mapping,
                                size_t symbols, size_t k, double rate, basin_channel *channel,
                                basin_error *error) {
    size_t type;
    BASIN_TRY(basin_parse_choice(basin_setting_text(settings, "channel.type", "awgn"),
                                 CHANNEL_TYPES, &type, error));
    *channel = (basin_channel){
        .type = (basin_channel_type)type,
        .rate = basin_setting_real(settings, "channel.rate", rate),
        .symbol_energy = mean_energy(mapping),
        .k_factor = basin_setting_real(settings, "channel.k_factor", 0),
        .normalize = basin_setting_bool(settings, "channel.normalize", false),
        .frame_count = UINT64_MAX,
        .mapping = mapping,
        .symbols = symbols,
        .all_zero = basin_setting_is(settings, "source", "zeros"),
        .mirror_above = INFINITY,
    };
    if (mapping && basin_channel_is_discrete(channel))
        return BASIN_REFUSE_SETTING(settings, "channel.type", error,
                                    "this code sends modulated symbols, not bits; use awgn, "
                                    "rayleigh or rician");
    BASIN_TRY(find_values(settings, channel, error));
    if (channel->type != BASIN_CHANNEL_FILE) {
        bool fades = type == BASIN_CHANNEL_RAYLEIGH || type == BASIN_CHANNEL_RICIAN;
        channel->noise_draws = mapping && mapping->is_complex ? 2 * symbols : symbols;
        channel->fading_draws = fades ? 2 * symbols : 0;
        return BASIN_OK;
    }
    if (symbols == 0)
        return BASIN_REFUSE_SETTING(
            settings, "channel.type", error,
            "recorded frames need a code, and this study works on an ensemble");
    BASIN_TRY(basin_recording_read(settings, mapping, symbols, k, &channel->recording, error));
    channel->frame_count = channel->recording->frames;
    channel->all_zero = !channel->recording->messages;
    return BASIN_OK;
}

void basin_channel_close(basin_channel *channel) {
    basin_recording_free(channel->recording);
    channel->recording = NULL;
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
