#include "archive/archive.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "archive/format.h"
#include "archive/import.h"
#include "archive/result_file.h"
#include "base/memory.h"

#define LOAD_ATTEMPTS 20

static basin_status read_header(basin_archive *archive, basin_h5 *file, basin_error *error) {
    archive->name = basin_h5_get_text(file, "/", "name");
    archive->study = basin_h5_get_text(file, "/", "study");
    archive->code = basin_h5_get_text(file, "/", "code");
    archive->channel_unit = basin_h5_get_text(file, "/", "channel_unit");
    archive->replaces = basin_id_read(file, "replaces");
    archive->complete = basin_h5_get_integer(file, "/", "complete");
    archive->pooled = basin_h5_get_integer(file, "/", "pooled");
    archive->codes_follow_seed = basin_h5_get_integer(file, "/", "codes_follow_seed");
    int64_t shard = basin_h5_get_integer(file, "/", "shard");
    int64_t shard_count = basin_h5_get_integer(file, "/", "shard_count");
    basin_h5_expect(file, 0 <= shard && shard < shard_count && shard_count <= UINT_MAX, "shard");
    archive->shard = (unsigned)shard;
    archive->shard_count = (unsigned)shard_count;
    basin_table_get(file, "", &archive->points);
    return basin_h5_status(file, error);
}

static basin_status add_file(basin_archive *archive, const char *path, const char *format,
                             basin_file_cache *cache, basin_error *error) {
    basin_result_file **grown =
        reallocarray(archive->files, archive->file_count + 1, sizeof *grown);
    if (!grown)
        return BASIN_NO_MEMORY(error);
    archive->files = grown;
    BASIN_TRY(basin_result_file_open(path, format, cache, &grown[archive->file_count], error));
    return basin_result_file_load(grown[archive->file_count++], &archive->ranges, &archive->runs,
                                  error);
}

/* `moved` is set on signs that a run was joining parts meanwhile. */
static basin_status add_parts(basin_archive *archive, basin_file_cache *cache, bool *moved,
                              basin_error *error) {
    basin_status status = basin_parts_find(archive->path, &archive->id, &archive->parts, error);
    if (status && archive->complete)
        return BASIN_OK; /* it has no parts, so its folder need not be readable */
    archive->complete = archive->complete && !archive->parts.count;
    for (size_t i = 0; !status && i < archive->parts.count; i++) {
        const basin_part *part = &archive->parts.items[i];
        *moved |= part->first != (i ? part[-1].last + 1 : 1);
        char *path = basin_part_path(archive->path, &archive->id, *part);
        if (!path)
            return BASIN_NO_MEMORY(error);
        status = add_file(archive, path, BASIN_FORMAT_PART, cache, error);
        *moved |= status && access(path, F_OK) != 0;
        free(path);
    }
    return status;
}

static basin_status check_ranges(basin_archive *archive, basin_error *error) {
    const basin_ranges *ranges = &archive->ranges;
    bool sound = !basin_ranges_sort(&archive->ranges) &&
                 (!ranges->count || ranges->items[ranges->count - 1].task < archive->points.count);
    for (size_t i = 1; i < archive->file_count; i++)
        sound = sound && archive->files[i]->study == archive->files[0]->study;
    return sound ? BASIN_OK
                 : BASIN_REFUSE(error, "%s is damaged: its ranges contradict each other",
                                archive->path);
}

static ino_t inode_of(const char *path) {
    struct stat facts;
    return stat(path, &facts) == 0 ? facts.st_ino : 0;
}

static basin_status load_once(basin_archive *archive, const char *path, basin_file_cache *cache,
                              bool *moved, basin_error *error) {
    archive->points.layout = &basin_points_layout;
    archive->runs.layout = &basin_runs_layout;
    archive->path = basin_path_follow(path);
    if (!archive->path)
        return BASIN_NO_MEMORY(error);
    ino_t inode = inode_of(path);
    BASIN_TRY(add_file(archive, archive->path, BASIN_FORMAT_ARCHIVE, cache, error));
    archive->id = archive->files[0]->id;
    BASIN_TRY(read_header(archive, &archive->files[0]->file, error));
    basin_status status = add_parts(archive, cache, moved, error);
    *moved |= inode_of(path) != inode;
    return status ? status : check_ranges(archive, error);
}

basin_status basin_archive_load(const char *path, basin_file_cache *cache, basin_archive **archive,
                                basin_error *error) {
    for (int attempt = 1;; attempt++) {
        basin_archive *loaded = basin_allocate(1, sizeof *loaded);
        if (!loaded)
            return BASIN_NO_MEMORY(error);
        bool moved = false;
        basin_status status = load_once(loaded, path, cache, &moved, error);
        bool last = !moved || attempt == LOAD_ATTEMPTS;
        if (last && !status) {
            *archive = loaded;
            return BASIN_OK;
        }
        basin_archive_close(loaded);
        if (last)
            return status;
    }
}

