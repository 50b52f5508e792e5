#include "studies/warnings.h"

#include <string.h>

#include "channel/recording.h"

#define LABEL "warning: "

void basin_plan_warnings(const basin_plan *plan, basin_buffer *out) {
    for (size_t s = 0; s < plan->system_count; s++) {
        const basin_system *system = &plan->systems[s];
        const basin_recording *recording = system->channel.recording;
        basin_buffer lines = {0};
        if (system->code && (s == 0 || system->code != system[-1].code) &&
            system->family->describe && basin_value_get(system->settings, "code.matrix"))
            system->family->describe(system->code, &lines);
        if (recording && recording->warning)
            basin_buffer_print(&lines, LABEL "%s\n", recording->warning);
        out->failed |= lines.failed;
        char *rest = lines.data;
        for (char *line; (line = strsep(&rest, "\n"));)
            if (strncmp(line, LABEL, strlen(LABEL)) == 0 && !strstr(basin_buffer_text(out), line))
                basin_buffer_print(out, "%s\n", line);
        basin_buffer_free(&lines);
    }
}
