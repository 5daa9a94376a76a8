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

/* symptoms.c, for arguments scaled to [1, 2). */
void lt_examine(const lt_integral *x, lt_symptoms *found);

/* What else must be computed before a value is believed. Its disagreement adds to the error. */
enum lt_check { LT_NO_CHECK, LT_ASK_ONELOOP, LT_REPEAT, LT_EVERY_ORDER };

typedef struct {
  double error; /* relative; 1 if no digit can be trusted */
  int check;
} lt_trust;

/* trust.c, for arguments scaled likewise; `poles` says whether the library found any. */
lt_trust lt_judge(int library, int kind, const lt_integral *x, int poles);

/* arrange.c: the integral with its lines in the order of this number, below lines!. */
lt_integral lt_reorder(const lt_integral *x, int order);
/* Puts a box's lines in the order that suits the libraries. */
void lt_arrange_box(lt_integral *x);

/* bubble.c: moments[k] = Int_0^1 dx x^k log(m0 (1-x) + m1 x - s x (1-x) - i0) for k < count.
 * Returns their absolute error in units of the working precision. */
double lt_moments(double s, cdouble m0, cdouble m1, int count, cdouble *moments);
double lt_moments_quad(quad s, cquad m0, cquad m1, int count, cquad *moments);

#endif
