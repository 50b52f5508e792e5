/* The methods of a trellis decoder, for any algorithm. */
#include "codes/trellis/decoder/iteration.h"

static trellis_decoder *self_of(basin_decoder *decoder) {
    return (trellis_decoder *)decoder;
}

static void destroy(basin_decoder *decoder) {
    trellis_decoder *self = self_of(decoder);
    for (unsigned c = 0; c < 2; c++) {
        free(self->priors[c]);
        free(self->sisos[c].points);
        free(self->sisos[c].point_table);
    }
    free(self->channel);
    free(self->extrinsics);
    free(self->outer_inputs);
    free(self->decisions);
    free(self->work.alphas);
    free(self->tangent_work.alphas);
    basin_wiring_release(&self->plan.wiring);
    free(self);
}

/* Adds up the soft values of repeated symbols, and turns LLRs into weights. */
static void prepare(basin_decoder *decoder, basin_batch *batch) {
    const trellis_decoder *self = self_of(decoder);
    const basin_wiring *wiring = &self->plan.wiring;
    vreal *soft = batch->soft;
    for (size_t i = 0; i < wiring->repeat_count; i++)
        soft[wiring->repeats[i].first] += soft[wiring->repeats[i].copy];
    if (!wiring->sections[1].has_points)
        self->algorithm->to_weights(soft, wiring->soft_count, self->algorithm->channel_range);
}

static void load(basin_decoder *decoder, const basin_batch *batch, const basin_refill *refill) {
    const trellis_decoder *self = self_of(decoder);
    const vrefill lanes = vrefill_from(refill);
    const uint32_t *sources = self->plan.wiring.sources;
    const vreal *soft = batch->soft, neutral = vsplat(self->algorithm->neutral);
    vreal *channel = self->channel, *state = self->priors[self->first];
    for (size_t slot = 0, count = self->plan.wiring.slot_count; slot < count; slot++)
        if (sources[slot] != BASIN_PUNCTURED)
            channel[slot] = vrefill_take(lanes, soft[sources[slot]], channel[slot]);
    for (size_t i = 0, count = self->plan.wiring.exchanged; i < count; i++)
        state[i] = vselect(lanes.lanes, neutral, state[i]);
    uint64_t saved = basin_flush_subnormals();
    for (unsigned c = 0; c < 2; c++)
        if (self->sisos[c].point_table)
            self->algorithm->fill_point_table(&self->sisos[c]);
    basin_restore_subnormals(saved);
}

static void step(basin_decoder *decoder) {
    iterate(self_of(decoder), false);
}

static void posterior_weights(const trellis_decoder *self, vreal *weights) {
    uint64_t saved = basin_flush_subnormals();
    self->algorithm->posteriors(&self->plan, last_siso(self), NULL, weights);
    basin_restore_subnormals(saved);
}

static void posteriors(basin_decoder *decoder, void *llrs) {
    const trellis_decoder *self = self_of(decoder);
    posterior_weights(self, llrs);
    self->algorithm->to_llrs(llrs, self->plan.wiring.code->code.k);
}

static bool posterior_odds(basin_decoder *decoder, void *odds) {
    const trellis_decoder *self = self_of(decoder);
    if (self->plan.algorithm != BASIN_TRELLIS_MAP)
        return false;
    posterior_weights(self, odds);
    return true;
}

static void get_state(basin_decoder *decoder, double *state) {
    const trellis_decoder *self = self_of(decoder);
    get_llrs(self, self->first, self->priors[self->first], state);
}

static void set_state(basin_decoder *decoder, const double *state, basin_slice lanes) {
    set_priors(self_of(decoder), self_of(decoder)->first, state, lanes);
}

static bool reserve_tangents(trellis_decoder *self, size_t count) {
    if (count <= self->tangent_capacity)
        return true;
    free(self->tangent_work.alphas);
    size_t window_steps = basin_trellis_window(&self->plan, sizeof(vreal), count);
    bool is_open =
        open_workspace(&self->tangent_work, &self->plan, window_steps, count, self->longest);
    self->tangent_capacity = is_open ? count : 0;
    return is_open;
}

