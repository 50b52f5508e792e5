#include "job/system.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parse.h"
#include "job/convert.h"

typedef struct resolver {
    basin_reading *reading;
    basin_entry **entries; /* those in force, in the order in which they apply */
    size_t entry_count;
    const basin_study *study;
    const basin_family *family;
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
    basin_draft *draft = &system->reading->draft;
    const size_t *position = system->reading->position;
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

/* Splits "key=a|b", and returns "a|b". */
static const char *split_condition(const char *when, char key[BASIN_MAX_KEY_LENGTH + 1]) {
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

const basin_key *basin_key_in_force(const basin_value *settings, const char *name) {
    basin_key_walk walk = basin_keys_of_system(settings);
    for (const basin_key *row; (row = basin_next_key(&walk));) {
        if (strcmp(row->name, name) != 0)
            continue;
        char other[BASIN_MAX_KEY_LENGTH + 1];
        const char *choices = row->when ? split_condition(row->when, other) : NULL;
        if (!choices || is_among(basin_value_get(settings, other), choices))
            return row;
    }
    return NULL;
}

static basin_status resolve_key(resolver *system, const char *name);

/* The first row of that name whose condition holds, or NULL. */
static basin_status find_row(resolver *system, const char *name, const basin_key **row) {
    basin_key_walk walk = basin_keys_of(system->study, system->family);
    while ((*row = basin_next_key(&walk))) {
        if (strcmp((*row)->name, name) != 0)
            continue;
        if (!(*row)->when)
            return BASIN_OK;
        char other[BASIN_MAX_KEY_LENGTH + 1];
        const char *choices = split_condition((*row)->when, other);
        BASIN_TRY(resolve_key(system, other));
        if (is_among(basin_value_get(system->settings, other), choices))
            return BASIN_OK;
    }
    return BASIN_OK;
}

/* `typed` is NULL where the entry is only one of the pieces of a value. */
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

static basin_status convert_pieces(const resolver *system, const basin_key *row,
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
        return convert_pieces(system, row, typed);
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

/* Whether it is the study that hides a key, or other studies alone that have it. */
static bool is_matter_of_study(const resolver *system, const char *name, const basin_key *hiding) {
    if (hiding) {
        basin_key_walk walk = basin_keys_of(NULL, system->family);
        for (const basin_key *row; (row = basin_next_key(&walk));)
            if (row == hiding)
                return false;
        return true;
    }
    for (size_t i = 0; basin_family_at(i); i++)
        if (basin_key_named(basin_keys_of(NULL, basin_family_at(i)), name))
            return false;
    return true;
}

/* The setting that keeps a key from applying, and the condition on it if there is one. */
static const char *find_obstacle(resolver *system, const char *name, const char **condition,
                                 char key[BASIN_MAX_KEY_LENGTH + 1]) {
    const basin_key *hiding = NULL;
    (void)find_row(system, name, &hiding); /* every key is resolved by now: nothing can fail */
    const basin_key *row =
        hiding ? hiding : basin_key_named(basin_keys_of(system->study, system->family), name);
    *condition = NULL;
    if (row && row->when) {
        split_condition(row->when, key);
        const basin_key *deciding = NULL;
        (void)find_row(system, key, &deciding);
        if (!deciding || deciding->type == BASIN_KEY_UNUSED) {
            char next[BASIN_MAX_KEY_LENGTH + 1];
            split_condition(row->when, next);
            return find_obstacle(system, next, condition, key);
        }
        *condition = hiding ? NULL : row->when;
        return key;
    }
    return is_matter_of_study(system, name, hiding) ? "study" : "code.type";
}

static basin_status object_to(resolver *system, basin_entry *entry) {
    char key[BASIN_MAX_KEY_LENGTH + 1];
    const char *condition;
    const char *obstacle = find_obstacle(system, entry->key, &condition, key);
    const basin_value *value = basin_value_get(system->settings, obstacle);
    basin_buffer text = {0};
    basin_buffer_print(&text, "not used when %s is ", obstacle);
    if (value && !value->text)
        basin_value_print(value, &text);
    else
        basin_buffer_print(&text, "%s", value ? value->text : "not set");
    if (condition)
        basin_buffer_print(&text, "; it applies to %s", strchr(condition, '=') + 1);
    if (strcmp(obstacle, "code.type") == 0) {
        const char *section = basin_path_within(entry->key, "code") ? "code" : "decoder";
        basin_print_members(basin_keys_of(system->study, system->family), section, ", which takes ",
                            &text);
    }
    entry->objection = text.data;
    entry->superseded = value && value->origin && !strcmp(value->origin, BASIN_OVERRIDE_ORIGIN) &&
                        strcmp(entry->raw->origin, BASIN_OVERRIDE_ORIGIN) != 0;
    return basin_buffer_check(&text, system->error);
}

static basin_status refuse_missing(const resolver *system, const basin_key *row) {
    return BASIN_REFUSE_SETTING(system->settings, row->name, system->error, "required%s%s. %s",
                                row->when ? " with " : "", row->when ? row->when : "", row->help);
}

/* Runs when all values are there, so that a missing key is blamed on a line near it. */
static basin_status complete_key(resolver *system, const basin_key *candidate) {
    if (candidate->type != BASIN_KEY_FILE && !(candidate->flags & BASIN_KEY_REQUIRED) &&
        !candidate->check_default)
        return BASIN_OK;
    const basin_key *row;
    BASIN_TRY(find_row(system, candidate->name, &row));
    if (row != candidate)
        return BASIN_OK;
    basin_value *value = (basin_value *)basin_value_get(system->settings, row->name);
    if (!value)
        return row->flags & BASIN_KEY_REQUIRED ? refuse_missing(system, row) : BASIN_OK;
    bool is_stored = system->reading->options->files != NULL;
    if (row->check_default && !value->origin && !is_stored)
        BASIN_TRY(row->check_default(system->settings, row->name, system->error));
    if (row->type != BASIN_KEY_FILE)
        return BASIN_OK;
    return basin_attach_file(system->reading, system->settings, value, system->error);
}

static basin_status choose_study_and_family(resolver *system) {
    static const char *const first[] = {"name", "study", "code.type"};
    for (size_t i = 0; i < BASIN_COUNT(first); i++)
        BASIN_TRY(resolve_key(system, first[i]));
    system->study = basin_study_find(basin_setting_text(system->settings, "study", ""));
    system->family = basin_family_find(basin_setting_text(system->settings, "code.type", ""));
    if (!system->family)
        return refuse_missing(system, basin_key_named(basin_keys_of(NULL, NULL), "code.type"));
    if (basin_value_get(system->settings, "name"))
        return BASIN_OK;
    return basin_value_put(system->settings, "name", basin_value_text(system->reading->job->name),
                           system->error);
}

static basin_status resolve_all(resolver *system) {
    BASIN_TRY(gather_entries(system));
    BASIN_TRY(choose_study_and_family(system));
    basin_key_walk walk = basin_keys_of(system->study, system->family);
    for (const basin_key *row; (row = basin_next_key(&walk));)
        BASIN_TRY(resolve_key(system, row->name));
    if (!basin_value_get(system->settings, "code.seed")) {
        int64_t seed = basin_setting_integer(system->settings, "seed", 1);
        BASIN_TRY(basin_value_put(system->settings, "code.seed", basin_value_integer(seed),
                                  system->error));
    }
    for (size_t i = 0; i < system->entry_count; i++)
        if (!system->entries[i]->used && !system->entries[i]->objection)
            BASIN_TRY(object_to(system, system->entries[i]));
    walk = basin_keys_of(system->study, system->family);
    for (const basin_key *row; (row = basin_next_key(&walk));)
        BASIN_TRY(complete_key(system, row));
    return BASIN_OK;
}

basin_status basin_system_resolve(basin_reading *reading, basin_value **settings,
                                  basin_error *error) {
    resolver system = {.reading = reading,
                       .settings = basin_value_new(BASIN_VALUE_MAP),
                       .visited = basin_value_new(BASIN_VALUE_MAP),
                       .error = error};
    if (system.settings)
        system.settings->origin = strdup(reading->origin);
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
