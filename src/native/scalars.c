#include "scalars.h"

#include "checks.h"

/* The libraries use absolute thresholds, so each integral is taken in a unit of its own: the power
 * of two, which loses nothing, that brings its largest argument into [1, 2). */
typedef struct {
  lt_lanes scale, exponent;
  lt_lanes growth;   /* the unit of the integral itself */
  int64_t scaleless; /* how many have no argument but 0 */
} units;

INLINE void shrink(const lt_block *given, const int n, lt_block *x, units *u) {
  lt_lanes factor;
  double dimension = mass_dimension(given);
  int64_t scaleless = 0;
  EACH_LANE(given) {
    double scale = 0;
    UNROLLED for (int j = 0; j < n; j++) scale = larger(mass_size(given, j, i), scale);
    UNROLLED for (int k = 0; k < pair_count(n); k++) scale = larger(fabs(given->s[k][i]), scale);
    double unit = leading_bit(smaller(larger(scale, DBL_MIN), DBL_MAX)), by = factor[i] = 1 / unit;
    u->scale[i] = scale, u->exponent[i] = bits_between(unit, 1), scaleless += scale == 0;
    u->growth[i] = n == 1 ? unit : n == 4 ? by * by : dimension == 0 ? 1 : by;
    UNROLLED for (int k = 0; k < pair_count(n); k++) x->s[k][i] = given->s[k][i] * by;
    UNROLLED for (int j = 0; j < n; j++) x->m[j][i] = given->m[j][i] * by;
    UNROLLED for (int j = 0; j < n; j++) x->m_imag[j][i] = given->m_imag[j][i] * by;
  }
  for (int k = 0; given->precise && k < pair_count(n); k++)
    EACH_LANE(given) x->s_low[k][i] = given->s_low[k][i] * factor[i];
  u->scaleless = scaleless;
}

VECTORISED static void to_own_units(const lt_block *given, lt_block *x, units *u) {
  start_block(x, given->function, given->precise);
  x->count = given->count;
  u->scaleless = 0;
  WITH_CONSTANT_LINES(given->lines, shrink(given, n, x, u));
  for (int j = 0; u->scaleless && j < x->lines; j++) /* a stand-in that every library takes */
    EACH_LANE(x) x->m[j][i] += flag(u->scale[i] == 0);
}

/* An integral with a scale must be a normal number. */
INLINE void grow(const units *u, int i, double error, lt_values *v) {
  UNROLLED for (int order = 0; order < 3; order++) v->real[order][i] *= u->growth[i];
  UNROLLED for (int order = 0; order < 3; order++) v->imag[order][i] *= u->growth[i];
  double size = largest_order(v, i);
  v->error[i] = (error >= 0) & (size >= DBL_MIN) & (size <= DBL_MAX) ? error : INFINITY;
}

VECTORISED static void to_users_units(const lt_block *x, const units *u, const double *log_mu2,
                                      lt_values *v) {
  EACH_LANE(x) {
    double log = log_mu2[i] - u->exponent[i] * LN2, of_log = DBL_EPSILON * fabs(log_mu2[i]);
    CHANGE_SCALE(v->real[0][i], v->real[1][i], v->real[2][i], log);
    CHANGE_SCALE(v->imag[0][i], v->imag[1][i], v->imag[2][i], log);
    grow(u, i, v->error[i] / v->size[i] + (size_at(v, 1, i) != 0 ? of_log : 0), v);
  }
}

static void to_users_units_precisely(const lt_block *x, const units *u, const double *log_mu2,
                                     lt_values *v) {
  for (int i = 0; i < x->count; i++) {
    cquad *series = v->wide[i];
    quad log = log_mu2[i] - u->exponent[i] * QUAD(log)(2);
    CHANGE_SCALE(series[0], series[1], series[2], log);
    round_wide(v, i);
    grow(u, i, v->error[i] / v->size[i] + DD_EPSILON / 2, v);
    for (int order = 0; order < 3; order++) series[order] *= u->growth[i];
  }
}

static void compute(const int8_t *library, const int8_t *witness, const lt_block *given,
                    const double *log_mu2, lt_values *v) {
  static const lt_lanes zeros;
  lt_block x;
  units u;
  to_own_units(given, &x, &u);
  lt_arrange(&x);
  lt_ask(&x, library, witness, v);
  (x.precise ? to_users_units_precisely : to_users_units)(&x, &u, log_mu2 ? log_mu2 : zeros, v);
  for (int i = 0; u.scaleless && i < x.count; i++)
    if (u.scale[i] == 0) set_value(v, i, 0, 0);
}

void lt_compute(const lt_routes *routes, const lt_block *x, const double *log_mu2, lt_values *v) {
  compute(routes->library[x->function], routes->witness[x->function], x, log_mu2, v);
}

double lt_measure(const lt_routes *routes, int second, const lt_block *x, int i, cdouble known) {
  static const double other_units[] = {0.7, 0.9};
  double worst = 0;
  for (int k = 0; k < 2; k++) {
    lt_block y;
    lt_values v;
    start_block(&y, x->function, 0);
    lt_append(&y, x, i, 3 + 2 * k);
    double by = other_units[k];
    for (int l = 0; l < pair_count(y.lines); l++) y.s[l][0] *= by;
    for (int j = 0; j < y.lines; j++) y.m[j][0] *= by, y.m_imag[j][0] *= by;
    compute(k ? lt_always[second] : routes->library[y.function], NULL, &y, NULL, &v);
    if (isinf(v.error[0])) return NAN;
    worst = larger(size_of(series_of(&v, 0, 0) * pow(by, y.lines - 2) - known), worst);
  }
  return worst;
}
