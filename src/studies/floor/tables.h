/* The floor study's tables. Its records are all that a later stage knows of the earlier ones. */
#ifndef BASIN_STUDIES_FLOOR_TABLES_H
#define BASIN_STUDIES_FLOOR_TABLES_H

#include "base/table.h"
#include "codes/event_list.h"

enum basin_floor_table {
    BASIN_FLOOR_RATES,
    BASIN_FLOOR_EVENTS,
    BASIN_FLOOR_EVENT_BITS,
    BASIN_FLOOR_ITEMS,
    BASIN_FLOOR_CLASSES,
    BASIN_FLOOR_FINDINGS,
    BASIN_FLOOR_FINDING_BITS,
    BASIN_FLOOR_TABLE_COUNT
};

extern const basin_table_layout *const basin_floor_tables[BASIN_FLOOR_TABLE_COUNT];

typedef enum basin_floor_method {
    BASIN_METHOD_SURVEY,
    BASIN_METHOD_SEARCH,
    BASIN_METHOD_RANKING,
    BASIN_METHOD_PILOT,
    BASIN_METHOD_SAMPLING,
    BASIN_METHOD_PLAIN
} basin_floor_method;

enum basin_item_column {
    BASIN_ITEM_NUMBER,
    BASIN_ITEM_METHOD,
    BASIN_ITEM_DECODES,
    BASIN_ITEM_ITERATIONS,
    BASIN_ITEM_FINDINGS,
    BASIN_ITEM_FRAMES,
    BASIN_ITEM_FRAME_ITERATIONS,
    BASIN_ITEM_FRAME_ERRORS,
    BASIN_ITEM_BIT_ERRORS,
    BASIN_ITEM_BIT_ERROR_SQUARES,
    BASIN_ITEM_WIDENING,
    BASIN_ITEM_EFFORT,
    BASIN_ITEM_MIXTURE_FER,
    BASIN_ITEM_MIXTURE_BER,
    BASIN_ITEM_MIXTURE_ERROR,
    BASIN_ITEM_MIXTURE_LARGEST,
    BASIN_ITEM_MIXTURE_EDGE,
    BASIN_ITEM_UNLISTED,
    BASIN_ITEM_ANNEALED_FER,
    BASIN_ITEM_REMAINDER_FER,
    BASIN_ITEM_REMAINDER_BER,
    BASIN_ITEM_ANNEALED_EDGE,
    BASIN_ITEM_COLUMNS
};

enum basin_class_column {
    BASIN_CLASS_ITEM,
    BASIN_CLASS_SIZE,
    BASIN_CLASS_LABEL,
    BASIN_CLASS_SENT,
    BASIN_CLASS_LINES,
    BASIN_CLASS_CHANCE,
    BASIN_CLASS_STATISTIC,
    BASIN_CLASS_COLUMNS
};

typedef enum basin_finding_origin {
    BASIN_ORIGIN_IMPULSE, /* the only one that is independent of what was known */
    BASIN_ORIGIN_NEW,
    BASIN_ORIGIN_LISTED,
    BASIN_ORIGIN_NEAREST
} basin_finding_origin;

enum basin_finding_column {
    BASIN_FINDING_ITEM,
    BASIN_FINDING_SIZE,
    BASIN_FINDING_LABEL,
    BASIN_FINDING_ORIGIN,
    BASIN_FINDING_FER,
    BASIN_FINDING_COUNT,
    BASIN_FINDING_DISTANCE,
    BASIN_FINDING_COLUMNS
};

/* Walks through `findings` with their bits. Start from {records, word_bits}. */
typedef struct basin_finding_reader {
    const basin_rows *records;
    size_t word_bits;
    size_t row, bit_row;
} basin_finding_reader;

/* The next row, or NULL at the end and at one that does not fit the code. */
const basin_cell *basin_finding_next(basin_finding_reader *reader,
                                     uint32_t bits[BASIN_MAX_EVENT_BITS]);

/* Refuses records that were not read to their end. */
basin_status basin_finding_check(const basin_finding_reader *reader, basin_error *error);

#endif
