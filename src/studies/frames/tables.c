/* The layouts of the frames study's tables. */
#include "studies/frames/frames.h"
#include "studies/lifetime/survival.h"

#define FRAME_COLUMN                                                                               \
    { "frame", BASIN_CELL_INTEGER, .help = "The frame's number, from 0." }

#define SCORE_COLUMNS                                                                              \
    {"frames", BASIN_CELL_INTEGER, .help = "Frames decoded."},                                     \
        {"frame_errors", BASIN_CELL_INTEGER, .help = "Frames with a wrong information bit."},      \
        {"bit_errors", BASIN_CELL_INTEGER, .help = "Wrong information bits."},                     \
        {"fer", BASIN_CELL_REAL, .help = "Frame error rate."},                                     \
        {"fer_low", BASIN_CELL_REAL, .help = "Lower end of its 95% interval."},                    \
        {"fer_high", BASIN_CELL_REAL, .help = "Upper end; the limit where no error was seen."},    \
        {"ber", BASIN_CELL_REAL, .help = "Bit error rate."},                                       \
        {"ber_low", BASIN_CELL_REAL,                                                               \
         .help = "Lower end of its 95% interval, from per-frame counts."},                         \
        {"ber_high", BASIN_CELL_REAL, .help = "Upper end; the limit where no error was seen."},    \
        {"mean_iterations", BASIN_CELL_REAL, .help = "Mean iterations for a frame."}, {            \
        "undetected", BASIN_CELL_REAL,                                                             \
            .optional = true,                                                                      \
            .help = "Frame errors that pass the CRC or, without one, all parity checks."           \
    }

#define PATTERN_COLUMNS                                                                            \
    {"input_weight", BASIN_CELL_REAL, .help = "Wrong information bits."},                          \
        {"codeword_weight", BASIN_CELL_REAL, .optional = true,                                     \
         .help = "Symbols in which the codewords of the sent and the decided message differ."},    \
        {"a", BASIN_CELL_REAL, .optional = true, .help = "Wrong code bits of a graph code."}, {    \
        "b", BASIN_CELL_REAL, .optional = true,                                                    \
                              .help = "Checks that those bits leave unsatisfied."                  \
    }

static const basin_column rates[] = {SCORE_COLUMNS};

static const basin_column stopping[] = {
    {"rule", BASIN_CELL_TEXT, .help = "The rule and its thresholds."}, SCORE_COLUMNS};

static const basin_column convergence[] = {
    {"up_to", BASIN_CELL_REAL, "iterations",
     "The end of a range that begins after the row before; inf for never."},
    {"frames", BASIN_CELL_INTEGER, .help = "Frames that were first free of errors in this range."},
};

static const basin_column iterations[] = {
    {"iteration", BASIN_CELL_INTEGER,
     .help = "Iterations done; a frame that has stopped keeps its errors."},
    {"ber", BASIN_CELL_REAL, .help = "Bit error rate."},
    {"fer", BASIN_CELL_REAL, .help = "Frame error rate."},
};

static const char *const outcomes[] = {"correct", "wrong", "indecisive", "wandering", NULL};

static const basin_column frames[] = {
    FRAME_COLUMN,
    {"iterations", BASIN_CELL_INTEGER, .help = "Iterations until the frame stopped."},
    {"bit_errors", BASIN_CELL_INTEGER, .help = "Wrong information bits at the end."},
    {"entropy", BASIN_CELL_REAL, "bit", "Mean entropy of the posteriors at the end."},
    {"outcome", BASIN_CELL_LABEL, .labels = outcomes,
     .help =
         "Correct; at a wrong but confident fixed point; at an indecisive one; or not settled."},
};

static const basin_column patterns[] = {FRAME_COLUMN, PATTERN_COLUMNS};

static const basin_column failures[] = {
    PATTERN_COLUMNS,
    {"frames", BASIN_CELL_INTEGER, .help = "Captured failures with this pattern."},
    {"frame", BASIN_CELL_INTEGER, .help = "The first of them, for basin replay."},
};

#define TABLE(columns, flags, help)                                                                \
    &(const basin_table_layout) {                                                                  \
#columns, help, flags, columns, BASIN_COUNT(columns)                                       \
    }
#define MAIN_SUMMARY (BASIN_TABLE_SUMMARY | BASIN_TABLE_MAIN)

const basin_table_layout *const basin_frames_tables[BASIN_FRAMES_TABLE_COUNT] = {
    [BASIN_FRAMES_RATES] = TABLE(rates, MAIN_SUMMARY, "Error rates with 95% intervals."),
    [BASIN_FRAMES_STOPPING] =
        TABLE(stopping, MAIN_SUMMARY, "What each compared stopping rule would have given."),
    [BASIN_FRAMES_CONVERGENCE] =
        TABLE(convergence, MAIN_SUMMARY, "Frames by the iteration at which they converged."),
    [BASIN_FRAMES_ITERATIONS] =
        TABLE(iterations, BASIN_TABLE_SUMMARY, "Error rates after each iteration."),
    [BASIN_FRAMES_FRAMES] =
        TABLE(frames, BASIN_TABLE_BULK | BASIN_TABLE_OF_FRAMES, "How each captured frame ended."),
    [BASIN_FRAMES_TRAJECTORIES] = &basin_trajectory_table,
    [BASIN_FRAMES_PATTERNS] =
        TABLE(patterns, BASIN_TABLE_OF_FRAMES, "The error pattern of each captured failure."),
    [BASIN_FRAMES_FAILURES] =
        TABLE(failures, BASIN_TABLE_SUMMARY | BASIN_TABLE_OF_FRAMES,
              "Captured failures grouped by error pattern, the commonest first."),
    [BASIN_FRAMES_LIFETIME] = &basin_lifetime_table,
    [BASIN_FRAMES_SURVIVAL] = &basin_survival_table,
};
