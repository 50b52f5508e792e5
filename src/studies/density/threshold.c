#include "studies/density/threshold.h"

#include <math.h>

#include "studies/density/root.h"

/* Less progress than this in an iteration, relative to the entropy, is a fixed point. */
#define LEAST_PROGRESS 1e-8

/* In dB of quality. Erasures cost little and have no grid to limit the digits. */
#define SEARCH_TOLERANCE 2e-4
#define PROTOGRAPH_SEARCH_TOLERANCE 1e-3
#define ERASURE_SEARCH_TOLERANCE 1e-5

#define ITERATIONS_HELP "A channel that needs more iterations than this is beyond the threshold."

const basin_key basin_goal_keys[] = {
    {"density.target", BASIN_KEY_REAL, .fallback = "1e-5", .min = 1e-9, .max = 0.5,
     .help = "Decoding has succeeded once the messages from bits to checks have at most this "
             "entropy, in bits; for a protograph, once the posteriors have."},
    {"density.stability", BASIN_KEY_BOOL, .fallback = "true",
     .help = "Whether a threshold must also keep zero error stable, so that no floor remains."},
    {"density.max_iterations", BASIN_KEY_INTEGER, .fallback = "1000000", .min = 1, .max = 1e9,
     .when = "channel.type=bec", .help = ITERATIONS_HELP},
    {"density.max_iterations", BASIN_KEY_INTEGER, .fallback = "20000", .min = 1, .max = 1e9,
     .help = ITERATIONS_HELP},
    {"density.bins", BASIN_KEY_INTEGER, .fallback = "256", .min = 32, .max = 2048,
     .help = "Steps of the grid on which densities hold |LLR| from 0 to 25.6."},
    {0}};

const basin_key basin_frameless_keys[] = {{"decoder.precision", BASIN_KEY_UNUSED},
                                          {"decoder.llr_limit", BASIN_KEY_UNUSED},
                                          {"channel.normalize", BASIN_KEY_UNUSED},
                                          {0}};

basin_status basin_goal_read(const basin_system *system, basin_goal *goal, basin_error *error) {
    static const char *const reason = "ensembles are analysed for exact sum-product decoding";
    static const struct {
        const char *key;
        double value;
    } neutral[] = {{"decoder.llr_scale", 1},
                   {"decoder.extrinsic_scale", 1},
                   {"decoder.control.alpha", 1},
                   {"decoder.control.beta", 0}};
    const basin_value *settings = system->settings;
    for (size_t i = 0; i < BASIN_COUNT(neutral); i++)
        if (basin_setting_real(settings, neutral[i].key, neutral[i].value) != neutral[i].value)
            return BASIN_REFUSE_SETTING(settings, neutral[i].key, error, "%s", reason);
    if (basin_setting_is(settings, "decoder.algorithm", "min-sum"))
        return BASIN_REFUSE_SETTING(settings, "decoder.algorithm", error, "%s", reason);
    if (basin_setting_is(settings, "decoder.schedule", "layered") ||
        basin_setting_is(settings, "decoder.schedule", "block-layered"))
        return BASIN_REFUSE_SETTING(settings, "decoder.schedule", error,
                                    "an ensemble has no layers; flooding has the same threshold");
    *goal = (basin_goal){
        .target = basin_setting_real(settings, "density.target", 0),
        .needs_stability = basin_setting_bool(settings, "density.stability", false),
        .max_iterations = (uint64_t)basin_setting_integer(settings, "density.max_iterations", 1),
        .turbo = basin_setting_is(settings, "decoder.schedule", "turbo"),
        .bins = (size_t)basin_setting_integer(settings, "density.bins", BASIN_DEFAULT_BINS),
    };
    return BASIN_OK;
}

double basin_threshold_operations(const basin_system *system, const basin_goal *goal) {
    const double per_bin = 1000, runs_near_threshold = 3;
    const double edges_per_ensemble = 4; /* of a protograph, for the same work */
    double bins = system->channel.type == BASIN_CHANNEL_BEC ? 1 : (double)goal->bins;
    if (basin_has_protograph(system->ensemble))
        bins *= (double)basin_protograph_edges(&system->ensemble->protograph) / edges_per_ensemble;
    return runs_near_threshold * (double)goal->max_iterations * bins * per_bin;
}

basin_convergence basin_test_convergence(const basin_evolution *evolution, double target,
                                         double *last_entropy) {
    double entropy = basin_density_entropy(&evolution->grid, evolution->from_bits);
    /* A protograph may have bits of degree 1, whose messages never improve. */
    double left = basin_has_protograph(evolution->ensemble)
                      ? basin_density_entropy(&evolution->grid, evolution->posterior)
                      : entropy;
    if (left <= target)
        return BASIN_DECODED;
    if (basin_has_protograph(evolution->ensemble))
        entropy += left;
    /* Information and parity bits may improve in turns. */
    if (basin_has_accumulator(evolution->ensemble))
        entropy += basin_density_entropy(&evolution->grid, evolution->from_parity);
    bool has_moved = *last_entropy - entropy > LEAST_PROGRESS * entropy;
    *last_entropy = entropy;
    return has_moved ? BASIN_CONVERGING : BASIN_STUCK;
}

typedef struct threshold_search {
    const basin_ensemble *ensemble;
    const basin_channel *channel;
    const basin_goal *goal;
    const basin_unit_work *unit_work;
    basin_entropy_map map;
} threshold_search;

