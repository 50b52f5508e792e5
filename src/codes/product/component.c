#include "codes/product/component.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define MAX_TABLE_BITS 18

/* By degree; bit i is the coefficient of x^i. */
static const unsigned primitive_polynomials[] = {0,    0,    0x7,   0xb,   0x13, 0x25,
                                                 0x43, 0x89, 0x11d, 0x211, 0x409};

static void build_field(basin_component *component) {
    unsigned degree = 2;
    while ((1u << degree) - 1 < component->cyclic)
        degree++;
    unsigned size = component->field_size = (1u << degree) - 1;
    for (unsigned exponent = 0, element = 1; exponent < size; exponent++) {
        component->powers[exponent] = component->powers[exponent + size] = (uint16_t)element;
        component->logarithms[element] = (uint16_t)exponent;
        element <<= 1;
        if (element > size)
            element ^= primitive_polynomials[degree];
    }
}

static unsigned multiply(const basin_component *field, unsigned a, unsigned b) {
    return a && b ? field->powers[field->logarithms[a] + field->logarithms[b]] : 0;
}

/* A generator polynomial as it gains roots. */
typedef struct generator {
    unsigned coefficients[BASIN_MAX_COMPONENT_LENGTH], degree;
    bool is_root[BASIN_MAX_COMPONENT_LENGTH];
} generator;

static void add_conjugate_roots(const basin_component *field, unsigned exponent, generator *g) {
    for (; !g->is_root[exponent]; exponent = 2 * exponent % field->field_size) {
        g->is_root[exponent] = true;
        for (unsigned i = ++g->degree; i > 0; i--)
            g->coefficients[i] = g->coefficients[i - 1] ^
                                 multiply(field, g->coefficients[i], field->powers[exponent]);
        g->coefficients[0] = multiply(field, g->coefficients[0], field->powers[exponent]);
    }
}

/* Sets t and g(x), whose roots are alpha^1 to alpha^2t, or says why this dimension has none. */
static basin_status find_generator(basin_component *component, uint64_t *bits, basin_error *error) {
    generator g = {.coefficients = {1}};
    basin_buffer dimensions = {0};
    unsigned designed_t = 0, largest_t = 0;
    for (unsigned t = 1; 2 * t < component->field_size; t++) {
        unsigned degree_before = g.degree;
        add_conjugate_roots(component, 2 * t - 1, &g);
        if (g.degree >= component->cyclic)
            break;
        bool is_wanted = component->cyclic - g.degree == component->k;
        designed_t = is_wanted ? t : designed_t;
        if (t > BASIN_MAX_CORRECTIONS || g.degree > BASIN_MAX_CHECK_BITS)
            continue;
        largest_t = t;
        if (g.degree > degree_before)
            basin_buffer_print(&dimensions, ", %u", component->cyclic - g.degree);
        if (!is_wanted)
            continue;
        component->t = t;
        *bits = 0;
        for (unsigned i = 0; i <= g.degree; i++)
            *bits |= (uint64_t)g.coefficients[i] << i;
    }
    unsigned n = component->n, k = component->k;
    if (designed_t == 0)
        basin_error_set(error, BASIN_BAD_INPUT,
                        "there is no (%u, %u) component; at this length k may be %u%s", n, k, n - 1,
                        basin_buffer_text(&dimensions));
    else if (component->t == 0)
        basin_error_set(error, BASIN_BAD_INPUT,
                        "the (%u, %u) BCH code exists, with t = %u, but t is limited to %u at this "
                        "length (to %d errors and %d check bits in general); k may be %u%s",
                        n, k, designed_t, largest_t, BASIN_MAX_CORRECTIONS, BASIN_MAX_CHECK_BITS,
                        n - 1, basin_buffer_text(&dimensions));
    basin_buffer_free(&dimensions);
    return component->t ? BASIN_OK : BASIN_BAD_INPUT;
}

static void enter_patterns(basin_component *component, uint16_t *positions, unsigned weight,
                           uint32_t syndrome) {
    unsigned slots = basin_component_slots(component);
    memcpy(component->table + (size_t)syndrome * slots, positions, slots * sizeof *positions);
    if (weight == component->t)
        return;
    for (unsigned j = weight ? positions[weight - 1] + 1u : 0; j < component->cyclic; j++) {
        positions[weight] = (uint16_t)j;
        enter_patterns(component, positions, weight + 1, syndrome ^ component->syndromes[j]);
    }
    positions[weight] = (uint16_t)component->n;
}

