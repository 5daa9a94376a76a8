/* Scalar integrals over the user's arrays. */
#include "evaluation/integrals.h"
#include "kinematics/pattern.h"

/* The estimate over one sample of the error, which can be small by chance. docs/accuracy.md gives
 * the measured ratio of true error to estimate. */
#define SAFETY 8

ptrdiff_t lt_first_outside(const double *x, ptrdiff_t step, ptrdiff_t count, double low,
                           double high) {
  for (ptrdiff_t i = 0; i < count; i++)
    if (!(x[i * step] >= low && x[i * step] <= high)) return i;
  return -1;
}

INLINE double real_part(const lt_column *column, ptrdiff_t i) {
  return column->data[i * column->step];
}

/* A width of -0 is none. */
INLINE double imaginary_part(const lt_column *column, ptrdiff_t i) {
  return column->is_complex ? column->data[i * column->step + 1] + 0.0 : 0;
}

INLINE int find_patterns(const int n, const lt_column *columns, ptrdiff_t first, ptrdiff_t count,
                         uint32_t *patterns) {
  const lt_column *masses = columns + pair_count(n);
  int uniform = 1;
  for (ptrdiff_t i = 0; i < count; i++) {
    double s[6];
    cdouble m[4];
    uint64_t pattern[LT_PATTERN_WORDS];
    for (int k = 0; k < pair_count(n); k++) s[k] = real_part(columns + k, first + i);
    for (int j = 0; j < n; j++)
      m[j] = CMPLX(real_part(masses + j, first + i), imaginary_part(masses + j, first + i));
    lt_find_pattern(n, s, NULL, m, pattern);
    patterns[2 * i] = pattern[0];
    patterns[2 * i + 1] = pattern[1];
    uniform &= pattern[0] == patterns[0] && pattern[1] == patterns[1];
  }
  return uniform;
}

int lt_scalar_patterns(int lines, const lt_column *columns, ptrdiff_t first, ptrdiff_t count,
                       uint32_t *patterns) {
  switch (lines) {
    case 1: return find_patterns(1, columns, first, count, patterns);
    case 2: return find_patterns(2, columns, first, count, patterns);
    case 3: return find_patterns(3, columns, first, count, patterns);
    default: return find_patterns(4, columns, first, count, patterns);
  }
}

/* Each integral in the unit, a power of two, that brings its largest argument into [1, 2). */
static void load(int n, const lt_column *columns, const ptrdiff_t *events, const lt_table *table,
                 int *exponents) {
  double *rows[LT_ARGUMENTS];
  int used = 0;
  for (int k = 0; k < pair_count(n) + n; k++) {
    int mass = k - pair_count(n);
    double *to = rows[used++] = lt_values_at(table, mass < 0 ? k : LT_MASSES + 2 * mass);
    for (int lane = 0; lane < table->count; lane++) to[lane] = real_part(columns + k, events[lane]);
    if (!columns[k].is_complex) continue;
    to = rows[used++] = lt_values_at(table, LT_MASSES + 2 * mass + 1);
    for (int lane = 0; lane < table->count; lane++)
      to[lane] = imaginary_part(columns + k, events[lane]);
  }
  double units[LT_LANES] = {0};
  for (int k = 0; k < used; k++)
    for (int lane = 0; lane < table->count; lane++)
      units[lane] = larger(fabs(rows[k][lane]), units[lane]);
  for (int lane = 0; lane < table->count; lane++) {
    exponents[lane] = exponent_of(units[lane]);
    units[lane] = power_of_two(-exponents[lane]);
  }
  for (int k = 0; k < used; k++)
    for (int lane = 0; lane < table->count; lane++) rows[k][lane] *= units[lane];
}

/* Writes one integral in the user's units, and returns its relative error. */
static double store(const lt_table *table, int lane, int function, int exponent, double log_mu2,
                    double *out, ptrdiff_t events) {
  double series[LT_PARTS], sample[LT_PARTS];
  double before = 0;
  for (int k = 0; k < LT_PARTS; k++) {
    series[k] = lt_values_at(table, LT_ARGUMENTS + k)[lane];
    sample[k] = lt_errors_at(table, LT_ARGUMENTS + k)[lane];
    before += fabs(series[k]);
  }
  /* The change of scale is in doubles, and can cancel the finite part. */
  double log = fabs(log_mu2) + fabs(exponent * LN2);
  double rounding = fabs(series[0]) + fabs(series[1]) + log * (fabs(series[2]) + fabs(series[3]));
  rounding *= DBL_EPSILON * power_of_two((int64_t)exponent * power_of(function));
  to_outer_units(series, exponent, power_of(function), log_mu2);
  to_outer_units(sample, exponent, power_of(function), log_mu2);
  double size = 0, error = 0;
  for (int order = 0; order < 3; order++) {
    out[2 * order * events] = series[2 * order];
    out[2 * order * events + 1] = series[2 * order + 1];
    size = larger(fabs(series[2 * order]) + fabs(series[2 * order + 1]), size);
    error += fabs(sample[2 * order]) + fabs(sample[2 * order + 1]);
  }
  if (before == 0 && error == 0) return 0; /* scaleless */
  error = DBL_EPSILON + (SAFETY * error + rounding) / size;
  /* An integral with a scale must be a normal number. */
  return isfinite(before) && size >= DBL_MIN && size <= DBL_MAX && error >= 0 ? error : INFINITY;
}

ptrdiff_t lt_scalars(const lt_integrals *integrals, const lt_column *columns, ptrdiff_t count,
                     const lt_target *target, const int64_t *index, ptrdiff_t first, double rtol) {
  int function = integrals->families->function;
  int n = lines_of(function);
  const lt_column *scales = columns + pair_count(n) + n;
  double mu2 = 1, log_mu2 = 0;
  lt_table table;
  lt_machine *machines = lt_open_integrals(integrals, count);
  ptrdiff_t missed = lt_open_table(&table, integrals->width, 1, count) || !machines ? -1 : 0;
  for (ptrdiff_t start = 0; start < count && missed >= 0; start += table.lanes) {
    table.count = count - start < table.lanes ? count - start : table.lanes;
    ptrdiff_t events[LT_LANES];
    int exponents[LT_LANES];
    for (int lane = 0; lane < table.count; lane++)
      events[lane] = index ? index[start + lane] : first + start + lane;
    load(n, columns, events, &table, exponents);
    lt_integrate(integrals, machines, &table);
    for (int lane = 0; lane < table.count; lane++) {
      ptrdiff_t i = events[lane];
      if (real_part(scales, i) != mu2) {
        mu2 = real_part(scales, i);
        log_mu2 = log(mu2);
      }
      target->error[i] = store(&table, lane, function, exponents[lane], log_mu2,
                               target->series + 2 * i, target->events);
      missed += target->error[i] > rtol;
    }
  }
  lt_close_table(&table);
  lt_close_integrals(integrals, machines);
  return missed;
}
