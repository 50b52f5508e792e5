/*
 * Scalar functions for whatever feeds a decoder or is stored. Unlike libm's, they give the same
 * bits on every processor and C library. sqrt() and fma() are correctly rounded, and safe as is.
 */
#ifndef BASIN_BASE_ELEMENTARY_H
#define BASIN_BASE_ELEMENTARY_H

#define BASIN_LN2 0.693147180559945309417
#define BASIN_LN10 2.302585092994045684018

double basin_exp(double x); /* 0 below -708 */
double basin_log(double x); /* -inf at 0 */
double basin_log1p(double x);
void basin_sincos_turns(double turns, double *sine, double *cosine); /* of 2 pi turns */

/* Q(x): the probability that a standard normal draw exceeds x. */
double basin_normal_tail(double x);
/* The x below which a standard normal draw falls with probability p; infinite at 0 and 1. */
double basin_normal_quantile(double p);

#endif
