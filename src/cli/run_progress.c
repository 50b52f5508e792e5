#include "cli/run_progress.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "studies/study.h"

/* A log gets a line after this long, then ever more rarely. */
#define SHORTEST_LOG_INTERVAL 5.0
#define LONGEST_LOG_INTERVAL 600.0

basin_display basin_display_open(void) {
    const char *terminal = getenv("TERM");
    bool dumb = terminal && strcmp(terminal, "dumb") == 0;
    return (basin_display){isatty(STDERR_FILENO) && !dumb, .next_line_at = SHORTEST_LOG_INTERVAL};
}

static void put_duration(basin_buffer *line, double seconds) {
    double minutes = floor(seconds / 60), hours = floor(minutes / 60);
    if (seconds < 60)
        basin_buffer_print(line, "%.*f s", seconds < 1 ? 2 : seconds < 10, seconds);
    else if (minutes < 60)
        basin_buffer_print(line, "%.0f min %.0f s", minutes, floor(seconds - 60 * minutes));
    else if (hours < 48)
        basin_buffer_print(line, "%.0f h %.0f min", hours, minutes - 60 * hours);
    else
        basin_buffer_print(line, "%.3g days", hours / 24);
}

static void put_count(basin_buffer *line, uint64_t count, const char *thing) {
    basin_buffer_print(line, "%" PRIu64 " %s%s", count, thing, count == 1 ? "" : "s");
}

static void put_items(basin_buffer *line, const basin_progress *progress) {
    const char *item_name = basin_study_find(progress->study)->item_name;
    if (!item_name || !progress->items)
        return;
    double megabits = progress->information_bits / progress->seconds / 1e6;
    basin_buffer_print(line, ", ");
    put_count(line, progress->items, item_name);
    basin_buffer_print(line, megabits < 100 ? " at %.3g Mb/s" : " at %.0f Mb/s", megabits);
}

static void put_opening(basin_buffer *line, const basin_progress *progress) {
    basin_buffer_print(line, "%s ", progress->items_resumed ? "resuming" : "running");
    put_count(line, progress->points, "point");
    basin_buffer_print(line, " on ");
    put_count(line, progress->threads, "thread");
    if (progress->ranks > 1)
        basin_buffer_print(line, " in %u ranks", progress->ranks);
    basin_buffer_print(line, " (%s) into ", progress->isa);
    basin_buffer_quoted(line, progress->output);
}

static void put_state(basin_buffer *line, const basin_progress *progress) {
    basin_buffer_print(line, "%.0f%%, %zu of %zu points done", floor(100 * progress->fraction_done),
                       progress->points_done, progress->points);
    if (isfinite(progress->seconds_left)) {
        basin_buffer_print(line, ", about ");
        put_duration(line, progress->seconds_left);
        basin_buffer_print(line, " left");
    }
    put_items(line, progress);
}

static void put_closing(basin_buffer *line, const basin_progress *progress) {
    if (progress->points_done < progress->points) {
        basin_buffer_print(line, "saved at ");
        put_state(line, progress);
    } else if (!progress->items) {
        basin_buffer_print(line, "nothing was left to do");
    } else {
        basin_buffer_print(line, "done in ");
        put_duration(line, progress->seconds);
        put_items(line, progress);
    }
    if (isfinite(progress->useful_fraction))
        basin_buffer_print(line, ", %.1f%% of lane-iterations useful",
                           100 * progress->useful_fraction);
    if (progress->ranks > 1)
        basin_buffer_print(line, "; the master spent %.3f s on %" PRIu64 " units",
                           progress->master_seconds, progress->units);
}

void basin_display_clear(basin_display *display) {
    if (display->line_open)
        fputs("\r\033[K", stderr);
    display->line_open = false;
}

/* A line that wrapped could not be rewritten. */
static void write_live(basin_display *display, const char *text) {
    struct winsize window;
    bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col;
    fprintf(stderr, "\r%.*s\033[K", (known ? window.ws_col : 80) - 1, text);
    display->line_open = true;
}

void basin_display_update(basin_display *display, const basin_progress *progress) {
    basin_buffer line = {0};
    bool live = false;
    if (progress->last) {
        put_closing(&line, progress);
    } else if (!display->begun) {
        put_opening(&line, progress);
        display->begun = true;
    } else if (display->on_terminal || progress->seconds >= display->next_line_at) {
        put_state(&line, progress);
        live = display->on_terminal;
        display->next_line_at =
            progress->seconds +
            fmin(fmax(progress->seconds / 4, SHORTEST_LOG_INTERVAL), LONGEST_LOG_INTERVAL);
    }
    if (live) {
        write_live(display, basin_buffer_text(&line));
    } else if (line.length) {
        basin_display_clear(display);
        fprintf(stderr, "%s\n", line.data);
    }
    basin_buffer_free(&line);
}
