/* The files that a job names. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text_file.h"
#include "job/system.h"

static const basin_file *find_named(const basin_file *const *files, size_t count,
                                    const char *name) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(files[i]->name, name) == 0)
            return files[i];
    return NULL;
}

/* Takes over `file`, which may be NULL for want of memory. */
static basin_status keep(basin_job *job, basin_file *file, const basin_file **kept,
                         basin_error *error) {
    basin_file **grown = file ? reallocarray(job->files, job->file_count + 1, sizeof *grown) : NULL;
    if (!grown) {
        basin_file_free(file);
        return BASIN_NO_MEMORY(error);
    }
    job->files = grown;
    *kept = grown[job->file_count++] = file;
    return BASIN_OK;
}

/* Leaves `*file` NULL if neither the job nor its options hold one of that name. */
static basin_status recall(basin_job_reader *reader, const char *name, const basin_file **file,
                           basin_error *error) {
    basin_job *job = reader->job;
    *file = find_named((const basin_file *const *)job->files, job->file_count, name);
    const basin_file *stored =
        *file ? NULL : find_named(reader->options->files, reader->options->file_count, name);
    if (!stored)
        return BASIN_OK;
    return keep(job, basin_file_create(name, stored->text, stored->length), file, error);
}

/* A path from the command line may also start at the working folder, as the shell completes it. */
static void locate(const basin_job_reader *reader, const char *name, bool from_override,
                   basin_buffer *path) {
    const char *slash = strrchr(reader->origin, '/'), *home = getenv("HOME");
    if (home && strncmp(name, "~/", 2) == 0) {
        basin_buffer_print(path, "%s%s", home, name + 1);
        return;
    }
    if (*name != '/' && slash)
        basin_buffer_append(path, reader->origin, (size_t)(slash + 1 - reader->origin));
    basin_buffer_print(path, "%s", name);
    if (from_override && access(basin_buffer_text(path), F_OK) != 0 && access(name, F_OK) == 0) {
        basin_buffer_free(path);
        basin_buffer_print(path, "%s", name);
    }
}

typedef struct request {
    const char *name, *dataset;
    const char *hdf5_name; /* "name:/dataset", since one file may be read for several datasets */
    bool from_override;
    bool may_be_binary, is_raw;
} request;

static basin_status load(basin_job_reader *reader, const request *wanted, const char *path,
                         basin_file **file, basin_error *error) {
    basin_buffer bytes = {0};
    bool is_hdf5 = basin_is_hdf5(path);
    if (is_hdf5 && !reader->options->read_hdf5)
        return BASIN_REFUSE(error, "%s is an HDF5 file; expected text", path);
    const char *name = is_hdf5 ? wanted->hdf5_name : wanted->name;
    basin_status status = is_hdf5 ? reader->options->read_hdf5(path, wanted->dataset, &bytes, error)
                                  : basin_read_bytes(path, BASIN_MAX_FILE_BYTES, &bytes, error);
    if (!status)
        status = basin_buffer_check(&bytes, error);
    const char *data = basin_buffer_text(&bytes);
    if (!status && wanted->may_be_binary && !is_hdf5)
        status = basin_file_adopt(name, data, bytes.length, wanted->is_raw, file, error);
    else if (!status)
        status = basin_file_decode(name, data, bytes.length, file, error);
    basin_buffer_free(&bytes);
    return status;
}

static basin_status fetch(basin_job_reader *reader, const request *wanted, const basin_file **file,
                          basin_error *error) {
    BASIN_TRY(recall(reader, wanted->hdf5_name, file, error));
    if (!*file)
        BASIN_TRY(recall(reader, wanted->name, file, error));
    if (*file)
        return BASIN_OK;
    if (reader->options->only_these_files)
        return BASIN_REFUSE(error, "%s is not among the files stored with the job", wanted->name);
    basin_buffer path = {0};
    basin_file *loaded = NULL;
    locate(reader, wanted->name, wanted->from_override, &path);
    basin_status status = basin_buffer_check(&path, error);
    if (!status)
        status = load(reader, wanted, basin_buffer_text(&path), &loaded, error);
    basin_buffer_free(&path);
    return status ? status : keep(reader->job, loaded, file, error);
}

static const char *sibling_dataset(const basin_value *settings, const char *key) {
    const char *dot = strrchr(key, '.');
    size_t length = dot ? (size_t)(dot + 1 - key) : 0;
    for (size_t i = 0; i < settings->count; i++) {
        const basin_value *item = settings->items[i];
        if (strncmp(item->name, key, length) == 0 && strcmp(item->name + length, "dataset") == 0)
            return item->text;
    }
    return NULL;
}

basin_status basin_attach_file(basin_job_reader *reader, const basin_value *settings,
                               basin_value *value, basin_error *error) {
    request wanted = {.dataset = sibling_dataset(settings, value->name)};
    wanted.from_override = value->origin && strcmp(value->origin, BASIN_OVERRIDE_ORIGIN) == 0;
    bool is_recording = strcmp(value->name, "channel.path") == 0;
    wanted.is_raw = is_recording && basin_value_get(settings, "channel.format");
    wanted.may_be_binary = is_recording || strcmp(value->name, "channel.messages") == 0 ||
                           strcmp(value->name, "code.matrix") == 0;
    bool is_list = value->kind == BASIN_VALUE_LIST;
    basin_status status = BASIN_OK;
    for (size_t i = 0; !status && i < (is_list ? value->count : 1); i++) {
        basin_value *path = is_list ? value->items[i] : value;
        basin_buffer hdf5_name = {0};
        basin_buffer_print(&hdf5_name, "%s:/%s", path->text, wanted.dataset ? wanted.dataset : "");
        wanted.name = path->text;
        wanted.hdf5_name = basin_buffer_text(&hdf5_name);
        status =
            hdf5_name.failed ? BASIN_NO_MEMORY(error) : fetch(reader, &wanted, &path->file, error);
        basin_buffer_free(&hdf5_name);
    }
    if (status)
        basin_error_prefix(error, "%s: %s", value->origin ? value->origin : reader->origin,
                           value->name);
    return status;
}
