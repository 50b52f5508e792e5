#include "base/value.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

basin_value *basin_value_new(basin_value_kind kind) {
    basin_value *value = basin_allocate(1, sizeof *value);
    if (value)
        value->kind = kind;
    return value;
}

static basin_value *new_number(basin_value_kind kind, int64_t integer, double real) {
    basin_value *value = basin_value_new(kind);
    if (value) {
        value->integer = integer;
        value->real = real;
    }
    return value;
}

basin_value *basin_value_bool(bool truth) {
    return new_number(BASIN_VALUE_BOOL, truth, truth);
}

basin_value *basin_value_integer(int64_t integer) {
    return new_number(BASIN_VALUE_INTEGER, integer, (double)integer);
}

basin_value *basin_value_real(double real) {
    return new_number(BASIN_VALUE_REAL, 0, real);
}

static bool copy_string(char **copy, const char *text) {
    *copy = text ? strdup(text) : NULL;
    return *copy || !text;
}

basin_value *basin_value_text(const char *text) {
    basin_value *value = basin_value_new(BASIN_VALUE_TEXT);
    if (value && !copy_string(&value->text, text)) {
        free(value);
        return NULL;
    }
    return value;
}

basin_value *basin_value_copy(const basin_value *value) {
    basin_value *copy = new_number(value->kind, value->integer, value->real);
    if (!copy)
        return NULL;
    copy->file = value->file;
    bool whole = copy_string(&copy->text, value->text) && copy_string(&copy->name, value->name) &&
                 copy_string(&copy->origin, value->origin);
    for (size_t i = 0; whole && i < value->count; i++)
        whole = basin_value_append(copy, basin_value_copy(value->items[i]), NULL) == BASIN_OK;
    if (!whole) {
        basin_value_free(copy);
        return NULL;
    }
    return copy;
}

void basin_value_free(basin_value *value) {
    if (!value)
        return;
    for (size_t i = 0; i < value->count; i++)
        basin_value_free(value->items[i]);
    free(value->items);
    free(value->text);
    free(value->name);
    free(value->origin);
    free(value);
}

basin_status basin_value_append(basin_value *list, basin_value *item, basin_error *error) {
    basin_value **grown = NULL;
    if (list && item)
        grown = basin_grow(list->items, &list->capacity, list->count + 1, sizeof *grown);
    if (!grown) {
        basin_value_free(item);
        return BASIN_NO_MEMORY(error);
    }
    list->items = grown;
    list->items[list->count++] = item;
    return BASIN_OK;
}

basin_status basin_value_put(basin_value *map, const char *name, basin_value *item,
                             basin_error *error) {
    char *own_name = map && item ? strdup(name) : NULL;
    if (!own_name) {
        basin_value_free(item);
        return BASIN_NO_MEMORY(error);
    }
    free(item->name);
    item->name = own_name;
    for (size_t i = 0; i < map->count; i++) {
        if (strcmp(map->items[i]->name, own_name) == 0) {
            basin_value_free(map->items[i]);
            map->items[i] = item;
            return BASIN_OK;
        }
    }
    return basin_value_append(map, item, error);
}

const basin_value *basin_value_get(const basin_value *map, const char *name) {
    if (!map || map->kind != BASIN_VALUE_MAP)
        return NULL;
    for (size_t i = 0; i < map->count; i++)
        if (strcmp(map->items[i]->name, name) == 0)
            return map->items[i];
    return NULL;
}

bool basin_value_equal(const basin_value *a, const basin_value *b) {
    if (!a || !b)
        return a == b;
    if (a->kind != b->kind || a->count != b->count)
        return false;
    if (a->file && b->file)
        return a->file == b->file || (a->file->length == b->file->length &&
                                      memcmp(a->file->text, b->file->text, a->file->length) == 0);
    if (a->kind == BASIN_VALUE_TEXT)
        return strcmp(a->text, b->text) == 0;
    for (size_t i = 0; i < a->count; i++) {
        const basin_value *partner =
            a->kind == BASIN_VALUE_MAP ? basin_value_get(b, a->items[i]->name) : b->items[i];
        if (!basin_value_equal(a->items[i], partner))
            return false;
    }
    return a->integer == b->integer && a->real == b->real;
}

static void print_items(const basin_value *value, basin_buffer *out) {
    bool is_map = value->kind == BASIN_VALUE_MAP;
    basin_buffer_print(out, is_map ? "{" : "[");
    for (size_t i = 0; i < value->count; i++) {
        if (i)
            basin_buffer_print(out, ", ");
        if (is_map) {
            basin_buffer_quoted(out, value->items[i]->name);
            basin_buffer_print(out, ": ");
        }
        basin_value_print(value->items[i], out);
    }
    basin_buffer_print(out, is_map ? "}" : "]");
}

void basin_value_print(const basin_value *value, basin_buffer *out) {
    switch (value->kind) {
    case BASIN_VALUE_NULL:
        basin_buffer_print(out, "null");
        break;
    case BASIN_VALUE_BOOL:
        basin_buffer_print(out, value->integer ? "true" : "false");
        break;
    case BASIN_VALUE_INTEGER:
        basin_buffer_print(out, "%" PRId64, value->integer);
        break;
    case BASIN_VALUE_REAL:
        basin_buffer_real(out, value->real);
        break;
    case BASIN_VALUE_TEXT:
        basin_buffer_quoted(out, value->text);
        break;
    case BASIN_VALUE_LIST:
    case BASIN_VALUE_MAP:
        print_items(value, out);
        break;
    }
}

int64_t basin_setting_integer(const basin_value *settings, const char *key, int64_t absent) {
    const basin_value *value = basin_value_get(settings, key);
    return value ? value->integer : absent;
}

double basin_setting_real(const basin_value *settings, const char *key, double absent) {
    const basin_value *value = basin_value_get(settings, key);
    return value ? value->real : absent;
}

bool basin_setting_bool(const basin_value *settings, const char *key, bool absent) {
    return basin_setting_integer(settings, key, absent) != 0;
}

const char *basin_setting_text(const basin_value *settings, const char *key, const char *absent) {
    const basin_value *value = basin_value_get(settings, key);
    return value && value->text ? value->text : absent;
}

bool basin_setting_is(const basin_value *settings, const char *key, const char *choice) {
    return strcmp(basin_setting_text(settings, key, ""), choice) == 0;
}

/* A key that was left out is blamed on the nearest setting that was written, then on the file. */
static const char *origin_near(const basin_value *settings, const char *key) {
    const basin_value *value = basin_value_get(settings, key);
    if (value && value->origin)
        return value->origin;
    size_t group_length = strcspn(key, ".") + 1;
    for (size_t i = 0; i < settings->count; i++)
        if (settings->items[i]->origin && strncmp(settings->items[i]->name, key, group_length) == 0)
            return settings->items[i]->origin;
    return settings->origin;
}

void basin_setting_blame(const basin_value *settings, const char *key, basin_error *error,
                         const char *format, ...) {
    char message[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    basin_error_set(error, BASIN_BAD_INPUT, "%s: %s", key, message);
    const char *origin = origin_near(settings, key);
    if (origin)
        basin_error_prefix(error, "%s", origin);
}
