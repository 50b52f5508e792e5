#include "archive/point.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "archive/format.h"
#include "base/memory.h"
#include "job/yaml.h"

/* Overrides, one after another, each ended by its NUL. */
typedef struct changes {
    basin_buffer text;
    size_t count;
} changes;

static void end_change(changes *list) {
    basin_buffer_append(&list->text, "", 1);
    list->count++;
}

static void add_change(const char *path, const basin_value *value, changes *list) {
    basin_buffer_print(&list->text, "%s=", path);
    basin_value_print(value, &list->text);
    end_change(list);
}

static void change_seed(const basin_archive *archive, const basin_job *stored, uint64_t seed,
                        changes *list) {
    if (!archive->pooled)
        return;
    basin_buffer_print(&list->text, "seed=%" PRIu64, seed);
    end_change(list);
    if (basin_value_get(stored->swept->items[0], "code.seed"))
        return;
    /* Said outright, since the stored job may leave it to follow its own seed. */
    int64_t common = basin_setting_integer(stored->systems->items[0], "code.seed", 0);
    basin_buffer_print(&list->text, "code.seed=%" PRId64,
                       archive->codes_follow_seed ? (int64_t)seed : common);
    end_change(list);
}

static basin_status build(basin_archive *archive, const char *job_text, const changes *list,
                          basin_setup *setup, basin_error *error) {
    *setup = (basin_setup){0};
    BASIN_TRY(basin_buffer_check(&list->text, error));
    const char **overrides = basin_allocate(list->count, sizeof *overrides);
    if (!overrides)
        return BASIN_NO_MEMORY(error);
    for (size_t i = 0; i < list->count; i++)
        overrides[i] = i ? strchr(overrides[i - 1], '\0') + 1 : list->text.data;
    basin_status status =
        basin_archive_job(archive, job_text, overrides, list->count, &setup->job, error);
    free(overrides);
    if (!status)
        status =
            basin_plan_create_with(setup->job->systems, NULL, archive->plugin, &setup->plan, error);
    if (status)
        basin_setup_free(setup);
    return status;
}

basin_status basin_setup_for_seed(basin_archive *archive, uint64_t seed, basin_setup *setup,
                                  basin_error *error) {
    basin_job *stored;
    BASIN_TRY(basin_archive_job(archive, NULL, NULL, 0, &stored, error));
    changes list = {0};
    change_seed(archive, stored, seed, &list);
    basin_job_free(stored);
    basin_status status = build(archive, NULL, &list, setup, error);
    basin_buffer_free(&list.text);
    return status;
}

/* Whether `text` is the key of channel values, or an override of it. */
static bool names_channel_values(const char *text) {
    static const char group[] = "channel.";
    if (strncmp(text, group, strlen(group)) != 0)
        return false;
    text += strlen(group);
    for (basin_channel_unit unit = 0; unit < BASIN_UNIT_COUNT; unit++) {
        const char *name = basin_unit_name(unit);
        if (strcspn(text, "= ") == strlen(name) && strncmp(text, name, strlen(name)) == 0)
            return true;
    }
    return false;
}

static void remove_entry(basin_value *map, const char *name) {
    for (size_t i = 0; map && i < map->count; i++) {
        if (strcmp(map->items[i]->name, name) == 0) {
            basin_value_free(map->items[i]);
            map->items[i] = map->items[--map->count];
            return;
        }
    }
}

/* A swept group is laid over the job key by key, since an override of the group would replace it.
 */
static void lay_over(const basin_value *settings, const char *group, const basin_value *swept,
                     changes *list) {
    for (size_t i = 0; i < swept->count; i++) {
        const basin_value *value = swept->items[i];
        char path[BASIN_MAX_KEY_LENGTH + 1];
        snprintf(path, sizeof path, "%s%s%s", group, *group ? "." : "", value->name);
        if (value->kind == BASIN_VALUE_MAP && !basin_value_get(settings, path))
            lay_over(settings, path, value, list);
        else if (!names_channel_values(path))
            add_change(path, value, list);
    }
}

