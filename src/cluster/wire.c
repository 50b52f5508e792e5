#include "cluster/wire.h"

#include <basin/version.h>
#include <string.h>

#include "archive/segment.h"
#include "base/memory.h"

#define WORD sizeof(uint64_t)

typedef struct header {
    uint64_t kind, thread, serial, want;
    uint64_t task, first, count, errors_before;
    uint64_t useful_steps, lane_steps;
    double seconds;
} header;

/* Reading past the end gives zeros and NULL, and is noted. */
typedef struct reader {
    const char *next;
    size_t words_left;
    bool overrun;
} reader;

static void put_word(basin_buffer *out, uint64_t word) {
    basin_buffer_append(out, &word, WORD);
}

static void put_text(basin_buffer *out, const char *text, size_t length) {
    static const char zeros[WORD];
    put_word(out, length);
    basin_buffer_append(out, text, length);
    basin_buffer_append(out, zeros, WORD - length % WORD); /* at least one, to end the string */
}

static const void *get_words(reader *in, size_t count) {
    in->overrun |= count > in->words_left;
    if (in->overrun)
        return NULL;
    const char *words = in->next;
    in->next += count * WORD;
    in->words_left -= count;
    return words;
}

static uint64_t get_word(reader *in) {
    const uint64_t *word = get_words(in, 1);
    return word ? *word : 0;
}

static const char *get_text(reader *in, size_t *length) {
    size_t bytes = get_word(in);
    const char *text = get_words(in, bytes / WORD + 1);
    if (length)
        *length = text ? bytes : 0;
    return text ? text : "";
}

static void put_bytes(basin_buffer *out, const basin_buffer *bytes) {
    put_word(out, bytes->length / WORD);
    basin_buffer_append(out, bytes->data, bytes->length);
}

static basin_status get_bytes(reader *in, basin_buffer *bytes, basin_error *error) {
    size_t count = get_word(in);
    const void *words = get_words(in, count);
    if (words && count)
        basin_buffer_append(bytes, words, count * WORD);
    return basin_buffer_check(bytes, error);
}

static basin_status damaged(basin_error *error) {
    return BASIN_FAIL(error, "a message between ranks is damaged");
}

/* Totals by iteration are mostly zero, so they go as runs: start, length, values. */
static void put_totals(basin_buffer *out, const uint64_t *totals, size_t count) {
    for (size_t start = 0, end; start < count; start = end + 1) {
        for (end = start; end < count && totals[end];)
            end++;
        if (end == start)
            continue;
        put_word(out, end - start);
        put_word(out, start);
        basin_buffer_append(out, totals + start, (end - start) * WORD);
    }
    put_word(out, 0);
}

static basin_status get_totals(reader *in, uint64_t *totals, size_t count, basin_error *error) {
    for (size_t length; (length = get_word(in));) {
        size_t start = get_word(in);
        const void *values = get_words(in, length);
        if (!values || start > count || length > count - start)
            return damaged(error);
        memcpy(totals + start, values, length * WORD);
    }
    return BASIN_OK;
}

static void put_result(basin_buffer *out, const basin_result *result) {
    const basin_task *task = result->unit.task;
    put_totals(out, result->totals, task->total_count);
    for (size_t i = 0; i < task->system->study->table_count; i++) {
        const basin_rows *rows = &result->records[i];
        put_word(out, rows->count);
        basin_buffer_append(out, rows->cells, rows->count * rows->layout->column_count * WORD);
        put_bytes(out, &result->packed[i]);
    }
}

static basin_status get_result(reader *in, const header *head, basin_message *message,
                               basin_error *error) {
    const basin_task *task = message->unit.task;
    BASIN_TRY(basin_result_create(&message->unit, &message->result, error));
    basin_result *result = message->result;
    result->useful_steps = head->useful_steps;
    result->lane_steps = head->lane_steps;
    BASIN_TRY(get_totals(in, result->totals, task->total_count, error));
    for (size_t i = 0; i < task->system->study->table_count; i++) {
        basin_rows *rows = &result->records[i];
        size_t count = get_word(in);
        const basin_cell *cells =
            get_words(in, basin_size_product(count, rows->layout->column_count));
        /* Only summaries hold text, whose pointers would mean nothing here. */
        if (!cells || (count && rows->layout->flags & BASIN_TABLE_SUMMARY))
            return damaged(error);
        BASIN_TRY(basin_rows_append(rows, cells, count, error));
        basin_buffer *packed = &result->packed[i];
        BASIN_TRY(get_bytes(in, packed, error));
        if (packed->length && !basin_segments_count((basin_bytes){packed->data, packed->length}))
            return damaged(error);
    }
    return BASIN_OK;
}

