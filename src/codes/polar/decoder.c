#include "codes/polar/decoder.h"

#include <stdlib.h>

#include "base/memory.h"

/* The product of two likelihood ratios must stay a normal number. */
#define RATIO_LLR_LIMIT_SINGLE 40
#define RATIO_LLR_LIMIT_DOUBLE 340

#define ONE_PASS "decoder.algorithm=sc|scl"

const basin_key basin_polar_decoder_keys[] = {
    {"decoder.algorithm", BASIN_KEY_CHOICE, .fallback = "scl", .choices = "sc|scl|bp",
     .help = "Successive cancellation; the same with a list, from which the CRC picks; or belief "
             "propagation, which alone iterates."},
    {"decoder.list", BASIN_KEY_INTEGER, .fallback = "8", .min = 1, .max = BASIN_POLAR_MAX_LIST,
     .when = "decoder.algorithm=scl", .help = "Paths that the list decoder keeps."},
    {"decoder.check_rule", BASIN_KEY_CHOICE, .fallback = "sum-product",
     .choices = "sum-product|min-sum", .when = "decoder.algorithm=bp",
     .help = "The exact rule, or min-sum, which decoder.extrinsic_scale normalises."},
    {"decoder.llr_limit", BASIN_KEY_REAL, .fallback = "35", .min = 1, .max = RATIO_LLR_LIMIT_DOUBLE,
     .when = "decoder.check_rule=sum-product",
     .help = "Largest magnitude of a message; at most 40 in single precision."},
    {"decoder.llr_limit", BASIN_KEY_REAL, .fallback = "1000", .min = 1, .max = 1e6,
     .when = "decoder.check_rule=min-sum", .help = "Largest magnitude of a message."},
    {"decoder.max_iterations", BASIN_KEY_INTEGER, .fallback = "1", .min = 1,
     .max = BASIN_MAX_ITERATIONS, .when = ONE_PASS,
     .help = "Iterations, which all give the same decisions."},
    {"decoder.max_iterations", BASIN_KEY_INTEGER, .fallback = "50", .min = 1,
     .max = BASIN_MAX_ITERATIONS, .when = "decoder.algorithm=bp",
     .help = "Iterations after which a frame is given up."},
    {"decoder.extrinsic_scale", BASIN_KEY_UNUSED, .when = ONE_PASS},
    {"decoder.control.alpha", BASIN_KEY_UNUSED, .when = ONE_PASS},
    {"decoder.control.beta", BASIN_KEY_UNUSED, .when = ONE_PASS},
    {0}};

static bool uses(const basin_decoder_settings *settings, const char *algorithm) {
    return basin_setting_is(settings->job, "decoder.algorithm", algorithm);
}

static bool uses_sum_product(const basin_decoder_settings *settings) {
    return basin_setting_is(settings->job, "decoder.check_rule", "sum-product");
}

static size_t list_size_of(const basin_decoder_settings *settings) {
    return (size_t)basin_setting_integer(settings->job, "decoder.list", 1);
}

/* Returns the size of belief propagation's state. `starts` may be NULL. */
static size_t lay_out_state(const basin_polar_code *code, uint32_t *starts) {
    size_t length = code->base.word_bits, total = 0;
    for (size_t first = 2, size = length / 2; size > 1; first *= 2, size /= 2)
        for (size_t node = first; node < 2 * first; node++) {
            if (starts)
                starts[node] = (uint32_t)total;
            total += basin_polar_is_mixed(code->roles[node]) ? size : 0;
        }
    if (starts)
        starts[1] = (uint32_t)total;
    return total;
}

/* How many `vectors` the kernel divides up. */
static size_t count_vectors(const basin_polar_code *code, const basin_decoder_settings *settings,
                            size_t lanes) {
    size_t length = code->base.word_bits;
    if (uses(settings, "sc"))
        return 2 * length;
    if (uses(settings, "bp"))
        return lay_out_state(code, NULL) + 4 * length;
    size_t rows = 2 * length + length / BASIN_POLAR_WORD_BITS + 1;
    return rows * ((list_size_of(settings) + lanes - 1) / lanes);
}

