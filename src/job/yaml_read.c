/* Built on libyaml's events: its document loader limits neither nesting nor aliases. */
#include "job/yaml.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#define MAX_DEPTH 32
#define MAX_MAP_KEYS 2048
#define MAX_ALIASED_VALUES 100000 /* beyond those written out */
#define LOCATED_ITEMS 10000       /* later items of a list go without an origin, to save memory */

typedef struct yaml_reader {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *text, *origin;
    size_t length;
    bool numbered;
    basin_value *anchors; /* map of copies */
    size_t written, aliased;
    basin_error *error;
} yaml_reader;

size_t basin_value_weight(const basin_value *value) {
    size_t weight = 1 + (value->text ? strlen(value->text) / 64 : 0);
    for (size_t i = 0; i < value->count; i++)
        weight += basin_value_weight(value->items[i]);
    return weight;
}

static size_t depth_of(const basin_value *value) {
    size_t deepest = 0;
    for (size_t i = 0; i < value->count; i++) {
        size_t depth = 1 + depth_of(value->items[i]);
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}

/* libyaml counts lines from 0. */
static basin_status locate(const yaml_reader *in, size_t line, basin_status status) {
    if (in->numbered)
        basin_error_prefix(in->error, "%s:%zu", in->origin, line + 1);
    else
        basin_error_prefix(in->error, "%s", in->origin);
    return status;
}

#define REFUSE_AT(in, line, ...)                                                                   \
    (locate(in, line, BASIN_REFUSE((in)->error, __VA_ARGS__)), BASIN_BAD_INPUT)
#define REFUSE_HERE(in, ...) REFUSE_AT(in, (in)->event.start_mark.line, __VA_ARGS__)

static size_t line_at(const yaml_reader *in, size_t offset) {
    size_t line = 0;
    for (size_t at = 0; at < offset && at < in->length; at++)
        line += in->text[at] == '\n';
    return line;
}

/* The first character of a line that is not a space. */
static char line_opening(const yaml_reader *in, size_t line) {
    size_t at = 0;
    for (; line && at < in->length; at++)
        line -= in->text[at] == '\n';
    while (at < in->length && in->text[at] == ' ')
        at++;
    return at < in->length ? in->text[at] : '\0';
}

static basin_status explain_syntax(const yaml_reader *in) {
    const yaml_parser_t *parser = &in->parser;
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return BASIN_NO_MEMORY(in->error);
    if (parser->error == YAML_READER_ERROR) /* these have an offset and no mark */
        return REFUSE_AT(in, line_at(in, parser->problem_offset), "%s", parser->problem);
    size_t line = parser->problem_mark.line;
    if (line_opening(in, line) == '\t')
        return REFUSE_AT(in, line, "a tab indents this line; YAML needs spaces");
    if (line_opening(in, line) == '`')
        return REFUSE_AT(in, line, "remove the ``` lines, which belong to Markdown");
    const char *odd_space = memmem(in->text, in->length, BASIN_NO_BREAK_SPACE, 2);
    if (odd_space)
        return REFUSE_AT(in, line,
                         "not valid YAML: %s; line %zu has a no-break space, which YAML does not "
                         "take as a space",
                         parser->problem, line_at(in, (size_t)(odd_space - in->text)) + 1);
    if (parser->context && in->numbered)
        return REFUSE_AT(in, line, "not valid YAML: %s, %s from line %zu", parser->problem,
                         parser->context, parser->context_mark.line + 1);
    return REFUSE_AT(in, line, "not valid YAML: %s", parser->problem);
}

static basin_status advance(yaml_reader *in) {
    yaml_event_delete(&in->event);
    return yaml_parser_parse(&in->parser, &in->event) ? BASIN_OK : explain_syntax(in);
}

static basin_status set_origin(const yaml_reader *in, basin_value *value, size_t line) {
    free(value->origin);
    int length = in->numbered ? asprintf(&value->origin, "%s:%zu", in->origin, line + 1)
                              : asprintf(&value->origin, "%s", in->origin);
    if (length < 0)
        value->origin = NULL;
    return value->origin ? BASIN_OK : BASIN_NO_MEMORY(in->error);
}

static bool is_null(const yaml_event_t *event) {
    static const char *const spellings[] = {"", "~", "null", "Null", "NULL"};
    const char *tag = (const char *)event->data.scalar.tag;
    if (tag)
        return strcmp(tag, YAML_NULL_TAG) == 0;
    for (size_t i = 0; i < BASIN_COUNT(spellings); i++)
        if (strcmp((const char *)event->data.scalar.value, spellings[i]) == 0)
            return event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    return false;
}

/* Escapes can make NUL, U+FEFF, U+FFFE and U+FFFF, none of which could be stored and read again. */
static basin_status check_characters(const yaml_reader *in) {
    const char *text = (const char *)in->event.data.scalar.value;
    if (strlen(text) != in->event.data.scalar.length || strstr(text, "\xef\xbb\xbf") ||
        strstr(text, "\xef\xbf\xbe") || strstr(text, "\xef\xbf\xbf"))
        return REFUSE_HERE(in, "an escape here gives a character that text cannot hold");
    return BASIN_OK;
}

static basin_status read_scalar(yaml_reader *in, basin_value **value) {
    BASIN_TRY(check_characters(in));
    *value = is_null(&in->event) ? basin_value_new(BASIN_VALUE_NULL)
                                 : basin_value_text((const char *)in->event.data.scalar.value);
    return *value ? BASIN_OK : BASIN_NO_MEMORY(in->error);
}

static basin_status charge_copy(yaml_reader *in, const basin_value *value) {
    in->aliased += basin_value_weight(value);
    if (in->aliased > MAX_ALIASED_VALUES + 2 * in->written)
        return REFUSE_HERE(in, "aliases expand to more than the limit of %d values",
                           MAX_ALIASED_VALUES);
    return BASIN_OK;
}

static basin_status read_alias(yaml_reader *in, size_t depth, basin_value **value) {
    const char *name = (const char *)in->event.data.alias.anchor;
    const basin_value *target = basin_value_get(in->anchors, name);
    if (!target)
        return REFUSE_HERE(in, "the alias *%.60s has no complete anchor before it", name);
    if (depth + depth_of(target) > MAX_DEPTH)
        return REFUSE_HERE(in, "nested deeper than the limit of %d levels", MAX_DEPTH);
    BASIN_TRY(charge_copy(in, target));
    *value = basin_value_copy(target);
    return *value ? BASIN_OK : BASIN_NO_MEMORY(in->error);
}

static basin_status read_node(yaml_reader *in, size_t depth, basin_value **value);

static basin_status read_list(yaml_reader *in, size_t depth, basin_value *list) {
    for (;;) {
        BASIN_TRY(advance(in));
        if (in->event.type == YAML_SEQUENCE_END_EVENT)
            return BASIN_OK;
        size_t line = in->event.start_mark.line;
        basin_value *item;
        BASIN_TRY(read_node(in, depth + 1, &item));
        BASIN_TRY(basin_value_append(list, item, in->error));
        if (list->count <= LOCATED_ITEMS)
            BASIN_TRY(set_origin(in, item, line));
    }
}

static basin_status put_entry(yaml_reader *in, basin_value *map, const char *name,
                              basin_value *item) {
    BASIN_TRY(basin_value_put(map, name, item, in->error));
    if (map->count > MAX_MAP_KEYS)
        return REFUSE_HERE(in, "a map has more than the limit of %d keys", MAX_MAP_KEYS);
    return BASIN_OK;
}

/* A map's own keys win over merged ones, and earlier sources over later ones. */
static basin_status merge(yaml_reader *in, basin_value *map, const basin_value *source) {
    if (source->kind != BASIN_VALUE_MAP && source->kind != BASIN_VALUE_LIST)
        return REFUSE_HERE(in, "the merge key << takes a map or a list of maps");
    for (size_t i = 0; i < source->count; i++) {
        const basin_value *item = source->items[i];
        if (source->kind == BASIN_VALUE_LIST)
            BASIN_TRY(merge(in, map, item));
        else if (!basin_value_get(map, item->name))
            BASIN_TRY(put_entry(in, map, item->name, basin_value_copy(item)));
    }
    return BASIN_OK;
}

static basin_status read_entry(yaml_reader *in, size_t depth, basin_value *map,
                               basin_value *merged) {
    if (in->event.type != YAML_SCALAR_EVENT)
        return REFUSE_HERE(in, "expected a word as a key, not a list, map or alias");
    BASIN_TRY(check_characters(in));
    const char *text = (const char *)in->event.data.scalar.value;
    if (strlen(text) > BASIN_MAX_KEY_LENGTH)
        return REFUSE_HERE(in, "a key is longer than the limit of %d bytes", BASIN_MAX_KEY_LENGTH);
    char name[BASIN_MAX_KEY_LENGTH + 1];
    memcpy(name, text, strlen(text) + 1);
    bool merges = !strcmp(name, "<<") && in->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    const basin_value *earlier = basin_value_get(map, name);
    if (earlier)
        return REFUSE_HERE(in, "%s: duplicate key, given twice (first at %s)", name,
                           earlier->origin);

    size_t line = in->event.start_mark.line;
    basin_value *item;
    BASIN_TRY(advance(in));
    BASIN_TRY(read_node(in, depth + 1, &item));
    BASIN_TRY(merges ? basin_value_append(merged, item, in->error)
                     : put_entry(in, map, name, item));
    return set_origin(in, item, line);
}

static basin_status read_map(yaml_reader *in, size_t depth, basin_value *map) {
    basin_value *merged = basin_value_new(BASIN_VALUE_LIST);
    basin_status status = merged ? advance(in) : BASIN_NO_MEMORY(in->error);
    while (!status && in->event.type != YAML_MAPPING_END_EVENT) {
        status = read_entry(in, depth, map, merged);
        if (!status)
            status = advance(in);
    }
    if (!status)
        status = merge(in, map, merged);
    basin_value_free(merged);
    return status;
}

static basin_status read_content(yaml_reader *in, size_t depth, const yaml_char_t *tag,
                                 basin_value **value) {
    static const char standard[] = "tag:yaml.org,2002:";
    if (tag && strncmp((const char *)tag, standard, sizeof standard - 1) != 0)
        return REFUSE_HERE(in, "the tag %.60s means nothing here; quote text that starts with !",
                           (const char *)tag);
    if (in->event.type == YAML_SCALAR_EVENT)
        return read_scalar(in, value);
    bool is_list = in->event.type == YAML_SEQUENCE_START_EVENT;
    *value = basin_value_new(is_list ? BASIN_VALUE_LIST : BASIN_VALUE_MAP);
    if (!*value)
        return BASIN_NO_MEMORY(in->error);
    return is_list ? read_list(in, depth, *value) : read_map(in, depth, *value);
}

static void find_properties(const yaml_event_t *event, const yaml_char_t **anchor,
                            const yaml_char_t **tag) {
    if (event->type == YAML_SCALAR_EVENT) {
        *anchor = event->data.scalar.anchor;
        *tag = event->data.scalar.tag;
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        *anchor = event->data.sequence_start.anchor;
        *tag = event->data.sequence_start.tag;
    } else {
        *anchor = event->data.mapping_start.anchor;
        *tag = event->data.mapping_start.tag;
    }
}

/* Starts at the node's first event and ends at its last. */
static basin_status read_node(yaml_reader *in, size_t depth, basin_value **value) {
    *value = NULL;
    if (depth > MAX_DEPTH)
        return REFUSE_HERE(in, "nested deeper than the limit of %d levels", MAX_DEPTH);
    if (++in->written + in->aliased > BASIN_MAX_JOB_VALUES)
        return REFUSE_HERE(in, "more than the limit of %zu values", BASIN_MAX_JOB_VALUES);
    if (in->event.type == YAML_ALIAS_EVENT)
        return read_alias(in, depth, value);

    const yaml_char_t *anchor, *tag;
    find_properties(&in->event, &anchor, &tag);
    char *name = anchor ? strdup((const char *)anchor) : NULL;
    basin_status status =
        anchor && !name ? BASIN_NO_MEMORY(in->error) : read_content(in, depth, tag, value);
    if (!status && name)
        status = charge_copy(in, *value);
    if (!status && name)
        status = put_entry(in, in->anchors, name, basin_value_copy(*value));
    free(name);
    if (status) {
        basin_value_free(*value);
        *value = NULL;
    }
    return status;
}

/* Empty documents, as a stray "---" makes them, are passed over. */
static basin_status read_documents(yaml_reader *in, basin_value **tree) {
    BASIN_TRY(advance(in));
    for (;;) {
        BASIN_TRY(advance(in));
        if (in->event.type == YAML_STREAM_END_EVENT)
            return BASIN_OK;
        BASIN_TRY(advance(in));
        size_t line = in->event.start_mark.line;
        if (in->event.type != YAML_SCALAR_EVENT || !is_null(&in->event)) {
            if (*tree)
                return REFUSE_HERE(in, "a second YAML document starts here; a file holds one job");
            BASIN_TRY(read_node(in, 0, tree));
            BASIN_TRY(set_origin(in, *tree, line));
        }
        BASIN_TRY(advance(in));
    }
}

basin_status basin_yaml_read(const char *text, size_t length, const char *origin, bool numbered,
                             basin_value **tree, basin_error *error) {
    yaml_reader in = {
        .text = text, .length = length, .origin = origin, .numbered = numbered, .error = error};
    *tree = NULL;
    if (!yaml_parser_initialize(&in.parser))
        return BASIN_NO_MEMORY(error);
    yaml_parser_set_input_string(&in.parser, (const unsigned char *)text, length);
    in.anchors = basin_value_new(BASIN_VALUE_MAP);
    basin_status status = in.anchors ? read_documents(&in, tree) : BASIN_NO_MEMORY(error);
    if (!status && !*tree) {
        *tree = basin_value_new(BASIN_VALUE_NULL);
        status = *tree ? set_origin(&in, *tree, 0) : BASIN_NO_MEMORY(error);
    }
    if (status) {
        basin_value_free(*tree);
        *tree = NULL;
    }
    basin_value_free(in.anchors);
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.parser);
    return status;
}
