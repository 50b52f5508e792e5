#include "studies/floor/tables.h"

#define REAL(name, text)                                                                           \
    { name, BASIN_CELL_REAL, .help = (text) }
#define INTEGER(name, text)                                                                        \
    { name, BASIN_CELL_INTEGER, .help = (text) }
#define OPTIONAL(name, text)                                                                       \
    { name, BASIN_CELL_REAL, .help = (text), .optional = true }

#define ITEM_COLUMN INTEGER("item", "The piece of work, from 0.")
#define SIZE_COLUMN INTEGER("size", "Code bits of the event.")
#define LABEL_COLUMN INTEGER("label", "Its failed checks, or its input weight.")

static const char *const reported_methods[] = {"plain", "importance", "annealing", NULL};

static const basin_column rates[] = {
    REAL("fer", "Frame error rate."),
    REAL("fer_low", "Lower end of its 95% interval."),
    REAL("fer_high", "Upper end, which also allows for what the samples may have missed."),
    REAL("ber", "Bit error rate."),
    REAL("ber_low", "Lower end of its 95% interval."),
    REAL("ber_high", "Upper end."),
    {"method", BASIN_CELL_LABEL, .labels = reported_methods,
     .help = "Plain simulation, or the estimator that gave the larger part of the rate."},
    INTEGER("decodes", "Frames decoded, the search for events included."),
    REAL("speedup", "The work of plain simulation for an interval as narrow, over the work done."),
    REAL("unexplained", "The share of the FER that lies near no known error event."),
    INTEGER("converged", "1 if the interval is within floor.precision and passed every check."),
    {"warning", BASIN_CELL_TEXT, .help = "Why the result may not be trusted; else empty."},
};

static const basin_column events[] = {
    INTEGER("event", "Its rank at this point, from 0, for event_bits and basin replay --event."),
    OPTIONAL("a", "Wrong code bits of a graph code."),
    OPTIONAL("b", "Checks that those bits leave unsatisfied."),
    OPTIONAL("input_weight", "Wrong information bits."),
    OPTIONAL("codeword_weight", "Bits in which the sent and the decided codeword differ."),
    INTEGER("count", "Known events of this kind."),
    {"distance", BASIN_CELL_REAL, "sigma",
     "To the failure boundary, averaged over these events and the noise on other bits."},
    REAL("fer", "The frame error rate of all events of this kind together."),
    REAL("share", "The same as a share of the point's FER."),
};

static const basin_column event_bits[] = {
    INTEGER("event", "The row of the table events."),
    INTEGER("bit", "A position in the codeword, from 0: for a graph code, a column."),
};

static const char *const methods[] = {"survey",   "search", "ranking", "pilot",
                                      "sampling", "plain",  NULL};

static const basin_column items[BASIN_ITEM_COLUMNS] = {
    ITEM_COLUMN,
    {"method", BASIN_CELL_LABEL, .labels = methods, .help = "What the item did."},
    INTEGER("decodes", "Frames decoded in any way."),
    INTEGER("iterations", "Their iterations."),
    INTEGER("findings", "Its rows in the table findings."),
    INTEGER("frames", "Frames of plain simulation."),
    INTEGER("frame_iterations", "Their iterations."),
    INTEGER("frame_errors", "Those that failed."),
    INTEGER("bit_errors", "Their wrong information bits."),
    REAL("bit_error_squares", "The sum over those frames of the wrong bits squared."),
    REAL("widening", "The widening of the noise at which annealing starts."),
    INTEGER("effort", "The annealing run's length, in doublings."),
    REAL("mixture_fer", "Importance sampling: the FER near the known events."),
    REAL("mixture_ber", "The same for the BER."),
    REAL("mixture_error", "The standard error of mixture_fer."),
    REAL("mixture_largest", "The part of mixture_fer that its heaviest sample gave."),
    REAL("mixture_edge", "The FER at the edge of the mixture's reach, as the mixture saw it."),
    REAL("unlisted", "The FER expected from events that neither the search nor sampling met."),
    REAL("annealed_fer", "Annealing: the whole FER."),
    REAL("remainder_fer", "Its part beyond the mixture's reach."),
    REAL("remainder_ber", "The same for the BER."),
    REAL("annealed_edge", "The FER at the edge of the mixture's reach, as annealing saw it."),
};

