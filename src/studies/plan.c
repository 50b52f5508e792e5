#include "studies/plan.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "channel/recording.h"
#include "codes/all_zero.h"
#include "codes/plugin/code.h"
#include "codes/recording_fit.h"

/* All the codes of a sweep are held at once, by every rank. */
#define MAX_BITS_IN_ALL_CODES ((size_t)1 << 28)

static bool shapes_code(const char *key) {
    return strncmp(key, "code.", 5) == 0 || strncmp(key, "modulation.", 11) == 0 ||
           strcmp(key, "source") == 0;
}

static bool code_keys_within(const basin_value *a, const basin_value *b) {
    for (size_t i = 0; i < a->count; i++)
        if (shapes_code(a->items[i]->name) &&
            !basin_value_equal(a->items[i], basin_value_get(b, a->items[i]->name)))
            return false;
    return true;
}

bool basin_same_code(const basin_value *settings, const basin_value *others) {
    return code_keys_within(settings, others) && code_keys_within(others, settings);
}

/* What basin_plan_create keeps while it works. */
typedef struct planner {
    basin_plan *plan;
    const basin_plugin *plugin;
    const basin_value **code_settings; /* [code_count]: what each code was built from */
    size_t bits_in_codes;
    bool *has_search; /* [system_count] */
} planner;

static basin_status find_code(planner *planning, basin_system *system, basin_error *error) {
    enum {
        RECENT = 256
    }; /* looking further back would make a long sweep quadratic */
    basin_plan *plan = planning->plan;
    size_t shared = system->family == &basin_plugin_family ? 0 : plan->code_count;
    for (size_t back = 1; back <= shared && back <= RECENT; back++) {
        const basin_value *other = planning->code_settings[plan->code_count - back];
        if (basin_same_code(system->settings, other)) {
            system->code = plan->codes[plan->code_count - back];
            return BASIN_OK;
        }
    }
    BASIN_TRY(
        basin_code_build(system->family, system->settings, &plan->codes[plan->code_count], error));
    planning->code_settings[plan->code_count] = system->settings;
    system->code = plan->codes[plan->code_count++];
    planning->bits_in_codes += system->code->word_bits;
    if (planning->bits_in_codes > MAX_BITS_IN_ALL_CODES)
        return BASIN_REFUSE_SETTING(system->settings, "sweep", error,
                                    "the codes are together longer than the limit of %zu bits; "
                                    "split the job",
                                    MAX_BITS_IN_ALL_CODES);
    return BASIN_OK;
}

/* Nothing is known of a plug-in's ties, so its all-zero frames are always mirrored. */
static basin_status open_plugin(const planner *planning, basin_system *system, const char *user,
                                basin_error *error) {
    BASIN_TRY(basin_binding_create(planning->plugin, system->code, &system->decoder,
                                   &system->binding, &system->traits, error));
    BASIN_TRY(basin_plugin_code_attach(system->binding, error));
    BASIN_TRY(basin_decoder_require(&system->traits, system->study->capabilities, user,
                                    system->settings, "decoder.algorithm", error));
    return basin_all_zero_plan(system->code, &system->decoder, &(basin_decoder_traits){0},
                               &system->channel, &(unsigned){0}, error);
}

static basin_status open_code(planner *planning, basin_system *system, basin_error *error) {
    BASIN_TRY(find_code(planning, system, error));
    const basin_code *code = system->code;
    BASIN_TRY(basin_channel_open(system->settings, code->mapping, code->symbols,
                                 basin_information_bits(code), basin_code_rate(code),
                                 &system->channel, error));
    if (system->channel.recording) {
        BASIN_TRY(basin_recording_fit(code, &system->channel, error));
        system->revision += system->channel.recording->is_reinterpreted;
    }
    if (system->study->subject == BASIN_STUDIES_CODE_ALONE)
        return BASIN_OK;
    char user[64];
    snprintf(user, sizeof user, "study %s", system->study->name);
    if (basin_uses_plugin(system->settings))
        return open_plugin(planning, system, user, error);
    BASIN_TRY(system->family->measure(code, &system->decoder, &system->traits, error));
    BASIN_TRY(basin_decoder_require(&system->traits, system->study->capabilities, user,
                                    system->settings, "code.type", error));
    system->revision += system->traits.revisions;
    return basin_all_zero_plan(code, &system->decoder, &system->traits, &system->channel,
                               &system->revision, error);
}

