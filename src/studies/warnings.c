#include "studies/warnings.h"

#include <inttypes.h>
#include <string.h>

#include "channel/recording.h"

#define LABEL "warning: "

static void warn_of_default_count(const basin_system *system, basin_buffer *out) {
    const basin_value *count = basin_value_get(system->settings, "frames.count");
    int64_t errors = basin_setting_integer(system->settings, "frames.errors", 0);
    if (errors && count && !count->origin && (uint64_t)count->integer < system->channel.frame_count)
        basin_buffer_print(out,
                           LABEL "frames.count is not set, so a point ends after %" PRId64
                                 " frames even if it is short of frames.errors, %" PRId64
                                 "; set both\n",
                           count->integer, errors);
}

void basin_system_warnings(const basin_system *system, basin_buffer *out) {
    const basin_recording *recording = system->channel.recording;
    if (recording && recording->warning)
        basin_buffer_print(out, LABEL "%s\n", recording->warning);
    warn_of_default_count(system, out);
}

void basin_plan_warnings(const basin_plan *plan, basin_buffer *out) {
    for (size_t s = 0; s < plan->system_count; s++) {
        const basin_system *system = &plan->systems[s];
        basin_buffer lines = {0};
        if (system->code && (s == 0 || system->code != system[-1].code) &&
            system->family->describe && basin_value_get(system->settings, "code.matrix"))
            system->family->describe(system->code, &lines);
        basin_system_warnings(system, &lines);
        out->failed |= lines.failed;
        char *rest = lines.data;
        for (char *line; (line = strsep(&rest, "\n"));)
            if (strncmp(line, LABEL, strlen(LABEL)) == 0 && !strstr(basin_buffer_text(out), line))
                basin_buffer_print(out, "%s\n", line);
        basin_buffer_free(&lines);
    }
}
