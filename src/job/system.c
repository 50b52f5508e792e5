#include "job/system.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/plugin/code.h"
#include "job/conditions.h"
#include "job/convert.h"
#include "job/plugin_record.h"

typedef struct resolver {
    basin_job_reader *reader;
    basin_entry **entries; /* those in force, in the order in which they apply */
    size_t entry_count;
    basin_key_walk keys; /* of its study, family and decoder, once those are known */
    basin_value *settings;
    basin_value *visited; /* the keys looked at so far, whether or not they got a value */
    basin_error *error;
} resolver;

static void lay_over(resolver *system, basin_entries *layer) {
    for (size_t i = 0; i < layer->count; i++) {
        basin_entry *entry = &layer->items[i];
        size_t kept = 0;
        for (size_t j = 0; j < system->entry_count; j++)
            if (!basin_path_within(system->entries[j]->raw->name, entry->raw->name))
                system->entries[kept++] = system->entries[j];
        if (entry->raw->kind != BASIN_VALUE_NULL || basin_entry_is_part(entry))
            system->entries[kept++] = entry;
        system->entry_count = kept;
    }
}

static basin_status gather_entries(resolver *system) {
    basin_draft *draft = &system->reader->draft;
    const size_t *position = system->reader->position;
    size_t most = draft->base.count;
    for (size_t i = 0; i < draft->axis_count; i++)
        most += draft->axes[i].values[position[i]].count;
    system->entries = basin_allocate(most, sizeof *system->entries);
    if (!system->entries)
        return BASIN_NO_MEMORY(system->error);
    lay_over(system, &draft->base);
    for (size_t i = 0; i < draft->axis_count; i++)
        lay_over(system, &draft->axes[i].values[position[i]]);
    return BASIN_OK;
}

static basin_status resolve_key(resolver *system, const char *name);

/* The first row of that name whose condition holds, or NULL. */
static basin_status find_row(resolver *system, const char *name, const basin_key **row) {
    basin_key_walk walk = system->keys;
    while ((*row = basin_next_key(&walk))) {
        if (strcmp((*row)->name, name) != 0)
            continue;
        if (!(*row)->when)
            return BASIN_OK;
        char other[BASIN_MAX_KEY_LENGTH + 1];
        basin_condition_split((*row)->when, other);
        BASIN_TRY(resolve_key(system, other));
        if (basin_condition_holds((*row)->when, system->settings))
            return BASIN_OK;
    }
    return BASIN_OK;
}

/* `typed` is NULL where the entry is only one of the parts of a value. */
static basin_status note_use(basin_entry *entry, const basin_value *typed, basin_error *error) {
    if (!entry->used && typed) {
        entry->typed = basin_value_copy(typed);
        if (!entry->typed)
            return BASIN_NO_MEMORY(error);
    } else if (!basin_value_equal(entry->typed, typed)) {
        basin_value_free(entry->typed);
        entry->typed = NULL;
    }
    entry->used = true;
    return BASIN_OK;
}

static basin_status convert_raw(const resolver *system, const basin_key *row,
                                const basin_value *raw, basin_value **typed) {
    basin_status status = basin_key_convert(row, raw, typed, system->error);
    if (status) {
        basin_error_prefix(system->error, "%s: %s", raw->origin, row->name);
        return status;
    }
    free((*typed)->origin);
    (*typed)->origin = strdup(raw->origin);
    return (*typed)->origin ? BASIN_OK : BASIN_NO_MEMORY(system->error);
}

static basin_status convert_parts(const resolver *system, const basin_key *row,
                                  basin_value **typed) {
    basin_value *whole = NULL;
    basin_status status = BASIN_OK;
    for (size_t i = 0; !status && i < system->entry_count; i++) {
        basin_entry *entry = system->entries[i];
        if (strcmp(entry->key, row->name) != 0)
            continue;
        status = note_use(entry, NULL, system->error);
        if (!status && basin_entry_is_part(entry))
            status = basin_entry_patch(entry, &whole, system->error);
        else if (!status && !whole && !(whole = basin_value_copy(entry->raw)))
            status = BASIN_NO_MEMORY(system->error);
    }
    if (!status && whole)
        status = convert_raw(system, row, whole, typed);
    basin_value_free(whole);
    return status;
}

/* Leaves `*typed` NULL where the key has neither a value nor a default. */
static basin_status find_value(const resolver *system, const basin_key *row, basin_value **typed) {
    basin_entry *last = NULL;
    for (size_t i = 0; i < system->entry_count; i++)
        if (strcmp(system->entries[i]->key, row->name) == 0)
            last = system->entries[i];
    if (last && basin_entry_is_part(last))
        return convert_parts(system, row, typed);
    if (last) {
        BASIN_TRY(convert_raw(system, row, last->raw, typed));
        return note_use(last, *typed, system->error);
    }
    if (!row->fallback)
        return BASIN_OK;
    basin_status status = basin_key_default(row, typed, system->error);
    if (status) {
        basin_error_prefix(system->error, "the default of %s", row->name);
        return status;
    }
    free((*typed)->origin);
    (*typed)->origin = NULL;
    return BASIN_OK;
}

static basin_status resolve_key(resolver *system, const char *name) {
    if (basin_value_get(system->visited, name))
        return BASIN_OK;
    BASIN_TRY(
        basin_value_put(system->visited, name, basin_value_new(BASIN_VALUE_NULL), system->error));
    const basin_key *row;
    BASIN_TRY(find_row(system, name, &row));
    if (!row || row->type == BASIN_KEY_UNUSED)
        return BASIN_OK;
    basin_value *typed = NULL;
    basin_status status = find_value(system, row, &typed);
    if (status) {
        basin_value_free(typed);
        return status;
    }
    return typed ? basin_value_put(system->settings, name, typed, system->error) : BASIN_OK;
}

