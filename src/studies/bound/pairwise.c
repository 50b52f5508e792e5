/*
 * Given the fading a, two words are confused with probability Q(sqrt(sum |a|^2 d^2) / (2 sigma)),
 * where d = |x - x'| in each symbol. By Craig's form of Q, that is half the mean over theta in
 * (0, pi / 2) of a product with one factor exp(-|a|^2 d^2 / (8 sigma^2 sin^2 theta)) for each
 * symbol. So fading is averaged out factor by factor, and data along the trellis. The product at
 * theta = pi / 2 gives the Chernoff bound.
 */
#include "studies/bound/pairwise.h"

#include <math.h>
#include <string.h>

#include "base/elementary.h"

/* The integrand is smooth and periodic, so the midpoint rule converges exponentially. */
#define ANGLES 32

/* Keeps exp(-scale * sum of d^2) in range for the longest event. */
#define SUM_SCALE (1.0 / 4)

typedef enum over_data {
    MEAN_OVER_DATA,
    MAX_OVER_DATA
} over_data;

typedef enum pair_measure {
    WITHOUT_FADING, /* exp(-scale d^2) */
    WITH_FADING,    /* the mean of exp(-scale |a|^2 d^2), for Rician a */
    RECIPROCAL      /* 1 / d^2 */
} pair_measure;

static double measure_pair(pair_measure measure, double scale, double k_factor, double squared) {
    double snr = scale * squared;
    if (measure != WITH_FADING)
        return measure == RECIPROCAL ? 1 / squared : basin_exp(-snr);
    double spread = 1 + k_factor + snr;
    return (1 + k_factor) / spread * basin_exp(-k_factor * snr / spread);
}

static void fill_table(basin_pair_table *table, pair_measure measure, double scale,
                       double k_factor) {
    static const basin_mapping bpsk = {.label_bits = 1, .points = {{1}, {-1}}};
    const basin_mapping *mapping = table->mapping ? table->mapping : &bpsk;
    for (unsigned label = 0; label < 1u << mapping->label_bits; label++) {
        table->factors[label][0] = 1;
        for (unsigned difference = 1; difference < 1u << mapping->label_bits; difference++) {
            double x = mapping->points[label][0] - mapping->points[label ^ difference][0];
            double y = mapping->points[label][1] - mapping->points[label ^ difference][1];
            table->factors[label][difference] =
                measure_pair(measure, scale, k_factor, x * x + y * y);
        }
    }
}

static double combine(over_data how, double a, double b) {
    return how == MEAN_OVER_DATA ? a + b : a > b ? a : b;
}

/* One step of every message at once, while the other word's label differs by `difference`. */
static void advance(const basin_trellis *trellis, const basin_pair_table *table, over_data how,
                    unsigned difference, double *weights) {
    unsigned states = 1u << trellis->state_bits, inputs = 1u << trellis->input_bits;
    double next[BASIN_MAX_STATES], share = how == MEAN_OVER_DATA ? 1.0 / inputs : 1;
    memset(next, 0, states * sizeof *next);
    for (unsigned state = 0; state < states; state++) {
        for (unsigned input = 0; weights[state] != 0 && input < inputs; input++) {
            double factor = share * table->factors[trellis->label[state][input]][difference];
            double *target = &next[trellis->next[state][input]];
            *target = combine(how, *target, weights[state] * factor);
        }
    }
    memcpy(weights, next, states * sizeof *next);
}

/* The event's input at `step`, and the next step after that one with any. */
static unsigned input_at(const basin_side *side, const basin_error_event *event, ptrdiff_t step,
                         ptrdiff_t *next_step) {
    unsigned input = 0, width = side->trellis->input_bits;
    *next_step = side->steps;
    for (unsigned i = 0; i < event->weight; i++) {
        uint32_t position = side->positions[event->bits[i]];
        ptrdiff_t at = position / width;
        input |= (unsigned)(at == step) << position % width;
        if (at > step && at < *next_step)
            *next_step = at;
    }
    return input;
}

