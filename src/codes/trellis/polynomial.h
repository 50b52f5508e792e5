/* Binary polynomials in the delay D, and the convolutional encoders made of them. */
#ifndef BASIN_CODES_TRELLIS_POLYNOMIAL_H
#define BASIN_CODES_TRELLIS_POLYNOMIAL_H

#include "base/value.h"

#define BASIN_MAX_MEMORY 8
#define BASIN_MAX_FORWARD 3
#define BASIN_POLYNOMIAL_FORM "octal digits, or text such as 1+D^2+D^3"

typedef uint32_t basin_polynomial; /* bit i is the coefficient of D^i */

/* A polynomial as it was written. What octal digits mean depends on their neighbours. */
typedef struct basin_notation {
    bool is_octal;
    uint32_t bits; /* the octal number, or else the polynomial */
} basin_notation;

/* The outputs are the input, if systematic, and the input times each forward / feedback. */
typedef struct basin_generator {
    basin_polynomial feedback, forward[BASIN_MAX_FORWARD];
    unsigned forward_count;
    bool is_systematic;
} basin_generator;

/* 0 for a constant. */
static inline unsigned basin_polynomial_degree(basin_polynomial polynomial) {
    return 31 - (unsigned)__builtin_clz(polynomial | 1);
}

/* `raw` may be NULL. Refuses zero, and a degree above BASIN_MAX_MEMORY. */
basin_status basin_notation_read(const basin_value *raw, basin_notation *notation,
                                 basin_error *error);

/* Both append the text form, as in 1+D^2+D^3. */
void basin_term_print(unsigned power, bool follows_another, basin_buffer *out);
void basin_polynomial_print(basin_polynomial polynomial, basin_buffer *out);

/* For keys: one polynomial, and one or a list. Each keeps its notation, in a single spelling. */
basin_status basin_convert_polynomial(const basin_value *raw, basin_value **typed,
                                      basin_error *error);
basin_status basin_convert_polynomials(const basin_value *raw, basin_value **typed,
                                       basin_error *error);

/* `forward` is one polynomial or a list. Refuses what is no encoder of memory 1 or more. */
basin_status basin_generator_read(const basin_value *feedback, const basin_value *forward,
                                  bool is_systematic, basin_generator *generator,
                                  basin_error *error);

/* The same from the keys `feedback`, `forward` and `systematic` under a group such as "code". */
basin_status basin_generator_from_settings(const basin_value *settings, const char *group,
                                           basin_generator *generator, basin_error *error);

bool basin_same_forward(const basin_generator *a, const basin_generator *b);

/* For the keys `feedback` and `forward` of such a group: the same polynomials, in any notation. */
bool basin_polynomials_agree(const basin_value *settings, const basin_value *others,
                             const char *name);

unsigned basin_generator_memory(const basin_generator *generator);

#endif