static basin_status note_unused(resolver *system, basin_entry *entry) {
    basin_buffer text = {0};
    const basin_value *cause = basin_explain_unused(system->settings, entry->key, &text);
    entry->why_unused = text.data;
    /* The key needs another that is not set, as code.k needs code.standard in an LDPC code. */
    if (!cause && basin_path_within(entry->key, "code"))
        cause = basin_value_get(system->settings, "code.type");
    /* A plug-in's record counts as an override also when it comes back from an archive. */
    bool is_overriding = cause && cause->origin &&
                         (!strcmp(cause->origin, BASIN_OVERRIDE_ORIGIN) ||
                          basin_path_within(cause->name, "decoder.plugin"));
    entry->superseded = is_overriding && strcmp(entry->raw->origin, BASIN_OVERRIDE_ORIGIN) != 0;
    return basin_buffer_check(&text, system->error);
}

static basin_status refuse_missing(const resolver *system, const basin_key *row) {
    return BASIN_REFUSE_SETTING(system->settings, row->name, system->error, "required%s%s. %s",
                                row->when ? " with " : "", row->when ? row->when : "", row->help);
}

/* In the map that a CUSTOM key resolves to, an entry `path` names a file. */
static basin_status attach_named_file(resolver *system, const basin_value *value) {
    basin_value *path = (basin_value *)basin_value_get(value, "path");
    if (!path)
        return BASIN_OK;
    basin_value under_key = *path;
    under_key.name = value->name;
    under_key.origin = value->origin;
    BASIN_TRY(basin_attach_file(system->reader, system->settings, &under_key, system->error));
    path->file = under_key.file;
    return BASIN_OK;
}

/* Runs when all values are there, so that a missing key is blamed on a line near it. */
static basin_status complete_key(resolver *system, const basin_key *candidate) {
    if (candidate->type != BASIN_KEY_FILE && candidate->type != BASIN_KEY_CUSTOM &&
        !(candidate->flags & BASIN_KEY_REQUIRED) && !candidate->check_default)
        return BASIN_OK;
    const basin_key *row;
    BASIN_TRY(find_row(system, candidate->name, &row));
    if (row != candidate)
        return BASIN_OK;
    basin_value *value = (basin_value *)basin_value_get(system->settings, row->name);
    if (!value)
        return row->flags & BASIN_KEY_REQUIRED ? refuse_missing(system, row) : BASIN_OK;
    bool is_stored = system->reader->options->files && !system->reader->options->is_new;
    if (row->check_default && !value->origin && !is_stored)
        BASIN_TRY(row->check_default(system->settings, row->name, system->error));
    if (row->type != BASIN_KEY_FILE)
        return attach_named_file(system, value);
    return basin_attach_file(system->reader, system->settings, value, system->error);
}

static basin_status choose_study_and_family(resolver *system) {
    static const char *const first[] = {"name", "study", "code.type"};
    for (size_t i = 0; i < BASIN_COUNT(first); i++)
        BASIN_TRY(resolve_key(system, first[i]));
    system->keys.study = basin_study_find(basin_setting_text(system->settings, "study", ""));
    system->keys.family = basin_family_find(basin_setting_text(system->settings, "code.type", ""));
    system->keys.has_plugin = system->keys.family == &basin_plugin_family;
    for (size_t i = 0; i < system->entry_count; i++)
        system->keys.has_plugin |= basin_entry_chooses_plugin(system->entries[i]);
    if (!system->keys.family)
        return refuse_missing(system, basin_key_named(basin_keys_of(NULL, NULL), "code.type"));
    if (basin_value_get(system->settings, "name"))
        return BASIN_OK;
    return basin_value_put(system->settings, "name", basin_value_text(system->reader->job->name),
                           system->error);
}

static basin_status resolve_all(resolver *system) {
    BASIN_TRY(gather_entries(system));
    BASIN_TRY(choose_study_and_family(system));
    basin_key_walk walk = system->keys;
    for (const basin_key *row; (row = basin_next_key(&walk));)
        BASIN_TRY(resolve_key(system, row->name));
    if (!basin_value_get(system->settings, "code.seed")) {
        int64_t seed = basin_setting_integer(system->settings, "seed", 1);
        BASIN_TRY(basin_value_put(system->settings, "code.seed", basin_value_integer(seed),
                                  system->error));
    }
    for (size_t i = 0; i < system->entry_count; i++)
        if (!system->entries[i]->used && !system->entries[i]->why_unused)
            BASIN_TRY(note_unused(system, system->entries[i]));
    walk = system->keys;
    for (const basin_key *row; (row = basin_next_key(&walk));)
        BASIN_TRY(complete_key(system, row));
    return BASIN_OK;
}

basin_status basin_system_resolve(basin_job_reader *reader, basin_value **settings,
                                  basin_error *error) {
    resolver system = {.reader = reader,
                       .settings = basin_value_new(BASIN_VALUE_MAP),
                       .visited = basin_value_new(BASIN_VALUE_MAP),
                       .error = error};
    if (system.settings)
        system.settings->origin = strdup(reader->origin);
    bool ready = system.visited && system.settings && system.settings->origin;
    basin_status status = ready ? resolve_all(&system) : BASIN_NO_MEMORY(error);
    free(system.entries);
    basin_value_free(system.visited);
    if (status)
        basin_value_free(system.settings);
    else
        *settings = system.settings;
    return status;
}
