#include "libraries/calls.h"

#include "libraries/shims.h"

/* LoopTools returns 1e123 (1 + i) for "undefined". No integral in units of its largest scale
 * comes near it, unless the scales are too far apart for the libraries anyway. */
#define SENTINEL 1e100
/* The given order of a box's lines is kept unless another is better by this factor. */
#define CLEARLY_BETTER 16

#define LN2 0.693147180559945309417

INLINE int pair_count(int lines) {
  return lines * (lines - 1) / 2;
}

/* Invariant k of n lines joins these two, in LoopTools' order. */
INLINE int pair_first(int n, int k) {
  return k % n;
}
INLINE int pair_second(int n, int k) {
  return (k % n + k / n + 1) % n;
}

/* A series after log(mu2) has grown by `log`, times `unit`. */
INLINE void to_outer_units(double series[LT_PARTS], double log, double unit) {
  UNROLLED
  for (int part = 0; part < 2; part++) {
    double pole1 = series[2 + part];
    double pole2 = series[4 + part];
    series[part] = (series[part] + log * (pole1 + log / 2 * pole2)) * unit;
    series[2 + part] = (pole1 + log * pole2) * unit;
    series[4 + part] = pole2 * unit;
  }
}

INLINE int lines_of(int function) {
  return function > LT_D0 ? 2 : function;
}

/* The dimension of an integral, in squared masses. */
INLINE int dimension_of(int function) {
  return function == LT_DB0 ? -1 : 2 - lines_of(function);
}

/* The libraries use absolute thresholds, so each integral is taken in a unit of its own: the power
 * of two, which loses nothing, that brings its largest argument into [1, 2). */
typedef struct {
  double s[6];
  cdouble m[4];
  int exponent, is_complex;
} integral;

INLINE void read_integral(const int n, const double *const *arguments, int lane, integral *x) {
  const double *const *masses = arguments + LT_MASSES;
  double scale = 0;
  for (int k = 0; k < pair_count(n); k++)
    scale = larger(fabs(arguments[k][lane]), scale);
  for (int j = 0; j < n; j++)
    scale = larger(masses[2 * j][lane] - masses[2 * j + 1][lane], scale);
  *x = (integral){.exponent = exponent_of(scale)};
  double unit = power_of_two(-x->exponent);
  for (int k = 0; k < pair_count(n); k++)
    x->s[k] = arguments[k][lane] * unit;
  for (int j = 0; j < n; j++) {
    x->m[j] = CMPLX(masses[2 * j][lane] * unit, masses[2 * j + 1][lane] * unit);
    x->is_complex |= cimag(x->m[j]) != 0;
  }
}

/* How far invariant k of a box is from the values that only a leg may have: 0, and a shell beside
 * a massless line. The second decides the poles, so it counts for more. */
INLINE double distance_from_leg(const integral *x, const int k) {
  cdouble a = x->m[pair_first(4, k)];
  cdouble b = x->m[pair_second(4, k)];
  double from_zero = fabs(x->s[k]) + DBL_MIN;
  return a == 0 || b == 0 ? smaller(from_zero, size_of(a + b - x->s[k])) : from_zero;
}

INLINE double distance_of_pair(const integral *x, const int k, const int l) {
  return smaller(distance_from_leg(x, k), distance_from_leg(x, l));
}

/* The libraries take s12 and s23 to be generic, so another order of the lines may suit them. */
static void reorder_box(integral *x) {
  static const struct {
    int lines[4], invariants[6];
  } orders[] = {{{0, 2, 1, 3}, {4, 1, 5, 3, 0, 2}}, {{0, 1, 3, 2}, {0, 5, 2, 4, 3, 1}}};
  double given = CLEARLY_BETTER * distance_of_pair(x, 4, 5);
  if (given >= 1)
    return;
  double best = larger(distance_of_pair(x, 0, 2), given);
  int second = best < 1 && distance_of_pair(x, 3, 1) > best;
  if (!second && best == given)
    return;
  integral before = *x;
  for (int j = 0; j < 4; j++)
    x->m[j] = before.m[orders[second].lines[j]];
  for (int k = 0; k < 6; k++)
    x->s[k] = before.s[orders[second].invariants[k]];
}

/* The integrals from `lane` on. Should a library stop, `lane` says where. */
typedef struct {
  lt_shim *shim;
  int function, lane, count;
  const integral *integrals;
  cdouble (*series)[3];
} request;

static int call_each(void *argument) {
  request *r = argument;
  for (; r->lane < r->count; r->lane++) {
    const integral *x = r->integrals + r->lane;
    r->shim(r->function, x->s, x->m, x->is_complex, r->series[r->lane]);
  }
  return 0;
}

void lt_call_library(int library, int function, int count,
                     const double *const arguments[LT_REAL_ARGUMENTS], double series[][LT_PARTS]) {
  integral integrals[LT_LANES];
  for (int lane = 0; lane < count; lane++) {
    if (function == LT_D0) {
      read_integral(4, arguments, lane, integrals + lane);
      reorder_box(integrals + lane);
    } else if (function == LT_C0) {
      read_integral(3, arguments, lane, integrals + lane);
    } else {
      read_integral(lines_of(function), arguments, lane, integrals + lane);
    }
  }
  cdouble found[LT_LANES][3];
  memset(found, 0, count * sizeof *found);
  request r = {lt_shim_of(library), function, 0, count, integrals, found};
  lt_lock();
  while (lt_guarded(call_each, &r) && r.lane < count)
    found[r.lane++][0] = NAN;
  lt_unlock();
  memcpy(series, found, count * sizeof *found);
  for (int lane = 0; lane < count; lane++) {
    double size = size_of(found[lane][0]) + size_of(found[lane][1]) + size_of(found[lane][2]);
    if (!(size > 0 && size < SENTINEL))
      for (int part = 0; part < LT_PARTS; part++)
        series[lane][part] = NAN;
    int exponent = integrals[lane].exponent;
    to_outer_units(series[lane], -exponent * LN2, power_of_two(exponent * dimension_of(function)));
  }
}
