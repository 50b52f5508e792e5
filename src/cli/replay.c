#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "archive/point.h"
#include "cli/options.h"
#include "cli/print.h"
#include "cli/replay_event.h"
#include "job/plugin_record.h"
#include "studies/replay.h"

#define NOT_GIVEN (-1)
#define ORBIT_TABLE (BASIN_REPLAY_RECEIVED + 1)

extern const basin_command basin_replay_command;

typedef struct request {
    int64_t point, frame, seed, event;
    basin_repeated sets;
    size_t table;
    basin_isa isa;
    const char *format, *plugin;
    bool accept_plugin;
} request;

static basin_status choose_seed(const basin_archive *archive, request *asked, basin_error *error) {
    basin_ranges ranges = basin_ranges_of_task(&archive->ranges, (size_t)asked->point);
    basin_buffer seeds = {0};
    size_t count = 0;
    bool known = false;
    for (size_t i = 0; i < ranges.count; i += basin_ranges_stream(&ranges, i).count) {
        basin_buffer_print(&seeds, "%s%" PRIu64, count++ ? ", " : "", ranges.items[i].seed);
        known |= ranges.items[i].seed == (uint64_t)asked->seed;
    }
    basin_status status = BASIN_OK;
    if (asked->seed == NOT_GIVEN && count == 1)
        asked->seed = (int64_t)ranges.items[0].seed;
    else if (count && !known)
        status = BASIN_REFUSE(error, "point %" PRId64 " needs --seed with one of its seeds: %s",
                              asked->point, basin_buffer_text(&seeds));
    else if (!count && (archive->pooled || asked->seed != NOT_GIVEN))
        status = BASIN_REFUSE(error, "%s has no results of point %" PRId64 " to choose a seed from",
                              archive->path, asked->point);
    basin_buffer_free(&seeds);
    return status;
}

/* Goes by the range that holds the frame or, where none does, by the nearest one before it. */
static void note_revision(const basin_archive *archive, const request *asked, unsigned own) {
    basin_ranges ranges = basin_ranges_of_task(&archive->ranges, (size_t)asked->point);
    unsigned stored = own;
    for (const basin_range *range = ranges.items; ranges.count--; range++)
        if (range->seed == (uint64_t)asked->seed && range->first <= (uint64_t)asked->frame)
            stored = range->revision;
    if (stored != own)
        fprintf(stderr,
                "basin: the stored results have revision %u of the arithmetic and this replay has "
                "revision %u, so it cannot promise the same bits\n",
                stored, own);
}

/* The study orbits on this frame alone, with the frame's noise as the archive's study had it. */
static basin_status ask_for_orbit(request *asked, char *frames, size_t size, basin_error *error) {
    basin_repeated *sets = &asked->sets;
    snprintf(frames, size, "orbits.frames=%" PRId64, asked->frame);
    const char *const first[] = {"study=orbits", frames};
    if (sets->count + BASIN_COUNT(first) > BASIN_COUNT(sets->items))
        return BASIN_REFUSE(error, "too many --set options");
    memmove(sets->items + BASIN_COUNT(first), sets->items, sets->count * sizeof *sets->items);
    memcpy(sets->items, first, sizeof first);
    sets->count += BASIN_COUNT(first);
    return BASIN_OK;
}

static basin_status print_replay(const basin_task *task, const request *asked, basin_error *error) {
    basin_rows rows = {0};
    basin_result *orbit = NULL;
    basin_status status =
        asked->table == ORBIT_TABLE
            ? basin_unit_run(&(basin_unit){.task = task, .count = 1}, asked->isa, &orbit, error)
            : basin_replay(task, (uint64_t)asked->frame, (basin_replay_table)asked->table,
                           asked->isa, &rows, error);
    if (!status)
        status = basin_plugin_take_failure(error);
    if (!status)
        status = basin_print_rows(orbit ? &orbit->records[0] : &rows, asked->format, error);
    basin_rows_free(&rows);
    basin_result_free(orbit);
    return status;
}

/* An event's frame is made for the stored system, so --set tries another decoder on the same. */
static basin_status replay_from(basin_archive *archive, request *asked, basin_error *error) {
    char frames[48];
    BASIN_TRY(choose_seed(archive, asked, error));
    if (asked->table == ORBIT_TABLE)
        BASIN_TRY(ask_for_orbit(asked, frames, sizeof frames, error));
    basin_setup stored = {0}, changed = {0};
    float *draws = NULL;
    basin_status status =
        basin_setup_for_point(archive, (size_t)asked->point, (uint64_t)asked->seed,
                              asked->sets.items, asked->sets.count, &changed, error);
    if (!status)
        status = basin_plan_check_plugin(changed.plan, error);
    if (!status && archive->plugin && !changed.plan->systems->binding)
        status =
            BASIN_REFUSE(error, "this point has a built-in decoder; --accept-plugin replaces it");
    if (!status && (asked->event != NOT_GIVEN || asked->table == ORBIT_TABLE))
        status = basin_setup_for_point(archive, (size_t)asked->point, (uint64_t)asked->seed, NULL,
                                       0, &stored, error);
    if (!status && stored.plan)
        status = basin_plan_check_plugin(stored.plan, error);
    if (!status && stored.plan)
        changed.plan->systems->channel.normalize = stored.plan->systems->channel.normalize;
    if (!status && stored.plan && asked->event != NOT_GIVEN)
        status = basin_replay_event_draws(archive->path, (size_t)asked->point, (size_t)asked->event,
                                          stored.plan->tasks, changed.plan->systems, asked->isa,
                                          &draws, error);
    if (!status) {
        changed.plan->systems->channel.given_draws = draws;
        note_revision(archive, asked, changed.plan->systems->revision);
        status = print_replay(changed.plan->tasks, asked, error);
    }
    free(draws);
    basin_setup_free(&stored);
    basin_setup_free(&changed);
    return status;
}

