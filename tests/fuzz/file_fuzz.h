/* What the targets for users' files share. */
#ifndef BASIN_TESTS_FUZZ_FILE_FUZZ_H
#define BASIN_TESTS_FUZZ_FILE_FUZZ_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text_file.h"

#define FILE_NAME "input"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void insist(bool condition, const char *why) {
    if (condition)
        return;
    fprintf(stderr, "%s\n", why);
    abort();
}

static inline void put_setting(basin_value *settings, const char *key, basin_value *value) {
    insist(basin_value_put(settings, key, value, NULL) == BASIN_OK, "out of memory");
}

/* Settings whose `key` names the file. */
static inline basin_value *settings_with_file(const char *key, const basin_file *file) {
    basin_value *settings = basin_value_new(BASIN_VALUE_MAP), *path = basin_value_text(FILE_NAME);
    insist(path, "out of memory");
    path->file = file;
    put_setting(settings, key, path);
    return settings;
}

static inline basin_file *adopt_bytes(const void *data, size_t size, bool is_raw) {
    basin_file *file;
    insist(basin_file_adopt(FILE_NAME, data, size, is_raw, &file, NULL) == BASIN_OK,
           "out of memory");
    return file;
}

#endif