static basin_status build_table(basin_component *component, basin_error *error) {
    size_t entries = (size_t)basin_component_slots(component) << (component->cyclic - component->k);
    component->table = basin_allocate(entries, sizeof *component->table);
    if (!component->table)
        return BASIN_NO_MEMORY(error);
    for (size_t i = 0; i < entries; i++)
        component->table[i] = BASIN_UNCORRECTABLE;
    uint16_t positions[BASIN_MAX_CORRECTIONS];
    for (size_t i = 0; i < BASIN_MAX_CORRECTIONS; i++)
        positions[i] = (uint16_t)component->n;
    enter_patterns(component, positions, 0, 0);
    return BASIN_OK;
}

basin_status basin_component_build(unsigned n, unsigned k, basin_component *component,
                                   basin_error *error) {
    *component = (basin_component){.n = n, .k = k, .cyclic = n};
    uint64_t generator_bits = 3; /* x + 1 */
    if (k != n - 1) {
        component->cyclic = n % 2 ? n : n - 1;
        build_field(component);
        BASIN_TRY(find_generator(component, &generator_bits, error));
    }
    unsigned check_bits = component->cyclic - k;
    uint64_t remainder = 1;
    for (unsigned j = component->cyclic; j-- > 0;) {
        component->syndromes[j] = (uint32_t)remainder;
        remainder <<= 1;
        if (remainder >> check_bits)
            remainder ^= generator_bits;
    }
    return check_bits <= MAX_TABLE_BITS ? build_table(component, error) : BASIN_OK;
}

void basin_component_free(basin_component *component) {
    free(component->table);
    component->table = NULL;
}

void basin_component_describe(const basin_component *component, basin_buffer *out) {
    const char *kind = component->t == 0   ? "single parity check"
                       : component->t == 1 ? "Hamming"
                                           : "BCH";
    basin_buffer_print(out, "%s%s%s (%u, %u), t = %u",
                       component->cyclic < component->field_size ? "shortened " : "",
                       component->cyclic < component->n ? "extended " : "", kind, component->n,
                       component->k, component->t);
}

void basin_component_encode(const basin_component *component, basin_slice *word, size_t stride) {
    basin_slice checks[BASIN_MAX_CHECK_BITS] = {0}, overall = 0;
    for (unsigned j = 0; j < component->k; j++) {
        overall ^= word[j * stride];
        for (uint32_t left = component->syndromes[j]; left; left &= left - 1)
            checks[__builtin_ctz(left)] ^= word[j * stride];
    }
    for (unsigned j = component->k; j < component->cyclic; j++)
        overall ^= word[j * stride] = checks[component->cyclic - 1 - j];
    if (component->cyclic < component->n)
        word[component->cyclic * stride] = overall;
}

enum {
    MAX_SUMS = 2 * BASIN_MAX_CORRECTIONS
};

/* The shortest register that generates the power sums. Returns its length. */
static unsigned find_locator(const basin_component *field, const unsigned *sums,
                             unsigned *locator) {
    unsigned previous[MAX_SUMS + 1] = {1}, previous_discrepancy = 1, length = 0, shift = 1;
    for (unsigned i = 0; i < 2 * field->t; i++, shift++) {
        unsigned discrepancy = 0, old[MAX_SUMS + 1];
        for (unsigned j = 0; j <= length; j++)
            discrepancy ^= multiply(field, locator[j], sums[i - j]);
        if (discrepancy == 0)
            continue;
        unsigned ratio = field->powers[field->logarithms[discrepancy] + field->field_size -
                                       field->logarithms[previous_discrepancy]];
        memcpy(old, locator, sizeof old);
        for (unsigned j = 0; j + shift <= 2 * field->t; j++)
            locator[j + shift] ^= multiply(field, ratio, previous[j]);
        if (2 * length <= i) {
            memcpy(previous, old, sizeof old);
            previous_discrepancy = discrepancy;
            length = i + 1 - length;
            shift = 0;
        }
    }
    return length;
}

void basin_component_solve(const basin_component *component, uint32_t syndrome,
                           uint16_t *positions) {
    unsigned size = component->field_size, sums[MAX_SUMS] = {0}, locator[MAX_SUMS + 1] = {1};
    for (unsigned i = 0; i < 2 * component->t; i++)
        for (uint32_t left = syndrome; left; left &= left - 1)
            sums[i] ^= component->powers[(i + 1) * (unsigned)__builtin_ctz(left) % size];
    unsigned weight = find_locator(component, sums, locator), found = 0;
    for (unsigned j = 0; weight <= component->t && found < weight && j < component->cyclic; j++) {
        unsigned inverse = component->powers[size - (component->cyclic - 1 - j)], value = 0;
        for (unsigned i = weight + 1; i-- > 0;)
            value = multiply(component, value, inverse) ^ locator[i];
        if (value == 0)
            positions[found++] = (uint16_t)j;
    }
    for (unsigned i = found; i < basin_component_slots(component); i++)
        positions[i] = (uint16_t)component->n;
    if (found != weight || (syndrome && weight == 0))
        positions[0] = BASIN_UNCORRECTABLE;
}