/* Takes the sweep and the channel values out of the job, and gives them back as changes. */
static void pin_point(basin_job *job, size_t system, double value, changes *list) {
    remove_entry(job->resolved, "sweep");
    basin_value *channel = (basin_value *)basin_value_get(job->resolved, "channel");
    for (basin_channel_unit unit = 0; unit < BASIN_UNIT_COUNT; unit++)
        remove_entry(channel, basin_unit_name(unit));
    const basin_value *swept = job->swept->items[system], *settings = job->systems->items[system];
    lay_over(settings, "", swept, list);
    const basin_value pinned = {BASIN_VALUE_REAL, .real = value};
    for (size_t i = 0; !isnan(value) && i < settings->count; i++)
        if (names_channel_values(settings->items[i]->name))
            add_change(settings->items[i]->name, &pinned, list);
}

/* The defaults that the system was stored with, where those of today differ. */
static void keep_former_defaults(const basin_value *settings, changes *list) {
    for (size_t i = 0; i < settings->count; i++) {
        const basin_value *setting = settings->items[i];
        if (!setting->origin && strcmp(setting->name, "code.seed") != 0 &&
            !basin_setting_is_default(settings, setting))
            add_change(setting->name, setting, list);
    }
}

/* The stored job spells out its defaults, but they should follow an override as they do in a run.
 */
static void unset_defaults(const basin_value *settings, changes *list) {
    for (size_t i = 0; i < settings->count; i++) {
        if (!basin_setting_is_default(settings, settings->items[i]))
            continue;
        basin_buffer_print(&list->text, "%s=null", settings->items[i]->name);
        end_change(list);
    }
}

static basin_status build_point(basin_archive *archive, basin_job *stored, size_t point,
                                uint64_t seed, const char *const *overrides, size_t override_count,
                                basin_setup *setup, basin_error *error) {
    const basin_cell *cells = basin_rows_at(&archive->points, point);
    size_t system = (size_t)cells[BASIN_POINT_SYSTEM].integer;
    if (system >= stored->systems->count)
        return BASIN_REFUSE(error, "%s is damaged: its points do not match its job", archive->path);
    bool value_given = false;
    for (size_t i = 0; i < override_count; i++)
        value_given |= names_channel_values(overrides[i]);
    if (cells[BASIN_POINT_IS_SEARCH].integer && !value_given)
        return BASIN_REFUSE(error, "point %zu is a search; give a value with --set channel.%s=...",
                            point, archive->channel_unit);
    changes list = {0};
    pin_point(stored, system, value_given ? NAN : cells[BASIN_POINT_VALUE].real, &list);
    keep_former_defaults(stored->systems->items[system], &list);
    if (override_count)
        unset_defaults(stored->systems->items[system], &list);
    change_seed(archive, stored, seed, &list);
    for (size_t i = 0; i < override_count; i++) {
        basin_buffer_print(&list.text, "%s", overrides[i]);
        end_change(&list);
    }
    basin_buffer text = {0};
    basin_value_print(stored->resolved, &text);
    basin_status status = basin_buffer_check(&text, error);
    if (!status)
        status = build(archive, text.data, &list, setup, error);
    basin_buffer_free(&text);
    basin_buffer_free(&list.text);
    return status;
}

basin_status basin_setup_for_point(basin_archive *archive, size_t point, uint64_t seed,
                                   const char *const *overrides, size_t override_count,
                                   basin_setup *setup, basin_error *error) {
    if (point >= archive->points.count)
        return BASIN_REFUSE(error, "%s has no point %zu; its points are 0 to %zu", archive->path,
                            point, archive->points.count - 1);
    basin_job *stored;
    BASIN_TRY(basin_archive_job(archive, NULL, NULL, 0, &stored, error));
    basin_status status =
        build_point(archive, stored, point, seed, overrides, override_count, setup, error);
    basin_job_free(stored);
    if (status || setup->plan->point_count == 1)
        return status;
    basin_setup_free(setup);
    return BASIN_REFUSE(error, "--set makes several points out of point %zu; give single values",
                        point);
}
