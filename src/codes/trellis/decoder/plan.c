#include "codes/trellis/decoder/plan.h"

#include "base/memory.h"
#include "codes/trellis/decoder/integer.h"

#define TEXT_OF(number) #number
#define TEXT(macro) TEXT_OF(macro)

#define LIMIT_HELP "Largest magnitude of an extrinsic LLR; the default is also the most that "

const basin_key basin_trellis_decoder_keys[] = {
    {"decoder.algorithm", BASIN_KEY_CHOICE, .fallback = "map",
     .choices = "map|max-log|log-map-table",
     .help = "Exact BCJR, its max-log approximation, or log-MAP with a table of 32 corrections."},
    {"decoder.llr_limit", BASIN_KEY_REAL, .fallback = TEXT(BASIN_LOG_LIMIT), .min = 0.1,
     .max = BASIN_LOG_LIMIT, .when = "decoder.algorithm=max-log|log-map-table",
     .help = LIMIT_HELP "a channel gives."},
    {"decoder.llr_limit", BASIN_KEY_REAL, .fallback = TEXT(BASIN_MAP_LIMIT_DOUBLE), .min = 0.1,
     .max = BASIN_LOG_LIMIT, .when = "decoder.precision=double",
     .help = LIMIT_HELP "exact BCJR can hold in double precision."},
    {"decoder.llr_limit", BASIN_KEY_REAL, .fallback = TEXT(BASIN_MAP_LIMIT_SINGLE), .min = 0.1,
     .max = BASIN_LOG_LIMIT, .help = LIMIT_HELP "exact BCJR can hold in single precision."},
    {0}};

static basin_trellis_algorithm algorithm_of(const basin_value *job) {
    if (basin_setting_is(job, "decoder.algorithm", "max-log"))
        return BASIN_TRELLIS_MAX_LOG;
    if (basin_setting_is(job, "decoder.algorithm", "log-map-table"))
        return BASIN_TRELLIS_LOG_MAP_TABLE;
    return BASIN_TRELLIS_MAP;
}

static basin_status check_limit(const basin_decoder_settings *settings, basin_error *error) {
    bool is_double = settings->precision == BASIN_DOUBLE;
    if (settings->llr_limit <= (is_double ? BASIN_MAP_LIMIT_DOUBLE : BASIN_MAP_LIMIT_SINGLE))
        return BASIN_OK;
    return BASIN_REFUSE_SETTING(
        settings->job, "decoder.llr_limit", error,
        "%g is beyond the range of map in %s precision: expected at most %d with decoder.precision "
        "single, %d with double, or %d with decoder.algorithm max-log or log-map-table",
        settings->llr_limit, is_double ? "double" : "single", BASIN_MAP_LIMIT_SINGLE,
        BASIN_MAP_LIMIT_DOUBLE, BASIN_LOG_LIMIT);
}

bool basin_trellis_has_butterflies(const basin_trellis_plan *plan, unsigned constituent) {
    return plan->wiring.sections[constituent].butterfly_memory &&
           plan->algorithm != BASIN_TRELLIS_LOG_MAP_TABLE &&
           (constituent == 1 || !plan->wiring.code->is_serial);
}

size_t basin_point_table_size(const basin_trellis_plan *plan, unsigned constituent) {
    const size_t most_bytes_per_lane = 2 << 20;
    const basin_section *section = &plan->wiring.sections[constituent];
    size_t size = section->steps * section->labels;
    bool fits = size * basin_real_size(plan->settings.precision) <= most_bytes_per_lane;
    return section->has_points && plan->algorithm == BASIN_TRELLIS_MAP && fits ? size : 0;
}

static void raise_to(size_t *size, size_t count, size_t length) {
    if (*size < basin_size_product(count, length))
        *size = basin_size_product(count, length);
}

basin_workspace_sizes basin_workspace_sizes_for(const basin_trellis_plan *plan, size_t window_steps,
                                                size_t tangents) {
    basin_workspace_sizes sizes = {0};
    for (unsigned c = 0; c < 2; c++) {
        const basin_section *section = &plan->wiring.sections[c];
        size_t row = basin_size_product(section->states, tangents + 1);
        size_t weights = basin_size_product(basin_weights_in_step(section), tangents + 1);
        if (basin_point_table_size(plan, c) && tangents == 0)
            weights = section->inputs;
        /* Butterflies keep every second row, and weights only for an odd step at the end. */
        bool is_sparse = basin_trellis_has_butterflies(plan, c) && tangents == 0;
        raise_to(&sizes.alphas, (is_sparse ? window_steps / 2 : window_steps) + 2, row);
        raise_to(&sizes.weights, is_sparse ? 1 : window_steps, weights);
        raise_to(&sizes.checkpoints, section->steps / window_steps, row);
        raise_to(&sizes.betas, 2, row);
        raise_to(&sizes.fractions, section->states, section->inputs);
    }
    sizes.total = sizes.alphas + sizes.checkpoints + sizes.betas + sizes.weights + sizes.fractions;
    return sizes;
}

/*
 * Computing the forward metrics twice costs a third more, so a frame is kept whole while it fits a
 * core's share of the last cache. Beyond that a window stays well inside the second one. A point
 * table is as large as the metrics, and reading it twice costs more than keeping them.
 */
