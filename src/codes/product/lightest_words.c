/* A product code's likely events: the products of its components' lightest codewords. */
#include "codes/event_list.h"
#include "codes/product/product.h"

#define MOST_SUBSETS 1e7 /* tried in a component */
#define MOST_BITS_LISTED (1 << 25)

static unsigned designed_distance(const basin_component *component) {
    return component->t ? 2 * component->t + 1 + (component->n > component->cyclic) : 2;
}

static double subsets_of(const basin_component *component) {
    double count = 1;
    for (unsigned i = 0; i < designed_distance(component); i++)
        count = count * (component->n - i) / (i + 1);
    return count;
}

/* With an overall parity check the distance is even, so only the cyclic syndrome needs to vanish.
 */
static basin_status list_words(const basin_component *component, uint32_t *bits, unsigned size,
                               uint32_t syndrome, basin_event_list *words, basin_error *error) {
    if (size == designed_distance(component)) {
        unsigned information = 0;
        while (!syndrome && information < size && bits[information] < component->k)
            information++;
        return syndrome ? BASIN_OK : basin_event_list_add(words, bits, size, information, 0, error);
    }
    for (bits[size] = size ? bits[size - 1] + 1 : 0; bits[size] < component->n; bits[size]++) {
        uint32_t own =
            component->t && bits[size] < component->cyclic ? component->syndromes[bits[size]] : 0;
        BASIN_TRY(list_words(component, bits, size + 1, syndrome ^ own, words, error));
    }
    return BASIN_OK;
}

static basin_status list_products(const basin_event_list *rows, const basin_event_list *columns,
                                  size_t row_length, basin_poll *poll, const void *context,
                                  basin_event_list *events, basin_error *error) {
    if ((double)rows->bit_count * (double)columns->bit_count > MOST_BITS_LISTED)
        return BASIN_OK;
    for (size_t c = 0; c < columns->count; c++) {
        BASIN_TRY(poll(context, error));
        for (size_t r = 0; r < rows->count; r++) {
            const basin_listed_event *column = &columns->items[c], *row = &rows->items[r];
            uint32_t bits[BASIN_MAX_EVENT_BITS];
            size_t size = 0;
            for (size_t i = 0; i < column->size; i++)
                for (size_t j = 0; j < row->size; j++)
                    bits[size++] = columns->bits[column->first + i] * (uint32_t)row_length +
                                   rows->bits[row->first + j];
            BASIN_TRY(basin_event_list_add(events, bits, size, column->label * row->label,
                                           BASIN_CERTAIN_SIGHTINGS, error));
        }
    }
    return BASIN_OK;
}

basin_status basin_product_likely_events(const basin_code *code, basin_poll *poll,
                                         const void *context, basin_event_list *events,
                                         basin_error *error) {
    const basin_product *product = (const basin_product *)code;
    if (designed_distance(&product->rows) * designed_distance(&product->columns) >
            BASIN_MAX_EVENT_BITS ||
        subsets_of(&product->rows) > MOST_SUBSETS || subsets_of(&product->columns) > MOST_SUBSETS)
        return BASIN_OK;
    basin_event_list rows = {0}, columns = {0};
    uint32_t bits[BASIN_MAX_EVENT_BITS];
    basin_status status = list_words(&product->rows, bits, 0, 0, &rows, error);
    if (status == BASIN_OK)
        status = list_words(&product->columns, bits, 0, 0, &columns, error);
    if (status == BASIN_OK)
        status = list_products(&rows, &columns, product->rows.n, poll, context, events, error);
    basin_event_list_free(&rows);
    basin_event_list_free(&columns);
    return status;
}