/* Trellises with a mapping start in state 0, have no tail, and send no symbol twice. */
static double product_along(const basin_side *side, const basin_error_event *event,
                            const basin_pair_table *table, over_data how) {
    const basin_trellis *trellis = side->trellis;
    double weights[BASIN_MAX_STATES] = {1}, product = 0;
    unsigned state = 0;
    for (ptrdiff_t step = 0, next_input; step < side->steps; step++) {
        unsigned input = input_at(side, event, step, &next_input);
        bool is_sent = basin_branch_cost(side, step, state, input) > 0;
        advance(trellis, table, how, is_sent ? trellis->label[state][input] : 0, weights);
        state = trellis->next[state][input];
        if (state == 0 && next_input == side->steps)
            break;
        /* Random data forgets a state in state_bits steps: a longer wait changes nothing. */
        if (state == 0 && next_input - step - 1 > (ptrdiff_t)trellis->state_bits)
            step = next_input - trellis->state_bits - 1;
    }
    for (state = 0; state < 1u << trellis->state_bits; state++)
        product = combine(how, product, weights[state]);
    return product;
}

/* The data of the two encoders is taken as independent, as a long interleaver makes it. */
static double product_of(const basin_side sides[2], const basin_error_event *event,
                         const basin_pair_table *table, over_data how) {
    if (table->mapping)
        return product_along(&sides[0], event, table, how) *
               product_along(&sides[1], event, table, how);
    double product = 1;
    for (unsigned i = 0; i < event->distance; i++)
        product *= table->factors[0][1];
    return product;
}

static unsigned weight_before(const basin_error_event *event, size_t end) {
    unsigned weight = 0;
    for (unsigned i = 0; i < event->weight; i++)
        weight += event->bits[i] < end;
    return weight;
}

/* Adds `share` times each event's product to *frames, and times its weight as well to *bits. */
static basin_status add_events(const basin_side sides[2], const basin_error_events *events,
                               const basin_pair_table *table, over_data how, double share,
                               const basin_unit_work *unit_work, double *bits, double *frames,
                               basin_error *error) {
    size_t k = (size_t)sides[0].steps * sides[0].trellis->input_bits - table->crc_bits;
    for (size_t i = 0; i < events->count; i++) {
        BASIN_TRY(basin_unit_work_poll(unit_work, error));
        unsigned weight = weight_before(&events->items[i], k);
        if (!weight)
            continue;
        double probability = share * product_of(sides, &events->items[i], table, how);
        *bits += probability * weight / (double)k;
        if (frames)
            *frames += probability;
    }
    return BASIN_OK;
}

basin_status basin_sum_union_bound(const basin_side sides[2], const basin_error_events *events,
                                   const basin_channel *channel, double sigma,
                                   basin_pair_table *table, const basin_unit_work *unit_work,
                                   basin_union_bound *floor, basin_error *error) {
    pair_measure measure = channel->type == BASIN_CHANNEL_AWGN ? WITHOUT_FADING : WITH_FADING;
    double scale = 1 / (8 * sigma * sigma);
    *floor = (basin_union_bound){0};
    for (unsigned angle = 0; angle < ANGLES; angle++) {
        double sine, cosine;
        basin_sincos_turns((angle + 0.5) / (4 * ANGLES), &sine, &cosine);
        fill_table(table, measure, scale / (sine * sine), channel->k_factor);
        BASIN_TRY(add_events(sides, events, table, MEAN_OVER_DATA, 0.5 / ANGLES, unit_work,
                             &floor->ber, &floor->fer, error));
    }
    fill_table(table, measure, scale, channel->k_factor);
    BASIN_TRY(add_events(sides, events, table, MEAN_OVER_DATA, 0.5, unit_work, &floor->ber_chernoff,
                         NULL, error));
    return add_events(sides, events, table, MAX_OVER_DATA, 0.5, unit_work, &floor->ber_worst_data,
                      NULL, error);
}

basin_status basin_least_distances(const basin_side sides[2], const basin_error_event *events,
                                   size_t count, basin_pair_table *table,
                                   const basin_unit_work *unit_work, double *sum, double *product,
                                   basin_error *error) {
    double largest[2] = {0};
    for (unsigned pass = 0; pass < 2; pass++) {
        fill_table(table, pass ? RECIPROCAL : WITHOUT_FADING, SUM_SCALE, 0);
        for (size_t i = 0; i < count; i++) {
            BASIN_TRY(basin_unit_work_poll(unit_work, error));
            largest[pass] =
                fmax(largest[pass], product_of(sides, &events[i], table, MAX_OVER_DATA));
        }
    }
    *sum = 0 - basin_log(largest[0]) / SUM_SCALE;
    *product = 1 / largest[1];
    return BASIN_OK;
}