/* Positive where zero error is unstable. */
static basin_status instability(void *context, double quality, double *excess, basin_error *error) {
    const threshold_search *search = context;
    double level = basin_level_of_quality(search->channel, quality);
    if (basin_has_protograph(search->ensemble)) {
        const double best_quality = 15; /* beyond it a floor would underflow, and pass for none */
        level = basin_level_of_quality(search->channel, fmin(quality, best_quality));
        bool is_stable;
        BASIN_TRY(basin_protograph_is_stable(&search->ensemble->protograph, search->channel, level,
                                             search->unit_work, &is_stable, error));
        *excess = is_stable ? -1 : 1;
        return BASIN_OK;
    }
    double limit =
        basin_lambda2_limit(search->ensemble, basin_bhattacharyya(search->channel, level));
    *excess = search->ensemble->lambda[1] > 0 ? 1 : search->ensemble->lambda[2] / limit - 1;
    return BASIN_OK;
}

static basin_status find_stability(threshold_search *search, double *quality, basin_error *error) {
    return basin_find_root(
        (basin_equation){instability, search}, BASIN_WORST_QUALITY, BASIN_BEST_QUALITY,
        basin_has_protograph(search->ensemble) ? ERASURE_SEARCH_TOLERANCE : 1e-12, quality, error);
}

basin_status basin_stability_level(const basin_ensemble *ensemble, const basin_channel *channel,
                                   const basin_unit_work *unit_work, double *level,
                                   basin_error *error) {
    threshold_search search = {ensemble, channel, .unit_work = unit_work};
    double quality;
    BASIN_TRY(find_stability(&search, &quality, error));
    *level = basin_level_of_quality(channel, quality);
    return BASIN_OK;
}

static basin_status evolution_decodes(threshold_search *search, bool *decodes, basin_error *error) {
    basin_evolution *evolution = search->map.evolution;
    basin_convergence progress = BASIN_CONVERGING;
    double last_entropy = INFINITY;
    for (uint64_t done = 0; done < search->goal->max_iterations && progress == BASIN_CONVERGING;
         done++) {
        BASIN_TRY(basin_unit_work_poll(search->unit_work, error));
        BASIN_TRY(basin_evolution_step(evolution, search->goal->turbo, error));
        progress = basin_test_convergence(evolution, search->goal->target, &last_entropy);
    }
    *decodes = progress == BASIN_DECODED;
    return BASIN_OK;
}

/* A map decodes when it has no fixed point above the target. */
static basin_status map_decodes(threshold_search *search, bool *decodes, basin_error *error) {
    for (size_t i = 0;; i++) {
        double entropy = fmax(basin_map_sample(i), search->goal->target), next;
        BASIN_TRY(basin_unit_work_poll(search->unit_work, error));
        BASIN_TRY(basin_map_apply(&search->map, entropy, &next, error));
        *decodes = next < entropy;
        if (!*decodes || entropy == search->goal->target)
            return BASIN_OK;
    }
}

static basin_status decodes_at(threshold_search *search, double quality, bool *decodes,
                               basin_error *error) {
    double level = basin_level_of_quality(search->channel, quality);
    BASIN_TRY(basin_map_set_level(&search->map, level, error));
    return search->map.method == BASIN_METHOD_EXACT || basin_has_protograph(search->ensemble)
               ? evolution_decodes(search, decodes, error)
               : map_decodes(search, decodes, error);
}

static basin_status bisect(threshold_search *search, double *quality, basin_error *error) {
    double bad = BASIN_WORST_QUALITY, good = BASIN_BEST_QUALITY;
    bool decodes;
    *quality = NAN;
    BASIN_TRY(decodes_at(search, good, &decodes, error));
    double excess_if_good = -1, excess_if_bad = -1;
    if (search->goal->needs_stability) {
        BASIN_TRY(instability(search, good, &excess_if_good, error));
        BASIN_TRY(instability(search, bad, &excess_if_bad, error));
    }
    if (!decodes || excess_if_good >= 0)
        return BASIN_OK;
    if (excess_if_bad > 0) {
        BASIN_TRY(find_stability(search, &bad, error));
        BASIN_TRY(decodes_at(search, bad, &decodes, error));
        good = decodes ? bad : good;
    }
    double tolerance = search->channel->type == BASIN_CHANNEL_BEC ? ERASURE_SEARCH_TOLERANCE
                       : basin_has_protograph(search->ensemble)   ? PROTOGRAPH_SEARCH_TOLERANCE
                                                                  : SEARCH_TOLERANCE;
    while (good - bad > tolerance) {
        double middle = (good + bad) / 2;
        BASIN_TRY(decodes_at(search, middle, &decodes, error));
        *(decodes ? &good : &bad) = middle;
    }
    *quality = (good + bad) / 2;
    return BASIN_OK;
}

basin_status basin_find_threshold(const basin_ensemble *ensemble, const basin_channel *channel,
                                  basin_method method, const basin_goal *goal,
                                  const basin_unit_work *unit_work, double *quality,
                                  basin_error *error) {
    threshold_search search = {ensemble, channel, goal, unit_work};
    BASIN_TRY(basin_map_open(&search.map, method, ensemble, channel, goal->bins, unit_work, error));
    basin_status status = bisect(&search, quality, error);
    basin_map_close(&search.map);
    return status;
}
