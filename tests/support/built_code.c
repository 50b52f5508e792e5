#include "support/built_code.h"

#include <stdio.h>

#include "base/random.h"
#include "job/job.h"

static basin_status build(const char *format, va_list arguments, basin_code **code,
                          basin_error *error) {
    char *inside = NULL, *text = NULL;
    require(vasprintf(&inside, format, arguments) >= 0, "out of memory");
    require(asprintf(&text, "code: {%s}\nchannel: {ebn0_db: 0}\n", inside) >= 0, "out of memory");
    basin_job *job = NULL;
    basin_status status = basin_job_parse(text, strlen(text), "job.yaml", NULL, &job, error);
    if (status == BASIN_OK) {
        const basin_value *settings = job->systems->items[0];
        const basin_family *family =
            basin_family_find(basin_setting_text(settings, "code.type", ""));
        status = family->build(settings, code, error);
    }
    basin_job_free(job);
    free(text);
    free(inside);
    return status;
}

basin_concatenation *build_trellis_code(const char *format, ...) {
    basin_code *code = NULL;
    basin_error error;
    va_list arguments;
    va_start(arguments, format);
    basin_status status = build(format, arguments, &code, &error);
    va_end(arguments);
    assert_ok(status);
    return (basin_concatenation *)code;
}

void expect_code_refusal(const char *words, const char *format, ...) {
    basin_code *code = NULL;
    basin_error error = {0};
    va_list arguments;
    va_start(arguments, format);
    basin_status status = build(format, arguments, &code, &error);
    va_end(arguments);
    assert_refused(status, words);
}

void free_trellis_code(basin_concatenation *wiring) {
    wiring->code.family->destroy(&wiring->code);
}

basin_slice *encode_slices(const basin_concatenation *wiring, const basin_slice *message) {
    const basin_code *code = &wiring->code;
    basin_slice *word = calloc(code->word_bits, sizeof *word);
    basin_slice *scratch = malloc(code->encoder_scratch * sizeof *scratch);
    require(word && scratch, "out of memory");
    memset(scratch, 0xFF, code->encoder_scratch * sizeof *scratch);
    code->family->encode(code, message, word, scratch);
    free(scratch);
    return word;
}

basin_slice *random_slices(size_t count, uint64_t seed) {
    basin_random random = basin_random_stream(seed, BASIN_DRAW_SAMPLE, 0);
    basin_slice *slices = calloc(count, sizeof *slices);
    require(slices, "out of memory");
    for (size_t i = 0; i < count; i++) {
        slices[i] = basin_random_word(&random);
        slices[i] |= (basin_slice)basin_random_word(&random) << 32;
    }
    return slices;
}
