#include "codes/crc.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/parse.h"

#define NAMES "none|crc6|crc11|crc16|crc24a|crc24b|crc24c|crc32"

/* Those of 3GPP TS 38.212 and of IEEE 802.3, in the order of NAMES; then two that have no name
 * here. */
static const basin_crc known[] = {{0, 0},         {6, 0x21},       {11, 0x621},    {16, 0x1021},
                                  {24, 0x864CFB}, {24, 0x800063},  {24, 0xB2B117}, {32, 0x04C11DB7},
                                  {16, 0x8005},   {32, 0x1EDC6F41}};

static uint64_t all_terms(basin_crc crc) {
    return (uint64_t)1 << crc.length | crc.polynomial;
}

/* Tables often leave out the highest term, and the rest would pass for a shorter polynomial. */
static basin_status parse_hexadecimal(const char *text, uint64_t *terms, basin_error *error) {
    const char *digits = text + 2;
    if (!*digits || digits[strspn(digits, "0123456789abcdefABCDEF")])
        return BASIN_REFUSE(error, "expected hexadecimal digits after 0x, found '%s'", digits);
    *terms = strtoull(digits, NULL, 16);
    for (size_t i = 1; i < BASIN_COUNT(known); i++)
        if (*terms == known[i].polynomial)
            return BASIN_REFUSE(error,
                                "%s is a well-known CRC of %u bits without its highest term; write "
                                "0x%" PRIX64 " for that one, or spell out the powers of x",
                                text, known[i].length, all_terms(known[i]));
    if (*digits == '0')
        return BASIN_REFUSE(
            error, "%s begins with 0; write the highest term too, as in 0x107 for x^8+x^2+x+1",
            text);
    return BASIN_OK;
}

static basin_status parse_powers(const char *text, uint64_t *terms, basin_error *error) {
    const char *next = text;
    do {
        next += strspn(next, " ");
        bool is_variable = *next && strchr("xXdD", *next);
        if (!is_variable && *next != '1')
            break;
        unsigned long power = is_variable;
        if (*++next == '^' && is_variable && isdigit((unsigned char)next[1]))
            power = strtoul(next + 1, (char **)&next, 10);
        uint64_t term = (uint64_t)1 << (power < 63 ? power : 63);
        if (*terms & term)
            return BASIN_REFUSE(error, "the power %lu is given twice", power);
        *terms |= term;
        next += strspn(next, " ");
        if (!*next)
            return BASIN_OK;
    } while (*next++ == '+');
    return BASIN_REFUSE(error,
                        "expected a name such as crc16, or a polynomial such as 0x11021 or "
                        "x^16+x^12+x^5+1; found '%s'",
                        text);
}

basin_status basin_crc_parse(const char *text, basin_crc *crc, basin_error *error) {
    if (tolower((unsigned char)*text) == 'c' || tolower((unsigned char)*text) == 'n') {
        size_t index;
        BASIN_TRY(basin_parse_choice(text, NAMES, &index, error));
        *crc = known[index];
        return BASIN_OK;
    }
    uint64_t terms = 0;
    bool is_hexadecimal = text[0] == '0' && tolower((unsigned char)text[1]) == 'x';
    BASIN_TRY((is_hexadecimal ? parse_hexadecimal : parse_powers)(text, &terms, error));
    if (terms < 2 || terms >> BASIN_MAX_CRC_BITS > 1)
        return BASIN_REFUSE(error, "expected a polynomial of degree 1 to %d", BASIN_MAX_CRC_BITS);
    if (terms % 2 == 0)
        return BASIN_REFUSE(error, "%s lacks the term 1, so its last check bit would always be 0",
                            text);
    crc->length = 63 - (unsigned)__builtin_clzll(terms);
    crc->polynomial = (uint32_t)(terms ^ (uint64_t)1 << crc->length);
    return BASIN_OK;
}

basin_status basin_crc_read(const basin_value *settings, basin_crc *crc, basin_error *error) {
    return basin_crc_parse(basin_setting_text(settings, "code.crc", "none"), crc, error);
}

void basin_crc_print(basin_crc crc, basin_buffer *out) {
    for (unsigned power = crc.length; power > 0; power--)
        if (all_terms(crc) >> power & 1)
            basin_buffer_print(out, power > 1 ? "x^%u+" : "x+", power);
    basin_buffer_print(out, "1");
}

/* Every spelling of a polynomial resolves to one: its name, or else its powers. */
static basin_status convert(const basin_value *raw, basin_value **typed, basin_error *error) {
    if (raw->kind != BASIN_VALUE_TEXT)
        return BASIN_REFUSE(error, "expected a name or a polynomial, found %s",
                            basin_value_sort(raw));
    basin_crc crc;
    BASIN_TRY(basin_crc_parse(raw->text, &crc, error));
    basin_buffer text = {0};
    char name[BASIN_CHOICE_SIZE];
    const char *names = NAMES;
    for (size_t i = 0; basin_next_choice(&names, name); i++)
        if (all_terms(known[i]) == all_terms(crc))
            basin_buffer_print(&text, "%s", name);
    if (!text.length)
        basin_crc_print(crc, &text);
    *typed = text.failed ? NULL : basin_value_text(text.data);
    basin_buffer_free(&text);
    return *typed ? BASIN_OK : BASIN_NO_MEMORY(error);
}

const basin_key basin_crc_keys[] = {
    {"code.crc", BASIN_KEY_CUSTOM,
     .choices = "none, crc6, crc11, crc16, crc24a, crc24b, crc24c, crc32, or a polynomial such as "
                "0x11021 or x^16+x^12+x^5+1",
     .convert = convert,
     .help =
         "A check appended to the message before encoding; k and Eb/N0 count the bits before it."},
    {0}};

/*
 * Long division. `pending` holds what the quotient so far adds to the bits that follow, each at its
 * position modulo RING; after the message, that is the remainder.
 */
#define RING 64

static void divide(basin_crc crc, const basin_slice *message, size_t count,
                   basin_slice pending[RING]) {
    size_t delays[BASIN_MAX_CRC_BITS], terms = 0;
    for (unsigned power = 0; power < crc.length; power++)
        if (crc.polynomial >> power & 1)
            delays[terms++] = crc.length - power;
    for (size_t i = 0; i < count; i++) {
        basin_slice quotient = message[i] ^ pending[i % RING];
        pending[i % RING] = 0;
        for (size_t term = 0; term < terms; term++)
            pending[(i + delays[term]) % RING] ^= quotient;
    }
}

void basin_crc_attach(basin_crc crc, basin_slice *bits, size_t count) {
    if (!crc.length)
        return;
    basin_slice pending[RING] = {0};
    divide(crc, bits, count - crc.length, pending);
    for (size_t i = count - crc.length; i < count; i++)
        bits[i] = pending[i % RING];
}

basin_slice basin_crc_holds(basin_crc crc, const basin_slice *bits, size_t count) {
    basin_slice pending[RING] = {0}, wrong = 0;
    divide(crc, bits, count - crc.length, pending);
    for (size_t i = count - crc.length; i < count; i++)
        wrong |= bits[i] ^ pending[i % RING];
    return ~wrong;
}
