/*
 * Any bytes, in whichever format they seem to be, are either refused with a message, or give whole
 * frames of finite values. They are tried as received values under several keys, and as messages.
 */
#include <math.h>

#include "channel/recording.h"
#include "fuzz/file_fuzz.h"

#define WIDTH 30
#define K 15
#define FRAMES 6

static void try_reading(basin_value *settings, size_t dimensions) {
    basin_recording *recording = NULL;
    basin_error error = {0};
    basin_status status =
        basin_recording_read(settings, WIDTH / dimensions, dimensions, K, &recording, &error);
    insist(status == BASIN_OK || (status == BASIN_BAD_INPUT && *error.message), error.message);
    insist(!recording || recording->frames, "a recording has no frames");
    for (size_t i = 0; recording && i < recording->frames * WIDTH; i++)
        insist(isfinite(recording->values[i]), "a value is not finite");
    for (size_t i = 0; recording && recording->messages && i < recording->frames * K; i++)
        insist(recording->messages[i] == 0 || recording->messages[i] == 1, "a message has no bit");
    basin_recording_free(recording);
    basin_value_free(settings);
}

static void try_as_messages(const basin_file *file) {
    static const char zeros[FRAMES * WIDTH];
    basin_file *received = adopt_bytes(zeros, sizeof zeros, true);
    basin_value *settings = settings_with_file("channel.messages", file);
    basin_value *path = basin_value_text("zeros");
    insist(path, "out of memory");
    path->file = received;
    put_setting(settings, "channel.path", path);
    put_setting(settings, "channel.format", basin_value_text("int8"));
    try_reading(settings, 1);
    basin_file_free(received);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const choices[][2] = {
        {"channel.format", "float32"}, {"channel.format", "float64"}, {"channel.format", "int16"},
        {"channel.layout", "rows"},    {"channel.layout", "columns"}, {"channel.dataset", "y"},
        {"channel.content", "llrs"}};
    basin_file *file = adopt_bytes(data, size, false), *raw = adopt_bytes(data, size, true);
    try_reading(settings_with_file("channel.path", file), 1);

    size_t choice = (size + (size ? data[size / 2] : 0)) % BASIN_COUNT(choices);
    basin_value *settings = settings_with_file("channel.path", choice < 3 ? raw : file);
    put_setting(settings, choices[choice][0], basin_value_text(choices[choice][1]));
    try_reading(settings, 2);
    try_as_messages(file);
    basin_file_free(file);
    basin_file_free(raw);
    return 0;
}
