/* 5G NR (3GPP TS 38.212): one code block, its rate matching and its bit interleaver. */
#include <stdio.h>
#include <string.h>

#include "channel/modem.h"
#include "codes/graph/build/standards/definers.h"
#include "codes/graph/build/standards/tables.h"
#include "codes/graph/matrix/shifts.h"

#define LARGEST_LIFTING 384
#define CORE_ROWS 4      /* block rows with a dual diagonal; each later one adds one parity block */
#define UNSENT_COLUMNS 2 /* the first block columns stay out of the circular buffer */

typedef struct base_graph {
    int number;
    const basin_nr_block *blocks;
    size_t block_count, rows, message_columns;
    size_t start_columns[4]; /* of each redundancy version, in a full buffer */
} base_graph;

static const base_graph graphs[] = {
    {1, basin_nr_graph_1, BASIN_NR_GRAPH_1_BLOCKS, 46, 22, {0, 17, 33, 56}},
    {2, basin_nr_graph_2, BASIN_NR_GRAPH_2_BLOCKS, 42, 10, {0, 13, 25, 43}}};

typedef struct code_block {
    size_t k, n, bits_per_symbol;
    const base_graph *graph;
    size_t lifting, set;
} code_block;

/* Graph 2 if A <= 292, or R <= 0.25, or A <= 3824 and R <= 0.67. The payload A has no CRC. */
static basin_status choose_graph(const basin_value *settings, code_block *block,
                                 basin_error *error) {
    basin_crc crc;
    BASIN_TRY(basin_crc_read(settings, &crc, error));
    size_t k = block->k, n = block->n, payload = k - crc.length;
    bool second = payload <= 292 || 4 * k <= n || (payload <= 3824 && 100 * k <= 67 * n);
    block->graph = &graphs[basin_setting_integer(settings, "code.base_graph", 1 + second) - 1];
    size_t largest = block->graph->message_columns * LARGEST_LIFTING;
    if (k <= largest)
        return BASIN_OK;
    if (k > graphs[0].message_columns * LARGEST_LIFTING)
        largest = graphs[0].message_columns * LARGEST_LIFTING;
    return BASIN_REFUSE_SETTING(settings, "code.k", error,
                                "an NR code block%s holds at most k = %zu, with any CRC, and "
                                "segmentation is not included%s",
                                largest == 8448 ? "" : " of base graph 2", largest,
                                largest == 8448 ? "" : "; code.base_graph: 1 holds 8448");
}

/* Z is the least a 2^j with Kb Z >= k. The factor a decides the set of shifts. */
static void choose_lifting(code_block *block) {
    size_t k = block->k, kb = block->graph->message_columns;
    if (block->graph->number == 2 && k <= 640)
        kb = k > 560 ? 9 : k > 192 ? 8 : 6;
    block->lifting = k > 2 * kb ? (k + kb - 1) / kb : 2;
    while ((block->set = basin_nr_lifting_set(block->lifting)) >= BASIN_NR_SETS)
        block->lifting++;
}

static basin_status read_block(const basin_value *settings, code_block *block, basin_error *error) {
    size_t k = (size_t)basin_setting_integer(settings, "code.k", 0);
    size_t n = (size_t)basin_setting_integer(settings, "code.n", 0);
    size_t bits = basin_modulation_bits(settings);
    if (!k || !n)
        return BASIN_REFUSE_SETTING(
            settings, k ? "code.n" : "code.k", error,
            "required: NR needs k, the information bits, and n, the bits sent");
    if (n < k &&
        basin_setting_integer(settings, "code.rv", 0) == 0) /* a retransmission may be shorter */
        return BASIN_REFUSE_SETTING(settings, "code.n", error,
                                    "%zu bits sent cannot carry k = %zu; the least n is %zu", n, k,
                                    (k + bits - 1) / bits * bits);
    if (n % bits)
        return BASIN_REFUSE_SETTING(settings, "code.n", error,
                                    "NR sends whole symbols of %zu bits; nearest: %zu and %zu",
                                    bits, n - n % bits, n - n % bits + bits);
    *block = (code_block){k, n, bits};
    BASIN_TRY(choose_graph(settings, block, error));
    choose_lifting(block);
    return BASIN_OK;
}

/*
 * Walks round the circular buffer from the redundancy version's start, past the filler bits. The
 * interleaver then gives bit i of symbol j the bit at i n / Qm + j of that walk.
 */
static basin_status match_rate(const basin_value *settings, const code_block *block,
                               basin_graph_definition *definition, basin_error *error) {
    const base_graph *graph = block->graph;
    size_t z = block->lifting, symbols = block->n / block->bits_per_symbol;
    size_t first_parity = graph->message_columns * z, skipped = UNSENT_COLUMNS * z;
    size_t full = first_parity + graph->rows * z - skipped;
    size_t buffer = (size_t)basin_setting_integer(settings, "code.buffer", (int64_t)full);
    if (buffer <= first_parity - skipped)
        return BASIN_REFUSE_SETTING(settings, "code.buffer", error,
                                    "the buffer would hold no parity bit; the least is %zu",
                                    first_parity - skipped + 1);
    buffer = buffer < full ? buffer : full;
    size_t at =
        graph->start_columns[basin_setting_integer(settings, "code.rv", 0)] * buffer / full * z;
    BASIN_TRY(basin_allocate_sent(definition, block->n, error));
    for (size_t taken = 0; taken < block->n; at = (at + 1) % buffer) {
        size_t column = skipped + at;
        if (column < block->k || column >= first_parity) {
            definition->sent[taken % symbols * block->bits_per_symbol + taken / symbols] =
                (uint32_t)column;
            taken++;
        }
    }
    return BASIN_OK;
}

/* The last block rows, whose own parity bits are not sent, would tell a decoder nothing. */
static size_t rows_in_use(const code_block *block, const basin_graph_definition *definition) {
    size_t last = block->graph->message_columns + CORE_ROWS - 1;
    for (size_t i = 0; i < definition->sent_count; i++)
        if (definition->sent[i] / block->lifting > last)
            last = definition->sent[i] / block->lifting;
    return last + 1 - block->graph->message_columns;
}

basin_status basin_define_nr(const basin_value *settings, basin_graph_definition *definition,
                             basin_error *error) {
    code_block block;
    BASIN_TRY(read_block(settings, &block, error));
    BASIN_TRY(match_rate(settings, &block, definition, error));

    const base_graph *graph = block.graph;
    size_t rows = rows_in_use(&block, definition), z = block.lifting;
    basin_circulant circulants[BASIN_NR_GRAPH_1_BLOCKS];
    basin_shift_list shifts = {rows, graph->message_columns + rows, z, circulants};
    for (const basin_nr_block *entry = graph->blocks;
         entry < graph->blocks + graph->block_count && entry->row < rows; entry++)
        circulants[shifts.count++] =
            (basin_circulant){entry->row, entry->column, entry->shifts[block.set] % (uint32_t)z};
    BASIN_TRY(basin_matrix_lift(&shifts, &definition->matrix, error));

    size_t fillers = graph->message_columns * z - block.k;
    memset(definition->matrix.shortened + block.k, true, fillers * sizeof(bool));
    definition->is_dual_diagonal = true;
    definition->core_rows = CORE_ROWS;
    snprintf(definition->standard, sizeof definition->standard,
             "5G NR, base graph %d, Z = %zu, %zu filler bits, %zu of %zu block rows in use",
             graph->number, z, fillers, rows, graph->rows);
    return BASIN_OK;
}
