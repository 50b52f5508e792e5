#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/scanner.h"
#include "base/text_file.h"
#include "cli/options.h"
#include "codes/plugin/code.h"
#include "studies/plan.h"

extern const basin_command basin_encode_command;

/* Messages wait here until the slices' lanes are full. */
typedef struct encoding {
    const basin_code *code;
    basin_slice *message, *word, *sent, *scratch;
    size_t lanes;
} encoding;

static void print_waiting(encoding *work) {
    const basin_code *code = work->code;
    basin_code_encode(code, work->message, work->word, work->sent, work->scratch);
    for (size_t lane = 0; lane < work->lanes; lane++) {
        for (size_t i = 0, count = basin_sent_bits(code); i < count; i++)
            putchar_unlocked(work->sent[i] >> lane & 1 ? '1' : '0');
        putchar_unlocked('\n');
    }
    memset(work->message, 0, code->k * sizeof *work->message);
    work->lanes = 0;
}

static basin_status read_message(basin_scanner *in, encoding *work, basin_error *error) {
    size_t k = basin_information_bits(work->code), count = 0, line = in->line;
    do {
        basin_word word = basin_scanner_take(in);
        size_t digits = strspn(word.text, "01");
        if (digits < word.length)
            return BASIN_REFUSE_LINE(in, line, error, "expected only 0 and 1; bit %zu is neither",
                                     count + digits + 1);
        for (size_t i = 0; i < word.length; i++, count++)
            if (count < k)
                work->message[count] |= (basin_slice)(word.text[i] == '1') << work->lanes;
    } while (basin_scanner_line_continues(in));
    if (count != k)
        return BASIN_REFUSE_LINE(in, line, error, "expected a message of k = %zu bits, found %zu",
                                 k, count);
    work->lanes++;
    return BASIN_OK;
}

static basin_status encode_file(const basin_code *code, const basin_file *messages,
                                basin_error *error) {
    encoding work = {code, basin_allocate_aligned(code->k, sizeof(basin_slice)),
                     basin_allocate_aligned(code->word_bits, sizeof(basin_slice)),
                     basin_allocate_aligned(basin_sent_bits(code), sizeof(basin_slice)),
                     basin_allocate_aligned(code->encoder_scratch, sizeof(basin_slice))};
    basin_status status =
        work.message && work.word && work.sent && work.scratch ? BASIN_OK : BASIN_NO_MEMORY(error);
    basin_scanner in =
        basin_scanner_start(messages, (basin_syntax){" \t,;" BASIN_NO_BREAK_SPACE, "#"});
    while (!status && !basin_scanner_done(&in) && !ferror(stdout)) {
        status = read_message(&in, &work, error);
        if (work.lanes && (status || work.lanes == BASIN_MAX_LANES || basin_scanner_done(&in)))
            print_waiting(&work);
    }
    free(work.message);
    free(work.word);
    free(work.sent);
    free(work.scratch);
    return status;
}

static basin_status encode_input(const basin_code *code, basin_error *error) {
    if (code->lacks_encoder)
        return BASIN_REFUSE(error, "this code is too large to encode");
    basin_buffer bytes = {0};
    char block[1 << 16];
    while (!feof(stdin) && !ferror(stdin) && !bytes.failed && bytes.length <= BASIN_MAX_FILE_BYTES)
        basin_buffer_append(&bytes, block, fread(block, 1, sizeof block, stdin));
    basin_status status = basin_buffer_check(&bytes, error);
    if (ferror(stdin))
        status = BASIN_FAIL(error, "cannot read standard input: %s", strerror(errno));
    else if (bytes.length > BASIN_MAX_FILE_BYTES)
        status = BASIN_REFUSE(error, "standard input is longer than the limit of %zu bytes",
                              BASIN_MAX_FILE_BYTES);
    basin_file *messages = NULL;
    if (!status)
        status = basin_file_decode("standard input", basin_buffer_text(&bytes), bytes.length,
                                   &messages, error);
    basin_buffer_free(&bytes);
    if (!status)
        status = encode_file(code, messages, error);
    basin_file_free(messages);
    return status;
}

/* Only the code is built, so the job needs no channel. */
static basin_status encode_by_job(const basin_job *job, basin_error *error) {
    const basin_value *settings = job->systems->items[0];
    for (size_t i = 1; i < job->systems->count; i++)
        if (!basin_same_code(settings, job->systems->items[i]))
            return BASIN_REFUSE(error,
                                "the job sweeps over several codes; fix the swept keys with --set");
    const basin_family *family = basin_family_find(basin_setting_text(settings, "code.type", ""));
    basin_code *code;
    BASIN_TRY(basin_code_build(family, settings, &code, error));
    basin_status status = encode_input(code, error);
    family->destroy(code);
    return status;
}

static basin_status encode(int argc, char **argv, basin_error *error) {
    basin_repeated sets = {0};
    const basin_option options[] = {{"set", .repeated = &sets}, {0}};
    basin_operands operands;
    BASIN_TRY(
        basin_options_read(&basin_encode_command, argc, argv, options, 1, 1, &operands, error));
    basin_job_options job_options = basin_options_for_job(&sets);
    basin_job *job;
    BASIN_TRY(basin_job_read(operands.items[0], &job_options, &job, error));
    basin_status status = encode_by_job(job, error);
    basin_job_free(job);
    return status;
}

const basin_command basin_encode_command = {
    .name = "encode",
    .usage = "JOB [--set KEY=VALUE]...",
    .summary = "Encode messages from standard input, to check a code against test vectors.",
    .details =
        "  --set KEY=VALUE  override a dotted key with a YAML value\n\n"
        "Each line of input is a message: k digits 0 or 1, with or without blanks or commas. Each\n"
        "line of output is its bits sent, after the CRC, the encoder and rate matching, and "
        "before\n"
        "modulation.interleaver. A coded modulation gives each symbol's label, lowest bit first.\n",
    .run = encode,
};