static basin_status get_reason(reader *in, basin_message *message, basin_error *error) {
    message->reason = basin_allocate(1, sizeof *message->reason);
    if (!message->reason)
        return BASIN_NO_MEMORY(error);
    basin_status status = (basin_status)get_word(in);
    basin_error_set(message->reason, status, "%s", get_text(in, NULL));
    return BASIN_OK;
}

void basin_wire_pack(const basin_message *message, basin_buffer *out) {
    const basin_result *result = message->result;
    const basin_unit *unit = result ? &result->unit : &message->unit;
    header head = {
        .kind = message->kind,
        .thread = message->thread,
        .serial = message->serial,
        .want = message->want,
        .task = result || message->kind == BASIN_MESSAGE_GRANT ? unit->task->index : 0,
        .first = unit->first,
        .count = unit->count,
        .errors_before = unit->errors_before,
        .useful_steps = result ? result->useful_steps : 0,
        .lane_steps = result ? result->lane_steps : 0,
        .seconds = message->seconds,
    };
    basin_buffer_append(out, &head, sizeof head);
    put_bytes(out, &message->bytes);
    if (result)
        put_result(out, result);
    if (message->reason) {
        put_word(out, message->reason->status);
        put_text(out, message->reason->message, strlen(message->reason->message));
    }
}

basin_status basin_wire_unpack(const basin_buffer *bytes, const basin_plan *plan,
                               basin_message *message, basin_error *error) {
    reader in = {bytes->data, bytes->length / WORD};
    const header *head = get_words(&in, sizeof *head / WORD);
    *message = (basin_message){0};
    if (!head || head->task >= plan->task_count)
        return damaged(error);
    *message = (basin_message){
        .kind = (basin_message_kind)head->kind,
        .thread = (uint32_t)head->thread,
        .serial = head->serial,
        .want = (basin_want)head->want,
        .unit = {&plan->tasks[head->task], head->first, head->count, head->errors_before},
        .seconds = head->seconds,
    };
    BASIN_TRY(get_bytes(&in, &message->bytes, error));
    if (message->kind == BASIN_MESSAGE_RESULT || message->kind == BASIN_MESSAGE_STAGE)
        BASIN_TRY(get_result(&in, head, message, error));
    if (message->kind == BASIN_MESSAGE_HALT)
        BASIN_TRY(get_reason(&in, message, error));
    return in.overrun || in.words_left ? damaged(error) : BASIN_OK;
}

void basin_wire_pack_job(const basin_job *job, basin_buffer *out) {
    put_text(out, basin_version(), strlen(basin_version()));
    put_text(out, basin_commit(), strlen(basin_commit()));
    basin_buffer text = {0};
    basin_value_print(job->resolved, &text);
    out->failed |= text.failed;
    put_text(out, text.data, text.length);
    basin_buffer_free(&text);
    put_word(out, job->file_count);
    for (size_t i = 0; i < job->file_count; i++) {
        put_text(out, job->files[i]->name, strlen(job->files[i]->name));
        put_text(out, job->files[i]->text, job->files[i]->length);
    }
}

static basin_status get_job(reader *in, basin_job **job, basin_error *error) {
    size_t length;
    const char *text = get_text(in, &length);
    size_t count = get_word(in);
    if (count > in->words_left)
        return damaged(error);
    basin_file *files = basin_allocate(count, sizeof *files);
    const basin_file **list = basin_allocate(count, sizeof *list);
    basin_status status = files && list ? BASIN_OK : BASIN_NO_MEMORY(error);
    for (size_t i = 0; status == BASIN_OK && i < count; i++) {
        files[i].name = (char *)get_text(in, NULL);
        files[i].text = (char *)get_text(in, &files[i].length);
        list[i] = &files[i];
    }
    basin_job_options options = {.files = list, .file_count = count};
    if (status == BASIN_OK)
        status = in->overrun ? damaged(error)
                             : basin_job_parse(text, length, "job", &options, job, error);
    free(files);
    free((void *)list);
    return status;
}

basin_status basin_wire_unpack_job(const basin_buffer *bytes, basin_job **job, basin_error *error) {
    reader in = {bytes->data, bytes->length / WORD};
    const char *version = get_text(&in, NULL);
    const char *commit = get_text(&in, NULL);
    if (strcmp(version, basin_version()) != 0 || strcmp(commit, basin_commit()) != 0)
        return BASIN_REFUSE(error, "this is Basin %s (%s), but rank 0 runs %s (%s)",
                            basin_version(), basin_commit(), version, commit);
    return get_job(&in, job, error);
}
