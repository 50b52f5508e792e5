#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "cli/options.h"
#include "codes/plugin/code.h"
#include "studies/plan.h"

extern const basin_command basin_encode_command;

/* Messages wait here until the slices' lanes are full. */
typedef struct encoding {
    const basin_code *code;
    basin_slice *message, *word, *sent, *scratch;
    size_t lanes, line;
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

/* Blanks and commas may stand between the bits. A line without bits is passed over. */
static basin_status read_line(encoding *work, basin_error *error) {
    size_t k = basin_information_bits(work->code), count = 0;
    bool is_comment = false;
    work->line++;
    for (int c; (c = getchar_unlocked()) != EOF && c != '\n';) {
        is_comment |= c == '#';
        if (is_comment || c == ' ' || c == '\t' || c == '\r' || c == ',')
            continue;
        if (c != '0' && c != '1')
            return BASIN_REFUSE(error,
                                c > ' ' && c < 127
                                    ? "line %zu: expected 0 or 1, found '%c'"
                                    : "line %zu: expected 0 or 1, found the byte 0x%02x",
                                work->line, c);
        if (count < k)
            work->message[count] |= (basin_slice)(c == '1') << work->lanes;
        count++;
    }
    if (ferror(stdin))
        return BASIN_FAIL(error, "cannot read standard input: %s", strerror(errno));
    if (count && count != k)
        return BASIN_REFUSE(error, "line %zu: expected a message of k = %zu bits, found %zu",
                            work->line, k, count);
    work->lanes += count > 0;
    return BASIN_OK;
}

static basin_status encode_input(const basin_code *code, basin_error *error) {
    if (code->family == &basin_plugin_family)
        return BASIN_REFUSE(error,
                            "this code's encoder is in a plug-in; use basin.System in Python");
    if (code->lacks_encoder)
        return BASIN_REFUSE(error, "this code is too large to encode");
    encoding work = {code, basin_allocate_aligned(code->k, sizeof(basin_slice)),
                     basin_allocate_aligned(code->word_bits, sizeof(basin_slice)),
                     basin_allocate_aligned(basin_sent_bits(code), sizeof(basin_slice)),
                     basin_allocate_aligned(code->encoder_scratch, sizeof(basin_slice))};
    basin_status status =
        work.message && work.word && work.sent && work.scratch ? BASIN_OK : BASIN_NO_MEMORY(error);
    while (!status && !feof(stdin) && !ferror(stdout)) {
        status = read_line(&work, error);
        if (work.lanes && (status || work.lanes == BASIN_MAX_LANES || feof(stdin)))
            print_waiting(&work);
    }
    free(work.message);
    free(work.word);
    free(work.sent);
    free(work.scratch);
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
