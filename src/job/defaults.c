/* The defaults of a stored job, which must outlast any change in the table of keys. */
#include <stdlib.h>
#include <string.h>

#include "job/conditions.h"
#include "job/convert.h"
#include "job/system.h"

bool basin_setting_is_default(const basin_value *settings, const basin_value *setting) {
    const basin_key *row = basin_key_in_force(settings, setting->name);
    basin_value *fallback = NULL;
    bool same = row && row->fallback && basin_key_default(row, &fallback, NULL) == BASIN_OK &&
                basin_value_equal(fallback, setting);
    basin_value_free(fallback);
    return same;
}

/* code.seed is no default: it must go on following `seed`. */
static bool is_from_default(const basin_value *setting) {
    return setting && !setting->origin && strcmp(setting->name, "code.seed") != 0;
}

bool basin_is_shared_default(const basin_value *systems, const basin_value *setting) {
    for (size_t i = 0; i < systems->count; i++) {
        const basin_value *other = basin_value_get(systems->items[i], setting->name);
        if (!is_from_default(other) || !basin_value_equal(setting, other))
            return false;
    }
    return true;
}

/* `shared` lists the first system's settings that all have by default. */
static void print_own_defaults(const basin_value *settings, const basin_value *shared,
                               basin_buffer *out) {
    const char *separator = "";
    for (size_t i = 0; i < settings->count; i++) {
        const basin_value *setting = settings->items[i];
        if (!is_from_default(setting) || basin_value_get(shared, setting->name))
            continue;
        basin_buffer_print(out, "%s\"%s\": ", separator, setting->name);
        basin_value_print(setting, out);
        separator = ", ";
    }
}

void basin_job_print_defaults(const basin_job *job, basin_buffer *out) {
    const basin_value *first = job->systems->items[0];
    basin_value *shared = basin_value_new(BASIN_VALUE_MAP);
    for (size_t i = 0; i < first->count; i++)
        if (basin_is_shared_default(job->systems, first->items[i]))
            out->failed |= basin_value_put(shared, first->items[i]->name, basin_value_bool(true),
                                           NULL) != BASIN_OK;
    for (size_t s = 0; s < job->systems->count; s++) {
        basin_buffer_print(out, s ? "}, {" : "[{");
        print_own_defaults(job->systems->items[s], shared, out);
    }
    basin_buffer_print(out, "}]");
    basin_value_free(shared);
}

/* Lays a system's stored defaults over those of today, and counts the ones that differ. */
static basin_status lay_over(const basin_value *defaults, basin_value *settings, size_t *changed,
                             basin_error *error) {
    for (size_t i = 0; i < defaults->count; i++) {
        const char *name = defaults->items[i]->name;
        const basin_value *today = name ? basin_value_get(settings, name) : NULL;
        const basin_key *row = name ? basin_key_in_force(settings, name) : NULL;
        if (today && today->origin)
            continue;
        if (!row || row->type == BASIN_KEY_UNUSED)
            return BASIN_REFUSE(error, "%s: this version of Basin has no such key here",
                                name ? name : "a list");
        basin_value *typed;
        BASIN_TRY(basin_key_convert(row, defaults->items[i], &typed, error));
        *changed += !basin_value_equal(typed, today);
        free(typed->origin);
        typed->origin = NULL;
        BASIN_TRY(basin_value_put(settings, name, typed, error));
    }
    return BASIN_OK;
}

/* Overrides may have added, moved or changed systems. Those that continue `old` get its defaults.
 */
static basin_status restore_in_successors(const basin_value *defaults, const basin_value *old,
                                          basin_value *systems, basin_error *error) {
    static const char *const seeds[] = {"seed", "code.seed", NULL};
    basin_value *trial = basin_value_copy(old);
    size_t changed = 0;
    basin_status status =
        trial ? lay_over(defaults, trial, &changed, error) : BASIN_NO_MEMORY(error);
    basin_value_free(trial);
    for (size_t s = 0; !status && changed && s < systems->count; s++)
        if (!basin_settings_differences(old, systems->items[s], BASIN_KEY_BUDGET | BASIN_KEY_LABEL,
                                        seeds, NULL))
            status = lay_over(defaults, systems->items[s], &changed, error);
    return status;
}

basin_status basin_defaults_restore(const basin_job_reader *reader, basin_error *error) {
    const basin_job_options *options = reader->options;
    if (!options->defaults)
        return BASIN_OK;
    basin_value *systems = reader->job->systems, *lists;
    const basin_value *old = options->stored ? options->stored->systems : systems;
    basin_status status =
        basin_yaml_read(options->defaults, strlen(options->defaults), "JSON", false, &lists, error);
    if (!status && lists->count != old->count)
        status = BASIN_REFUSE(error, "they are for %zu systems, not %zu", lists->count, old->count);
    for (size_t s = 0, changed = 0; !status && s < old->count; s++)
        status = options->stored
                     ? restore_in_successors(lists->items[s], old->items[s], systems, error)
                     : lay_over(lists->items[s], systems->items[s], &changed, error);
    if (status)
        basin_error_prefix(error, "%s: the stored defaults", reader->origin);
    basin_value_free(lists);
    return status;
}