size_t basin_trellis_window(const basin_trellis_plan *plan, size_t vector_bytes, size_t tangents) {
    const size_t whole_frame_bytes = 2 << 20, window_bytes = 96 << 10, least_steps = 64;
    const basin_section *sections = plan->wiring.sections;
    size_t steps = sections[sections[1].steps > sections[0].steps].steps;
    steps += steps % 2;
    basin_workspace_sizes sizes = basin_workspace_sizes_for(plan, steps, tangents);
    double bytes = ((double)sizes.alphas + (double)sizes.weights) * (double)vector_bytes;
    bool has_table = basin_point_table_size(plan, 0) && tangents == 0;
    if (bytes <= (double)whole_frame_bytes * (has_table ? 4 : 1) || steps <= least_steps)
        return steps;
    size_t fitting = (size_t)((double)steps * (double)window_bytes / bytes) / 2 * 2;
    return fitting > least_steps ? fitting : least_steps;
}

basin_status basin_trellis_plan_make(const basin_concatenation *code,
                                     const basin_decoder_settings *settings, basin_isa isa,
                                     basin_trellis_plan *plan, basin_error *error) {
    plan->settings = *settings;
    plan->algorithm = algorithm_of(settings->job);
    plan->uses_fixed_polynomials = true;
    if (plan->algorithm == BASIN_TRELLIS_MAP)
        BASIN_TRY(check_limit(settings, error));
    BASIN_TRY(basin_wiring_measure(code, &plan->wiring, error));
    plan->window_steps = basin_trellis_window(plan, (size_t)16 << isa, 0);
    return BASIN_OK;
}

basin_status basin_trellis_plan_decoder(const basin_trellis_plan *plan, basin_isa isa,
                                        basin_decoder **decoder, basin_error *error) {
    return BASIN_KERNEL_PICK(basin_trellis_decoder, isa, plan->settings.precision)
        ->create(plan, decoder, error);
}

static double count_operations(const basin_trellis_plan *plan, unsigned c) {
    const basin_section *section = &plan->wiring.sections[c];
    bool is_table = plan->algorithm == BASIN_TRELLIS_LOG_MAP_TABLE;
    double per_edge = is_table ? 50 : basin_trellis_has_butterflies(plan, c) ? 5 : 15;
    double per_label = section->has_points && plan->algorithm == BASIN_TRELLIS_MAP ? 45 : 4;
    return (double)section->steps * (per_edge * (double)(section->states * section->inputs) +
                                     per_label * (double)section->labels + 40);
}

/* Channel values, two arrays of priors, one of extrinsics, the workspace and point tables. */
static double count_vectors(const basin_trellis_plan *plan) {
    const basin_wiring *wiring = &plan->wiring;
    basin_workspace_sizes sizes = basin_workspace_sizes_for(plan, plan->window_steps, 0);
    size_t longest = wiring->exchanged ? wiring->exchanged : wiring->sections[0].steps;
    size_t outer_inputs = wiring->code->is_serial ? 2 * wiring->sections[0].steps : 0;
    return (double)(wiring->slot_count + 3 * longest + outer_inputs + sizes.total +
                    basin_point_table_size(plan, 0) + basin_point_table_size(plan, 1));
}

basin_status basin_trellis_measure(const basin_code *code, const basin_decoder_settings *settings,
                                   basin_decoder_traits *traits, basin_error *error) {
    if (basin_integer_word_bits(settings))
        return basin_integer_turbo_measure(code, settings, traits, error);
    basin_trellis_plan plan;
    BASIN_TRY(basin_trellis_plan_make((const basin_concatenation *)code, settings, BASIN_ISA_AVX2,
                                      &plan, error));
    /* The lanes share the tables of indices, taken here to be eight. */
    size_t index_bytes =
        (plan.wiring.slot_count + 2 * plan.wiring.exchanged) * sizeof(uint32_t) / 8;
    *traits = (basin_decoder_traits){
        .capabilities = BASIN_SMOOTH_MAP | (plan.wiring.by_symbols ? 0 : BASIN_RUNS_COMPONENTS),
        .lanes = BASIN_VECTOR_LANES(basin_real_size(settings->precision)),
        .bytes_per_lane = count_vectors(&plan) * (double)basin_real_size(settings->precision) +
                          (double)index_bytes,
        .operations = count_operations(&plan, 0) + count_operations(&plan, 1),
        .state_size = plan.wiring.state_size,
    };
    if (basin_constituent_count(plan.wiring.code) == 1)
        traits->capabilities = BASIN_GIVES_POSTERIORS;
    return BASIN_OK;
}

basin_status basin_trellis_create_decoder(const basin_code *code,
                                          const basin_decoder_settings *settings, basin_isa isa,
                                          basin_decoder **decoder, basin_error *error) {
    if (basin_integer_word_bits(settings))
        return basin_integer_turbo_create(code, settings, isa, decoder, error);
    basin_trellis_plan plan;
    BASIN_TRY(
        basin_trellis_plan_make((const basin_concatenation *)code, settings, isa, &plan, error));
    return basin_trellis_plan_decoder(&plan, isa, decoder, error);
}
