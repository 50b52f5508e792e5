#include "job/conditions.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/parse.h"

const char *basin_condition_split(const char *when, char key[BASIN_MAX_KEY_LENGTH + 1]) {
    size_t length = strcspn(when, "=");
    snprintf(key, BASIN_MAX_KEY_LENGTH + 1, "%.*s", (int)length, when);
    return when + length + (when[length] == '=');
}

static bool is_among(const basin_value *value, const char *choices) {
    if (!value)
        return false;
    for (size_t i = 0; value->kind == BASIN_VALUE_LIST && i < value->count; i++)
        if (is_among(value->items[i], choices))
            return true;
    char number[24];
    snprintf(number, sizeof number, "%" PRId64, value->integer);
    const char *word = value->kind == BASIN_VALUE_INTEGER ? number : value->text;
    if (value->kind == BASIN_VALUE_BOOL)
        word = value->integer ? "true" : "false";
    size_t index;
    return word && basin_parse_choice(word, choices, &index, NULL) == BASIN_OK;
}

bool basin_condition_holds(const char *when, const basin_value *settings) {
    char key[BASIN_MAX_KEY_LENGTH + 1];
    const char *choices = when ? basin_condition_split(when, key) : NULL;
    return !when || is_among(basin_value_get(settings, key), choices);
}

const basin_key *basin_key_in_force(const basin_value *settings, const char *name) {
    basin_key_walk walk = basin_keys_of_system(settings);
    for (const basin_key *row; (row = basin_next_key(&walk));)
        if (strcmp(row->name, name) == 0 && basin_condition_holds(row->when, settings))
            return row;
    return NULL;
}

/* Whether it is the study that hides a key, or other studies alone that have it. */
static bool is_matter_of_study(const basin_family *family, const char *name,
                               const basin_key *hiding) {
    basin_key_walk walk = basin_keys_of(NULL, family);
    for (const basin_key *row; hiding && (row = basin_next_key(&walk));)
        if (row == hiding)
            return false;
    for (size_t i = 0; !hiding && basin_family_at(i); i++)
        if (basin_key_named(basin_keys_of(NULL, basin_family_at(i)), name))
            return false;
    return true;
}

/* A key may have further rows for other values of the key that `first` depends on. */
static void print_further_choices(basin_key_walk keys, const basin_key *first, basin_buffer *out) {
    if (!first || !first->when)
        return;
    size_t prefix = strcspn(first->when, "=") + 1;
    for (const basin_key *row; (row = basin_next_key(&keys));)
        if (row->when && row->type != BASIN_KEY_UNUSED && strcmp(row->name, first->name) == 0 &&
            strncmp(row->when, first->when, prefix) == 0 && strcmp(row->when, first->when) != 0)
            basin_buffer_print(out, "|%s", row->when + prefix);
}

const basin_value *basin_explain_unused(const basin_value *settings, const char *name,
                                        basin_buffer *out) {
    basin_key_walk keys = basin_keys_of_system(settings);
    const basin_key *hiding, *row;
    char obstacle[BASIN_MAX_KEY_LENGTH + 1];
    const char *choices, *section = basin_path_within(name, "code") ? "code" : "decoder";
    /* Follows the conditions up to a key that does apply, or to one that has no condition. */
    for (;; name = obstacle) {
        hiding = basin_key_in_force(settings, name);
        row = hiding ? hiding : basin_key_named(keys, name);
        choices = row && row->when ? basin_condition_split(row->when, obstacle) : NULL;
        const basin_key *deciding = choices ? basin_key_in_force(settings, obstacle) : NULL;
        if (!choices || (deciding && deciding->type != BASIN_KEY_UNUSED))
            break;
    }
    if (basin_path_within(name, "decoder.settings") || basin_path_within(name, "decoder.plugin")) {
        snprintf(obstacle, sizeof obstacle, "decoder.algorithm");
        choices = "plugin";
    }
    bool is_replaced = keys.has_plugin && !hiding && basin_path_within(name, "decoder");
    name = choices                                         ? obstacle
           : is_replaced                                   ? "decoder.algorithm"
           : is_matter_of_study(keys.family, name, hiding) ? "study"
                                                           : "code.type";
    const basin_value *value = basin_value_get(settings, name);
    basin_buffer_print(out, "not used when %s is ", name);
    if (value && !value->text)
        basin_value_print(value, out);
    else
        basin_buffer_print(out, "%s", value ? value->text : "not set");
    if (choices && !hiding) {
        basin_buffer_print(out, "; it applies to %s", choices);
        print_further_choices(keys, row, out);
    }
    if (strcmp(name, "code.type") == 0)
        basin_print_members(keys, section, ", which takes ", out);
    return value;
}
