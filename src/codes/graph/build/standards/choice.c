#include "codes/graph/build/standards/choice.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/parse.h"

#define LARGEST_DENOMINATOR 100

/* Reads "2/3A" or "0.5 b". `letter` becomes "A", "B" or "". */
static bool split_name(const char *name, double *number, char letter[2]) {
    char digits[BASIN_CHOICE_SIZE];
    size_t length = strlen(name);
    if (length == 0 || length >= sizeof digits)
        return false;
    letter[0] = letter[1] = '\0';
    if (strchr("ABab", name[length - 1]))
        letter[0] = (char)toupper(name[--length]);
    while (length && name[length - 1] == ' ')
        length--;
    snprintf(digits, sizeof digits, "%.*s", (int)length, name);
    return basin_parse_real(digits, number, NULL) == BASIN_OK;
}

basin_status basin_convert_rate_name(const basin_value *raw, basin_value **typed,
                                     basin_error *error) {
    double rate;
    char letter[2], name[BASIN_CHOICE_SIZE];
    if (!raw->text)
        return BASIN_REFUSE(error, "expected " BASIN_RATE_FORM ", not %s", basin_value_sort(raw));
    if (!split_name(raw->text, &rate, letter) || rate <= 0 || rate > 1)
        return BASIN_REFUSE(error, "expected " BASIN_RATE_FORM ", not '%s'", raw->text);
    snprintf(name, sizeof name, "%s", raw->text);
    for (int denominator = LARGEST_DENOMINATOR; denominator > 0; denominator--) {
        double numerator = round(rate * denominator);
        if (numerator / denominator == rate)
            snprintf(name, sizeof name, "%d/%d%s", (int)numerator, denominator, letter);
    }
    *typed = basin_value_text(name);
    return *typed ? BASIN_OK : BASIN_NO_MEMORY(error);
}

static double number_in(const char *name) {
    double number = 0;
    char letter[2];
    return split_name(name, &number, letter) ? number : 0;
}

/* Those from `low` to `high`, as "a, b and c". */
static void print_choices(const char *choices, double low, double high, basin_buffer *out) {
    char choice[BASIN_CHOICE_SIZE], held[BASIN_CHOICE_SIZE] = "";
    size_t count = 0;
    while (basin_next_choice(&choices, choice)) {
        if (number_in(choice) < low || number_in(choice) > high)
            continue;
        basin_buffer_print(out, "%s%s", count++ > 1 ? ", " : "", held);
        memcpy(held, choice, sizeof held);
    }
    basin_buffer_print(out, "%s%s", count > 1 ? " and " : "", held);
}

static void print_nearest(const char *choices, double wanted, basin_buffer *out) {
    char choice[BASIN_CHOICE_SIZE];
    double low = 0, high = INFINITY;
    for (const char *rest = choices; basin_next_choice(&rest, choice);) {
        double number = number_in(choice);
        low = number <= wanted ? fmax(low, number) : low;
        high = number >= wanted ? fmin(high, number) : high;
    }
    print_choices(choices, low, high, out);
}

basin_status basin_choose_standard_code(const basin_value *settings, const char *key,
                                        const char *codes, const char *choices, size_t *index,
                                        basin_error *error) {
    const basin_value *value = basin_value_get(settings, key);
    char size[24], choice[BASIN_CHOICE_SIZE];
    snprintf(size, sizeof size, "%" PRId64, value ? value->integer : 0);
    const char *wanted = value && value->text ? value->text : size, *rest = choices;
    for (*index = 0; basin_next_choice(&rest, choice); ++*index)
        if (strcmp(choice, wanted) == 0)
            return BASIN_OK;

    basin_buffer text = {0};
    if (value) {
        basin_buffer_print(&text, "%s has no %s = %s; nearest: ", codes, strchr(key, '.') + 1,
                           wanted);
        print_nearest(choices, number_in(wanted), &text);
        basin_buffer_print(&text, ". It has ");
    } else {
        basin_buffer_print(&text, "required: %s has ", codes);
    }
    print_choices(choices, 0, INFINITY, &text);
    basin_status status = basin_buffer_check(&text, error);
    if (status == BASIN_OK)
        status = BASIN_REFUSE_SETTING(settings, key, error, "%s", basin_buffer_text(&text));
    basin_buffer_free(&text);
    return status;
}
