#include "archive/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"

#define MAX_NAME_BYTES 200 /* of the usual 255 */

basin_id basin_id_draw(void) {
    uint64_t bits;
    if (getrandom(&bits, sizeof bits, 0) != sizeof bits) {
        struct timespec now;
        clock_gettime(CLOCK_REALTIME, &now);
        bits = ((uint64_t)now.tv_sec << 30 | (uint64_t)now.tv_nsec) ^ (uint64_t)getpid() << 42;
    }
    basin_id id;
    snprintf(id.text, sizeof id.text, "%016" PRIx64, bits);
    return id;
}

char *basin_path_print(const char *format, ...) {
    char *path;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&path, format, arguments);
    va_end(arguments);
    return length < 0 ? NULL : path;
}

char *basin_part_path(const char *output, const basin_id *id, basin_part part) {
    return basin_path_print("%s.%s.%" PRIu64 "-%" PRIu64 ".part", output, id->text, part.first,
                            part.last);
}

char *basin_temporary_path(const char *output, const basin_id *run) {
    return basin_path_print("%s.%s.tmp", output, run->text);
}

char *basin_path_follow(const char *path) {
    struct stat facts;
    char *target = lstat(path, &facts) == 0 && S_ISLNK(facts.st_mode) ? realpath(path, NULL) : NULL;
    return target ? target : strdup(path);
}

static const char *name_of(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

basin_status basin_output_check(const char *path, basin_error *error) {
    struct stat facts;
    if (!*name_of(path) || (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode)))
        return BASIN_REFUSE(error, "the output '%s' is not a regular file", path);
    if (strlen(name_of(path)) > MAX_NAME_BYTES)
        return BASIN_REFUSE(error, "the output's name is longer than the limit of %d bytes",
                            MAX_NAME_BYTES);
    return BASIN_OK;
}

static DIR *open_folder_of(const char *path) {
    char *folder = basin_path_print("%.*s.", (int)(name_of(path) - path), path);
    DIR *opened = folder ? opendir(folder) : NULL;
    free(folder);
    return opened;
}

/* Where `name` is "<output>.<some id>...", gives it from the id on. */
static const char *from_id(const char *name, const char *output) {
    size_t length = strlen(name_of(output));
    if (strncmp(name, name_of(output), length) != 0 || name[length] != '.')
        return NULL;
    name += length + 1;
    return strspn(name, "0123456789abcdef") == BASIN_ID_LENGTH ? name : NULL;
}

static bool is_part(const char *name, const char *output, const basin_id *id, basin_part *part) {
    name = from_id(name, output);
    if (!name || strncmp(name, id->text, BASIN_ID_LENGTH) != 0 || name[BASIN_ID_LENGTH] != '.')
        return false;
    char *rest;
    part->first = strtoull(name + BASIN_ID_LENGTH + 1, &rest, 10);
    if (*rest != '-')
        return false;
    part->last = strtoull(rest + 1, &rest, 10);
    return strcmp(rest, ".part") == 0 && part->first <= part->last;
}

basin_status basin_parts_append(basin_parts *parts, basin_part part, basin_error *error) {
    basin_part *grown = basin_grow(parts->items, &parts->capacity, parts->count + 1, sizeof part);
    if (!grown)
        return BASIN_NO_MEMORY(error);
    parts->items = grown;
    parts->items[parts->count++] = part;
    return BASIN_OK;
}

static int earlier_then_larger(const void *left, const void *right) {
    const basin_part *a = left, *b = right;
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    return (a->last < b->last) - (a->last > b->last);
}

static void drop_contained(basin_parts *parts) {
    if (parts->count)
        qsort(parts->items, parts->count, sizeof *parts->items, earlier_then_larger);
    size_t kept = 0;
    for (size_t i = 0; i < parts->count; i++)
        if (!kept || parts->items[i].first > parts->items[kept - 1].last)
            parts->items[kept++] = parts->items[i];
    parts->count = kept;
}

basin_status basin_parts_find(const char *output, const basin_id *id, basin_parts *parts,
                              basin_error *error) {
    parts->count = 0;
    DIR *folder = open_folder_of(output);
    int cause = folder ? 0 : errno;
    basin_status status = BASIN_OK;
    while (folder && !status) {
        errno = 0;
        const struct dirent *entry = readdir(folder);
        cause = entry ? 0 : errno;
        if (!entry)
            break;
        basin_part part;
        if (is_part(entry->d_name, output, id, &part))
            status = basin_parts_append(parts, part, error);
    }
    if (folder)
        closedir(folder);
    if (cause)
        return BASIN_FAIL(error, "cannot list the folder of %s: %s", output, strerror(cause));
    drop_contained(parts);
    return status;
}

void basin_files_tidy(const char *output, const basin_id *id) {
    DIR *folder = open_folder_of(output);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        const char *tail = from_id(entry->d_name, output);
        basin_part part;
        if (tail && (strcmp(tail + BASIN_ID_LENGTH, ".tmp") == 0 ||
                     is_part(entry->d_name, output, id, &part)))
            unlinkat(dirfd(folder), entry->d_name, 0);
    }
    closedir(folder);
}

int basin_file_transfer(int descriptor, uint64_t offset, size_t count, const void *source,
                        void *target) {
    for (size_t done = 0; done < count;) {
        off_t at = (off_t)(offset + done);
        ssize_t moved = source ? pwrite(descriptor, (const char *)source + done, count - done, at)
                               : pread(descriptor, (char *)target + done, count - done, at);
        if (moved < 0 && errno == EINTR)
            continue;
        if (moved <= 0)
            return moved ? errno : EIO;
        done += (size_t)moved;
    }
    return 0;
}

/* Both give 0 or an error number. */
static int sync_file(const char *path, const char *replaced) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    struct stat facts;
    if (stat(replaced, &facts) == 0)
        (void)fchmod(descriptor, facts.st_mode & 0777); /* not every file system has modes */
    int cause = fsync(descriptor) == 0 ? 0 : errno;
    return close(descriptor) == 0 || cause ? cause : errno;
}

static int sync_folder_of(const char *path) {
    DIR *folder = open_folder_of(path);
    if (!folder)
        return errno;
    /* EINVAL: this file system cannot sync a folder. */
    int cause = fsync(dirfd(folder)) == 0 || errno == EINVAL ? 0 : errno;
    closedir(folder);
    return cause;
}

basin_status basin_file_publish(const char *temporary, const char *path, basin_error *error) {
    int cause = sync_file(temporary, path);
    if (!cause)
        cause = rename(temporary, path) == 0 ? sync_folder_of(path) : errno;
    return cause ? BASIN_FAIL(error, "cannot write %s: %s", path, strerror(cause)) : BASIN_OK;
}
