#include "codes/product/product.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parse.h"

extern const basin_family basin_product_family;

static basin_status convert_size(const basin_value *raw, basin_value **typed, basin_error *error) {
    int64_t n, k;
    if (raw->kind != BASIN_VALUE_LIST || raw->count != 2)
        return BASIN_REFUSE(error, "expected [n, k], such as [32, 26]");
    BASIN_TRY(basin_read_integer(raw->items[0], 2, BASIN_MAX_COMPONENT_LENGTH, &n, error));
    BASIN_TRY(basin_read_integer(raw->items[1], 1, n - 1, &k, error));
    basin_value *size = basin_value_new(BASIN_VALUE_LIST);
    if (basin_value_append(size, basin_value_integer(n), error) != BASIN_OK ||
        basin_value_append(size, basin_value_integer(k), error) != BASIN_OK) {
        basin_value_free(size);
        return BASIN_FAILED;
    }
    *typed = size;
    return BASIN_OK;
}

static const basin_key keys[] = {
    {"code.rows", BASIN_KEY_CUSTOM, BASIN_KEY_REQUIRED, .choices = "[n, k]",
     .convert = convert_size,
     .help = "The code of each row: BCH, extended if n is even, or one parity check if k = n - 1."},
    {"code.columns", BASIN_KEY_CUSTOM, .choices = "[n, k]", .convert = convert_size,
     .help = "The code of each column; by default that of the rows."},
    {0}};

static basin_status build_component(const basin_value *settings, const char *key,
                                    basin_component *component, basin_error *error) {
    const basin_value *size = basin_value_get(settings, key);
    if (!size)
        size = basin_value_get(settings, "code.rows");
    basin_error cause;
    basin_status status = basin_component_build(
        (unsigned)size->items[0]->integer, (unsigned)size->items[1]->integer, component, &cause);
    if (status == BASIN_BAD_INPUT)
        return BASIN_REFUSE_SETTING(settings, key, error, "%s", cause.message);
    return status == BASIN_OK ? BASIN_OK : BASIN_NO_MEMORY(error);
}

static void destroy(basin_code *code) {
    basin_product *product = (basin_product *)code;
    basin_component_free(&product->rows);
    basin_component_free(&product->columns);
    free(product);
}

static basin_status build(const basin_value *settings, basin_code **code, basin_error *error) {
    basin_product *product = basin_allocate(1, sizeof *product);
    if (!product)
        return BASIN_NO_MEMORY(error);
    basin_status status = build_component(settings, "code.rows", &product->rows, error);
    if (status == BASIN_OK)
        status = build_component(settings, "code.columns", &product->columns, error);
    if (status != BASIN_OK) {
        destroy(&product->code);
        return status;
    }
    size_t n = (size_t)product->rows.n * product->columns.n;
    product->code = (basin_code){.family = &basin_product_family,
                                 .k = (size_t)product->rows.k * product->columns.k,
                                 .symbols = n,
                                 .word_bits = n};
    *code = &product->code;
    return BASIN_OK;
}

void basin_product_encode(const basin_code *code, const basin_slice *message, basin_slice *word,
                          basin_slice *scratch) {
    const basin_product *product = (const basin_product *)code;
    const basin_component *rows = &product->rows;
    (void)scratch;
    for (size_t row = 0; row < product->columns.k; row++) {
        memcpy(word + row * rows->n, message + row * rows->k, rows->k * sizeof *word);
        basin_component_encode(rows, word + row * rows->n, 1);
    }
    for (size_t column = 0; column < rows->n; column++)
        basin_component_encode(&product->columns, word + column, rows->n);
}

static void describe(const basin_code *code, basin_buffer *out) {
    const basin_product *product = (const basin_product *)code;
    basin_buffer_print(out, "rows: ");
    basin_component_describe(&product->rows, out);
    basin_buffer_print(out, "\ncolumns: ");
    basin_component_describe(&product->columns, out);
    basin_buffer_print(out, "\n");
}

const basin_family basin_product_family = {
    .name = "product",
    .help = "Product of two BCH, Hamming or parity codes, with Chase-Pyndiah decoding.",
    .keys = (const basin_key *const[]){keys, basin_product_decoder_keys, NULL},
    .build = build,
    .destroy = destroy,
    .encode = basin_product_encode,
    .measure = basin_product_measure,
    .create_decoder = basin_product_create_decoder,
    .likely_events = basin_product_likely_events,
    .describe = describe,
};
