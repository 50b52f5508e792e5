#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parse.h"
#include "job/convert.h"
#include "job/draft.h"

static bool replace_string(char **string, const char *text) {
    char *copy = strdup(text);
    if (copy) {
        free(*string);
        *string = copy;
    }
    return copy != NULL;
}

static basin_status add_entry(basin_entries *entries, const basin_place *place,
                              const basin_value *value, const char *origin, basin_error *error) {
    for (size_t i = 0; i < entries->count; i++) {
        const basin_value *earlier = entries->items[i].raw;
        if (basin_path_within(earlier->name, place->path) ||
            basin_path_within(place->path, earlier->name))
            return BASIN_REFUSE(error, "%s: %s: duplicate key, given twice (first at %s)", origin,
                                place->path, earlier->origin);
    }
    if (entries->count == BASIN_MAX_ENTRIES)
        return BASIN_REFUSE(error, "%s: more than the limit of %d keys", origin, BASIN_MAX_ENTRIES);
    basin_entry *grown =
        basin_grow(entries->items, &entries->capacity, entries->count + 1, sizeof *grown);
    if (!grown)
        return BASIN_NO_MEMORY(error);
    entries->items = grown;
    basin_value *raw = basin_value_copy(value);
    if (!raw || !replace_string(&raw->name, place->path) || !replace_string(&raw->origin, origin)) {
        basin_value_free(raw);
        return BASIN_NO_MEMORY(error);
    }
    grown[entries->count++] = (basin_entry){raw, place->key ? place->key->name : NULL};
    return BASIN_OK;
}

/* `channel: awgn` stands for `channel: {type: awgn}`. */
static basin_status add_shorthand(basin_entries *entries, const basin_place *group,
                                  const basin_value *value, const char *origin,
                                  basin_error *error) {
    basin_place type;
    bool has_type = basin_place_find(group->path, "type", &type, NULL) == BASIN_OK;
    if (has_type && value->kind == BASIN_VALUE_TEXT)
        return add_entry(entries, &type, value, origin, error);
    basin_key_walk walk = basin_all_keys();
    const basin_key *example = basin_next_key(&walk);
    while (example->type == BASIN_KEY_UNUSED || !basin_path_within(example->name, group->path))
        example = basin_next_key(&walk);
    return BASIN_REFUSE(error, "%s: %s: expected a map such as {%s: ...}, not %s", origin,
                        group->path, has_type ? "type" : example->name + strlen(group->path) + 1,
                        basin_value_sort(value));
}

basin_status basin_entries_add(basin_entries *entries, const basin_place *place,
                               const basin_value *value, const char *origin, basin_error *error) {
    origin = value->origin ? value->origin : origin;
    if (place->key || value->kind == BASIN_VALUE_NULL)
        return add_entry(entries, place, value, origin, error);
    if (value->kind != BASIN_VALUE_MAP)
        return add_shorthand(entries, place, value, origin, error);
    for (size_t i = 0; i < value->count; i++) {
        const basin_value *item = value->items[i];
        basin_place inner;
        BASIN_TRY(basin_in_context(
            item->origin, basin_place_find(place->path, item->name, &inner, error), error));
        BASIN_TRY(basin_entries_add(entries, &inner, item, origin, error));
    }
    return BASIN_OK;
}

void basin_entries_remove(basin_entries *entries, size_t index) {
    basin_entry *entry = &entries->items[index];
    basin_value_free(entry->raw);
    basin_value_free(entry->typed);
    free(entry->why_unused);
    memmove(entry, entry + 1, (--entries->count - index) * sizeof *entry);
}

void basin_entries_free(basin_entries *entries) {
    while (entries->count)
        basin_entries_remove(entries, entries->count - 1);
    free(entries->items);
    *entries = (basin_entries){0};
}

bool basin_entry_is_part(const basin_entry *entry) {
    return entry->key && strcmp(entry->key, entry->raw->name) != 0;
}

/* Makes `parent` a map unless it is one, or a list and `part` a number; then finds the part. */
static basin_status find_part(basin_value *parent, const char *part, size_t *index,
                              basin_error *error) {
    int64_t number;
    if (parent->kind == BASIN_VALUE_LIST) {
        if (basin_parse_integer(part, &number, NULL) || (uint64_t)number >= parent->count)
            return BASIN_REFUSE(error, "the list has no item '%s': it has %zu, counted from 0",
                                part, parent->count);
        *index = (size_t)number;
        return BASIN_OK;
    }
    parent->kind = BASIN_VALUE_MAP;
    free(parent->text);
    parent->text = NULL;
    for (*index = 0; *index < parent->count; ++*index)
        if (basin_same_word(parent->items[*index]->name, part))
            return BASIN_OK;
    return basin_value_put(parent, part, basin_value_new(BASIN_VALUE_MAP), error);
}

static basin_status patch(basin_value *parent, const char *path, const basin_value *value,
                          basin_error *error) {
    char part[BASIN_MAX_KEY_LENGTH + 1];
    size_t length = strcspn(path, "."), index;
    snprintf(part, sizeof part, "%.*s", (int)length, path);
    BASIN_TRY(find_part(parent, part, &index, error));
    basin_value **slot = &parent->items[index];
    if (path[length])
        return patch(*slot, path + length + 1, value, error);
    if (value->kind == BASIN_VALUE_NULL) {
        basin_value_free(*slot);
        memmove(slot, slot + 1, (--parent->count - index) * sizeof *slot);
        return BASIN_OK;
    }
    basin_value *copy = basin_value_copy(value);
    if (!copy || !replace_string(&copy->name, part)) {
        basin_value_free(copy);
        return BASIN_NO_MEMORY(error);
    }
    basin_value_free(*slot);
    *slot = copy;
    return BASIN_OK;
}

basin_status basin_entry_patch(const basin_entry *entry, basin_value **whole, basin_error *error) {
    if (!*whole)
        *whole = basin_value_new(BASIN_VALUE_MAP);
    if (!*whole || !replace_string(&(*whole)->name, entry->key) ||
        !replace_string(&(*whole)->origin, entry->raw->origin))
        return BASIN_NO_MEMORY(error);
    basin_status status =
        patch(*whole, entry->raw->name + strlen(entry->key) + 1, entry->raw, error);
    if (status)
        basin_error_prefix(error, "%s: %s", entry->raw->origin, entry->key);
    return status;
}
