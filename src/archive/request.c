#include "archive/request.h"

#include <stdlib.h>
#include <string.h>

#include "archive/archive.h"
#include "archive/import.h"
#include "base/memory.h"

basin_status basin_options_adopt(const void *given, size_t least, const char *initialiser,
                                 void *options, size_t size, basin_error *error) {
    size_t given_size = given ? *(const size_t *)given : 0;
    if (!given || given_size < least)
        return BASIN_REFUSE(error, "the options must start from %s", initialiser);
    for (size_t i = size; i < given_size; i++)
        if (((const char *)given)[i])
            return BASIN_REFUSE(error, "an option is set that only a later libbasin has");
    memcpy(options, given, given_size < size ? given_size : size);
    return BASIN_OK;
}

static basin_status read_stored(const char *path, basin_job_options options, basin_job **job,
                                basin_error *error) {
    basin_archive *archive;
    BASIN_TRY(basin_archive_load(path, NULL, &archive, error));
    basin_status status = basin_archive_job_with(archive, NULL, options, job, error);
    basin_archive_close(archive);
    return status;
}

static basin_status read_text(const basin_job_request *request, basin_job_options options,
                              basin_job **job, basin_error *error) {
    basin_file **files = basin_allocate(request->file_count, sizeof *files);
    if (!files)
        return BASIN_NO_MEMORY(error);
    basin_status status = BASIN_OK;
    for (size_t i = 0; !status && i < request->file_count; i++) {
        const basin_job_file *given = &request->files[i];
        status = basin_file_decode(given->name, given->text, strlen(given->text), &files[i], error);
    }
    options.files = (const basin_file *const *)files;
    options.file_count = request->file_count;
    options.is_new = true;
    if (!status)
        status = request->text ? basin_job_parse(request->text, strlen(request->text),
                                                 request->path, &options, job, error)
                               : basin_job_read(request->path, &options, job, error);
    for (size_t i = 0; i < request->file_count; i++)
        basin_file_free(files[i]);
    free(files);
    return status;
}

basin_status basin_job_request_read(const basin_job_request *request, basin_job **job,
                                    basin_error *error) {
    basin_job_options options = {.overrides = request->overrides,
                                 .override_count = request->override_count,
                                 .plugin = request->plugin,
                                 .accept_plugin = request->accept_plugin,
                                 .read_hdf5 = basin_hdf5_as_text};
    /* An output that cannot be read is refused later, by the store. */
    basin_job *earlier = NULL;
    if (request->plugin && request->output && basin_is_hdf5(request->output))
        (void)basin_archive_read_job(request->output, NULL, 0, &earlier, NULL);
    for (size_t s = 0; earlier && !options.earlier_plugins && s < earlier->systems->count; s++)
        options.earlier_plugins =
            basin_value_get(earlier->systems->items[s], "decoder.plugin.sha256");
    basin_status status = !request->text && basin_is_hdf5(request->path)
                              ? read_stored(request->path, options, job, error)
                              : read_text(request, options, job, error);
    basin_job_free(earlier);
    return status;
}
