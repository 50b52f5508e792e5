#include <float.h>

#include "base/parse.h"
#include "codes/plugin/plugin.h"

#define WITH_PLUGIN "decoder.algorithm=plugin"

/* Names and ranges are checked later, against the plug-in, which an archive is read without. */
static basin_status convert_settings(const basin_value *raw, basin_value **typed,
                                     basin_error *error) {
    if (raw->kind != BASIN_VALUE_MAP)
        return BASIN_REFUSE(error, "expected a map of numbers, such as {threshold: 0.5}");
    basin_value *numbers = basin_value_new(BASIN_VALUE_MAP);
    basin_status status = numbers ? BASIN_OK : BASIN_NO_MEMORY(error);
    for (size_t i = 0; !status && i < raw->count; i++) {
        double number;
        status = basin_read_real(raw->items[i], -DBL_MAX, DBL_MAX, &number, error);
        if (status)
            basin_error_prefix(error, "%s", raw->items[i]->name);
        else
            status = basin_value_put(numbers, raw->items[i]->name, basin_value_real(number), error);
    }
    if (status)
        basin_value_free(numbers);
    else
        *typed = numbers;
    return status;
}

/* Work continues under a longer list, so the list always names every plug-in that has a share. */
static bool list_continues(const basin_value *settings, const basin_value *others,
                           const char *name) {
    const basin_value *before = basin_value_get(settings, name);
    const basin_value *after = basin_value_get(others, name);
    bool continues = before->count <= after->count;
    for (size_t i = 0; continues && i < before->count; i++)
        continues = basin_value_equal(before->items[i], after->items[i]);
    return continues;
}

const basin_key basin_plugin_keys[] = {
    {"decoder.algorithm", BASIN_KEY_CHOICE, .choices = "plugin",
     .help = "With any code: the decoder given by --plugin, or to basin.run in Python."},
    {"decoder.settings", BASIN_KEY_CUSTOM, .choices = "a map of numbers", .when = WITH_PLUGIN,
     .convert = convert_settings,
     .help = "The plug-in's own settings; sweep one as decoder.settings.NAME."},
    {"decoder.plugin.name", BASIN_KEY_TEXT, BASIN_KEY_LABEL, .when = WITH_PLUGIN,
     .help = "Filled in by Basin: the plug-in's name."},
    {"decoder.plugin.kind", BASIN_KEY_CHOICE, .choices = "function|decode|step",
     .when = WITH_PLUGIN,
     .help = "Filled in by Basin: whether it decides batches, decodes a frame, or iterates."},
    {"decoder.plugin.sha256", BASIN_KEY_TEXT, BASIN_KEY_LIST, .when = WITH_PLUGIN,
     .agree = list_continues,
     .help = "Filled in by Basin: its SHA-256, then those of any accepted in its place."},
    {"decoder.max_iterations", BASIN_KEY_UNUSED, .when = "decoder.plugin.kind=function|decode"},
    {"decoder.extrinsic_scale", BASIN_KEY_UNUSED, .when = WITH_PLUGIN},
    {"decoder.control.alpha", BASIN_KEY_UNUSED, .when = WITH_PLUGIN},
    {"decoder.control.beta", BASIN_KEY_UNUSED, .when = WITH_PLUGIN},
    {0}};
