#include "codes/plugin/binding.h"

#include <basin/dynamics.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parse.h"

/*
 * Guesses at a step's cost for each edge: an iteration, a whole frame, and a batch in an
 * interpreter. They size a run's first units, and also the search of `floor`, so results depend on
 * them.
 */
#define STEP_OPERATIONS 30
#define DECODE_OPERATIONS 300
#define FUNCTION_OPERATIONS 10000
#define MAX_STATE_SIZE ((size_t)1 << 30)

static const uint32_t *find_array(const basin_plugin_setup *setup, const char *name,
                                  size_t *count) {
    const basin_code *code = ((const basin_binding *)setup)->code;
    *count = 0;
    for (size_t i = 0; i < BASIN_COUNT(code->arrays); i++) {
        if (code->arrays[i].name && strcmp(code->arrays[i].name, name) == 0) {
            *count = code->arrays[i].count;
            return code->arrays[i].values;
        }
    }
    return NULL;
}

static void describe_code(basin_binding *binding) {
    basin_plugin_setup *setup = &binding->setup;
    size_t count;
    setup->array = find_array;
    setup->k = binding->code->k;
    setup->n = basin_soft_count(binding->code);
    setup->row_start = find_array(setup, "matrix_row_start", &count);
    setup->checks = count ? count - 1 : 0;
    setup->columns = find_array(setup, "matrix_columns", &setup->edges);
    setup->permutation = find_array(setup, "permutation", &setup->permutation_length);
    setup->outputs = setup->checks ? setup->n : setup->k;
    binding->message_columns = find_array(setup, "message_columns", &count);
}

static basin_status refuse_unknown(const basin_binding *binding, const char *name,
                                   basin_error *error) {
    basin_buffer names = {0};
    for (const basin_plugin_setting *own = binding->plugin->interface.settings; own && own->name;
         own++)
        basin_buffer_print(&names, "%s%s", names.length ? ", " : "", own->name);
    basin_setting_blame(binding->settings->job, "decoder.settings", error,
                        "%s has no setting '%s'; it takes %s", binding->plugin->name, name,
                        names.length ? basin_buffer_text(&names) : "none");
    basin_buffer_free(&names);
    return BASIN_BAD_INPUT;
}

static basin_status read_own_settings(basin_binding *binding, basin_error *error) {
    const basin_plugin_setting *known = binding->plugin->interface.settings;
    const basin_value *given = basin_value_get(binding->settings->job, "decoder.settings");
    size_t count = 0;
    while (known && known[count].name)
        count++;
    double *values = binding->own_settings = basin_allocate(count, sizeof *values);
    if (!values)
        return BASIN_NO_MEMORY(error);
    binding->setup.settings = values;
    for (size_t i = 0; i < count; i++)
        values[i] = known[i].fallback;
    for (size_t item = 0; given && item < given->count; item++) {
        const basin_value *value = given->items[item];
        size_t i = 0;
        while (i < count && !basin_same_word(known[i].name, value->name))
            i++;
        if (i == count)
            return refuse_unknown(binding, value->name, error);
        bool has_range = known[i].min != 0 || known[i].max != 0;
        if (has_range && !(value->real >= known[i].min && value->real <= known[i].max))
            return BASIN_REFUSE_SETTING(binding->settings->job, "decoder.settings", error,
                                        "%s: expected a number from %g to %g, not %g", value->name,
                                        known[i].min, known[i].max, value->real);
        values[i] = value->real;
    }
    return BASIN_OK;
}

/* Makes one `self` on trial, so that the plug-in refuses a code before any work starts. */
static basin_status consult_plugin(basin_binding *binding, basin_error *error) {
    const basin_plugin *plugin = binding->plugin;
    const basin_value *job = binding->settings->job;
    if (!basin_plugin_is_among(plugin, basin_value_get(job, "decoder.plugin.sha256")) ||
        !basin_setting_is(job, "decoder.plugin.kind", basin_plugin_kind(plugin)))
        return BASIN_REFUSE_SETTING(
            job, "decoder.plugin.sha256", error,
            "the plug-in given, %s with SHA-256 %s, is not the one recorded", plugin->name,
            plugin->sha256);
    BASIN_TRY(read_own_settings(binding, error));
    void *self;
    BASIN_TRY(basin_binding_open_self(binding, &self, error));
    basin_binding_close_self(binding, self);
    binding->state_size =
        plugin->interface.step ? plugin->interface.state_size(&binding->setup) : 0;
    if (plugin->interface.step && !(binding->state_size && binding->state_size <= MAX_STATE_SIZE))
        return BASIN_REFUSE_SETTING(job, "decoder.algorithm", error,
                                    "%s has a state of %zu numbers; expected 1 to %zu",
                                    plugin->name, binding->state_size, MAX_STATE_SIZE);
    return BASIN_OK;
}

