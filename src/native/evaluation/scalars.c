/* Scalar integrals over the user's arrays. */
#include "estimate/stray.h"
#include "evaluation/tasks.h"

/* The estimate over one sample of the error, which can be small by chance. The sweep in
 * docs/backends.md counts the errors that it understates. */
#define SAFETY 8

/* The integrals of a block. Each is taken in the unit, a power of two, that brings its largest
 * argument into [1, 2). */
typedef struct {
  ptrdiff_t events[LT_LANES];
  int consecutive;
  double log[LT_LANES];    /* of mu2, in that unit */
  double unit[LT_LANES];   /* the unit of the integral itself */
  double widths[LT_LANES]; /* their sum */
} block;

INLINE void load_part(const lt_column *column, int part, const block *b, int count,
                      double *restrict to) {
  const double *from = column->data + part;
  double sign_of_zero = part ? 0.0 : -0.0; /* a width of -0 is none */
  if (column->step == 0)
    for (int lane = 0; lane < count; lane++)
      to[lane] = *from + sign_of_zero;
  else if (column->step == 1 && b->consecutive)
    lt_copy_lanes(to, from + b->events[0], count);
  else
    for (int lane = 0; lane < count; lane++)
      to[lane] = from[b->events[lane] * column->step] + sign_of_zero;
}

VECTORISED static void load(int function, const lt_column *columns, const lt_table *table,
                            block *b) {
  const int n = lines_of(function);
  const int count = table->count;
  double *rows[LT_ARGUMENTS];
  int used = 0;
  for (int k = 0; k < pair_count(n) + n; k++) {
    int mass = k - pair_count(n);
    for (int part = 0; part <= columns[k].is_complex; part++) {
      rows[used] = lt_values_at(table, mass < 0 ? k : LT_MASSES + 2 * mass + part);
      load_part(columns + k, part, b, count, rows[used++]);
    }
  }
  memset(b->widths, 0, sizeof b->widths);
  for (int j = 0; j < n; j++)
    for (int lane = 0; columns[pair_count(n) + j].is_complex && lane < count; lane++)
      b->widths[lane] -= lt_values_at(table, LT_MASSES + 2 * j + 1)[lane];
  double units[LT_LANES] = {0};
  for (int k = 0; k < used; k++)
    for (int lane = 0; lane < count; lane++)
      units[lane] = larger(fabs(rows[k][lane]), units[lane]);
  load_part(columns + pair_count(n) + n, 0, b, count, b->log);
  double mu2 = 1;
  double log_mu2 = 0;
  for (int lane = 0; lane < count; lane++) {
    if (b->log[lane] != mu2) {
      mu2 = b->log[lane];
      log_mu2 = log(mu2);
    }
    int exponent = exponent_of(units[lane]);
    units[lane] = power_of_two(-exponent);
    b->unit[lane] = power_of_two(exponent * dimension_of(function));
    b->log[lane] = log_mu2 - exponent * LN2;
  }
  for (int k = 0; k < used; k++)
    for (int lane = 0; lane < count; lane++)
      rows[k][lane] *= units[lane];
}

/* Takes the series to the user's units, and finds their relative errors. It runs on vectors. */
VECTORISED static void finish(const lt_table *table, const block *b,
                              double (*restrict out)[LT_LANES], double *restrict errors) {
  const double *values = lt_values_at(table, LT_ARGUMENTS);
  const double *samples = lt_errors_at(table, LT_ARGUMENTS);
  const int lanes = table->lanes;
  const int count = table->count;
  for (int lane = 0; lane < count; lane++) {
    double series[LT_PARTS], sample[LT_PARTS];
    double before = 0;
    double size = 0;
    double error = 0;
    UNROLLED
    for (int k = 0; k < LT_PARTS; k++) {
      series[k] = values[k * lanes + lane];
      sample[k] = samples[k * lanes + lane];
      before += fabs(series[k]) + fabs(sample[k]);
    }
    to_outer_units(series, b->log[lane], b->unit[lane]);
    to_outer_units(sample, b->log[lane], b->unit[lane]);
    UNROLLED
    for (int k = 0; k < LT_PARTS; k++) {
      size = larger(fabs(series[k]), size);
      error += SAFETY * fabs(sample[k]);
    }
    /* The change of scale is in doubles, and can cancel the finite part. */
    double poles = fabs(series[2]) + fabs(series[3]);
    error += DBL_EPSILON * (before * b->unit[lane] + 2 * fabs(b->log[lane]) * poles);
    double imaginary = larger(fabs(series[1]), larger(fabs(series[3]), fabs(series[5])));
    int is_real = (b->widths[lane] == 0) & is_stray(imaginary, size, error);
    error = is_real ? larger(imaginary, error) : error;
    UNROLLED
    for (int k = 0; k < LT_PARTS; k++)
      out[k][lane] = k % 2 && is_real ? 0 : series[k];
    double relative = DBL_EPSILON + error / size;
    /* An integral with a scale must be a normal number. */
    int in_range = (size >= DBL_MIN) & (size <= DBL_MAX) & (relative >= 0);
    errors[lane] = before == 0 ? 0 : in_range ? relative : INFINITY;
  }
}

static ptrdiff_t store(const lt_table *table, const block *b, const lt_target *target,
                       double rtol) {
  double series[LT_PARTS][LT_LANES], errors[LT_LANES];
  finish(table, b, series, errors);
  ptrdiff_t missed = 0;
  for (int lane = 0; lane < table->count; lane++) {
    double *out = target->series + 2 * b->events[lane];
    UNROLLED
    for (int k = 0; k < LT_PARTS; k++) /* zeros are not written, so absent poles take no memory */
      if (k < 2 || series[k][lane] != 0)
        out[k / 2 * 2 * target->events + k % 2] = series[k][lane];
    target->error[b->events[lane]] = errors[lane];
    missed += errors[lane] > rtol;
  }
  return missed;
}

ptrdiff_t lt_scalars(const lt_integrals *integrals, const lt_column *columns, ptrdiff_t count,
                     const lt_target *target, const int64_t *index, ptrdiff_t first, double rtol) {
  lt_table table;
  lt_machine *machines = lt_open_integrals(integrals, count);
  ptrdiff_t missed = lt_open_table(&table, integrals->row_length, 1, count) || !machines ? -1 : 0;
  for (ptrdiff_t start = 0; start < count && missed >= 0; start += table.lanes) {
    table.count = count - start < table.lanes ? count - start : table.lanes;
    block b;
    b.consecutive = !index;
    for (int lane = 0; lane < table.count; lane++)
      b.events[lane] = index ? index[start + lane] : first + start + lane;
    load(integrals->groups->function, columns, &table, &b);
    lt_integrate(integrals, machines, &table);
    missed += store(&table, &b, target, rtol);
  }
  lt_close_table(&table);
  lt_close_integrals(integrals, machines);
  return missed;
}
