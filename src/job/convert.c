#include "job/convert.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/parse.h"
#include "job/yaml.h"

basin_status basin_in_context(const char *context, basin_status status, basin_error *error) {
    if (status && context)
        basin_error_prefix(error, "%s", context);
    return status;
}

static basin_status made(basin_value *value, basin_value **typed, basin_error *error) {
    *typed = value;
    return value ? BASIN_OK : BASIN_NO_MEMORY(error);
}

static int64_t integer_bound(double bound) {
    if (fabs(bound) >= 0x1p63)
        return bound < 0 ? -INT64_MAX : INT64_MAX;
    return (int64_t)bound;
}

static basin_status convert_number(const basin_key *key, const basin_value *raw,
                                   basin_value **typed, basin_error *error) {
    bool has_range = key->min != 0 || key->max != 0;
    double min = has_range ? key->min : -DBL_MAX, max = has_range ? key->max : DBL_MAX;
    if (key->type == BASIN_KEY_REAL) {
        double real;
        BASIN_TRY(basin_read_real(raw, min, max, &real, error));
        return made(basin_value_real(real), typed, error);
    }
    int64_t integer;
    BASIN_TRY(basin_read_integer(raw, integer_bound(min), integer_bound(max), &integer, error));
    return made(basin_value_integer(integer), typed, error);
}

static basin_status convert_text(const basin_key *key, const basin_value *raw, basin_value **typed,
                                 basin_error *error) {
    if (raw->kind != BASIN_VALUE_TEXT)
        return BASIN_REFUSE(error, "expected %s, not %s",
                            key->type == BASIN_KEY_FILE ? "a path" : "text", basin_value_sort(raw));
    if (key->type == BASIN_KEY_CHOICE) {
        size_t index;
        BASIN_TRY(basin_parse_choice(raw->text, key->choices, &index, error));
        char choice[BASIN_CHOICE_SIZE] = "";
        const char *choices = key->choices;
        for (size_t i = 0; i <= index; i++)
            basin_next_choice(&choices, choice);
        return made(basin_value_text(choice), typed, error);
    }
    if (!*raw->text || strlen(raw->text) > BASIN_MAX_TEXT_BYTES)
        return BASIN_REFUSE(error, "expected text of 1 to %d bytes", BASIN_MAX_TEXT_BYTES);
    return made(basin_value_text(raw->text), typed, error);
}

static bool is_number(const basin_key *key) {
    return key->type == BASIN_KEY_INTEGER || key->type == BASIN_KEY_REAL;
}

static basin_status convert_one(const basin_key *key, const basin_value *raw, basin_value **typed,
                                basin_error *error) {
    if (key->type == BASIN_KEY_CUSTOM) {
        basin_value *value = NULL;
        BASIN_TRY(key->convert(raw, &value, error));
        return made(value, typed, error);
    }
    if (is_number(key))
        return convert_number(key, raw, typed, error);
    if (key->type != BASIN_KEY_BOOL)
        return convert_text(key, raw, typed, error);
    bool truth;
    BASIN_TRY(basin_read_bool(raw, &truth, error));
    return made(basin_value_bool(truth), typed, error);
}

static basin_status convert_items(const basin_key *key, const basin_value *raw, basin_value *list,
                                  basin_error *error) {
    bool is_list = raw->kind == BASIN_VALUE_LIST;
    bool may_be_empty = key->type == BASIN_KEY_CUSTOM && !(key->flags & BASIN_KEY_REQUIRED);
    if (is_list && !raw->count && !may_be_empty)
        return BASIN_REFUSE(error, "expected at least one value, not an empty list");
    for (size_t i = 0; i < (is_list ? raw->count : 1); i++) {
        basin_value *item;
        BASIN_TRY(convert_one(key, is_list ? raw->items[i] : raw, &item, error));
        BASIN_TRY(basin_value_append(list, item, error));
    }
    return BASIN_OK;
}

static basin_status convert_list(const basin_key *key, const basin_value *raw, basin_value **typed,
                                 basin_error *error) {
    basin_value *range = NULL, *list = NULL;
    if (is_number(key) && raw->kind == BASIN_VALUE_MAP)
        BASIN_TRY(basin_range_expand(raw, key->type == BASIN_KEY_INTEGER, &range, error));
    basin_status status = made(basin_value_new(BASIN_VALUE_LIST), &list, error);
    if (!status)
        status = convert_items(key, range ? range : raw, list, error);
    basin_value_free(range);
    if (status)
        basin_value_free(list);
    else
        *typed = list;
    return status;
}

basin_status basin_key_convert(const basin_key *key, const basin_value *raw, basin_value **typed,
                               basin_error *error) {
    if (key->flags & BASIN_KEY_LIST)
        return convert_list(key, raw, typed, error);
    bool is_several = raw->kind == BASIN_VALUE_LIST || basin_value_get(raw, "from");
    if (is_several && key->type != BASIN_KEY_CUSTOM && !(key->flags & BASIN_KEY_LABEL))
        return BASIN_REFUSE(error, "expected one value; to run several, write 'sweep: {%s: [...]}'",
                            key->name);
    return convert_one(key, raw, typed, error);
}

basin_status basin_key_default(const basin_key *key, basin_value **typed, basin_error *error) {
    /* Most defaults are one word, and a large sweep asks for them thousands of times. */
    if (!strpbrk(key->fallback, "[{\"'")) {
        basin_value word = {BASIN_VALUE_TEXT, .text = (char *)key->fallback};
        return basin_key_convert(key, &word, typed, error);
    }
    basin_value *raw;
    BASIN_TRY(basin_yaml_read(key->fallback, strlen(key->fallback), "default", false, &raw, error));
    basin_status status = basin_key_convert(key, raw, typed, error);
    basin_value_free(raw);
    return status;
}
