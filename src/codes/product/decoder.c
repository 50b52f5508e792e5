/* The settings and memory of the product decoder. Its arithmetic is in product_kernel.c. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/parse.h"
#include "codes/product/product.h"

#define MAX_BETA 1000

static basin_status convert_beta(const basin_value *raw, basin_value **typed, basin_error *error) {
    if (raw->kind == BASIN_VALUE_TEXT && basin_same_word(raw->text, "auto")) {
        *typed = basin_value_text("auto");
        return *typed ? BASIN_OK : BASIN_NO_MEMORY(error);
    }
    bool is_list = raw->kind == BASIN_VALUE_LIST && raw->count > 0;
    basin_value *list = basin_value_new(BASIN_VALUE_LIST);
    basin_status status = BASIN_OK;
    for (size_t i = 0; status == BASIN_OK && i < (is_list ? raw->count : 1); i++) {
        double beta;
        status = basin_read_real(is_list ? raw->items[i] : raw, 0, MAX_BETA, &beta, error);
        if (status == BASIN_OK)
            status = basin_value_append(list, basin_value_real(beta), error);
    }
    if (status == BASIN_OK)
        *typed = list;
    else
        basin_value_free(list);
    return status;
}

const basin_key basin_product_decoder_keys[] = {
    {"decoder.algorithm", BASIN_KEY_CHOICE, .fallback = "chase", .choices = "chase",
     .help = "Chase decoding of rows and columns, with Pyndiah's soft output."},
    {"decoder.max_iterations", BASIN_KEY_INTEGER, .fallback = "8", .min = 1,
     .max = BASIN_MAX_ITERATIONS,
     .help =
         "Iterations, each over all rows and then all columns, after which a frame is given up."},
    {"decoder.p", BASIN_KEY_INTEGER, .fallback = "4", .min = 1, .max = BASIN_MAX_TEST_BITS,
     .help = "The least reliable bits of a word, which are tried in all 2^p ways."},
    {"decoder.alpha", BASIN_KEY_REAL, BASIN_KEY_LIST, "0.55", .min = 0, .max = 10,
     .help = "Weight of the incoming extrinsic values, by half-iteration; the last one holds on."},
    {"decoder.beta", BASIN_KEY_CUSTOM, .fallback = "1", .convert = convert_beta,
     .when = "decoder.fallback=soft", .choices = "auto, a number, or a list by half-iteration",
     .help = "Soft output of a bit that has no competitor, in units of the signal amplitude."},
    {"decoder.beta", BASIN_KEY_CUSTOM, .fallback = "auto", .convert = convert_beta,
     .choices = "auto, a number, or a list by half-iteration",
     .help = "Extrinsic value of a bit that has no competitor, in units of the signal amplitude; "
             "auto estimates it from the word."},
    {"decoder.fallback", BASIN_KEY_CHOICE, .fallback = "extrinsic", .choices = "extrinsic|soft",
     .help = "Whether beta becomes such a bit's extrinsic value (Pyndiah) or its soft output (He "
             "et al.)."},
    {"decoder.llr_limit", BASIN_KEY_REAL, .fallback = "1e5", .min = 1, .max = 1e20,
     .help = "Largest magnitude of an extrinsic LLR."},
    {0}};

static basin_product_decoder read_settings(const basin_code *code,
                                           const basin_decoder_settings *settings) {
    const basin_value *job = settings->job;
    return (basin_product_decoder){
        .product = (const basin_product *)code,
        .settings = *settings,
        .test_bits = (unsigned)basin_setting_integer(job, "decoder.p", 1),
        .alpha = basin_value_get(job, "decoder.alpha"),
        .beta = basin_setting_is(job, "decoder.beta", "auto")
                    ? NULL
                    : basin_value_get(job, "decoder.beta"),
        .fallback_is_soft = basin_setting_is(job, "decoder.fallback", "soft"),
    };
}

/* Hands out consecutive pieces of one block; with no block it only adds up their sizes. */
typedef struct arena {
    char *block;
    size_t used;
} arena;

static void *take(arena *memory, size_t count, size_t size) {
    void *piece = memory->block ? memory->block + memory->used : NULL;
    memory->used += (count * size + 63) / 64 * 64;
    return piece;
}