/* An accepted plug-in takes the place of whatever decoder the point had. */
static basin_status replay_with_plugin(basin_archive *archive, request asked, basin_error *error) {
    if (asked.accept_plugin && (!asked.plugin || asked.sets.count + 2 > BASIN_MAX_REPEATS))
        return BASIN_REFUSE(error, "--accept-plugin needs %s",
                            asked.plugin ? "fewer --set" : "--plugin");
    basin_plugin *plugin;
    BASIN_TRY(basin_option_plugin(asked.plugin, &plugin, error));
    archive->plugin = plugin;
    basin_buffer record = {0};
    if (asked.accept_plugin) {
        basin_plugin_print_override(plugin, NULL, &record);
        asked.sets.items[asked.sets.count++] = record.data;
        asked.sets.items[asked.sets.count++] = "decoder.algorithm=plugin";
    }
    basin_status status = basin_buffer_check(&record, error);
    if (!status)
        status = replay_from(archive, &asked, error);
    basin_buffer_free(&record);
    basin_plugin_free(plugin);
    return status;
}

static basin_status replay(int argc, char **argv, basin_error *error) {
    request asked = {NOT_GIVEN, 0, NOT_GIVEN, NOT_GIVEN};
    const char *point = NULL, *frame = NULL, *seed = NULL, *isa = NULL, *table = NULL,
               *event = NULL;
    const basin_option options[] = {{"point", .text = &point},
                                    {"frame", .text = &frame},
                                    {"seed", .text = &seed},
                                    {"set", .repeated = &asked.sets},
                                    {"table", .text = &table},
                                    {"isa", .text = &isa},
                                    {"plugin", .text = &asked.plugin},
                                    {"accept-plugin", .flag = &asked.accept_plugin},
                                    {"format", .text = &asked.format},
                                    {"event", .text = &event},
                                    {0}};
    basin_operands operands;
    basin_format format;
    BASIN_TRY(
        basin_options_read(&basin_replay_command, argc, argv, options, 1, 1, &operands, error));
    if (!point || (!frame && !event))
        return BASIN_REFUSE(error, "--%s is missing; usage: basin replay %s",
                            point ? "frame" : "point", basin_replay_command.usage);
    if (frame && event)
        return BASIN_REFUSE(error, "give --frame or --event, not both");
    BASIN_TRY(basin_option_integer("event", event, 0, INT32_MAX, &asked.event, error));
    BASIN_TRY(basin_option_integer("point", point, 0, INT32_MAX, &asked.point, error));
    BASIN_TRY(basin_option_integer("frame", frame, 0, INT64_MAX, &asked.frame, error));
    BASIN_TRY(basin_option_integer("seed", seed, 0, INT64_MAX, &asked.seed, error));
    BASIN_TRY(
        basin_option_choice("table", table, BASIN_REPLAY_TABLES "|orbit", &asked.table, error));
    BASIN_TRY(basin_format_parse(asked.format, &format, error));
    BASIN_TRY(basin_isa_choose(isa, &asked.isa, error));
    basin_archive *archive;
    BASIN_TRY(basin_archive_load(operands.items[0], NULL, &archive, error));
    basin_status status = replay_with_plugin(archive, asked, error);
    basin_archive_close(archive);
    return status;
}

const basin_command basin_replay_command = {
    "replay", "ARCHIVE --point P (--frame F | --event E) [--set KEY=VALUE]... [OPTION]...",
    "Decode one frame again; print its iterations, its errors or what was received.",
    "  --point P        the point, from 0, as show prints it\n"
    "  --frame F        the frame, from 0; it need not have been captured, or even run\n"
    "  --event E        in its place, an event of the study floor: no noise, but for a push on\n"
    "                   the event's bits that just makes the decoder fail\n"
    "  --table T        trajectories (default): a row for each iteration; bits: each wrong bit\n"
    "                   and failed check at the end; received: the channel's values for each bit\n"
    "                   sent; orbit: the attractor and Lyapunov exponent, as in the study orbits\n"
    "  --set KEY=VALUE  change a setting of that point, such as decoder.precision=double\n"
    "  --seed S         which run the frame belongs to, where several were pooled\n"
    "  --plugin FILE    the plug-in that made the archive, if one did\n"
    "  --accept-plugin  decode with that plug-in even if another decoder made the archive\n"
    "  --isa NAME       avx512, avx2 or portable; all give the same bits\n"
    "  --format F       " BASIN_FORMAT_CHOICES "\n",
    replay};