static const basin_column classes[BASIN_CLASS_COLUMNS] = {
    ITEM_COLUMN,
    SIZE_COLUMN,
    LABEL_COLUMN,
    INTEGER("sent", "Bits sent that carry the event."),
    INTEGER("lines", "Searches for the failure boundary; 0 in a row from importance sampling."),
    REAL("chance", "The sum of the lines' chances, or the FER that the class accounts for."),
    REAL("statistic", "The mean noise on an event's bits in those failures."),
};

static const char *const origins[] = {"impulse", "new", "listed", "nearest", NULL};

static const basin_column findings[BASIN_FINDING_COLUMNS] = {
    ITEM_COLUMN,
    SIZE_COLUMN,
    LABEL_COLUMN,
    {"origin", BASIN_CELL_LABEL, .labels = origins,
     .help =
         "An impulse; a failure in a new or a listed event; or the event nearest to its noise."},
    REAL("fer", "The part of the item's FER that this failure stands for."),
    INTEGER("count", "Known events of its kind at that time."),
    REAL("distance", "Their distance to the failure boundary."),
};

static const basin_column finding_bits[] = {INTEGER("bit", "A position in the codeword.")};

#define TABLE(name, columns, flags, help)                                                          \
    &(const basin_table_layout) {                                                                  \
        name, help, flags, columns, BASIN_COUNT(columns)                                           \
    }
#define MAIN_SUMMARY (BASIN_TABLE_SUMMARY | BASIN_TABLE_MAIN)

const basin_table_layout *const basin_floor_tables[BASIN_FLOOR_TABLE_COUNT] = {
    TABLE("floor", rates, MAIN_SUMMARY, "Error rates with 95% intervals, at any depth."),
    TABLE("events", events, MAIN_SUMMARY,
          "The kinds of error event that make up the FER, the largest share first."),
    TABLE("event_bits", event_bits, BASIN_TABLE_SUMMARY,
          "The bits of one event of each kind: the one that failed most."),
    TABLE("items", items, 0, "What each piece of work found."),
    TABLE("classes", classes, 0, "What each piece of work learnt about each class of events."),
    TABLE("findings", findings, 0, "Events that were met in failures."),
    TABLE("finding_bits", finding_bits, 0, "The bits of those events, one event after another."),
};

const basin_cell *basin_finding_next(basin_finding_reader *reader,
                                     uint32_t bits[BASIN_MAX_EVENT_BITS]) {
    const basin_rows *listed = &reader->records[BASIN_FLOOR_FINDING_BITS];
    if (reader->row == reader->records[BASIN_FLOOR_FINDINGS].count)
        return NULL;
    const basin_cell *row = basin_rows_at(&reader->records[BASIN_FLOOR_FINDINGS], reader->row);
    uint64_t size = (uint64_t)row[BASIN_FINDING_SIZE].integer;
    if (size > BASIN_MAX_EVENT_BITS || size > listed->count - reader->bit_row)
        return NULL;
    for (size_t i = 0; i < size; i++) {
        uint64_t bit = (uint64_t)basin_rows_at(listed, reader->bit_row + i)->integer;
        if (bit >= reader->word_bits)
            return NULL;
        bits[i] = (uint32_t)bit;
    }
    reader->row++;
    reader->bit_row += size;
    return row;
}

basin_status basin_finding_check(const basin_finding_reader *reader, basin_error *error) {
    if (reader->row < reader->records[BASIN_FLOOR_FINDINGS].count)
        return BASIN_REFUSE(error, "row %zu of the table findings does not fit the code",
                            reader->row);
    return BASIN_OK;
}
