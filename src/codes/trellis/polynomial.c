#include "codes/trellis/polynomial.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/bit_reversal.h"

#define DIGITS "0123456789"

static const char *skip_spaces(const char *text) {
    return text + strspn(text, " \t");
}

static basin_status refuse_degree(const char *text, basin_error *error) {
    return BASIN_REFUSE(error,
                        "'%s' is too long: the memory is at most %d, as in octal 777 or D^%d", text,
                        BASIN_MAX_MEMORY, BASIN_MAX_MEMORY);
}

static basin_status read_octal(const char *text, const char *digits, uint32_t *bits,
                               basin_error *error) {
    if (strpbrk(digits, "89"))
        return BASIN_REFUSE(error, "'%s' is not octal: the digits are 0 to 7", text);
    unsigned long number = strtoul(digits, NULL, 8);
    if (number == 0)
        return BASIN_REFUSE(error, "a polynomial cannot be zero");
    if (number >> (BASIN_MAX_MEMORY + 1))
        return refuse_degree(text, error);
    *bits = (uint32_t)number;
    return BASIN_OK;
}

/* Reads 1, D, D^3, D**3 or D3, also with x for D. Returns what follows, or NULL. */
static const char *read_term(const char *text, unsigned long *power) {
    *power = *text != '1';
    if (*text == '1')
        return text + 1;
    if (*text == '\0' || !strchr("DdXx", *text))
        return NULL;
    text = skip_spaces(text + 1);
    size_t mark = *text == '^' ? 1 : strncmp(text, "**", 2) == 0 ? 2 : 0;
    text = skip_spaces(text + mark);
    size_t digits = strspn(text, DIGITS);
    if (digits)
        *power = strtoul(text, NULL, 10);
    return mark && !digits ? NULL : text + digits;
}

static basin_status read_sum(const char *text, uint32_t *bits, basin_error *error) {
    *bits = 0;
    for (const char *rest = text;; rest++) {
        unsigned long power;
        rest = read_term(skip_spaces(rest), &power);
        rest = rest ? skip_spaces(rest) : NULL;
        if (!rest || (*rest != '+' && *rest != '\0'))
            return BASIN_REFUSE(error, "expected " BASIN_POLYNOMIAL_FORM ", not '%s'", text);
        if (power > BASIN_MAX_MEMORY)
            return refuse_degree(text, error);
        if (*bits >> power & 1)
            return BASIN_REFUSE(error, "'%s' has the term D^%lu twice", text, power);
        *bits |= 1u << power;
        if (*rest == '\0')
            return BASIN_OK;
    }
}

basin_status basin_notation_read(const basin_value *raw, basin_notation *notation,
                                 basin_error *error) {
    if (!raw || !raw->text)
        return BASIN_REFUSE(error, "expected a polynomial: " BASIN_POLYNOMIAL_FORM);
    const char *text = raw->text;
    const char *digits = text[0] == '0' && (text[1] == 'o' || text[1] == 'O') ? text + 2 : text;
    notation->is_octal = *digits && digits[strspn(digits, DIGITS)] == '\0';
    return notation->is_octal ? read_octal(text, digits, &notation->bits, error)
                              : read_sum(text, &notation->bits, error);
}

void basin_term_print(unsigned power, bool follows_another, basin_buffer *out) {
    basin_buffer_print(out, "%s%s", follows_another ? "+" : "", power ? "D" : "1");
    if (power > 1)
        basin_buffer_print(out, "^%u", power);
}

void basin_polynomial_print(basin_polynomial polynomial, basin_buffer *out) {
    for (basin_polynomial rest = polynomial; rest; rest &= rest - 1)
        basin_term_print((unsigned)__builtin_ctz(rest), rest != polynomial, out);
}

basin_status basin_convert_polynomial(const basin_value *raw, basin_value **typed,
                                      basin_error *error) {
    basin_notation notation;
    BASIN_TRY(basin_notation_read(raw, &notation, error));
    basin_buffer text = {0};
    if (notation.is_octal)
        basin_buffer_print(&text, "%o", notation.bits);
    else
        basin_polynomial_print(notation.bits, &text);
    *typed = text.failed ? NULL : basin_value_text(text.data);
    basin_buffer_free(&text);
    return *typed ? BASIN_OK : BASIN_NO_MEMORY(error);
}