static basin_status open_ensemble(basin_system *system, basin_error *error) {
    if (!system->family->ensemble)
        return BASIN_REFUSE_SETTING(
            system->settings, "code.type", error,
            "study %s needs degree distributions, which a %s code does not have",
            system->study->name, system->family->name);
    if (strcmp(basin_setting_text(system->settings, "code.crc", "none"), "none") != 0)
        return BASIN_REFUSE_SETTING(system->settings, "code.crc", error,
                                    "study %s works on an infinite ensemble, which has no CRC",
                                    system->study->name);
    system->ensemble = basin_allocate(1, sizeof *system->ensemble);
    if (!system->ensemble)
        return BASIN_NO_MEMORY(error);
    BASIN_TRY(system->family->ensemble(system->settings, system->ensemble, error));
    return basin_channel_open(system->settings, NULL, 0, 0, system->ensemble->rate,
                              &system->channel, error);
}

static basin_status open_system(planner *planning, size_t index, const basin_value *settings,
                                basin_error *error) {
    const basin_study *study = planning->plan->study;
    basin_system *system = &planning->plan->systems[index];
    *system = (basin_system){
        .settings = settings,
        .study = study,
        .family = basin_family_find(basin_setting_text(settings, "code.type", "")),
        .seed = (uint64_t)basin_setting_integer(settings, "seed", 1),
        .revision = 1,
        .decoder = basin_decoder_settings_read(settings),
    };
    if (!system->family)
        return BASIN_REFUSE_SETTING(settings, "code.type", error, "no such family of codes");
    /* A study of the code alone that needs no channel value has no use for the channel. */
    if (study->subject != BASIN_STUDIES_CODE &&
        !(study->subject == BASIN_STUDIES_CODE_ALONE && study->channel_value_optional)) {
        char user[64];
        snprintf(user, sizeof user, "study %s", study->name);
        BASIN_TRY(basin_channel_require_bpsk(settings, user, error));
    }
    bool on_ensemble = study->subject == BASIN_STUDIES_ENSEMBLE ||
                       (study->subject == BASIN_STUDIES_EITHER && system->family->ensemble);
    if (on_ensemble && basin_uses_plugin(settings))
        return BASIN_REFUSE_SETTING(settings, "decoder.algorithm", error,
                                    "study %s works on an ensemble, and cannot use a plug-in",
                                    study->name);
    BASIN_TRY(on_ensemble ? open_ensemble(system, error) : open_code(planning, system, error));

    const basin_channel *channel = &system->channel;
    if (!channel->values && !study->channel_value_optional && !basin_channel_has_no_level(channel))
        return BASIN_REFUSE_SETTING(settings, "channel", error, "expected %s",
                                    channel->unit == BASIN_UNIT_P
                                        ? "values for p"
                                        : "values for one of ebn0_db, esn0_db, snr_db and sigma");
    return study->configure(system, &planning->has_search[index], error);
}

static size_t points_of(const basin_system *system) {
    return system->channel.values ? system->channel.values->count : 1;
}

static basin_status add_task(basin_plan *plan, const basin_system *system, bool is_search,
                             double value, basin_error *error) {
    basin_task *task = &plan->tasks[plan->task_count];
    *task = (basin_task){
        .system = system,
        .index = plan->task_count++,
        .is_search = is_search,
        .value = value,
        .level = basin_channel_level(&system->channel, system->channel.unit, value),
        .block = 1,
    };
    return plan->study->measure(task, error);
}

static basin_status add_tasks(const planner *planning, basin_error *error) {
    basin_plan *plan = planning->plan;
    plan->tasks = basin_allocate(plan->point_count + plan->system_count, sizeof *plan->tasks);
    if (!plan->tasks)
        return BASIN_NO_MEMORY(error);
    for (size_t s = 0; s < plan->system_count; s++) {
        const basin_system *system = &plan->systems[s];
        const basin_value *values = system->channel.values;
        for (size_t i = 0; i < points_of(system); i++)
            BASIN_TRY(add_task(plan, system, false, values ? values->items[i]->real : NAN, error));
    }
    for (size_t s = 0; s < plan->system_count; s++)
        if (planning->has_search[s])
            BASIN_TRY(add_task(plan, &plan->systems[s], true, NAN, error));
    return BASIN_OK;
}

