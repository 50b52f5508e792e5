/* From the path that a user wrote to a key or group of the table, or to a suggestion. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/parse.h"
#include "job/schema.h"

#define NAME_SIZE (BASIN_MAX_KEY_LENGTH + 1)
#define ALIKE_LETTERS 3

static bool has_parts(const basin_key *key) {
    return key->type == BASIN_KEY_CUSTOM || (key->flags & BASIN_KEY_LIST);
}

static bool match(basin_place *place) {
    size_t length = strlen(place->path);
    basin_key_walk walk = basin_all_keys();
    for (const basin_key *key; (key = basin_next_key(&walk));) {
        size_t key_length = strlen(key->name);
        bool is_group = length < key_length && key->name[length] == '.';
        bool is_part = length > key_length && place->path[key_length] == '.' && has_parts(key);
        size_t shared = is_group ? length : key_length;
        if (key->type != BASIN_KEY_UNUSED && (is_group || is_part || length == key_length) &&
            basin_same_start(place->path, key->name, shared)) {
            memcpy(place->path, key->name, shared);
            place->key = is_group ? NULL : key;
            return true;
        }
    }
    return false;
}

static const char *last_part(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot ? dot + 1 : path;
}

/* The edit distance, or SIZE_MAX where the lengths alone put it beyond the allowance. */
static size_t typo_distance(const char *a, const char *b, size_t allowance) {
    if (strlen(a) > strlen(b) + allowance || strlen(b) > strlen(a) + allowance)
        return SIZE_MAX;
    return basin_word_distance(a, b);
}

/* Lower is likelier. A guess is named only if few others are as good. */
enum {
    PART_OF_NAME = 10,
    OTHER_GROUP = 20,
    GUESS_FROM_START = 40,
    GUESS_FROM_HELP,
    GUESS_FROM_PART,
    GUESS_FROM_STUDY
};

/* Whether `word` begins as one of the parts of `name` does, as iters and max_iterations. */
static bool starts_alike(const char *word, const char *name) {
    for (; strlen(word) >= ALIKE_LETTERS && *name; name += strspn(name, "_")) {
        if (strncasecmp(word, name, ALIKE_LETTERS) == 0)
            return true;
        name += strcspn(name, "_");
    }
    return false;
}

static bool mentions(const char *sentence, const char *word) {
    for (const char *at = sentence; strlen(word) > 2 && at && (at = strcasestr(at, word)); at++)
        if ((at == sentence || at[-1] == ' ') && !isalnum((unsigned char)at[strlen(word)]))
            return true;
    return false;
}

/* Most jobs are not of that study, so its keys are less likely than those that all jobs have. */
static bool is_of_a_study(const char *path) {
    for (size_t i = 0; basin_study_at(i); i++)
        if (basin_path_within(path, basin_study_at(i)->name))
            return true;
    return false;
}

/* A typo counts its edits. `help` is NULL where the candidate is a group. */
static size_t unlikeness(const char *path, const char *candidate, const char *help) {
    const char *word = last_part(path), *other = last_part(candidate);
    size_t allowance = basin_typo_allowance(word);
    size_t distance = typo_distance(path, candidate, allowance);
    if (distance <= allowance && (distance == 1 || distance <= strlen(word) / 3))
        return distance;
    bool same_group =
        word - path == other - candidate && basin_same_start(path, candidate, word - path);
    bool is_part = strlen(word) > 2 && strcasestr(other, word);
    if (same_group && (is_part || (strlen(other) > 3 && strcasestr(word, other))))
        return PART_OF_NAME + !is_part;
    distance = typo_distance(word, other, 1);
    bool same_section = basin_same_start(path, candidate, strcspn(path, ".") + 1);
    if (distance <= 1 && distance <= allowance && (same_section || !is_of_a_study(candidate)))
        return OTHER_GROUP + 2 * distance + !same_section;
    if (same_group && starts_alike(word, other))
        return GUESS_FROM_START;
    if (same_group && mentions(help, word))
        return GUESS_FROM_HELP;
    if (is_part && !is_of_a_study(candidate))
        return GUESS_FROM_PART;
    return distance == 0 ? GUESS_FROM_STUDY : SIZE_MAX;
}

/* The first two of the keys and groups that share the best score. */
typedef struct suggestions {
    char names[2][NAME_SIZE];
    size_t count, score;
} suggestions;

static void consider(const char *candidate, size_t score, suggestions *best) {
    if (score < best->score)
        *best = (suggestions){.score = score};
    if (score == SIZE_MAX || score > best->score || strcmp(candidate, best->names[0]) == 0 ||
        strcmp(candidate, best->names[1]) == 0)
        return;
    if (best->count < BASIN_COUNT(best->names))
        snprintf(best->names[best->count], NAME_SIZE, "%s", candidate);
    best->count++;
}

static suggestions suggest(const char *path) {
    suggestions best = {.score = SIZE_MAX};
    basin_key_walk walk = basin_all_keys();
    for (const basin_key *key; (key = basin_next_key(&walk));) {
        char candidate[NAME_SIZE];
        snprintf(candidate, sizeof candidate, "%s", key->name);
        const char *help = key->help;
        for (char *end = strchr(candidate, '\0'); end && key->type != BASIN_KEY_UNUSED;
             end = strrchr(candidate, '.'), help = NULL) {
            *end = '\0';
            consider(candidate, unlikeness(path, candidate, help), &best);
        }
    }
    consider("sweep", basin_word_distance(path, "sweep") <= 2 ? 1 : SIZE_MAX, &best);
    if (best.score >= GUESS_FROM_START && best.count > BASIN_COUNT(best.names))
        best.count = 0;
    return best;
}

static basin_status refuse_unknown(const char *path, const char *name, basin_error *error) {
    if (*name && !name[strspn(name, "0123456789")])
        return BASIN_REFUSE(error,
                            "%s: unknown key; a comma ends a value, so write decimals with a point "
                            "(0.5) and lists in brackets ([0, 5])",
                            path);
    if (strstr(name, BASIN_NO_BREAK_SPACE))
        return BASIN_REFUSE(error, "%s: unknown key; replace its no-break spaces by plain ones",
                            path);
    if (strpbrk(name, ":="))
        return BASIN_REFUSE(error, "%s: unknown key; write 'key: value', with a colon and a space",
                            path);
    suggestions best = suggest(path);
    if (!best.count)
        return BASIN_REFUSE(error, "%s: unknown key; 'basin keys' lists them all", path);
    return BASIN_REFUSE(error, "%s: unknown key; did you mean %s%s%s?", path, best.names[0],
                        best.count > 1 ? " or " : "", best.names[1]);
}

basin_status basin_place_find(const char *parent, const char *name, basin_place *place,
                              basin_error *error) {
    int length =
        snprintf(place->path, sizeof place->path, "%s%s%s", parent, *parent ? "." : "", name);
    if (length > BASIN_MAX_KEY_LENGTH)
        return BASIN_REFUSE(error, "a key is longer than the limit of %d bytes",
                            BASIN_MAX_KEY_LENGTH);
    return match(place) ? BASIN_OK : refuse_unknown(place->path, name, error);
}
