#include "job/draft.h"

#include <string.h>

#include "base/parse.h"
#include "base/text_file.h"
#include "job/convert.h"

static void unset(basin_entries *base, const char *path) {
    for (size_t i = base->count; i--;)
        if (basin_path_within(base->items[i].key, path))
            basin_entries_remove(base, i);
}

static basin_status apply_part(basin_entries *base, const basin_entry *change, basin_error *error) {
    for (size_t i = 0; i < base->count; i++)
        if (strcmp(base->items[i].key, change->key) == 0)
            return basin_entry_patch(change, &base->items[i].raw, error);
    if (change->raw->kind == BASIN_VALUE_NULL)
        return BASIN_OK;
    basin_value *whole = NULL;
    basin_place place;
    basin_status status = basin_entry_patch(change, &whole, error);
    if (!status)
        status = basin_place_find("", change->key, &place, error);
    if (!status)
        status = basin_entries_add(base, &place, whole, NULL, error);
    basin_value_free(whole);
    return status;
}

static basin_status apply(basin_entries *base, const basin_entry *change, basin_error *error) {
    if (basin_entry_is_part(change))
        return apply_part(base, change, error);
    unset(base, change->raw->name);
    if (change->raw->kind == BASIN_VALUE_NULL)
        return BASIN_OK;
    basin_place place;
    BASIN_TRY(basin_place_find("", change->key, &place, error));
    return basin_entries_add(base, &place, change->raw, NULL, error);
}

/* What follows "sweep." in `name`, "" for "sweep" itself, or NULL. */
static const char *swept_name(const char *name) {
    if (strncasecmp(name, "sweep", 5) != 0 || (name[5] && name[5] != '.'))
        return NULL;
    return name + (name[5] ? 6 : 5);
}

static basin_status collect(basin_draft *draft, const basin_value *item, basin_entries *changes,
                            basin_error *error) {
    if (swept_name(item->name))
        return basin_sweep_add(draft, swept_name(item->name), item, error);
    basin_place place;
    BASIN_TRY(
        basin_in_context(item->origin, basin_place_find("", item->name, &place, error), error));
    if (item->kind == BASIN_VALUE_NULL) /* an empty `decoder:` leaves `decoder.stop:` alone */
        return BASIN_OK;
    return basin_entries_add(changes, &place, item, NULL, error);
}

basin_status basin_draft_add_document(basin_draft *draft, const basin_value *document,
                                      basin_error *error) {
    if (document->kind != BASIN_VALUE_MAP)
        return BASIN_REFUSE(error,
                            "%s: expected a job, with lines such as 'code: {type: lte, k: 1024}', "
                            "but found %s",
                            document->origin, basin_value_sort(document));
    basin_entries changes = {0};
    basin_status status = BASIN_OK;
    for (size_t i = 0; !status && i < document->count; i++)
        status = collect(draft, document->items[i], &changes, error);
    for (size_t i = 0; !status && i < changes.count; i++)
        status = apply(&draft->base, &changes.items[i], error);
    basin_entries_free(&changes);
    return status;
}

/* A job has one channel unit, so an override in another takes its place. */
static void drop_other_units(basin_entries *base, const basin_entry *change) {
    if (change->raw->kind == BASIN_VALUE_NULL || !basin_is_channel_value(change->key))
        return;
    for (size_t i = base->count; i--;) {
        const basin_entry *entry = &base->items[i];
        if (basin_is_channel_value(entry->key) && strcmp(entry->key, change->key) != 0 &&
            strcmp(entry->raw->origin, BASIN_OVERRIDE_ORIGIN) != 0)
            basin_entries_remove(base, i);
    }
}

static basin_status override_place(basin_draft *draft, const basin_place *place,
                                   const basin_value *value, basin_error *error) {
    basin_entries changes = {0};
    basin_status status = basin_entries_add(&changes, place, value, BASIN_OVERRIDE_ORIGIN, error);
    if (!status && !place->key && value->kind == BASIN_VALUE_MAP) {
        unset(&draft->base, place->path);
        basin_sweep_release(draft, place->path);
    }
    for (size_t i = 0; !status && i < changes.count; i++) {
        drop_other_units(&draft->base, &changes.items[i]);
        basin_sweep_release(draft, changes.items[i].raw->name);
        status = apply(&draft->base, &changes.items[i], error);
    }
    basin_entries_free(&changes);
    return status;
}

/* Names and paths have been through the shell's quoting, and should not need YAML's as well. */
static bool is_literal(const basin_key *key, const char *text) {
    return key && (key->type == BASIN_KEY_TEXT || key->type == BASIN_KEY_FILE) &&
           !(key->flags & BASIN_KEY_LIST) && *text != '"' && *text != '\'' &&
           strcmp(text, "null") != 0;
}

static basin_status add_override(basin_draft *draft, const char *name, const char *text,
                                 basin_error *error) {
    basin_place place = {0};
    const char *swept = swept_name(name);
    if (!swept)
        BASIN_TRY(basin_in_context(BASIN_OVERRIDE_ORIGIN, basin_place_find("", name, &place, error),
                                   error));
    if (!text[strspn(text, " \t\n")])
        return BASIN_REFUSE(error, "--set: %s: the value is missing; write null to unset a key",
                            name);
    if (is_literal(place.key, text)) {
        basin_value literal = {BASIN_VALUE_TEXT, .text = (char *)text};
        return override_place(draft, &place, &literal, error);
    }
    basin_value *value;
    basin_status status =
        basin_yaml_read(text, strlen(text), BASIN_OVERRIDE_ORIGIN, false, &value, error);
    BASIN_TRY(basin_in_context(name, status, error));
    if (swept && !*swept)
        basin_sweep_release(draft, "");
    status = swept ? basin_sweep_add(draft, swept, value, error)
                   : override_place(draft, &place, value, error);
    basin_value_free(value);
    return status;
}

basin_status basin_draft_add_override(basin_draft *draft, const char *override,
                                      basin_error *error) {
    basin_file *decoded;
    BASIN_TRY(
        basin_file_decode(BASIN_OVERRIDE_ORIGIN, override, strlen(override), &decoded, error));
    char *name = decoded->text, *equals = strchr(name, '=');
    basin_status status;
    if (equals && equals > name) {
        for (char *end = equals; end == equals || (end > name && *end == ' '); end--)
            *end = '\0';
        status = add_override(draft, name, equals + 1, error);
    } else {
        status =
            BASIN_REFUSE(error, "--set takes KEY=VALUE, as in frames.count=1e6, not '%.80s'", name);
    }
    basin_file_free(decoded);
    return status;
}

void basin_draft_free(basin_draft *draft) {
    basin_entries_free(&draft->base);
    basin_sweep_release(draft, "");
}
