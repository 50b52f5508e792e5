#include "channel/recorded/heading.h"

#include <string.h>

#define BLANKS " \t"
#define AROUND_CELLS BLANKS "\"'"

static const char *next_line(const char *text) {
    text += strcspn(text, "\n");
    return *text ? text + 1 : NULL;
}

bool basin_cell_take(const char **at, char separator, basin_word *cell) {
    if (!*at)
        return false;
    const char *start = separator == ' ' ? *at + strspn(*at, BLANKS) : *at, *end = start;
    for (bool is_quoted = false; *end && *end != '\n' && (is_quoted || *end != separator); end++)
        is_quoted ^= *end == '"';
    *at = *end == separator ? end + 1 : NULL;
    while (start < end && strchr(AROUND_CELLS, *start))
        start++;
    while (start < end && strchr(AROUND_CELLS, end[-1]))
        end--;
    *cell = (basin_word){start, (size_t)(end - start)};
    return true;
}

static basin_heading read_line(const char *text, size_t line) {
    size_t marks = strspn(text, "#% "), length = strcspn(text, "\n");
    basin_heading heading = {text + marks, line, 0, ' ', strspn(text, " ") < marks};
    for (const char *separator = ",\t;"; *separator; separator++)
        if (memchr(text, *separator, length))
            heading.separator = *separator;
    basin_word cell;
    for (const char *at = heading.text; basin_cell_take(&at, heading.separator, &cell);)
        heading.names += cell.length > 0;
    return heading;
}

basin_heading basin_heading_find(const basin_file *file, size_t end_line, size_t columns,
                                 size_t indices) {
    basin_heading found = {0};
    const char *text = file->text;
    for (size_t line = 1; text && line < end_line; line++, text = next_line(text)) {
        basin_heading heading = read_line(text, line);
        if (heading.names < columns || heading.names > columns + indices)
            continue;
        /* A title comes before the heading, and a line of units after it. */
        if (!found.text || found.is_comment || found.separator == ' ')
            found = heading;
    }
    return found;
}

/* The name over an empty cell, in a line that has as many cells as the heading and is not blank. */
static basin_word find_empty_cell(const basin_heading *heading, const char *row) {
    const char *names = heading->text;
    basin_word name, cell, found = {0};
    bool has_value = false;
    while (basin_cell_take(&row, heading->separator, &cell)) {
        if (!basin_cell_take(&names, heading->separator, &name))
            return (basin_word){0};
        has_value |= cell.length > 0;
        if (!cell.length && !found.length)
            found = name;
    }
    return has_value && !names ? found : (basin_word){0};
}

basin_status basin_heading_check_cells(const basin_file *file, size_t end_line,
                                       basin_error *error) {
    basin_heading heading = {.separator = ' '};
    const char *text = file->text;
    for (size_t line = 1; text; line++, text = next_line(text)) {
        if (text[strspn(text, BLANKS)] == '#' || text[strspn(text, BLANKS)] == '%')
            continue;
        if (line < end_line) {
            basin_heading above = read_line(text, line);
            heading = above.names ? above : heading;
            continue;
        }
        if (heading.separator == ' ')
            break;
        basin_word name = find_empty_cell(&heading, text);
        if (name.length)
            return BASIN_REFUSE(error, "%s:%zu: the column '%.*s' is empty; expected a number",
                                file->name, line, (int)name.length, name.text);
    }
    return BASIN_OK;
}
