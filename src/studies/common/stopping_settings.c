/* Stopping rules as jobs write them. A converted rule is one word, or a map of criteria. */
#include <math.h>
#include <string.h>

#include "base/parse.h"
#include "studies/common/stopping.h"

#define CRITERION_NAMES "genie|oracle|syndrome|crc|sum|zed|sedd|mean|min|comb|scr"

static const struct {
    const char *name, *example;
    double largest;
} criteria[BASIN_STOP_COUNT] = {
    {"genie"},
    {"oracle"},
    {"syndrome"},
    {"crc"},
    {"sum"},
    {"zed", "0.06", 1},
    {"sedd", "2", BASIN_MAX_ITERATIONS},
    {"mean", "20", 1e9},
    {"min", "5", 1e9},
    {"comb", "5", 1e9},
    {"scr", "0.005", 1},
};

const basin_key basin_stop_keys[] = {
    {"decoder.stop", BASIN_KEY_CUSTOM, .fallback = "auto",
     .choices = "auto, none, genie, oracle, syndrome, crc, sum, or a map of zed, sedd, mean, min, "
                "comb, scr",
     .convert = basin_rule_convert,
     .help = "When a frame ends before max_iterations; auto is syndrome where the code has one, "
             "else none."},
    {0}};

static basin_status read_threshold(const basin_value *raw, size_t criterion, double *threshold,
                                   basin_error *error) {
    BASIN_TRY(basin_read_real(raw, 0, criteria[criterion].largest, threshold, error));
    if (criterion == BASIN_STOP_SEDD && *threshold != floor(*threshold))
        return BASIN_REFUSE(error, "expected a whole number of sign changes");
    return BASIN_OK;
}

static basin_status add_schedule_entry(const basin_value *raw, size_t criterion,
                                       basin_value *schedule, basin_error *error) {
    double from, threshold;
    BASIN_TRY(basin_parse_real(raw->name, &from, error));
    BASIN_TRY(read_threshold(raw, criterion, &threshold, error));
    basin_buffer name = {0};
    basin_buffer_real(&name, from);
    basin_status status = basin_buffer_check(&name, error);
    if (status == BASIN_OK && basin_value_get(schedule, name.data))
        status = BASIN_REFUSE(error, "the channel value %s is given twice", name.data);
    if (status == BASIN_OK)
        status = basin_value_put(schedule, name.data, basin_value_real(threshold), error);
    basin_buffer_free(&name);
    return status;
}

/* A threshold is a number, or a map from channel values to the number that holds from there up. */
static basin_status add_threshold(const basin_value *raw, size_t criterion, basin_value *rule,
                                  basin_error *error) {
    const char *name = criteria[criterion].name;
    if (raw->kind != BASIN_VALUE_MAP) {
        double threshold;
        BASIN_TRY(read_threshold(raw, criterion, &threshold, error));
        return basin_value_put(rule, name, basin_value_real(threshold), error);
    }
    if (raw->count == 0)
        return BASIN_REFUSE(error,
                            "expected thresholds by channel value, such as {0: 0.06, 0.8: 0.04}");
    basin_value *schedule = basin_value_new(BASIN_VALUE_MAP);
    BASIN_TRY(basin_value_put(rule, name, schedule, error));
    for (size_t i = 0; i < raw->count; i++)
        BASIN_TRY(add_schedule_entry(raw->items[i], criterion, schedule, error));
    return BASIN_OK;
}

/* `raw` is NULL where the criterion stands as a bare word. */
static basin_status add_criterion(const char *word, const basin_value *raw, basin_value *rule,
                                  basin_error *error) {
    size_t criterion;
    BASIN_TRY(basin_parse_choice(word, CRITERION_NAMES, &criterion, error));
    const char *name = criteria[criterion].name;
    bool bare = !raw || raw->kind == BASIN_VALUE_NULL, wanted = true;
    if (basin_value_get(rule, name))
        return BASIN_REFUSE(error, "%s is given twice", name);
    if (bare && criteria[criterion].example)
        return BASIN_REFUSE(error, "%s needs a threshold, such as {%s: %s}", name, name,
                            criteria[criterion].example);
    basin_status status = BASIN_OK;
    if (criteria[criterion].example) {
        status = add_threshold(raw, criterion, rule, error);
    } else {
        if (!bare)
            status = basin_read_bool(raw, &wanted, error);
        if (status == BASIN_OK && wanted)
            status = basin_value_put(rule, name, basin_value_bool(true), error);
    }
    if (status != BASIN_OK)
        basin_error_prefix(error, "%s", name);
    return status;
}

static basin_status add_criteria(const basin_value *raw, basin_value *rule, basin_error *error) {
    if (raw->kind == BASIN_VALUE_TEXT) {
        size_t index;
        BASIN_TRY(basin_parse_choice(raw->text, "auto|none|" CRITERION_NAMES, &index, error));
        return add_criterion(raw->text, NULL, rule, error);
    }
    if (raw->kind != BASIN_VALUE_MAP || raw->count == 0)
        return BASIN_REFUSE(error,
                            "expected none, genie, oracle, syndrome, crc, sum, or a map such as "
                            "{zed: 0.06, sedd: 2}");
    for (size_t i = 0; i < raw->count; i++)
        BASIN_TRY(add_criterion(raw->items[i]->name, raw->items[i], rule, error));
    if (basin_value_get(rule, "oracle") && rule->count > 1)
        return BASIN_REFUSE(error, "the oracle cannot be combined with other rules");
    return BASIN_OK;
}

