/* From a job's text to its systems: the functions of job.h that make and free a job. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text_file.h"
#include "job/plugin_record.h"
#include "job/system.h"

/* The file's name without folder and extension. */
static basin_status name_after_file(const char *origin, char **name, basin_error *error) {
    const char *slash = strrchr(origin, '/');
    const char *stem = slash ? slash + 1 : origin, *dot = strrchr(stem, '.');
    size_t length = dot && dot > stem ? (size_t)(dot - stem) : strlen(stem);
    basin_file *decoded;
    BASIN_TRY(basin_file_decode(origin, stem, length, &decoded, error));
    *name = strdup(decoded->length ? decoded->text : "job");
    basin_file_free(decoded);
    return *name ? BASIN_OK : BASIN_NO_MEMORY(error);
}

/* Equal settings get equal numbers, whatever the order of their maps. */
static uint64_t fingerprint(const basin_value *value) {
    uint64_t sum;
    memcpy(&sum, &value->real, sizeof sum);
    for (const char *c = value->file ? NULL : value->text; c && *c; c++)
        sum = sum * 131 + (unsigned char)*c;
    for (size_t i = 0; i < value->count; i++) {
        uint64_t salt = value->kind == BASIN_VALUE_MAP ? strlen(value->items[i]->name) : i;
        uint64_t mixed = (fingerprint(value->items[i]) + salt) * 0x9e3779b97f4a7c15;
        sum += mixed ^ mixed >> 29;
    }
    return sum ^ sum >> 32;
}

/* A swept key that some systems do not use would give each of them several times. */
static basin_status add_unless_repeated(basin_job_reader *reader, basin_value *settings,
                                        uint64_t *fingerprints, basin_error *error) {
    basin_value *systems = reader->job->systems;
    uint64_t print = fingerprints[systems->count] = fingerprint(settings);
    for (size_t i = 0; i < systems->count; i++) {
        if (fingerprints[i] == print && basin_value_equal(systems->items[i], settings)) {
            basin_value_free(settings);
            return BASIN_OK;
        }
    }
    BASIN_TRY(basin_value_append(systems, settings, error));
    return basin_value_append(reader->job->swept, basin_swept_values(reader, settings), error);
}

static basin_status resolve_combinations(basin_job_reader *reader, size_t combinations,
                                         uint64_t *fingerprints, basin_error *error) {
    size_t weight = 0;
    for (size_t number = 0; number < combinations; number++) {
        size_t rest = number;
        for (size_t i = reader->draft.axis_count; i--; rest /= reader->draft.axes[i].count)
            reader->position[i] = rest % reader->draft.axes[i].count;
        basin_value *settings;
        BASIN_TRY(basin_system_resolve(reader, &settings, error));
        weight += basin_value_weight(settings);
        BASIN_TRY(add_unless_repeated(reader, settings, fingerprints, error));
        /* Judging the whole from the mean so far makes the refusal quick. */
        if (weight / (number + 1) * combinations > BASIN_MAX_JOB_VALUES)
            return BASIN_REFUSE(error,
                                "%s: sweep: %zu systems of about %zu values each pass the limit of "
                                "%zu values; split the job",
                                reader->origin, combinations, weight / (number + 1),
                                BASIN_MAX_JOB_VALUES);
    }
    return BASIN_OK;
}

static basin_status resolve_systems(basin_job_reader *reader, basin_error *error) {
    double combinations = 1;
    for (size_t i = 0; i < reader->draft.axis_count; i++)
        combinations *= (double)reader->draft.axes[i].count;
    if (combinations > BASIN_MAX_SYSTEMS)
        return BASIN_REFUSE(error, "%s: sweep: it has %.6g combinations; the limit is %d",
                            reader->origin, combinations, BASIN_MAX_SYSTEMS);
    reader->job->systems = basin_value_new(BASIN_VALUE_LIST);
    reader->job->swept = basin_value_new(BASIN_VALUE_LIST);
    uint64_t *fingerprints = basin_allocate((size_t)combinations, sizeof *fingerprints);
    basin_status status =
        fingerprints && reader->job->systems
            ? resolve_combinations(reader, (size_t)combinations, fingerprints, error)
            : BASIN_NO_MEMORY(error);
    free(fingerprints);
    return status;
}

