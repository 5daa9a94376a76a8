/* One scalar integral: which library computes it, and how far the value can be trusted. */
#ifndef LT_SCALARS_H
#define LT_SCALARS_H

#include "native.h"

typedef struct {
  int function, lines;
  double s[6], s_low[6];
  cdouble m[4];
} lt_integral;

typedef struct {
  cdouble series[3];
  cdouble low[3]; /* the double-double tails, in quadruple precision */
  double error;   /* relative to the largest order; infinite if the library failed */
} lt_value;

/* The libraries keep global state: hold the lock around lt_scalar. */
void lt_lock(void), lt_unlock(void);

void lt_scalar(const lt_routes *routes, const lt_integral *x, double log_mu2, lt_value *value);

/* trust.c: the expected relative error of a library's series, for arguments scaled to [1, 2). */
double lt_expected_error(int library, int kind, const lt_integral *x, const cdouble *series);

/* bubble.c: moments[k] = Int_0^1 dx x^k log(m0 (1-x) + m1 x - s x (1-x) - i0) for k < count.
 * Returns their absolute error in units of the working precision. */
double lt_moments(double s, cdouble m0, cdouble m1, int count, cdouble *moments);
double lt_moments_quad(quad s, cquad m0, cquad m1, int count, cquad *moments);

#endif