static basin_status step_tangents(basin_decoder *decoder, double *tangents, size_t count,
                                  basin_slice *limited, basin_error *error) {
    trellis_decoder *self = self_of(decoder);
    workspace *work = &self->tangent_work;
    if (!reserve_tangents(self, larger(count, 1)))
        return BASIN_NO_MEMORY(error);
    work->tangents = count;
    size_t width = values_in_step(self), size = decoder->state_size * LANES;
    for (size_t v = 0; v < count; v++)
        for (size_t i = 0; i < exchanged_steps(self); i++)
            read_llrs(self, self->first, i, tangents + v * size,
                      work->prior_tangents + v * self->longest + i * width);
    *limited = iterate(self, true);
    for (size_t v = 0; v < count; v++)
        for (size_t i = 0; i < exchanged_steps(self); i++)
            write_llrs(self, self->first, i, work->prior_tangents + v * self->longest + i * width,
                       tangents + v * size);
    return BASIN_OK;
}

static void exchanged_bits(const basin_decoder *decoder, const basin_batch *batch,
                           basin_slice *bits) {
    const basin_concatenation *code = ((const trellis_decoder *)decoder)->plan.wiring.code;
    size_t count = decoder->state_size;
    const basin_slice *source =
        code->is_serial ? batch->word + code->code.word_bits - count : batch->message;
    memcpy(bits, source, count * sizeof *bits);
}

static void transfer(basin_decoder *decoder, unsigned component, const double *priors,
                     double *extrinsics) {
    trellis_decoder *self = self_of(decoder);
    uint64_t saved = basin_flush_subnormals();
    set_priors(self, component, priors, ALL_LANES);
    decode_constituent(self, component);
    const bounds cut = self->algorithm->bounds_of((real)self->plan.settings.llr_limit);
    for (size_t i = 0; i < self->plan.wiring.exchanged; i++)
        self->extrinsics[i] = vclamp(self->extrinsics[i], cut.low, cut.high);
    get_llrs(self, component, self->extrinsics, extrinsics);
    basin_restore_subnormals(saved);
}

static const basin_decoder_methods methods = {.destroy = destroy,
                                              .prepare = prepare,
                                              .load = load,
                                              .step = step,
                                              .posteriors = posteriors,
                                              .posterior_odds = posterior_odds,
                                              .get_state = get_state,
                                              .set_state = set_state,
                                              .step_tangents = step_tangents,
                                              .exchanged_bits = exchanged_bits,
                                              .transfer = transfer};

static void fill(vreal *values, size_t count, real value) {
    for (size_t i = 0; i < count; i++)
        values[i] = vsplat(value);
}

static vreal *allocate_neutral(const trellis_decoder *self, size_t count) {
    vreal *weights = basin_allocate_aligned(count, sizeof *weights);
    if (weights)
        fill(weights, count, self->algorithm->neutral);
    return weights;
}

static bool allocate_arrays(trellis_decoder *self) {
    const basin_wiring *wiring = &self->plan.wiring;
    const basin_section *sections = wiring->sections;
    self->longest = larger(sections[0].steps, sections[1].steps) * values_in_step(self);
    self->channel = allocate_neutral(self, wiring->slot_count);
    self->extrinsics = allocate_neutral(self, self->longest);
    self->outer_inputs =
        allocate_neutral(self, wiring->code->is_serial ? 2 * sections[0].steps : 0);
    self->decisions = basin_allocate(wiring->code->code.k, sizeof *self->decisions);
    for (unsigned c = 0; c < 2; c++) {
        self->priors[c] = allocate_neutral(self, self->longest);
        self->sisos[c].points =
            basin_allocate_aligned(sections[c].has_points ? sections[c].labels : 0, sizeof(point));
        size_t table_size = basin_point_table_size(&self->plan, c);
        self->sisos[c].point_table = table_size ? allocate_neutral(self, table_size) : NULL;
        if (!self->priors[c] || !self->sisos[c].points ||
            (table_size && !self->sisos[c].point_table))
            return false;
    }
    return self->channel && self->extrinsics && self->outer_inputs && self->decisions &&
           open_workspace(&self->work, &self->plan, self->plan.window_steps, 0, 0);
}