basin_status basin_convert_polynomials(const basin_value *raw, basin_value **typed,
                                       basin_error *error) {
    if (!raw || raw->kind != BASIN_VALUE_LIST)
        return basin_convert_polynomial(raw, typed, error);
    if (raw->count == 0 || raw->count > BASIN_MAX_FORWARD)
        return BASIN_REFUSE(error, "expected 1 to %d polynomials, not %zu", BASIN_MAX_FORWARD,
                            raw->count);
    if (raw->count == 1)
        return basin_convert_polynomial(raw->items[0], typed, error);
    basin_value *list = basin_value_new(BASIN_VALUE_LIST);
    basin_status status = BASIN_OK;
    for (size_t i = 0; status == BASIN_OK && i < raw->count; i++) {
        basin_value *item;
        status = basin_convert_polynomial(raw->items[i], &item, error);
        if (status == BASIN_OK)
            status = basin_value_append(list, item, error);
    }
    if (status != BASIN_OK)
        basin_value_free(list);
    *typed = status == BASIN_OK ? list : NULL;
    return status;
}

static unsigned width_of(basin_notation notation) {
    return basin_polynomial_degree(notation.bits) + 1;
}

/* In octal the highest of at least `width` bits is D^0; but 1 is always the constant. */
static basin_polynomial polynomial_of(basin_notation notation, unsigned width) {
    if (!notation.is_octal || notation.bits == 1)
        return notation.bits;
    return basin_reverse_bits(notation.bits,
                              width > width_of(notation) ? width : width_of(notation));
}

basin_status basin_generator_read(const basin_value *feedback, const basin_value *forward,
                                  bool is_systematic, basin_generator *generator,
                                  basin_error *error) {
    basin_notation denominator, numerator;
    BASIN_TRY(basin_notation_read(feedback, &denominator, error));
    bool is_list = forward && forward->kind == BASIN_VALUE_LIST;
    *generator = (basin_generator){.feedback = polynomial_of(denominator, 0),
                                   .forward_count = is_list ? (unsigned)forward->count : 1,
                                   .is_systematic = is_systematic};
    for (unsigned i = 0; i < generator->forward_count; i++) {
        BASIN_TRY(basin_notation_read(is_list ? forward->items[i] : forward, &numerator, error));
        generator->forward[i] = polynomial_of(numerator, width_of(denominator));
    }
    if (!(generator->feedback & 1))
        return BASIN_REFUSE(error, "the feedback polynomial needs the term 1");
    if (basin_generator_memory(generator) == 0)
        return BASIN_REFUSE(error,
                            "an encoder needs a memory of 1 to %d, but its polynomials are "
                            "all constant",
                            BASIN_MAX_MEMORY);
    return BASIN_OK;
}

basin_status basin_generator_from_settings(const basin_value *settings, const char *group,
                                           basin_generator *generator, basin_error *error) {
    char feedback[64], forward[64], systematic[64];
    snprintf(feedback, sizeof feedback, "%s.feedback", group);
    snprintf(forward, sizeof forward, "%s.forward", group);
    snprintf(systematic, sizeof systematic, "%s.systematic", group);
    basin_error cause;
    if (basin_generator_read(
            basin_value_get(settings, feedback), basin_value_get(settings, forward),
            basin_setting_bool(settings, systematic, true), generator, &cause) != BASIN_OK)
        return BASIN_REFUSE_SETTING(settings, feedback, error, "%s", cause.message);
    return BASIN_OK;
}

bool basin_same_forward(const basin_generator *a, const basin_generator *b) {
    return a->forward_count == b->forward_count &&
           memcmp(a->forward, b->forward, a->forward_count * sizeof *a->forward) == 0;
}

bool basin_polynomials_agree(const basin_value *settings, const basin_value *others,
                             const char *name) {
    const char *last = strrchr(name, '.');
    char group[32];
    snprintf(group, sizeof group, "%.*s", (int)(last - name), name);
    basin_generator a, b;
    if (basin_generator_from_settings(settings, group, &a, NULL) != BASIN_OK ||
        basin_generator_from_settings(others, group, &b, NULL) != BASIN_OK)
        return false;
    if (strcmp(last, ".forward") == 0)
        return basin_same_forward(&a, &b);
    /* Another feedback notation pads an unchanged octal forward polynomial differently. */
    return a.feedback == b.feedback && basin_same_forward(&a, &b);
}

unsigned basin_generator_memory(const basin_generator *generator) {
    basin_polynomial all = generator->feedback;
    for (unsigned i = 0; i < generator->forward_count; i++)
        all |= generator->forward[i];
    return basin_polynomial_degree(all);
}
