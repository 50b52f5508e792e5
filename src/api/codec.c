#include "api/codec.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "archive/request.h"
#include "base/memory.h"
#include "codes/plugin/code.h"
#include "job/conditions.h"

#define LEAST_OPTIONS_SIZE (offsetof(basin_codec_options, system) + sizeof(size_t *))

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is that of every study */
static basin_status configure(basin_system *system, bool *has_search, basin_error *error) {
    (void)system, (void)has_search, (void)error;
    return BASIN_OK;
}

static basin_status measure(basin_task *task, basin_error *error) {
    (void)error;
    task->bytes_per_lane = task->system->traits.bytes_per_lane;
    return BASIN_OK;
}

static const basin_study no_study = {.name = "frames",
                                     .subject = BASIN_STUDIES_CODE,
                                     .channel_value_optional = true,
                                     .configure = configure,
                                     .measure = measure};

/* The keys are read as for the study `frames`; overriding the study drops those of another. */
static basin_status read_job(const basin_codec_options *options, basin_job **job,
                             basin_error *error) {
    const char **overrides = basin_allocate(options->override_count + 1, sizeof *overrides);
    if (!overrides)
        return BASIN_NO_MEMORY(error);
    for (size_t i = 0; i < options->override_count; i++)
        overrides[i] = options->overrides[i];
    overrides[options->override_count] = "study=frames";
    const basin_job_request request = {
        .path = options->job,
        .text = options->job_text,
        .files = options->files,
        .file_count = options->file_count,
        .overrides = overrides,
        .override_count = options->override_count + 1,
        .plugin = options->plugin,
        .accept_plugin = true, /* nothing is stored, so no results can be mixed */
    };
    basin_status status = basin_job_request_read(&request, job, error);
    free(overrides);
    return status;
}

static basin_status build(basin_codec *codec, const basin_codec_options *options,
                          basin_error *error) {
    BASIN_TRY(basin_isa_choose(NULL, &codec->isa, error));
    BASIN_TRY(read_job(options, &codec->job, error));
    const basin_value *systems = codec->job->systems;
    size_t index = options->system ? *options->system : 0;
    if (options->system ? index >= systems->count : systems->count > 1)
        return BASIN_REFUSE(error, "%s has %zu system%s; choose one with system= from 0 to %zu",
                            options->job, systems->count, systems->count > 1 ? "s" : "",
                            systems->count - 1);
    codec->chosen = (basin_value){BASIN_VALUE_LIST, .items = systems->items + index, .count = 1};
    BASIN_TRY(
        basin_plan_create_with(&codec->chosen, &no_study, options->plugin, &codec->plan, error));
    const basin_system *system = codec->system = codec->plan->systems;
    if (system->code->family == &basin_plugin_family)
        BASIN_TRY(basin_binding_require(system->binding, error));
    codec->tiles = BASIN_KERNEL_PICK(basin_tiles, codec->isa, system->decoder.precision);
    basin_value_print(system->settings, &codec->settings_text);
    codec->facts = (basin_codec_facts){
        .k = basin_information_bits(system->code),
        .n = basin_sent_bits(system->code),
        .llr_count = basin_received_count(system->code),
        .state_size = basin_system_can(system, BASIN_EXPOSES_STATE) ? system->traits.state_size : 0,
        .settings = codec->settings_text.data,
    };
    return basin_buffer_check(&codec->settings_text, error);
}

basin_status basin_codec_open(const basin_codec_options *options, basin_codec **codec,
                              basin_error *error) {
    basin_codec_options adopted = {0};
    *codec = NULL;
    BASIN_TRY(basin_options_adopt(options, LEAST_OPTIONS_SIZE, "BASIN_CODEC_OPTIONS_INIT", &adopted,
                                  sizeof adopted, error));
    if (!adopted.job)
        return BASIN_REFUSE(error, "the path of the job is empty");
    basin_codec *made = basin_allocate(1, sizeof *made);
    basin_status status = made ? build(made, &adopted, error) : BASIN_NO_MEMORY(error);
    if (status)
        basin_codec_close(made);
    else
        *codec = made;
    return status;
}

void basin_codec_close(basin_codec *codec) {
    if (!codec)
        return;
    basin_plan_destroy(codec->plan);
    basin_job_free(codec->job);
    basin_buffer_free(&codec->settings_text);
    free(codec);
}

const basin_codec_facts *basin_codec_describe(const basin_codec *codec) {
    return &codec->facts;
}

const char *basin_codec_array(const basin_codec *codec, size_t index, const uint32_t **values,
                              size_t *count) {
    const basin_code *code = codec->system->code;
    for (size_t i = 0; i < BASIN_COUNT(code->arrays); i++) {
        if (code->arrays[i].name && index-- == 0) {
            *values = code->arrays[i].values;
            *count = code->arrays[i].count;
            return code->arrays[i].name;
        }
    }
    return NULL;
}

/* Holds the point to what a job could say. */
static basin_status find_unit(const basin_system *system, const basin_channel_point *point,
                              basin_channel_unit *unit, basin_error *error) {
    const char *name = point->unit ? point->unit : "";
    for (*unit = 0; *unit < BASIN_UNIT_COUNT && strcmp(name, basin_unit_name(*unit)) != 0;)
        ++*unit;
    char key[32];
    snprintf(key, sizeof key, "channel.%s", name);
    const basin_key *row =
        *unit < BASIN_UNIT_COUNT ? basin_key_in_force(system->settings, key) : NULL;
    if (!row)
        return BASIN_REFUSE(error, "'%s' is no unit of this channel; expected %s", name,
                            basin_channel_is_discrete(&system->channel)
                                ? "p"
                                : "ebn0_db, esn0_db, snr_db or sigma");
    if (!(point->value >= row->min && point->value <= row->max))
        return BASIN_REFUSE(error, "%s: expected a number from %g to %g, not %g", name, row->min,
                            row->max, point->value);
    return BASIN_OK;
}

basin_status basin_codec_find_level(const basin_codec *codec, const basin_channel_point *point,
                                    const char *user, basin_codec_level *found,
                                    basin_error *error) {
    const basin_channel *channel = &codec->system->channel;
    size_t value_count = channel->values ? channel->values->count : 0;
    basin_channel_unit unit = channel->unit;
    double value = point ? point->value : value_count == 1 ? channel->values->items[0]->real : NAN;
    if (point)
        BASIN_TRY(find_unit(codec->system, point, &unit, error));
    if (isnan(value) && user && !basin_channel_has_no_level(channel))
        return BASIN_REFUSE(
            error, "%s needs one channel value, and the job has %zu; give it as %s", user,
            value_count,
            basin_channel_is_discrete(channel) ? "p" : "ebn0_db, esn0_db, snr_db or sigma");
    found->level = basin_channel_level(channel, unit, value);
    found->value = unit == channel->unit || !value_count
                       ? value
                       : basin_channel_value(channel, channel->unit, found->level);
    return BASIN_OK;
}