void basin_archive_close(basin_archive *archive) {
    if (!archive)
        return;
    for (size_t i = 0; i < archive->table_count; i++)
        basin_layout_free(archive->tables[i]);
    free(archive->tables);
    basin_result_file_close(archive->snapshot);
    for (size_t i = 0; i < archive->file_count; i++)
        basin_result_file_close(archive->files[i]);
    free(archive->files);
    free(archive->parts.items);
    basin_ranges_free(&archive->ranges);
    basin_rows_free(&archive->points);
    basin_rows_free(&archive->runs);
    free(archive->name);
    free(archive->study);
    free(archive->code);
    free(archive->channel_unit);
    free(archive->path);
    free(archive);
}

basin_status basin_archive_file(basin_archive *archive, basin_h5 **file, basin_error *error) {
    *file = &archive->files[0]->file;
    return basin_result_file_use(archive->files[0], error);
}

static size_t count_files(basin_h5 *file) {
    H5G_info_t group = {0};
    basin_h5_check(file, H5Gget_info_by_name(file->id, "/files", &group, H5P_DEFAULT), "/files");
    return group.nlinks;
}

static void read_file(basin_h5 *file, size_t index, basin_file *stored) {
    char path[BASIN_H5_PATH];
    snprintf(path, sizeof path, "/files/%zu", index);
    stored->name = basin_h5_get_text(file, path, "name");
    basin_dataset set;
    basin_dataset_open(file, path, &set);
    if (set.kind == H5T_STRING) {
        stored->text = basin_dataset_read_text(&set, 0);
        stored->length = stored->text ? strlen(stored->text) : 0;
    } else { /* a binary file, byte for byte */
        stored->text = basin_h5_allocate(file, set.count + 1, 1);
        stored->length = stored->text ? set.count : 0;
        basin_dataset_read(&set, H5T_NATIVE_UCHAR, 0, stored->length, stored->text);
    }
    basin_dataset_close(&set);
}

basin_status basin_archive_job_text(basin_archive *archive, char **text, basin_error *error) {
    basin_h5 *file;
    BASIN_TRY(basin_archive_file(archive, &file, error));
    *text = basin_dataset_get_text(file, "/job");
    return *text ? BASIN_OK : basin_h5_status(file, error);
}

static basin_status parse_stored(const char *text, const char *origin, basin_job_options options,
                                 basin_job **job, basin_error *error) {
    basin_job *stored = NULL;
    if (options.defaults && (options.override_count || options.plugin)) {
        const basin_job_options plain = {
            .files = options.files, .file_count = options.file_count, .only_these_files = true};
        BASIN_TRY(basin_job_parse(text, strlen(text), origin, &plain, &stored, error));
    }
    options.stored = stored;
    basin_status status = basin_job_parse(text, strlen(text), origin, &options, job, error);
    basin_job_free(stored);
    return status;
}

basin_status basin_archive_job(basin_archive *archive, const char *text,
                               const char *const *overrides, size_t override_count, basin_job **job,
                               basin_error *error) {
    const basin_job_options options = {.overrides = overrides, .override_count = override_count};
    return basin_archive_job_with(archive, text, options, job, error);
}

basin_status basin_archive_job_with(basin_archive *archive, const char *text,
                                    basin_job_options options, basin_job **job,
                                    basin_error *error) {
    basin_h5 *file;
    BASIN_TRY(basin_archive_file(archive, &file, error));
    char *stored_text = text ? NULL : basin_dataset_get_text(file, "/job");
    char *defaults =
        !text && basin_h5_has(file, "/defaults") ? basin_dataset_get_text(file, "/defaults") : NULL;
    text = text ? text : stored_text;
    size_t count = count_files(file);
    basin_file *files = basin_h5_allocate(file, count, sizeof *files);
    const basin_file **pointers = basin_h5_allocate(file, count, sizeof *pointers);
    for (size_t i = 0; files && pointers && i < count; i++) {
        read_file(file, i, &files[i]);
        pointers[i] = &files[i];
    }
    options.files = pointers;
    options.file_count = count;
    options.only_these_files = !options.override_count;
    options.defaults = defaults;
    options.read_hdf5 = basin_hdf5_as_text;
    basin_status status = basin_h5_status(file, error);
    if (!status && text)
        status = parse_stored(text, archive->path, options, job, error);
    for (size_t i = 0; files && i < count; i++) {
        free(files[i].name);
        free(files[i].text);
    }
    free(files);
    free(pointers);
    free(stored_text);
    free(defaults);
    return status;
}

basin_status basin_archive_read_job(const char *path, const char *const *overrides,
                                    size_t override_count, basin_job **job, basin_error *error) {
    basin_archive *archive;
    BASIN_TRY(basin_archive_load(path, NULL, &archive, error));
    basin_status status = basin_archive_job(archive, NULL, overrides, override_count, job, error);
    basin_archive_close(archive);
    return status;
}

basin_status basin_archive_read_shard(const char *path, unsigned *shard, unsigned *shard_count,
                                      basin_error *error) {
    basin_archive *archive;
    BASIN_TRY(basin_archive_load(path, NULL, &archive, error));
    *shard = archive->shard;
    *shard_count = archive->shard_count;
    basin_archive_close(archive);
    return BASIN_OK;
}