/* What an override has made useless is dropped from the base, but never from the sweep. */
static basin_status refuse_unused(const basin_entries *entries, bool is_swept, basin_error *error) {
    for (size_t i = 0; i < entries->count; i++) {
        const basin_entry *entry = &entries->items[i];
        if (!entry->used && entry->why_unused && (is_swept || !entry->superseded))
            return BASIN_REFUSE(error, "%s: %s%s: %s", entry->raw->origin,
                                is_swept ? "sweep: " : "", entry->raw->name, entry->why_unused);
    }
    return BASIN_OK;
}

static basin_status check_usage(const basin_draft *draft, basin_error *error) {
    BASIN_TRY(refuse_unused(&draft->base, false, error));
    for (size_t i = 0; i < draft->axis_count; i++)
        for (size_t j = 0; j < draft->axes[i].count; j++)
            BASIN_TRY(refuse_unused(&draft->axes[i].values[j], true, error));
    return BASIN_OK;
}

static basin_status write_texts(basin_job *job, basin_error *error) {
    free(job->name);
    job->name = strdup(basin_setting_text(job->systems->items[0], "name", ""));
    basin_buffer text = {0};
    basin_yaml_print(job->resolved, &text);
    job->text = text.data;
    return job->name ? basin_buffer_check(&text, error) : BASIN_NO_MEMORY(error);
}

static basin_status resolve(basin_job_reader *reader, const basin_value *document,
                            basin_error *error) {
    BASIN_TRY(name_after_file(reader->origin, &reader->job->name, error));
    BASIN_TRY(basin_draft_add_document(&reader->draft, document, error));
    for (size_t i = 0; i < reader->options->override_count; i++)
        BASIN_TRY(basin_draft_add_override(&reader->draft, reader->options->overrides[i], error));
    BASIN_TRY(basin_draft_record_plugin(&reader->draft, reader->options, error));
    BASIN_TRY(resolve_systems(reader, error));
    BASIN_TRY(check_usage(&reader->draft, error));
    BASIN_TRY(basin_defaults_restore(reader, error));
    BASIN_TRY(basin_write_resolved(reader, error));
    return write_texts(reader->job, error);
}

basin_status basin_job_parse(const char *text, size_t length, const char *origin,
                             const basin_job_options *options, basin_job **job,
                             basin_error *error) {
    static const basin_job_options none;
    basin_job_reader reader = {.origin = origin, .options = options ? options : &none};
    basin_file *decoded = NULL;
    basin_value *document = NULL;
    reader.job = basin_allocate(1, sizeof *reader.job);
    basin_status status = reader.job ? basin_file_decode(origin, text, length, &decoded, error)
                                     : BASIN_NO_MEMORY(error);
    if (!status)
        status = basin_yaml_read(decoded->text, decoded->length, origin, true, &document, error);
    if (!status)
        status = resolve(&reader, document, error);
    basin_draft_free(&reader.draft);
    basin_value_free(document);
    basin_file_free(decoded);
    if (status)
        basin_job_free(reader.job);
    *job = status ? NULL : reader.job;
    return status;
}

basin_status basin_job_read(const char *path, const basin_job_options *options, basin_job **job,
                            basin_error *error) {
    basin_buffer bytes = {0};
    *job = NULL;
    if (basin_is_hdf5(path))
        return BASIN_REFUSE(error, "%s is an HDF5 file; expected a job in YAML", path);
    basin_status status = basin_read_bytes(path, BASIN_MAX_JOB_BYTES, &bytes, error);
    if (!status)
        status =
            basin_job_parse(basin_buffer_text(&bytes), bytes.length, path, options, job, error);
    basin_buffer_free(&bytes);
    return status;
}

basin_status basin_job_load(const char *path, const char *const *overrides, size_t override_count,
                            basin_job **job, basin_error *error) {
    basin_job_options options = {.overrides = overrides, .override_count = override_count};
    return basin_job_read(path, &options, job, error);
}

const char *basin_job_name(const basin_job *job) {
    return job->name;
}

const char *basin_job_text(const basin_job *job) {
    return job->text;
}

void basin_job_free(basin_job *job) {
    if (!job)
        return;
    for (size_t i = 0; i < job->file_count; i++)
        basin_file_free(job->files[i]);
    free(job->files);
    basin_value_free(job->systems);
    basin_value_free(job->swept);
    basin_value_free(job->resolved);
    free(job->name);
    free(job->text);
    free(job);
}