basin_status basin_polar_measure(const basin_code *code, const basin_decoder_settings *settings,
                                 basin_decoder_traits *traits, basin_error *error) {
    if (uses_sum_product(settings) && settings->precision == BASIN_SINGLE &&
        settings->llr_limit > RATIO_LLR_LIMIT_SINGLE)
        return BASIN_REFUSE_SETTING(settings->job, "decoder.llr_limit", error,
                                    "sum-product holds at most %d in single precision; lower it, "
                                    "or set decoder.precision: double",
                                    RATIO_LLR_LIMIT_SINGLE);
    const basin_polar_code *polar = (const basin_polar_code *)code;
    size_t length = code->word_bits, real_size = basin_real_size(settings->precision);
    size_t lanes = basin_lane_count(BASIN_ISA_AVX2, settings->precision);
    double tree_values = (double)length * __builtin_ctzll(length);
    *traits = (basin_decoder_traits){
        .lanes = BASIN_VECTOR_LANES(real_size),
        .bytes_per_lane = (double)((length + count_vectors(polar, settings, lanes)) * real_size),
        .operations = 4 * tree_values,
    };
    if (uses(settings, "scl"))
        traits->operations = 12 * tree_values * (double)(list_size_of(settings) + 4);
    if (uses(settings, "bp")) {
        bool takes_logarithms =
            settings->decay != 0 || (settings->gain != 1 && uses_sum_product(settings));
        traits->operations = (takes_logarithms ? 90 : 12) * tree_values;
        traits->state_size = lay_out_state(polar, NULL);
        traits->capabilities = BASIN_SMOOTH_MAP | BASIN_TESTS_SYNDROME;
        if (!traits->state_size)
            traits->capabilities &= ~(unsigned)BASIN_ITERATES;
    }
    return BASIN_OK;
}

void basin_polar_destroy_decoder(basin_decoder *decoder) {
    basin_polar_decoder *self = (basin_polar_decoder *)decoder;
    free(self->channel);
    free(self->vectors);
    free(self->decisions);
    free(self->bits);
    free(self->state_start);
    free(self->tangent_vectors);
    free(self);
}

static const basin_decoder_methods *methods_of(const basin_decoder_settings *settings,
                                               basin_isa isa) {
    if (uses(settings, "sc"))
        return BASIN_KERNEL_PICK(basin_polar_sc, isa, settings->precision);
    if (uses(settings, "scl"))
        return BASIN_KERNEL_PICK(basin_polar_list, isa, settings->precision);
    if (uses_sum_product(settings))
        return BASIN_KERNEL_PICK(basin_polar_sum_product, isa, settings->precision);
    return BASIN_KERNEL_PICK(basin_polar_min_sum, isa, settings->precision);
}

/* Belief propagation's zeroed memory is not yet a valid state, so every lane takes an erased frame.
 */
static basin_status start_idle(basin_polar_decoder *self, size_t vector_bytes, basin_error *error) {
    size_t length = self->code->base.word_bits;
    self->state_start = basin_allocate(length, sizeof *self->state_start);
    basin_batch erased = {.lanes = self->base.lanes,
                          .soft = basin_allocate_aligned(length, vector_bytes)};
    bool allocated = self->state_start && erased.soft;
    if (allocated) {
        self->base.state_size = lay_out_state(self->code, self->state_start);
        self->base.methods->prepare(&self->base, &erased);
        self->base.methods->load(&self->base, &erased,
                                 &(basin_refill){.lanes = basin_first_lanes(erased.lanes)});
    }
    free(erased.soft);
    return allocated ? BASIN_OK : BASIN_NO_MEMORY(error);
}

basin_status basin_polar_create_decoder(const basin_code *code,
                                        const basin_decoder_settings *settings, basin_isa isa,
                                        basin_decoder **decoder, basin_error *error) {
    basin_polar_decoder *self = basin_allocate(1, sizeof *self);
    if (!self)
        return BASIN_NO_MEMORY(error);
    const basin_polar_code *polar = (const basin_polar_code *)code;
    size_t lanes = basin_lane_count(isa, settings->precision);
    size_t vector_bytes = lanes * basin_real_size(settings->precision);
    *self = (basin_polar_decoder){
        .base = {.methods = methods_of(settings, isa), .lanes = lanes},
        .code = polar,
        .settings = *settings,
        .channel = basin_allocate_aligned(code->word_bits, vector_bytes),
        .vectors = basin_allocate_aligned(count_vectors(polar, settings, lanes), vector_bytes),
        .decisions = basin_allocate(code->k, sizeof *self->decisions),
        .bits = basin_allocate(code->word_bits, sizeof *self->bits),
        .list_size = list_size_of(settings),
    };
    self->base.decisions = self->decisions;
    bool allocated = self->channel && self->vectors && self->decisions && self->bits;
    basin_status status = allocated ? BASIN_OK : BASIN_NO_MEMORY(error);
    if (allocated && uses(settings, "bp"))
        status = start_idle(self, vector_bytes, error);
    if (status == BASIN_OK)
        *decoder = &self->base;
    else
        basin_polar_destroy_decoder(&self->base);
    return status;
}
