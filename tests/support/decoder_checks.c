#include "support/decoder_checks.h"

#include <stdio.h>

#include "base/memory.h"
#include "base/random.h"
#include "studies/common/simulator.h"
#include "support/trial.h"

#define TANGENTS 2
#define FRAMES 19
#define ITERATIONS 3

/* A simulator at one point, with its last state and posteriors as [index][lane]. */
typedef struct probe {
    basin_simulator simulator;
    const basin_task *task;
    const basin_decoder_methods *methods;
    size_t lanes, size; /* size: of the states of all lanes */
    double *state, *llrs;
} probe;

static double *allocate_doubles(size_t count) {
    double *values = basin_allocate(count, sizeof *values);
    require(values, "out of memory");
    return values;
}

static probe open_probe(const basin_task *task, basin_isa isa) {
    basin_error error;
    probe opened = {.task = task};
    assert_ok(basin_simulator_open(task->system, isa, &opened.simulator, &error));
    opened.methods = opened.simulator.decoder->methods;
    opened.lanes = opened.simulator.decoder->lanes;
    opened.size = opened.simulator.decoder->state_size * opened.lanes;
    assert_int_equal(opened.simulator.decoder->state_size, task->system->traits.state_size);
    opened.state = allocate_doubles(opened.size);
    opened.llrs = allocate_doubles(opened.simulator.code->k * opened.lanes);
    return opened;
}

static void close_probe(probe *opened) {
    basin_simulator_close(&opened->simulator);
    free(opened->state);
    free(opened->llrs);
}

static basin_order order_from(const probe *self, uint64_t first_frame) {
    basin_order order = {.count = self->lanes};
    for (size_t lane = 0; lane < self->lanes; lane++) {
        order.frame[lane] = first_frame + lane;
        order.level[lane] = self->task->level;
    }
    return order;
}

static void start_frames(probe *self) {
    basin_order order = order_from(self, 0);
    basin_simulator_start(&self->simulator, &order);
}

static void read_out(probe *self) {
    self->methods->get_state(self->simulator.decoder, self->state);
    self->methods->posteriors(self->simulator.decoder, self->simulator.posteriors);
    bool is_double = self->task->system->decoder.precision == BASIN_DOUBLE;
    for (size_t i = 0; i < self->simulator.code->k * self->lanes; i++)
        self->llrs[i] = is_double ? ((double *)self->simulator.posteriors)[i]
                                  : ((float *)self->simulator.posteriors)[i];
}

static void step(probe *self) {
    self->methods->step(self->simulator.decoder);
    read_out(self);
}

static void step_tangents(probe *self, double *tangents) {
    basin_error error;
    basin_slice limited;
    assert_ok(self->methods->step_tangents(self->simulator.decoder, tangents, TANGENTS, &limited,
                                           &error));
    read_out(self);
}

static double *random_directions(const probe *self) {
    double *directions = allocate_doubles(TANGENTS * self->size);
    basin_random random = basin_random_stream(1, BASIN_DRAW_TANGENT, 0);
    for (size_t i = 0; i < TANGENTS * self->size; i++)
        directions[i] = basin_random_gaussian(&random);
    return directions;
}

static void step_from(probe *self, const double *state, const double *direction, double distance) {
    for (size_t i = 0; i < self->size; i++)
        self->state[i] = state[i] + distance * direction[i];
    self->methods->set_state(self->simulator.decoder, self->state, (1u << self->lanes) - 1);
    step(self);
}

/* Lowers each of `errors` to the relative error of the tangent against a one-sided difference. */
static void compare_difference(probe *self, const double *state, const double *direction,
                               const double *tangent, double distance, double *errors) {
    step_from(self, state, direction, 0);
    double *centre = basin_duplicate(self->state, self->size, sizeof *centre);
    require(centre, "out of memory");
    step_from(self, state, direction, distance);
    for (size_t i = 0; i < self->size; i++) {
        double slope = (self->state[i] - centre[i]) / distance;
        errors[i] = fmin(errors[i], fabs(slope - tangent[i]) / (1 + fabs(slope)));
    }
    free(centre);
}

