#include "job/schema.h"

#include <stdio.h>
#include <string.h>

#include "base/parse.h"
#include "channel/modem.h"
#include "channel/recording.h"
#include "codes/plugin/code.h"
#include "job/convert.h"

static basin_status convert_name_among(const basin_value *raw, basin_buffer *names,
                                       basin_value **typed, basin_error *error) {
    const basin_key choice = {"", BASIN_KEY_CHOICE, .choices = basin_buffer_text(names)};
    basin_status status = basin_buffer_check(names, error);
    if (!status && raw->kind != BASIN_VALUE_TEXT)
        status = BASIN_REFUSE(error, "expected a name, not %s", basin_value_sort(raw));
    if (!status)
        status = basin_key_convert(&choice, raw, typed, error);
    basin_buffer_free(names);
    return status;
}

static basin_status convert_study(const basin_value *raw, basin_value **typed, basin_error *error) {
    basin_buffer names = {0};
    for (size_t i = 0; basin_study_at(i); i++)
        basin_buffer_print(&names, "%s%s", i ? "|" : "", basin_study_at(i)->name);
    return convert_name_among(raw, &names, typed, error);
}

static basin_status convert_family(const basin_value *raw, basin_value **typed,
                                   basin_error *error) {
    basin_buffer names = {0};
    for (size_t i = 0; basin_family_at(i); i++)
        basin_buffer_print(&names, "%s%s", i ? "|" : "", basin_family_at(i)->name);
    return convert_name_among(raw, &names, typed, error);
}

const basin_key basin_job_keys[] = {
    {"name", BASIN_KEY_TEXT, BASIN_KEY_LABEL,
     .help = "Label for tables, plots and catalogues; by default the job file's name."},
    {"study", BASIN_KEY_CUSTOM, .fallback = "frames", .choices = "the name of a study",
     .convert = convert_study,
     .help = "What to measure; its settings sit under a key of its name."},
    {"seed", BASIN_KEY_INTEGER, .fallback = "1", .min = 0, .max = 0x1p63,
     .help = "Seed of all randomness: messages, noise, fading and the code."},
    {"source", BASIN_KEY_CHOICE, .fallback = "random", .choices = "random|zeros",
     .help = "The messages sent; zeros skips the encoder."},
    {"code.type", BASIN_KEY_CUSTOM, BASIN_KEY_REQUIRED, .choices = "the name of a code family",
     .convert = convert_family,
     .help = "The code family, which decides the other keys under code."},
    {"code.seed", BASIN_KEY_INTEGER, .min = 0, .max = 0x1p63,
     .help = "Seed of the interleaver or graph, by default `seed`; set it to keep one code while "
             "the noise changes."},
    {0}};

const basin_key *const basin_common_keys[] = {
    basin_job_keys,       basin_crc_keys,    basin_modem_keys,   basin_channel_keys,
    basin_recording_keys, basin_plugin_keys, basin_decoder_keys, NULL};

basin_key_walk basin_keys_of(const basin_study *study, const basin_family *family) {
    return (basin_key_walk){.study = study, .family = family};
}

basin_key_walk basin_keys_of_system(const basin_value *settings) {
    return (basin_key_walk){
        .study = basin_study_find(basin_setting_text(settings, "study", "")),
        .family = basin_family_find(basin_setting_text(settings, "code.type", "")),
        .has_plugin = basin_uses_plugin(settings),
    };
}

basin_key_walk basin_all_keys(void) {
    return (basin_key_walk){.everything = true};
}

static basin_key_groups keys_of_study(const basin_study *study, const basin_family *family) {
    return study->ensemble_keys && family && family->ensemble ? study->ensemble_keys : study->keys;
}

/* Owners are the studies, the families and last the common rows. False beyond that. */
static bool owner_keys(const basin_key_walk *walk, basin_key_groups *groups) {
    size_t studies = 1, families = 1;
    if (walk->everything) {
        for (studies = 0; basin_study_at(studies);)
            studies++;
        for (families = 0; basin_family_at(families);)
            families++;
    }
    if (walk->owner < studies) {
        const basin_study *study = walk->everything ? basin_study_at(walk->owner) : walk->study;
        *groups = study ? keys_of_study(study, walk->family) : NULL;
    } else if (walk->owner < studies + families) {
        const basin_family *family =
            walk->everything ? basin_family_at(walk->owner - studies) : walk->family;
        *groups = family ? family->keys : NULL;
    } else {
        *groups = basin_common_keys;
    }
    return walk->owner <= studies + families;
}

static const basin_key *next_row(basin_key_walk *walk) {
    while (!walk->row || !walk->row->name) {
        if (walk->groups && *walk->groups) {
            walk->row = *walk->groups++;
        } else if (owner_keys(walk, &walk->groups)) {
            walk->owner++;
        } else {
            walk->groups = NULL;
            return NULL;
        }
    }
    return walk->row++;
}

static bool is_passed_over(const basin_key_walk *walk, const basin_key *row) {
    if (!walk->has_plugin)
        return walk->groups[-1] == basin_plugin_keys && !walk->everything;
    bool is_of_family = walk->owner == 2; /* the study's rows came first */
    return is_of_family && walk->family != &basin_plugin_family &&
           basin_path_within(row->name, "decoder");
}

const basin_key *basin_next_key(basin_key_walk *walk) {
    const basin_key *row = next_row(walk);
    while (row && is_passed_over(walk, row))
        row = next_row(walk);
    return row;
}

const basin_key *basin_key_named(basin_key_walk walk, const char *name) {
    for (const basin_key *key; (key = basin_next_key(&walk));)
        if (key->type != BASIN_KEY_UNUSED && strcmp(key->name, name) == 0)
            return key;
    return NULL;
}

/* Among all owners' rows, what one hides is still another's key. */
static const basin_key *first_within(basin_key_walk walk, const char *path) {
    for (const basin_key *key; (key = basin_next_key(&walk));)
        if (basin_path_within(key->name, path) &&
            (key->type != BASIN_KEY_UNUSED || !walk.everything))
            return key;
    return NULL;
}

void basin_print_members(basin_key_walk walk, const char *group, const char *opening,
                         basin_buffer *out) {
    const basin_key_walk start = walk;
    size_t skipped = strlen(group) + 1;
    for (const basin_key *key; (key = basin_next_key(&walk));) {
        if (key->type == BASIN_KEY_UNUSED || !basin_path_within(key->name, group) ||
            !key->name[skipped - 1])
            continue;
        char member[BASIN_MAX_KEY_LENGTH + 1];
        int length = (int)(skipped + strcspn(key->name + skipped, "."));
        snprintf(member, sizeof member, "%.*s", length, key->name);
        if (first_within(start, member) != key)
            continue;
        basin_buffer_print(out, "%s%s", opening, member + skipped);
        opening = ", ";
    }
}

bool basin_path_within(const char *path, const char *group) {
    size_t length = strlen(group);
    return strncmp(path, group, length) == 0 && (!path[length] || path[length] == '.');
}

bool basin_is_channel_value(const char *key) {
    size_t index;
    return strncmp(key, "channel.", 8) == 0 &&
           !basin_parse_choice(key + 8, "ebn0_db|esn0_db|snr_db|sigma|p", &index, NULL);
}
