#include "studies/orbits/orbits.h"

#define EXPONENT_UNIT "nats/iteration"
#define FRAME_COLUMN                                                                               \
    { "frame", BASIN_CELL_INTEGER, NULL, "The noise realization." }
#define ERROR_COLUMN                                                                               \
    {                                                                                              \
        "lyapunov_error", BASIN_CELL_REAL, EXPONENT_UNIT,                                          \
            "Standard error of the exponent, from the scatter of 16 blocks of iterations."         \
    }

static const char *const attractors[] = {[BASIN_ATTRACTOR_UNDECIDED] = "undecided",
                                         [BASIN_ATTRACTOR_FIXED_POINT] = "indecisive-fixed-point",
                                         [BASIN_ATTRACTOR_PERIODIC] = "periodic",
                                         [BASIN_ATTRACTOR_LIMIT_CYCLE] = "limit-cycle",
                                         [BASIN_ATTRACTOR_CHAOS] = "chaos",
                                         [BASIN_ATTRACTOR_INFINITY] = "infinity",
                                         [BASIN_ATTRACTOR_UNEQUIVOCAL] = "unequivocal-fixed-point",
                                         NULL};

static const char *const kinds[] = {[BASIN_NEIMARK_SACKER] = "neimark-sacker",
                                    [BASIN_FLIP] = "flip",
                                    [BASIN_TANGENT] = "tangent",
                                    [BASIN_BORDER_COLLISION] = "border-collision",
                                    [BASIN_STABLE_THROUGHOUT] = "stable-throughout",
                                    [BASIN_NO_FIXED_POINT] = "no-indecisive-point",
                                    [BASIN_UNEQUIVOCAL_STABLE] = "unequivocal-stable",
                                    [BASIN_UNEQUIVOCAL_REACHED] = "unequivocal-reached",
                                    [BASIN_UNEQUIVOCAL_ALWAYS_STABLE] = "unequivocal-always-stable",
                                    [BASIN_UNEQUIVOCAL_ALWAYS_REACHED] =
                                        "unequivocal-always-reached",
                                    [BASIN_UNEQUIVOCAL_NEVER_REACHED] = "unequivocal-never-reached",
                                    NULL};

static const char *const answers[] = {"no", "yes", NULL};

static const basin_column orbit_columns[] = {
    FRAME_COLUMN,
    {"lyapunov", BASIN_CELL_REAL, EXPONENT_UNIT,
     "Largest Lyapunov exponent; -50 where every perturbation dies at once."},
    ERROR_COLUMN,
    {"attractor", BASIN_CELL_LABEL, NULL, "Where the orbit from the origin went.", attractors},
    {"period", BASIN_CELL_INTEGER, "iterations",
     "1 at a fixed point; 0 if the state never recurs."},
    {"entropy_min", BASIN_CELL_REAL, "bits", "Least average entropy E(n) on the attractor."},
    {"entropy_max", BASIN_CELL_REAL, "bits", "Greatest average entropy E(n) on the attractor."},
    {"bit_errors", BASIN_CELL_INTEGER, NULL, "Wrong information bits after the last iteration."},
    {"limited", BASIN_CELL_LABEL, NULL,
     "Whether decoder.llr_limit cut a message there, which changes the map.", answers},
};

static const basin_column bifurcation_columns[] = {
    {"channel", BASIN_CELL_REAL, NULL, "The channel value at which it happens, if it does."},
    FRAME_COLUMN,
    {"kind", BASIN_CELL_LABEL, NULL,
     "How the indecisive fixed point ends, or what becomes of the unequivocal one.", kinds},
    {"eigenvalue_real", BASIN_CELL_REAL, NULL,
     "Real part of the Jacobian's leading eigenvalue at the indecisive fixed point."},
    {"eigenvalue_imaginary", BASIN_CELL_REAL, NULL, "Imaginary part of that eigenvalue."},
    {"entropy", BASIN_CELL_REAL, "bits", "Average entropy at the fixed point."},
};

static const basin_column spectrum_columns[] = {
    FRAME_COLUMN,
    {"order", BASIN_CELL_INTEGER, NULL, "1 for the largest exponent."},
    {"lyapunov", BASIN_CELL_REAL, EXPONENT_UNIT, "Lyapunov exponent."},
    ERROR_COLUMN,
};

static const basin_column sample_columns[] = {
    FRAME_COLUMN,
    {"iteration", BASIN_CELL_INTEGER, NULL, "Counted from the origin, the transient included."},
    {"entropy", BASIN_CELL_REAL, "bits", "Average entropy E(n) of the information bits."},
    {"bit_errors", BASIN_CELL_INTEGER, NULL, "Wrong information bits."},
    {"mean_square", BASIN_CELL_REAL, NULL, "Mean square of the probability of the bit sent."},
};

static const basin_table_layout orbits = {
    "orbits", "The attractor and largest Lyapunov exponent of each realization.",
    BASIN_TABLE_MAIN | BASIN_TABLE_OF_FRAMES, orbit_columns, BASIN_COUNT(orbit_columns)};
static const basin_table_layout bifurcations = {
    "bifurcations", "Where each realization's fixed points gain and lose stability.",
    BASIN_TABLE_MAIN | BASIN_TABLE_OF_FRAMES, bifurcation_columns,
    BASIN_COUNT(bifurcation_columns)};
static const basin_table_layout spectrum = {"spectrum", "The leading Lyapunov exponents.",
                                            BASIN_TABLE_OF_FRAMES, spectrum_columns,
                                            BASIN_COUNT(spectrum_columns)};
static const basin_table_layout samples = {
    "samples", "The last iterations of each orbit, for return maps and bifurcation diagrams.",
    BASIN_TABLE_BULK | BASIN_TABLE_OF_FRAMES, sample_columns, BASIN_COUNT(sample_columns)};

const basin_table_layout *const basin_orbits_tables[BASIN_ORBITS_TABLE_COUNT] = {
    [BASIN_ORBITS_TABLE] = &orbits,
    [BASIN_BIFURCATIONS_TABLE] = &bifurcations,
    [BASIN_SPECTRUM_TABLE] = &spectrum,
    [BASIN_SAMPLES_TABLE] = &samples};
