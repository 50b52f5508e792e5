/* Picks one of a standard's sizes or rates, and answers any other with the nearest ones. */
#ifndef BASIN_CODES_GRAPH_BUILD_STANDARDS_CHOICE_H
#define BASIN_CODES_GRAPH_BUILD_STANDARDS_CHOICE_H

#include "base/key.h"

#define BASIN_RATE_FORM "a rate such as 1/2, 0.75 or 2/3A"

/* The `convert` of `code.rate`. It gives text: a fraction in lowest terms, and any letter. */
basin_status basin_convert_rate_name(const basin_value *raw, basin_value **typed,
                                     basin_error *error);

/*
 * Finds the value of `key`, a size or a rate, among `choices`, which rise: "648|1296|1944" or
 * "1/2|2/3A|2/3B". `codes` names them in a refusal: "Wi-Fi".
 */
basin_status basin_choose_standard_code(const basin_value *settings, const char *key,
                                        const char *codes, const char *choices, size_t *index,
                                        basin_error *error);

#endif