static offset_edge with_offsets(basin_edge edge) {
    return (offset_edge){edge.state * sizeof(vreal), edge.input * sizeof(vreal),
                         edge.label * sizeof(vreal)};
}

static void connect_siso(trellis_decoder *self, unsigned c) {
    const basin_wiring *wiring = &self->plan.wiring;
    const basin_section *section = &wiring->sections[c];
    siso *decoder = &self->sisos[c];
    decoder->section = section;
    for (size_t i = 0; i < section->states * section->inputs; i++) {
        decoder->leaving[i] = with_offsets(section->leaving[i]);
        decoder->entering[i] = with_offsets(section->entering[i]);
    }
    decoder->input_channel = self->channel + wiring->input_slots[c];
    decoder->label_channel = self->channel + wiring->label_slots[c];
    if (wiring->code->is_serial && c == 0) {
        decoder->input_priors = self->outer_inputs;
        decoder->input_extrinsics = self->outer_inputs + section->steps;
        decoder->label_priors = self->priors[c];
        decoder->label_extrinsics = self->extrinsics;
    } else {
        decoder->input_priors = self->priors[c];
        decoder->input_extrinsics = self->extrinsics;
    }
    decoder->exchange =
        (exchange){self->extrinsics,
                   self->priors[!c],
                   wiring->interleavers[!c],
                   wiring->exchanged,
                   decoder->label_priors ? section->label_bits : values_in_step(self),
                   exchange_bounds(self)};
    if (!section->has_points)
        return;
    fill(self->channel + wiring->label_slots[c], section->steps * section->label_values, 0);
    for (size_t label = 0; label < section->labels; label++) {
        const double *at = wiring->code->code.mapping->points[section->point_of_label[label]];
        decoder->points[label] = (point){vsplat((real)at[0]), vsplat((real)at[1]),
                                         vsplat((real)(-at[0] * at[0] - at[1] * at[1]))};
    }
}

static void choose_passes(trellis_decoder *self, unsigned c) {
    const basin_trellis_plan *plan = &self->plan;
    self->passes[c] = self->algorithm->by_table;
    self->tangent_passes[c] = self->algorithm->with_tangents;
    if (!basin_trellis_has_butterflies(plan, c))
        return;
    const butterfly_kernel *kernel = plan->algorithm == BASIN_TRELLIS_MAP
                                         ? &BASIN_KERNEL(basin_trellis_map_butterflies)
                                         : &BASIN_KERNEL(basin_trellis_max_log_butterflies);
    self->passes[c] = kernel->choose(&plan->wiring.sections[c], plan->uses_fixed_polynomials);
    if (kernel->with_tangents.forward)
        self->tangent_passes[c] = kernel->with_tangents;
}

static basin_status create(const basin_trellis_plan *plan, basin_decoder **decoder,
                           basin_error *error) {
    static const algorithm *const algorithms[] = {
        [BASIN_TRELLIS_MAP] = &BASIN_KERNEL(basin_trellis_map),
        [BASIN_TRELLIS_MAX_LOG] = &BASIN_KERNEL(basin_trellis_max_log),
        [BASIN_TRELLIS_LOG_MAP_TABLE] = &BASIN_KERNEL(basin_trellis_log_map_table)};
    trellis_decoder *self = basin_allocate_aligned(1, sizeof *self);
    if (!self)
        return BASIN_NO_MEMORY(error);
    self->plan = *plan;
    self->algorithm = algorithms[plan->algorithm];
    self->first = plan->wiring.code->is_serial ? 1 : 0;
    basin_status status = basin_wiring_connect(&self->plan.wiring, error);
    if (status == BASIN_OK && !allocate_arrays(self))
        status = BASIN_NO_MEMORY(error);
    if (status != BASIN_OK) {
        destroy(&self->base);
        return status;
    }
    for (unsigned c = 0; c < 2; c++) {
        connect_siso(self, c);
        choose_passes(self, c);
    }
    self->base = (basin_decoder){&methods, LANES, plan->wiring.state_size, self->decisions};
    *decoder = &self->base;
    return BASIN_OK;
}

const basin_trellis_kernel BASIN_KERNEL(basin_trellis_decoder) = {create};
