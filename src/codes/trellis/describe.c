/* What `basin check` says about a trellis code. */
#include "codes/interleaver/interleaver.h"
#include "codes/trellis/builder.h"
#include "codes/trellis/inverse.h"

/* Measuring the spread costs its length times itself. */
#define MAX_LENGTH_FOR_SPREAD (1 << 18)

static void print_inverse(const basin_generator *generator, const basin_inverse *inverse,
                          basin_buffer *out) {
    for (unsigned output = 0; output < generator->forward_count + generator->is_systematic;
         output++) {
        basin_buffer_print(out, output ? ", " : "[");
        unsigned printed = 0;
        for (unsigned i = 0; i < inverse->weight; i++)
            if (inverse->terms[i].output == output)
                basin_term_print(inverse->terms[i].power, printed++ > 0, out);
        if (printed == 0)
            basin_buffer_print(out, "0");
    }
    basin_buffer_print(out, "], weight %u, delay %u\n", inverse->weight, inverse->delay);
}

static void describe_register(const char *name, const basin_generator *generator,
                              basin_buffer *out) {
    basin_buffer_print(out, "%s polynomials: feedback ", name);
    basin_polynomial_print(generator->feedback, out);
    for (unsigned i = 0; i < generator->forward_count; i++) {
        basin_buffer_print(out, i ? " and " : ", forward ");
        basin_polynomial_print(generator->forward[i], out);
    }
    basin_inverse inverse = basin_classing_inverse(generator);
    basin_buffer_print(out, "\n%s inverse: ", name);
    if (inverse.weight)
        print_inverse(generator, &inverse, out);
    else
        basin_buffer_print(out, "none that is feedforward\n");
    basin_buffer_print(out, "%s class: %s\n", name, basin_inverse_class(&inverse));
    basin_inverse lightest = basin_lightest_inverse(generator);
    if (lightest.weight < inverse.weight) {
        basin_buffer_print(out, "%s lighter inverse with more delay: ", name);
        print_inverse(generator, &lightest, out);
    }
    basin_buffer_print(out, "%s weight-2 distance: %u\n", name,
                       basin_weight_two_distance(generator));
}

static void describe_trellis(const char *name, const basin_constituent *part, basin_buffer *out) {
    static const char *const endings[] = {[BASIN_END_OPEN] = "not terminated",
                                          [BASIN_END_TERMINATED] = "terminated",
                                          [BASIN_END_CIRCULAR] = "tail-biting"};
    unsigned states = 1u << part->trellis.state_bits;
    uint8_t reachable[BASIN_MAX_STATES];
    size_t reached = basin_reachable_states(&part->trellis, reachable);
    basin_buffer_print(out, "%s: %u states", name, states);
    if (reached < states)
        basin_buffer_print(out, " of which %zu are reached", reached);
    basin_buffer_print(out, ", %zu steps, %s\n", part->steps, endings[part->ending]);
}

void basin_trellis_describe(const basin_code *code, basin_buffer *out) {
    static const char *const names[2][2] = {{"encoder 1", "encoder 2"},
                                            {"outer encoder", "inner encoder"}};
    const basin_trellis_code *built = (const basin_trellis_code *)code;
    const basin_concatenation *wiring = &built->wiring;
    unsigned count = basin_constituent_count(wiring);
    for (unsigned c = 0; c < count; c++) {
        const char *name = count == 1 ? "encoder" : names[wiring->is_serial][c];
        describe_trellis(name, &wiring->constituents[c], out);
        if (built->generators[c].forward_count)
            describe_register(name, &built->generators[c], out);
    }
    const basin_constituent *second = &wiring->constituents[1];
    if (count == 2 && second->trellis.input_bits == 1 && second->steps <= MAX_LENGTH_FOR_SPREAD)
        basin_buffer_print(out, "interleaver spread: %zu\n",
                           basin_permutation_spread(wiring->permutation, second->steps));
}
