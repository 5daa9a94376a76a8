/* Scalar integrals over the user's arrays. */
#include "checks.h"
#include "scalars.h"

INLINE int is_inside(double x, double low, double high) { return (x >= low) & (x <= high); }

INLINE ptrdiff_t count_inside(const double *x, const ptrdiff_t step, ptrdiff_t count, double low,
                              double high) {
  ptrdiff_t inside = 0;
  for (ptrdiff_t i = 0; i < count; i++) inside += is_inside(x[i * step], low, high);
  return inside;
}

VECTORISED ptrdiff_t lt_first_outside(const double *x, ptrdiff_t step, ptrdiff_t count, double low,
                                      double high) {
  if (step == 1 && count_inside(x, 1, count, low, high) == count) return -1;
  if (step == 2 && count_inside(x, 2, count, low, high) == count) return -1;
  for (ptrdiff_t i = 0; i < count; i++)
    if (!is_inside(x[i * step], low, high)) return i;
  return -1;
}

/* Part 0 of a column is its real part, and part 1 its imaginary one. */
INLINE void load(const lt_column *column, int part, ptrdiff_t first, const lt_block *x,
                 double *lanes) {
  const double *from = column->data + first * column->step + part;
  double sign_of_zero = part ? 0.0 : -0.0; /* a width of -0 is none */
  if (column->step == 1)
    EACH_LANE(x) lanes[i] = from[i];
  else
    EACH_LANE(x) lanes[i] = from[i * column->step] + sign_of_zero;
}

/* A column with one value for all is loaded into the first block only. */
VECTORISED static void load_block(const lt_column *columns, ptrdiff_t first, int again, lt_block *x,
                                  double *log_mu2) {
  const lt_column *masses = columns + pair_count(x->lines), *mu2 = masses + x->lines;
  for (int k = 0; k < pair_count(x->lines); k++)
    if (columns[k].step || !again) load(columns + k, 0, first, x, x->s[k]);
  for (int j = 0; j < x->lines; j++) {
    if (again && !masses[j].step) continue;
    load(masses + j, 0, first, x, x->m[j]);
    if (masses[j].is_complex) load(masses + j, 1, first, x, x->m_imag[j]);
  }
  if (again && !mu2->step) return;
  const double *scale = mu2->data + first * mu2->step;
  for (int i = 0; i < x->count; i++, scale += mu2->step)
    log_mu2[i] = i && *scale == scale[-mu2->step] ? log_mu2[i - 1] : log(*scale);
}

/* Has memory fetched while the libraries work. */
INLINE void prefetch(const double *data, ptrdiff_t count) {
  for (ptrdiff_t k = 0; k < count; k += CACHE_LINE / sizeof *data) __builtin_prefetch(data + k);
}

/* Returns whether an error exceeds rtol. */
VECTORISED static int store_block(const lt_block *x, const lt_values *v, double *out,
                                  ptrdiff_t plane, double *error, double rtol) {
  for (int order = 0; order < 3; order++, out += 2 * plane)
    EACH_LANE(x) out[2 * i] = v->real[order][i], out[2 * i + 1] = v->imag[order][i];
  int64_t doubtful = 0;
  EACH_LANE(x) error[i] = v->error[i], doubtful += v->error[i] > rtol;
  return doubtful != 0;
}

/* An expected error is an envelope, mostly far above the true one, and quadruple precision costs a
 * hundred calls. So a value in slight doubt is first compared with the other library's. */
static double second_opinion(const lt_routes *routes, const lt_block *x, const lt_values *v, int i,
                             double rtol) {
  double expected = v->error[i];
  if (expected > smaller(MEASURABLE, LARGEST_GAIN * rtol)) return expected;
  if (x->precise || x->lines < 3 || has_poles(v, i)) return expected;
  lt_block alone;
  start_block(&alone, x->function, 0);
  lt_append(&alone, x, i, 0);
  lt_arrange(&alone);
  int own = routes->library[x->function][alone.stretches[0].kind];
  double found =
      lt_measure(routes, own == LT_ONELOOP ? LT_LOOPTOOLS : LT_ONELOOP, x, i, series_of(v, 0, i));
  if (isnan(found)) return expected;
  return larger(SPREAD_FACTOR * found / largest_order(v, i), expected / LARGEST_GAIN);
}

ptrdiff_t lt_scalars(int function, const lt_routes *routes, const lt_column *columns,
                     ptrdiff_t first, ptrdiff_t count, double *out, ptrdiff_t plane, double *error,
                     double rtol) {
  lt_block x;
  lt_values v;
  lt_lanes log_mu2;
  start_block(&x, function, is_precise(routes));
  memset(x.m_imag, 0, sizeof x.m_imag);
  if (x.precise) memset(x.s_low, 0, sizeof x.s_low);
  ptrdiff_t doubtful = 0;
  for (ptrdiff_t start = first, stop = first + count; start < stop; start += LT_BLOCK) {
    x.count = stop - start < LT_BLOCK ? stop - start : LT_BLOCK;
    load_block(columns, start, start > first, &x, log_mu2);
    for (const lt_column *c = columns; c <= columns + pair_count(x.lines) + x.lines; c++)
      prefetch(c->data + (start + x.count) * c->step, x.count * c->step);
    for (int order = 0; order < 3; order++)
      prefetch(out + 2 * (order * plane + start), 2 * x.count);
    prefetch(error + start, x.count);
    lt_compute(routes, &x, log_mu2, &v);
    if (!store_block(&x, &v, out + 2 * start, plane, error + start, rtol)) continue;
    for (int i = 0; i < x.count; i++) {
      if (v.error[i] > rtol) error[start + i] = second_opinion(routes, &x, &v, i, rtol);
      doubtful += error[start + i] > rtol;
    }
  }
  return doubtful;
}
