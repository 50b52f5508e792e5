#include "studies/common/stopping.h"

static bool has(const basin_rule *rule, basin_criterion criterion) {
    return rule->criteria >> criterion & 1;
}

unsigned basin_rule_measurements(const basin_rule *rule) {
    const unsigned on_posteriors = 1u << BASIN_STOP_SUM | 1u << BASIN_STOP_ZED |
                                   1u << BASIN_STOP_SEDD | 1u << BASIN_STOP_MEAN |
                                   1u << BASIN_STOP_MIN | 1u << BASIN_STOP_COMB;
    return (has(rule, BASIN_STOP_SYNDROME) ? BASIN_MEASURE_SYNDROME : 0) |
           (has(rule, BASIN_STOP_CRC) ? BASIN_MEASURE_CRC : 0) |
           (rule->criteria & on_posteriors ? BASIN_MEASURE_POSTERIORS : 0) |
           (has(rule, BASIN_STOP_SCR) ? BASIN_MEASURE_SIGNS : 0);
}

static bool holds(basin_criterion criterion, double threshold, const basin_history *history) {
    const basin_reading *now = &history->last;
    bool has_past = history->iterations > 1;
    bool reliability_stalled = has_past && now->mean_llr <= history->before.mean_llr;
    switch (criterion) {
    case BASIN_STOP_GENIE:
    case BASIN_STOP_ORACLE:
        return now->bit_errors == 0;
    case BASIN_STOP_SYNDROME:
        return now->satisfied;
    case BASIN_STOP_CRC:
        return now->crc_holds;
    case BASIN_STOP_SUM:
        return reliability_stalled;
    case BASIN_STOP_ZED:
        return now->entropy <= threshold;
    case BASIN_STOP_SEDD:
        return history->slope_changes > threshold;
    case BASIN_STOP_MEAN:
        return now->mean_llr >= threshold;
    case BASIN_STOP_MIN:
        return now->min_llr >= threshold;
    case BASIN_STOP_COMB:
        return reliability_stalled || now->min_llr >= threshold;
    case BASIN_STOP_SCR:
        return has_past && now->sign_changes <= threshold;
    case BASIN_STOP_COUNT:
        break;
    }
    return false;
}

bool basin_rule_fires(const basin_rule *rule, const basin_history *history) {
    for (unsigned left = rule->criteria; left; left &= left - 1) {
        basin_criterion criterion = (basin_criterion)__builtin_ctz(left);
        if (holds(criterion, rule->thresholds[criterion], history))
            return true;
    }
    return false;
}

uint32_t basin_rule_iterations(const basin_rule *rule, const basin_history *history) {
    return has(rule, BASIN_STOP_ORACLE) && history->last.bit_errors ? 0 : history->iterations;
}
