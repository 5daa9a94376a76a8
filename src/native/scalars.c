/* Scalar integrals in the user's units, one at a time and over arrays. */
#include "libraries.h"

/* So that other threads get their turn during a long batch. */
enum { CALLS_PER_LOCK = 256 };

INLINE int kind_of(const lt_integral *x, int lines) {
  int zeros = 0, widths = 0;
  for (int j = 0; j < lines; j++) {
    zeros += x->m[j] == 0;
    widths += cimag(x->m[j]) != 0;
  }
  if (widths) return zeros ? LT_COMPLEX_MIXED : LT_COMPLEX;
  if (zeros == 1 && lines == 4) {
    int shells = 0;
    for (int k = 0; k < 6; k++) {
      double a = creal(x->m[pair_first(4, k)]), b = creal(x->m[pair_second(4, k)]);
      shells += (a == 0 || b == 0) && x->s[k] == a + b;
    }
    if (shells < 2) return LT_ONE_MASSLESS;
  }
  return zeros == 0 ? LT_MASSIVE : zeros == lines ? LT_MASSLESS : LT_MIXED;
}

/* `lines` is a constant in each call, so that every loop unrolls. */
INLINE void scalar(const lt_routes *routes, const lt_integral *given, const int lines,
                   double log_mu2, lt_value *value) {
  int pairs = pair_count(lines), function = given->function;
  double scale = 0;
  for (int k = 0; k < pairs; k++) scale = larger(fabs(given->s[k]), scale);
  for (int j = 0; j < lines; j++) scale = larger(size_of(given->m[j]), scale);
  if (scale == 0) { /* scaleless */
    *value = (lt_value){0};
    return;
  }

  /* The libraries use absolute thresholds, and a power of two loses nothing. */
  int exponent = exponent_of(scale);
  double shrink = power_of_two(-exponent);
  lt_integral x;
  x.function = function, x.lines = lines;
  UNROLLED for (int k = 0; k < 6; k++) {
    x.s[k] = k < pairs ? given->s[k] * shrink : 0;
    x.s_low[k] = k < pairs ? given->s_low[k] * shrink : 0;
  }
  UNROLLED for (int j = 0; j < 4; j++) x.m[j] = j < lines ? given->m[j] * shrink : 0;

  if (lines == 4) lt_arrange_box(&x);

  lt_request r;
  r.kind = kind_of(&x, lines), r.library = routes->library[function][r.kind], r.x = &x;
  double error = lt_ask(&r, routes->witness[function][r.kind]) / largest(r.series);
  cdouble *series = r.series;

  double grow = power_of_two(exponent * mass_dimension(&x));
  if (r.library == LT_QUAD) {
    static quad ln2;
    if (ln2 == 0) ln2 = QUAD(log)(2);
    quad log = log_mu2 - exponent * ln2;
    CHANGE_SCALE(r.wide, log);
    error += DD_EPSILON / 2;
    for (int order = 0; order < 3; order++) {
      series[order] = (cdouble)r.wide[order];
      value->low[order] = (cdouble)(r.wide[order] - series[order]) * grow;
    }
  } else {
    double log = log_mu2 - exponent * LN2;
    CHANGE_SCALE(series, log);
    if (series[1] != 0) error += DBL_EPSILON * fabs(log_mu2);
  }
  for (int order = 0; order < 3; order++) value->series[order] = series[order] * grow;
  double size = largest(value->series);
  value->error = error >= 0 && size >= DBL_MIN && size <= DBL_MAX ? error : INFINITY;
}

void lt_scalar(const lt_routes *routes, const lt_integral *x, double log_mu2, lt_value *value) {
  switch (x->lines) {
    case 1: scalar(routes, x, 1, log_mu2, value); break;
    case 2: scalar(routes, x, 2, log_mu2, value); break;
    case 3: scalar(routes, x, 3, log_mu2, value); break;
    default: scalar(routes, x, 4, log_mu2, value);
  }
}

ptrdiff_t lt_scalars(int function, const lt_routes *routes, const lt_column *columns,
                     ptrdiff_t first, ptrdiff_t count, double *out, ptrdiff_t plane, double *error,
                     double rtol) {
  lt_integral x = {.function = function, .lines = function == LT_DB0 ? 2 : function};
  int pairs = pair_count(x.lines);
  const lt_column *masses = columns + pairs, *scale = masses + x.lines;
  double mu2 = 1, log_mu2 = 0;
  ptrdiff_t doubtful = 0;
  lt_lock();
  for (ptrdiff_t i = first; i < first + count; i++) {
    if (i % CALLS_PER_LOCK == 0) lt_unlock(), lt_lock();
    for (int k = 0; k < pairs; k++) x.s[k] = columns[k].data[i * columns[k].step];
    for (int j = 0; j < x.lines; j++) {
      const double *m = masses[j].data + i * masses[j].step;
      x.m[j] = CMPLX(m[0], masses[j].is_complex && m[1] != 0 ? m[1] : 0);
    }
    if (scale->data[i * scale->step] != mu2) log_mu2 = log(mu2 = scale->data[i * scale->step]);
    lt_value value;
    lt_scalar(routes, &x, log_mu2, &value);
    for (int order = 0; order < 3; order++)
      ((cdouble *)out)[order * plane + i] = value.series[order];
    error[i] = value.error;
    doubtful += error[i] > rtol;
  }
  lt_unlock();
  return doubtful;
}