static basin_status fill_plan(planner *planning, const basin_value *settings, basin_error *error) {
    const double gibibyte = 1 << 30;
    basin_plan *plan = planning->plan;
    const basin_value *first = settings->items[0];
    if (!plan->study)
        plan->study = basin_study_find(basin_setting_text(first, "study", "frames"));
    if (!plan->study)
        return BASIN_REFUSE_SETTING(first, "study", error, "no such study");
    for (size_t s = 0; s < settings->count; s++) {
        plan->system_count++;
        BASIN_TRY(open_system(planning, s, settings->items[s], error));
        plan->point_count += points_of(&plan->systems[s]);
        if (plan->point_count > BASIN_MAX_POINTS)
            return BASIN_REFUSE_SETTING(first, "channel", error,
                                        "the job has more than the limit of %d points",
                                        BASIN_MAX_POINTS);
    }
    BASIN_TRY(add_tasks(planning, error));
    double bytes = basin_plan_worker_bytes(plan, BASIN_ISA_AVX512);
    if (bytes > BASIN_MAX_WORKER_BYTES)
        return BASIN_REFUSE_SETTING(first, "code", error,
                                    "a worker would need %.0f GiB of memory; the limit is %.0f GiB",
                                    bytes / gibibyte, BASIN_MAX_WORKER_BYTES / gibibyte);
    return BASIN_OK;
}

basin_status basin_plan_create(const basin_value *settings, basin_plan **plan, basin_error *error) {
    return basin_plan_create_with(settings, NULL, NULL, plan, error);
}

basin_status basin_plan_create_with(const basin_value *settings, const basin_study *study,
                                    const basin_plugin *plugin, basin_plan **plan,
                                    basin_error *error) {
    basin_plan *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    made->study = study;
    made->systems = basin_allocate(settings->count, sizeof *made->systems);
    made->codes = basin_allocate(settings->count, sizeof *made->codes);
    planner planning = {
        .plan = made,
        .plugin = plugin,
        .code_settings = basin_allocate(settings->count, sizeof *planning.code_settings),
        .has_search = basin_allocate(settings->count, sizeof *planning.has_search),
    };
    basin_status status =
        made->systems && made->codes && planning.code_settings && planning.has_search
            ? fill_plan(&planning, settings, error)
            : BASIN_NO_MEMORY(error);
    free(planning.code_settings);
    free(planning.has_search);
    if (status == BASIN_OK)
        *plan = made;
    else
        basin_plan_destroy(made);
    return status;
}

basin_status basin_plan_check_plugin(const basin_plan *plan, basin_error *error) {
    for (size_t s = 0; s < plan->system_count; s++)
        BASIN_TRY(basin_binding_require(plan->systems[s].binding, error));
    return BASIN_OK;
}

basin_status basin_plan_check_runnable(const basin_plan *plan, basin_error *error) {
    BASIN_TRY(basin_plan_check_plugin(plan, error));
    for (size_t s = 0; s < plan->system_count; s++) {
        const basin_system *system = &plan->systems[s];
        if (system->channel.recording && system->channel.recording->ambiguity)
            return BASIN_REFUSE_SETTING(system->settings, "channel.path", error, "%s",
                                        system->channel.recording->ambiguity);
        if (system->channel.all_zero && system->channel.mapping && !system->channel.recording &&
            plan->study->subject != BASIN_STUDIES_CODE_ALONE)
            return BASIN_REFUSE_SETTING(
                system->settings, "source", error,
                "a %s code is not linear: its error rate depends on the "
                "message, so zeros cannot stand for all; use source: random",
                system->family->name);
    }
    return BASIN_OK;
}

void basin_plan_destroy(basin_plan *plan) {
    if (!plan)
        return;
    for (size_t i = 0; plan->codes && i < plan->code_count; i++)
        plan->codes[i]->family->destroy(plan->codes[i]);
    for (size_t s = 0; plan->systems && s < plan->system_count; s++) {
        basin_system *system = &plan->systems[s];
        if (system->config)
            (plan->study->release ? plan->study->release : free)(system->config);
        basin_channel_close(&system->channel);
        basin_binding_free(system->binding);
        free(system->ensemble);
    }
    free(plan->codes);
    free(plan->systems);
    free(plan->tasks);
    free(plan);
}

double basin_plan_worker_bytes(const basin_plan *plan, basin_isa isa) {
    double most = 0;
    for (size_t i = 0; i < plan->task_count; i++) {
        const basin_task *task = &plan->tasks[i];
        size_t lanes = basin_system_lanes(task->system, isa);
        most = fmax(most, task->bytes_per_lane * (double)lanes);
    }
    return most;
}