static basin_decoder_traits traits_of(const basin_binding *binding) {
    const basin_plugin_setup *setup = &binding->setup;
    const basin_value *job = binding->settings->job;
    bool steps = basin_setting_is(job, "decoder.plugin.kind", "step");
    bool takes_batches = basin_setting_is(job, "decoder.plugin.kind", "function");
    double per_edge = steps           ? STEP_OPERATIONS
                      : takes_batches ? FUNCTION_OPERATIONS
                                      : DECODE_OPERATIONS;
    basin_decoder_traits traits = {
        .capabilities = steps           ? BASIN_SMOOTH_MAP
                        : takes_batches ? 0
                                        : BASIN_GIVES_POSTERIORS,
        .operations = per_edge * (double)(setup->checks ? setup->edges : 3 * setup->n),
        /* Without the plug-in, a size that no study refuses. */
        .state_size = steps && !binding->plugin ? BASIN_MAX_EXPONENTS : binding->state_size,
    };
    if (setup->checks && !takes_batches)
        traits.capabilities |= BASIN_TESTS_SYNDROME | BASIN_DECIDES_CODE_BITS;
    traits.bytes_per_lane = (double)((3 * setup->n + 2 * traits.state_size) * sizeof(double));
    for (size_t isa = 0; isa < BASIN_ISA_COUNT; isa++)
        traits.lanes[isa] = takes_batches ? BASIN_MAX_LANES : 1;
    return traits;
}

basin_status basin_binding_create(const basin_plugin *plugin, const basin_code *code,
                                  const basin_decoder_settings *settings, basin_binding **binding,
                                  basin_decoder_traits *traits, basin_error *error) {
    if (!basin_value_get(settings->job, "decoder.plugin.kind"))
        return BASIN_REFUSE_SETTING(settings->job, "decoder.algorithm", error,
                                    "a job cannot load a plug-in; give it with --plugin FILE, or "
                                    "as an argument in Python");
    if (strncmp(basin_setting_text(settings->job, "decoder.precision", ""), "int", 3) == 0)
        return BASIN_REFUSE_SETTING(settings->job, "decoder.precision", error,
                                    "a plug-in is given real LLRs; expected single or double");
    basin_binding *made = *binding = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    *made = (basin_binding){.plugin = plugin, .code = code, .settings = settings};
    describe_code(made);
    if (plugin)
        BASIN_TRY(consult_plugin(made, error));
    *traits = traits_of(made);
    return BASIN_OK;
}

void basin_binding_free(basin_binding *binding) {
    if (binding)
        free(binding->own_settings);
    free(binding);
}

basin_status basin_binding_require(const basin_binding *binding, basin_error *error) {
    if (!binding || binding->plugin)
        return BASIN_OK;
    const basin_value *job = binding->settings->job;
    return BASIN_REFUSE(error,
                        "the decoder %s is not part of Basin, and is never loaded unasked; %s",
                        basin_setting_text(job, "decoder.plugin.name", "of this job"),
                        basin_setting_is(job, "decoder.plugin.kind", "function")
                            ? "it is a function, to be given to basin.run as decoder="
                            : "give it with --plugin FILE, or as plugin= in Python");
}

basin_status basin_binding_open_self(const basin_binding *binding, void **self,
                                     basin_error *error) {
    const basin_plugin *plugin = binding->plugin;
    const char *refusal = NULL;
    *self = plugin->interface.create ? plugin->interface.create(&binding->setup, &refusal)
                                     : (void *)&binding->setup;
    if (*self)
        return BASIN_OK;
    if (!refusal)
        return BASIN_FAIL(error, "the decoder %s could not be created", plugin->name);
    return BASIN_REFUSE_SETTING(binding->settings->job, "decoder.algorithm", error, "%s: %s",
                                plugin->name, refusal);
}

void basin_binding_close_self(const basin_binding *binding, void *self) {
    if (self && binding->plugin->interface.create && binding->plugin->interface.destroy)
        binding->plugin->interface.destroy(self);
}