static unsigned long check_tangents(const basin_task *task) {
    require(task->system->decoder.precision == BASIN_DOUBLE, "differences need double precision");
    probe carrier = open_probe(task, widest_isa()), plain = open_probe(task, widest_isa());
    start_frames(&carrier);
    start_frames(&plain);
    for (size_t i = 0; i < 2; i++) {
        step(&carrier);
        step(&plain);
    }
    size_t size = plain.size;
    double *before = basin_duplicate(plain.state, size, sizeof *before);
    double *directions = random_directions(&plain), *tangents = random_directions(&plain);
    double *errors = allocate_doubles(size);
    require(before, "out of memory");
    step_tangents(&carrier, tangents);
    step(&plain);
    assert_memory_equal(carrier.state, plain.state, size * sizeof(double));
    assert_memory_equal(carrier.llrs, plain.llrs,
                        plain.simulator.code->k * plain.lanes * sizeof(double));
    for (size_t v = 0; v < TANGENTS; v++) {
        for (size_t i = 0; i < size; i++)
            errors[i] = INFINITY;
        for (int side = -1; side <= 1; side += 2)
            compare_difference(&plain, before, directions + v * size, tangents + v * size,
                               side * 1e-7, errors);
        for (size_t i = 0; i < size; i++)
            require(errors[i] < 1e-4, "point %zu: tangent %zu is off by %g at %zu in lane %zu",
                    task->index, v, errors[i], i / plain.lanes, i % plain.lanes);
    }
    free(before);
    free(directions);
    free(tangents);
    free(errors);
    close_probe(&carrier);
    close_probe(&plain);
    return 0;
}

static uint64_t mix_in(uint64_t digest, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    digest = (digest ^ bits) * 0x9E3779B97F4A7C15u;
    return digest ^ digest >> 29;
}

static uint64_t digest_lane(const probe *self, size_t lane) {
    uint64_t digest = 1;
    for (size_t i = lane; i < self->size; i += self->lanes)
        digest = mix_in(digest, self->state[i]);
    for (size_t bit = 0; bit < self->simulator.code->k; bit++) {
        double llr = self->llrs[bit * self->lanes + lane];
        require((basin_decisions(self->simulator.decoder)[bit] >> lane & 1) == (llr < 0),
                "the decision on bit %zu is not the sign of %g", bit, llr);
        digest = mix_in(digest, llr);
    }
    if (self->methods->satisfied)
        digest = mix_in(digest, self->methods->satisfied(self->simulator.decoder) >> lane & 1);
    return digest;
}

static void digest_in_order(const basin_task *task, uint64_t digests[FRAMES][ITERATIONS]) {
    probe self = open_probe(task, widest_isa());
    for (uint64_t first = 0; first < FRAMES; first += self.lanes) {
        basin_order order = order_from(&self, first);
        basin_simulator_start(&self.simulator, &order);
        for (size_t iteration = 0; iteration < ITERATIONS; iteration++) {
            step(&self);
            for (size_t lane = 0; lane < self.lanes && first + lane < FRAMES; lane++)
                digests[first + lane][iteration] = digest_lane(&self, lane);
        }
    }
    close_probe(&self);
}