/* Returns the bytes used. The limits on n, t and p keep every product here far from overflow. */
static size_t lay_out(basin_product_decoder *decoder, size_t vector) {
    const basin_product *product = decoder->product;
    size_t n = product->code.symbols, k = product->code.k,
           patterns = (size_t)1 << decoder->test_bits;
    size_t longest = product->rows.n > product->columns.n ? product->rows.n : product->columns.n;
    arena memory = {decoder->memory, 0};
    decoder->channel = take(&memory, n, vector);
    decoder->extrinsics = take(&memory, n, vector);
    decoder->posteriors = take(&memory, k, vector);
    decoder->decisions = take(&memory, k, sizeof(basin_slice));
    decoder->decided_word = take(&memory, n, sizeof(basin_slice));
    decoder->encoded_word = take(&memory, n, sizeof(basin_slice));

    basin_chase_memory *chase = &decoder->chase;
    void **by_bit[] = {&chase->input,       &chase->reliabilities, &chase->competitor_metrics,
                       &chase->competitors, &chase->extrinsics,    &chase->decided,
                       &chase->slopes};
    void **by_pattern[] = {&chase->syndromes, &chase->metrics, &chase->parities, &chase->margins};
    for (size_t i = 0; i < BASIN_COUNT(by_bit); i++)
        *by_bit[i] = take(&memory, longest + 1, vector);
    for (size_t i = 0; i < BASIN_COUNT(by_pattern); i++)
        *by_pattern[i] = take(&memory, patterns, vector);
    chase->flips = take(&memory, patterns * (longest / 32 + 1), vector);
    chase->error_positions = take(&memory, patterns * BASIN_MAX_CORRECTIONS, vector);
    chase->error_reliabilities = take(&memory, patterns * BASIN_MAX_CORRECTIONS, vector);
    return memory.used;
}

static double word_operations(const basin_component *component, unsigned test_bits) {
    double lookup = component->table ? 50.0 * basin_component_slots(component)
                                     : 50.0 * component->n * component->t;
    return component->n * (25.0 + 5 * test_bits) + (4.0 * component->n + lookup) * (1 << test_bits);
}

basin_status basin_product_measure(const basin_code *code, const basin_decoder_settings *settings,
                                   basin_decoder_traits *traits, basin_error *error) {
    basin_product_decoder decoder = read_settings(code, settings);
    const basin_component *rows = &decoder.product->rows, *columns = &decoder.product->columns;
    if (decoder.alpha->count == 0)
        return BASIN_REFUSE_SETTING(settings->job, "decoder.alpha", error,
                                    "expected at least one value");
    /* All but the last of the listed half-iterations differ from those that follow. */
    size_t listed = decoder.alpha->count;
    if (decoder.beta && decoder.beta->count > listed)
        listed = decoder.beta->count;
    *traits = (basin_decoder_traits){
        .capabilities = BASIN_SMOOTH_MAP | BASIN_TESTS_SYNDROME,
        .lanes = BASIN_VECTOR_LANES(basin_real_size(settings->precision)),
        .bytes_per_lane = (double)lay_out(&decoder, basin_real_size(settings->precision)),
        .operations = columns->n * word_operations(rows, decoder.test_bits) +
                      rows->n * word_operations(columns, decoder.test_bits),
        .state_size = code->symbols,
        .scheduled_iterations = listed / 2,
    };
    return BASIN_OK;
}

basin_status basin_product_create_decoder(const basin_code *code,
                                          const basin_decoder_settings *settings, basin_isa isa,
                                          basin_decoder **decoder, basin_error *error) {
    size_t lanes = basin_lane_count(isa, settings->precision);
    size_t vector = lanes * basin_real_size(settings->precision);
    basin_product_decoder *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    *made = read_settings(code, settings);
    made->memory = basin_allocate_aligned(lay_out(made, vector), 1);
    if (!made->memory) {
        free(made);
        return BASIN_NO_MEMORY(error);
    }
    lay_out(made, vector);
    made->decoder = (basin_decoder){
        .methods = BASIN_KERNEL_PICK(basin_product_methods, isa, settings->precision),
        .lanes = lanes,
        .state_size = code->symbols,
        .decisions = made->decisions,
    };
    *decoder = &made->decoder;
    return BASIN_OK;
}

void basin_product_destroy_decoder(basin_decoder *decoder) {
    free(((basin_product_decoder *)decoder)->memory);
    free(decoder);
}

basin_slice basin_product_satisfied(basin_decoder *base) {
    basin_product_decoder *decoder = (basin_product_decoder *)base;
    const basin_code *code = &decoder->product->code;
    basin_product_encode(code, decoder->decisions, decoder->encoded_word, NULL);
    basin_slice differing = 0;
    for (size_t i = 0; i < code->word_bits; i++)
        differing |= decoder->encoded_word[i] ^ decoder->decided_word[i];
    return ~differing & basin_first_lanes(base->lanes);
}
