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
  cdouble low[3]; /* the double-double tails; set in quadruple precision only */
  double error;   /* relative to the largest order; infinite if the library failed */
} lt_value;

/* As a witness in lt_routes: the value is wanted without an estimate of its error. */
enum { LT_NO_WITNESS = -1 };

/* The libraries keep global state: hold the lock around lt_scalar. */
void lt_lock(void), lt_unlock(void);

void lt_scalar(const lt_routes *routes, const lt_integral *x, double log_mu2, lt_value *value);

/* Small ratios in the arguments of an integral, each as a number of bits below 1. */
enum lt_symptom {
  LT_SMALL_MASS,      /* the lightest massive line, against the largest scale */
  LT_SMALL_MOMENTA,   /* the largest invariant, likewise */
  LT_SMALL_Y,         /* an entry of Y beside a massless line, likewise */
  LT_SMALL_INVARIANT, /* the smallest invariant but 0, against the largest */
  LT_SMALL_FACE,      /* the largest invariant of one of a box's triangles, likewise */
  LT_NEAR_SHELL,      /* p^2 - m^2 beside a massless line, against m^2 */
  LT_NARROW_WIDTH,    /* Im m^2, against m^2 */
  LT_THRESHOLD,       /* from here on, determinants against their terms */
  LT_PSEUDO_THRESHOLD,
  LT_GRAM3,
  LT_GRAM4,
  LT_CAYLEY,
  LT_FACE_CAYLEY,
  LT_SYMPTOMS
};
enum { LT_VANISHES = 60 }; /* the bits of an exact zero */

typedef struct {
  int bits[LT_SYMPTOMS];
  int complex_roots; /* invariants between their pseudo-threshold and threshold */
  int real_roots;    /* the other invariants between massive lines, but for 0 between equal ones */
  int massless;      /* lines */
  int shells;        /* pairs of a massless line and another, with Y = 0 */
  int poles;         /* a soft or collinear divergence */
  int real_momenta;  /* the invariants belong to momenta in Minkowski space */
  int negative_Y;    /* entries; without one, the integrand has no pole */
  int crossed;       /* a triangle has two invariants above threshold and one below 0 */
  int round_numbers; /* all arguments are in the ratio of small integers */
} lt_symptoms;

/* symptoms.c, for arguments scaled to [1, 2). */
void lt_examine(const lt_integral *x, lt_symptoms *found);
void lt_examine_complex(const lt_integral *x, lt_symptoms *found);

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