/* Before each step, some lanes at random take random frames of a new batch. */
static void compare_staggered(const basin_task *task, basin_isa isa,
                              uint64_t digests[FRAMES][ITERATIONS]) {
    probe self = open_probe(task, isa);
    basin_random random = basin_random_stream(2, BASIN_DRAW_SAMPLE, isa);
    uint64_t frames[BASIN_MAX_LANES] = {0};
    size_t ages[BASIN_MAX_LANES] = {0};
    for (size_t round = 0; round < 4 * ITERATIONS; round++) {
        basin_order order = order_from(&self, basin_random_below(&random, FRAMES + 1 - self.lanes));
        basin_refill refill = {0};
        for (size_t lane = 0; lane < self.lanes; lane++) {
            if (ages[lane] % ITERATIONS != 0 && basin_random_below(&random, 4) != 0)
                continue;
            refill.lanes |= 1u << lane;
            refill.source[lane] = basin_random_below(&random, self.lanes);
            frames[lane] = order.frame[refill.source[lane]];
            ages[lane] = 0;
        }
        basin_simulator_load(
            &self.simulator,
            basin_source_make(self.simulator.source, &order, self.simulator.decoder), &refill);
        step(&self);
        for (size_t lane = 0; lane < self.lanes; ages[lane++]++)
            require(digest_lane(&self, lane) == digests[frames[lane]][ages[lane]],
                    "point %zu: frame %zu differs after iteration %zu in lane %zu of %s",
                    task->index, (size_t)frames[lane], ages[lane] + 1, lane, basin_isa_name(isa));
    }
    close_probe(&self);
}

static unsigned long check_lanes(const basin_task *task) {
    uint64_t digests[FRAMES][ITERATIONS];
    digest_in_order(task, digests);
    for (basin_isa isa = 0; isa < BASIN_ISA_COUNT; isa++)
        if (basin_isa_available(isa))
            compare_staggered(task, isa, digests);
    return 0;
}

static void expect_finite(const probe *self, const char *what, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        require(isfinite(values[i]), "point %zu: %s %zu is %g", self->task->index, what,
                i / self->lanes, values[i]);
}

/* Tangents are scaled down as a study would do it, since chaos makes them grow without bound. */
static void step_finitely(probe *self, double *tangents) {
    step_tangents(self, tangents);
    expect_finite(self, "state", self->state, self->size);
    expect_finite(self, "posterior", self->llrs, self->simulator.code->k * self->lanes);
    expect_finite(self, "tangent", tangents, TANGENTS * self->size);
    double largest = 1;
    for (size_t i = 0; i < TANGENTS * self->size; i++)
        largest = fmax(largest, fabs(tangents[i]));
    for (size_t i = 0; i < TANGENTS * self->size; i++)
        tangents[i] /= largest;
}

static unsigned long check_finite(const basin_task *task) {
    probe self = open_probe(task, widest_isa());
    double *idle_tangents = random_directions(&self), *tangents = random_directions(&self);
    for (size_t i = 0; i < ITERATIONS; i++)
        step_finitely(&self, idle_tangents);
    start_frames(&self);
    for (int64_t i = basin_setting_integer(task->system->settings, "decoder.max_iterations", 1);
         i--;)
        step_finitely(&self, tangents);
    uint32_t bit_errors[BASIN_MAX_LANES];
    basin_simulator_count_errors(&self.simulator, bit_errors);
    unsigned long total = 0;
    for (size_t lane = 0; lane < self.lanes; lane++)
        total += bit_errors[lane];
    free(idle_tangents);
    free(tangents);
    close_probe(&self);
    return total;
}

static unsigned long check_points(unsigned long (*check)(const basin_task *), const char *format,
                                  va_list arguments) {
    char *text = NULL;
    require(vasprintf(&text, format, arguments) >= 0, "out of memory");
    trial job = trial_open("%s", text);
    unsigned long total = 0;
    for (size_t point = 0; point < job.plan->point_count; point++)
        total += check(&job.plan->tasks[point]);
    trial_close(&job);
    free(text);
    return total;
}

void check_decoder_tangents(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    check_points(check_tangents, format, arguments);
    va_end(arguments);
}

void check_decoder_lanes(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    check_points(check_lanes, format, arguments);
    va_end(arguments);
}

unsigned long check_decoder_finite(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    unsigned long bit_errors = check_points(check_finite, format, arguments);
    va_end(arguments);
    return bit_errors;
}