/* The word that says as much as the map, if there is one. */
static const char *word_for(const basin_value *rule) {
    if (rule->count == 0)
        return "none";
    return rule->count == 1 && rule->items[0]->kind == BASIN_VALUE_BOOL ? rule->items[0]->name
                                                                        : NULL;
}

basin_status basin_rule_convert(const basin_value *raw, basin_value **typed, basin_error *error) {
    bool is_word = raw->kind == BASIN_VALUE_TEXT;
    if (is_word && basin_same_word(raw->text, "auto")) {
        *typed = basin_value_text("auto");
        return *typed ? BASIN_OK : BASIN_NO_MEMORY(error);
    }
    basin_value *rule = basin_value_new(BASIN_VALUE_MAP);
    if (!rule)
        return BASIN_NO_MEMORY(error);
    basin_status status =
        is_word && basin_same_word(raw->text, "none") ? BASIN_OK : add_criteria(raw, rule, error);
    if (status == BASIN_OK && !word_for(rule)) {
        *typed = rule;
        return BASIN_OK;
    }
    if (status == BASIN_OK && !(*typed = basin_value_text(word_for(rule))))
        status = BASIN_NO_MEMORY(error);
    basin_value_free(rule);
    return status;
}

basin_status basin_rules_convert(const basin_value *raw, basin_value **typed, basin_error *error) {
    bool is_list = raw->kind == BASIN_VALUE_LIST;
    basin_value *rules = basin_value_new(BASIN_VALUE_LIST);
    basin_status status = rules ? BASIN_OK : BASIN_NO_MEMORY(error);
    for (size_t i = 0; status == BASIN_OK && i < (is_list ? raw->count : 1); i++) {
        basin_value *rule;
        status = basin_rule_convert(is_list ? raw->items[i] : raw, &rule, error);
        if (status == BASIN_OK)
            status = basin_value_append(rules, rule, error);
        else
            basin_error_prefix(error, "rule %zu", i + 1);
    }
    if (status == BASIN_OK)
        *typed = rules;
    else
        basin_value_free(rules);
    return status;
}

/* The entry with the largest channel value not above `value`, or else the one with the least. */
static double threshold_at(const basin_value *schedule, double value) {
    double threshold = schedule->real, chosen = NAN;
    for (size_t i = 0; i < schedule->count; i++) {
        double from;
        if (basin_parse_real(schedule->items[i]->name, &from, NULL) != BASIN_OK)
            continue;
        if (isnan(chosen) || (chosen <= value ? from <= value && from > chosen : from < chosen)) {
            chosen = from;
            threshold = schedule->items[i]->real;
        }
    }
    return threshold;
}

basin_rule basin_rule_at(const basin_value *typed, const basin_system *system, double value) {
    basin_rule rule = {0};
    const char *word = typed && typed->text ? typed->text : "";
    if (strcmp(word, "auto") == 0 && basin_system_can(system, BASIN_TESTS_SYNDROME))
        word = "syndrome";
    for (unsigned criterion = 0; criterion < BASIN_STOP_COUNT; criterion++) {
        const basin_value *entry = basin_value_get(typed, criteria[criterion].name);
        if (entry || strcmp(word, criteria[criterion].name) == 0)
            rule.criteria |= 1u << criterion;
        if (entry)
            rule.thresholds[criterion] = threshold_at(entry, value);
    }
    return rule;
}

basin_status basin_rule_check(const basin_value *typed, const basin_system *system, const char *key,
                              basin_error *error) {
    basin_rule rule = basin_rule_at(typed, system, 0);
    unsigned measurements = basin_rule_measurements(&rule);
    if (measurements & BASIN_MEASURE_CRC && !system->code->crc.length)
        return BASIN_REFUSE_SETTING(system->settings, key, error,
                                    "this stopping rule needs a CRC; set code.crc");
    /* An uncoded frame has an empty state, in which no sign ever changes. */
    bool reads_state =
        measurements & BASIN_MEASURE_SIGNS && basin_system_can(system, BASIN_ITERATES);
    unsigned wanted = (measurements & BASIN_MEASURE_SYNDROME ? BASIN_TESTS_SYNDROME : 0) |
                      (measurements & BASIN_MEASURE_POSTERIORS ? BASIN_GIVES_POSTERIORS : 0) |
                      (reads_state ? BASIN_EXPOSES_STATE : 0);
    return basin_decoder_require(&system->traits, wanted, "this stopping rule", system->settings,
                                 key, error);
}

static void print_threshold(const basin_value *entry, basin_buffer *out) {
    if (entry->kind == BASIN_VALUE_REAL) {
        basin_buffer_print(out, " ");
        basin_buffer_real(out, entry->real);
    }
    for (size_t i = 0; i < entry->count; i++) {
        print_threshold(entry->items[i], out);
        basin_buffer_print(out, "@%s", entry->items[i]->name);
    }
}

void basin_rule_print(const basin_value *typed, basin_buffer *out) {
    if (typed->text)
        basin_buffer_print(out, "%s", typed->text);
    for (size_t i = 0; i < typed->count; i++) {
        basin_buffer_print(out, "%s%s", i ? " + " : "", typed->items[i]->name);
        print_threshold(typed->items[i], out);
    }
}
