#include "cli/caveats.h"

#include <string.h>

#include "archive/claim.h"
#include "archive/format.h"

#define MAX_STRETCHES_NAMED 8

static void describe_state(const basin_archive *archive, basin_buffer *out) {
    if (archive->shard_count > 1)
        basin_buffer_print(out, " This is only shard %u/%u.", archive->shard, archive->shard_count);
    if (!archive->complete && basin_claim_is_live(archive->path))
        basin_buffer_print(out, " The run is in progress; this is the work sealed so far.");
    else if (!archive->complete)
        basin_buffer_print(out, " The results are incomplete; 'basin run' on the archive goes on.");
    if (archive->pooled)
        basin_buffer_print(out, " Runs with different seeds are pooled.");
    if (archive->pooled && archive->codes_follow_seed)
        basin_buffer_print(out, " Each had its own code.seed, so where the code is random the "
                                "result averages over the drawn codes.");
}

static size_t system_of(const basin_archive *archive, size_t point) {
    return (size_t)basin_rows_at(&archive->points, point)[BASIN_POINT_SYSTEM].integer;
}

/* Each system counts its own revisions, so only those of one system can be compared. */
static void describe_revisions(const basin_archive *archive, basin_buffer *out) {
    for (size_t i = 1; i < archive->ranges.count; i++) {
        const basin_range *a = &archive->ranges.items[i - 1], *b = a + 1;
        if (a->revision == b->revision ||
            system_of(archive, a->task) != system_of(archive, b->task))
            continue;
        basin_buffer_print(out,
                           " These results mix revisions %u and %u of the arithmetic, from "
                           "different releases of Basin, first at point %zu.",
                           a->revision < b->revision ? a->revision : b->revision,
                           a->revision < b->revision ? b->revision : a->revision, b->task);
        return;
    }
}

/* Whether a stopping rule, or any of a list of them, is or contains genie or oracle. */
static bool uses_sent_message(const basin_value *rules) {
    if (!rules)
        return false;
    for (size_t i = 0; i < rules->count; i++)
        if (uses_sent_message(rules->items[i]))
            return true;
    const char *word = rules->text ? rules->text : rules->name ? rules->name : "";
    return strcmp(word, "genie") == 0 || strcmp(word, "oracle") == 0;
}

static bool stops_by_sent_message(const basin_archive *archive, const basin_job *job,
                                  size_t point) {
    size_t system = point < archive->points.count ? system_of(archive, point) : SIZE_MAX;
    return system < job->systems->count &&
           uses_sent_message(basin_value_get(job->systems->items[system], "decoder.stop"));
}

static void describe_stopping(const basin_archive *archive, const basin_job *job,
                              basin_buffer *out) {
    size_t stretches = 0;
    for (size_t first = 0, last; first < archive->points.count; first = last + 1) {
        last = first;
        if (!stops_by_sent_message(archive, job, first))
            continue;
        while (stops_by_sent_message(archive, job, last + 1))
            last++;
        if (++stretches > MAX_STRETCHES_NAMED)
            break;
        if (last - first + 1 == archive->points.count)
            basin_buffer_print(out, " At every point");
        else
            basin_buffer_print(out, last > first ? "%s point %zu to %zu" : "%s point %zu",
                               stretches > 1 ? "," : " At", first, last);
    }
    if (stretches)
        basin_buffer_print(out,
                           "%s, decoder.stop is genie or oracle: it used the sent message, which "
                           "no receiver knows, so errors and iterations are optimistic.",
                           stretches > MAX_STRETCHES_NAMED ? " and more" : "");
    bool compared = false;
    for (size_t s = 0; s < job->systems->count; s++)
        compared |=
            uses_sent_message(basin_value_get(job->systems->items[s], "frames.compare_rules"));
    if (compared)
        basin_buffer_print(out, " In the table stopping, the rules with genie or oracle used the "
                                "sent message, which no receiver knows.");
}

void basin_describe_caveats(basin_archive *archive, basin_buffer *out) {
    describe_state(archive, out);
    describe_revisions(archive, out);
    basin_job *job;
    /* The tables are shown even where the job has keys that this program does not know. */
    if (basin_archive_job(archive, NULL, NULL, 0, &job, NULL) == BASIN_OK) {
        describe_stopping(archive, job, out);
        basin_job_free(job);
    }
}
