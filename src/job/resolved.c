/* The resolved job: what the user wrote, typed, with the defaults that all systems share. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/parse.h"
#include "job/system.h"

/* Turns text into a number wherever that prints as the same text, and so changes no meaning. */
static void type_plainly(basin_value *value) {
    for (size_t i = 0; i < value->count; i++)
        type_plainly(value->items[i]);
    double real;
    if (value->kind != BASIN_VALUE_TEXT || basin_parse_real(value->text, &real, NULL))
        return;
    basin_buffer printed = {0};
    basin_buffer_real(&printed, real);
    if (strcmp(basin_buffer_text(&printed), value->text) == 0) {
        free(value->text);
        value->text = NULL;
        value->kind = BASIN_VALUE_REAL;
        value->real = real;
    }
    basin_buffer_free(&printed);
}

/* A one-item list goes back to being the single value that was written. */
static basin_value *copy_as_written(const basin_value *typed, const basin_entry *entry) {
    bool was_single = entry->raw->kind == BASIN_VALUE_TEXT && typed->kind == BASIN_VALUE_LIST &&
                      typed->count == 1 && !typed->items[0]->count;
    return basin_value_copy(was_single ? typed->items[0] : typed);
}

static basin_value *copy_raw(const basin_entry *entry) {
    basin_value *copy = basin_value_copy(entry->raw);
    if (copy)
        type_plainly(copy);
    return copy;
}

/* Puts `item` under the groups that the first `depth` characters of `path` name. Takes it over. */
static basin_status put_nested(basin_value *map, const char *path, size_t depth, basin_value *item,
                               basin_error *error) {
    size_t length = strcspn(path, ".");
    if (!map || length >= depth)
        return basin_value_put(map, path, item, error);
    char name[BASIN_MAX_KEY_LENGTH + 1];
    snprintf(name, sizeof name, "%.*s", (int)length, path);
    if (!basin_value_get(map, name)) /* a failure shows below, as a group that is NULL */
        (void)basin_value_put(map, name, basin_value_new(BASIN_VALUE_MAP), error);
    return put_nested((basin_value *)basin_value_get(map, name), path + length + 1,
                      depth - length - 1, item, error);
}

/* An entry as one system read it or, without `settings`, in a form that suits them all. */
static basin_value *copy_entry(const basin_entry *entry, const basin_value *settings) {
    if (!settings)
        return entry->typed ? basin_value_copy(entry->typed) : copy_raw(entry);
    const basin_value *typed = entry->key ? basin_value_get(settings, entry->key) : NULL;
    if (!typed)
        return basin_value_new(BASIN_VALUE_NULL);
    return basin_entry_is_part(entry) ? copy_raw(entry) : copy_as_written(typed, entry);
}

/* One value of an axis, or NULL when memory runs out. */
static basin_value *axis_value(const basin_axis *axis, size_t index, const basin_value *settings) {
    const basin_entries *entries = &axis->values[index];
    size_t skipped = strlen(axis->place.path);
    if (entries->count == 1) {
        const char *rest = entries->items[0].raw->name + skipped;
        bool is_shorthand = !axis->place.key && strcmp(rest, ".type") == 0 &&
                            entries->items[0].raw->kind == BASIN_VALUE_TEXT;
        if (!*rest || is_shorthand)
            return copy_entry(&entries->items[0], settings);
    }
    basin_value *map = basin_value_new(BASIN_VALUE_MAP);
    for (size_t i = 0; map && i < entries->count; i++) {
        const basin_entry *entry = &entries->items[i];
        size_t depth = strlen(entry->key ? entry->key : entry->raw->name) - skipped - 1;
        if (put_nested(map, entry->raw->name + skipped + 1, depth, copy_entry(entry, settings),
                       NULL)) {
            basin_value_free(map);
            map = NULL;
        }
    }
    return map;
}

basin_value *basin_swept_values(const basin_job_reader *reader, const basin_value *settings) {
    basin_value *swept = basin_value_new(BASIN_VALUE_MAP);
    for (size_t i = 0; swept && i < reader->draft.axis_count; i++) {
        const basin_axis *axis = &reader->draft.axes[i];
        if (basin_value_put(swept, axis->place.path,
                            axis_value(axis, reader->position[i], settings), NULL)) {
            basin_value_free(swept);
            swept = NULL;
        }
    }
    return swept;
}

static basin_status write_key(const basin_job_reader *reader, const basin_value *setting,
                              basin_error *error) {
    basin_value *resolved = reader->job->resolved;
    const char *name = setting->name;
    const basin_entries *base = &reader->draft.base;
    for (size_t i = 0; i < base->count; i++)
        if (base->items[i].used && strcmp(base->items[i].key, name) == 0)
            return put_nested(resolved, name, strlen(name), copy_entry(&base->items[i], NULL),
                              error);
    if (!basin_is_shared_default(reader->job->systems, setting))
        return BASIN_OK;
    return put_nested(resolved, name, strlen(name), basin_value_copy(setting), error);
}

static basin_status write_keys(const basin_job_reader *reader, basin_value *written,
                               basin_error *error) {
    const basin_value *systems = reader->job->systems;
    for (size_t i = 0; i < systems->count; i++) {
        for (size_t j = 0; j < systems->items[i]->count; j++) {
            const basin_value *setting = systems->items[i]->items[j];
            if (basin_value_get(written, setting->name))
                continue;
            BASIN_TRY(basin_value_put(written, setting->name, basin_value_bool(true), error));
            BASIN_TRY(write_key(reader, setting, error));
        }
    }
    return BASIN_OK;
}

static basin_status write_sweep(const basin_draft *draft, basin_value *resolved,
                                basin_error *error) {
    basin_value *sweep = basin_value_new(BASIN_VALUE_MAP);
    BASIN_TRY(basin_value_put(resolved, "sweep", sweep, error));
    for (size_t i = 0; i < draft->axis_count; i++) {
        basin_value *values = basin_value_new(BASIN_VALUE_LIST);
        BASIN_TRY(basin_value_put(sweep, draft->axes[i].place.path, values, error));
        for (size_t j = 0; j < draft->axes[i].count; j++)
            BASIN_TRY(basin_value_append(values, axis_value(&draft->axes[i], j, NULL), error));
    }
    return BASIN_OK;
}

/* In the order in which a frame meets them; the study's own keys follow. */
static void order_for_reading(basin_value *resolved) {
    static const char *const order[] = {"name", "study",   "seed",   "source",
                                        "code", "channel", "decoder"};
    basin_value **next = resolved->items;
    for (size_t i = 0; i < BASIN_COUNT(order); i++) {
        for (basin_value **at = next; at < resolved->items + resolved->count; at++) {
            basin_value *item = *at;
            if (strcmp(item->name, order[i]) == 0) {
                memmove(next + 1, next, (size_t)(at - next) * sizeof *next);
                *next++ = item;
            }
        }
    }
}

basin_status basin_write_resolved(basin_job_reader *reader, basin_error *error) {
    basin_value *resolved = reader->job->resolved = basin_value_new(BASIN_VALUE_MAP);
    basin_value *written = basin_value_new(BASIN_VALUE_MAP);
    basin_status status =
        resolved && written ? write_keys(reader, written, error) : BASIN_NO_MEMORY(error);
    basin_value_free(written);
    if (status)
        return status;
    order_for_reading(resolved);
    return reader->draft.axis_count ? write_sweep(&reader->draft, resolved, error) : BASIN_OK;
}
