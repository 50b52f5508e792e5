#include "cli/print_escape.h"

#include <string.h>

#include "base/text_file.h"

static bool is_control(uint32_t code) {
    return code < 0x20 || (code >= 0x7f && code < 0xa0);
}

static void escape_latex(char c, basin_buffer *out) {
    static const char signs[] = "\\~^<>|";
    static const char *const names[] = {"backslash", "asciitilde", "asciicircum",
                                        "less",      "greater",    "bar"};
    const char *sign = strchr(signs, c);
    if (sign)
        basin_buffer_print(out, "\\text%s{}", names[sign - signs]);
    else if (strchr("#$%&_{}", c))
        basin_buffer_print(out, "\\%c", c);
    else /* after a \\, these would be read as its options */
        basin_buffer_print(out, c == '[' || c == '*' ? "{%c}" : "%c", c);
}

static void escape_markdown(const char *c, bool inside_word, basin_buffer *out) {
    if (*c == '<' || *c == '>' || *c == '&')
        basin_buffer_print(out, *c == '<' ? "&lt;" : *c == '>' ? "&gt;" : "&amp;");
    else if (strchr("\\`*[]|$~#", *c) || (*c == '_' && !inside_word))
        basin_buffer_print(out, "\\%c", *c);
    else
        basin_buffer_append(out, c, 1);
}

static bool is_alphanumeric(unsigned char c) {
    return (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

static void escape_characters(const char *text, basin_format format, basin_buffer *out) {
    const unsigned char *start = (const unsigned char *)text;
    for (const unsigned char *c = start; *c;) {
        uint32_t code;
        size_t length = basin_utf8_decode(c, SIZE_MAX, &code);
        if (!length)
            basin_buffer_print(out, "\xef\xbf\xbd"); /* the replacement character */
        else if (is_control(code) && basin_format_is_for_people(format))
            basin_buffer_print(out, " ");
        else if (length == 1 && format == BASIN_FORMAT_LATEX)
            escape_latex((char)*c, out);
        else if (length == 1 && format == BASIN_FORMAT_MARKDOWN)
            escape_markdown((const char *)c,
                            c > start && is_alphanumeric(c[-1]) && is_alphanumeric(c[1]), out);
        else if (*c == '"' && format == BASIN_FORMAT_CSV)
            basin_buffer_print(out, "\"\"");
        else
            basin_buffer_append(out, c, length);
        c += length ? length : 1;
    }
}

void basin_escape(const char *text, basin_format format, basin_buffer *out) {
    if (format == BASIN_FORMAT_JSON) {
        basin_buffer valid = {0};
        escape_characters(text, format, &valid);
        basin_buffer_quoted(out, basin_buffer_text(&valid));
        out->failed |= valid.failed;
        basin_buffer_free(&valid);
        return;
    }
    bool quoted = format == BASIN_FORMAT_CSV && strpbrk(text, ",;\"\t\r\n");
    /* Spreadsheets would run it as a formula, even inside quotes. */
    bool is_formula = format == BASIN_FORMAT_CSV && *text && strchr("=+-@\t\r", *text);
    basin_buffer_print(out, "%s%s", quoted ? "\"" : "", is_formula ? "'" : "");
    escape_characters(text, format, out);
    basin_buffer_append(out, "\"", quoted);
}
