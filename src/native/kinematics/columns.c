/* The arguments of scalar integrals, a column for each: their checks and their patterns. */
#include "kinematics/checks.h"
#include "kinematics/pattern.h"

INLINE double real_part(const lt_column *column, ptrdiff_t i) {
  return column->data[i * column->step];
}

/* A width of -0 is none. */
INLINE double imaginary_part(const lt_column *column, ptrdiff_t i) {
  return column->is_complex ? column->data[i * column->step + 1] + 0.0 : 0;
}

INLINE int fault_at(const int role, const lt_column *column, ptrdiff_t i) {
  if (role == LT_MASSES2)
    return mass_fault(real_part(column, i), imaginary_part(column, i));
  return role == LT_MU2 ? scale_fault(real_part(column, i)) : number_fault(real_part(column, i));
}

/* A loop without an exit runs on vectors. */
INLINE int has_fault(const int role, lt_column column, ptrdiff_t count) {
  int64_t found = 0;
  for (ptrdiff_t i = 0; i < count; i++)
    found |= fault_at(role, &column, i);
  return found;
}

VECTORISED void lt_check_column(int role, const lt_column *column, ptrdiff_t count,
                                lt_report *report) {
  *report = (lt_report){.argument = role};
  int any = role == LT_MASSES2 ? has_fault(LT_MASSES2, *column, count)
            : role == LT_MU2   ? has_fault(LT_MU2, *column, count)
                               : has_fault(LT_INVARIANTS, *column, count);
  for (ptrdiff_t i = 0; any && !report->fault; i++) {
    report->fault = fault_at(role, column, i);
    report->event = i;
  }
}

INLINE int find_patterns(const int n, const lt_column *columns, ptrdiff_t first, ptrdiff_t count,
                         uint32_t *restrict patterns) {
  const lt_column *masses = columns + pair_count(n);
  int uniform = 1;
  for (ptrdiff_t i = 0; i < count; i++) {
    double s[6];
    cdouble m[4];
    uint64_t pattern[LT_PATTERN_WORDS];
    UNROLLED
    for (int k = 0; k < pair_count(n); k++)
      s[k] = real_part(columns + k, first + i);
    UNROLLED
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
    case 1:
      return find_patterns(1, columns, first, count, patterns);
    case 2:
      return find_patterns(2, columns, first, count, patterns);
    case 3:
      return find_patterns(3, columns, first, count, patterns);
    default:
      return find_patterns(4, columns, first, count, patterns);
  }
}
