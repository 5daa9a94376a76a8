/* The order of an integral's lines, which changes nothing but the libraries' errors, and the
 * pattern of its zeros, which chooses the library. */
#include "block.h"

/* The user's order of lines is kept unless another is better by this factor. */
#define CLEARLY_BETTER 16

/* Lane `to` of y becomes lane i of x, whose line[j] is its line j. They may be the same lane. */
INLINE void permute(lt_block *y, int to, const lt_block *x, int i, const int n, const int *line) {
  int place[4][4];
  double s[6], s_low[6], m[4], m_imag[4];
  UNROLLED for (int k = 0; k < pair_count(n); k++) {
    place[pair_first(n, k)][pair_second(n, k)] = place[pair_second(n, k)][pair_first(n, k)] = k;
    s[k] = x->s[k][i], s_low[k] = x->precise ? x->s_low[k][i] : 0;
  }
  UNROLLED for (int j = 0; j < n; j++) m[j] = x->m[line[j]][i], m_imag[j] = x->m_imag[line[j]][i];
  UNROLLED for (int k = 0; k < pair_count(n); k++) {
    int from = place[line[pair_first(n, k)]][line[pair_second(n, k)]];
    y->s[k][to] = s[from], y->s_low[k][to] = s_low[from];
  }
  UNROLLED for (int j = 0; j < n; j++) y->m[j][to] = m[j], y->m_imag[j][to] = m_imag[j];
}

void lt_append(lt_block *y, const lt_block *x, int i, int order) {
  int line[4] = {0, 1, 2, 3};
  for (int j = x->lines - 1; j > 0; order /= j + 1, j--) {
    int other = j - order % (j + 1), kept = line[j];
    line[j] = line[other], line[other] = kept;
  }
  WITH_CONSTANT_LINES(x->lines, permute(y, y->count, x, i, n, line));
  y->count++;
}

/* How far invariant k of a box is from the values that only a leg may have: 0, and a shell beside
 * a massless line. The second decides the poles, so it counts for more. */
INLINE double distance_from_leg(const lt_block *x, int k, int i) {
  double from_zero = fabs(x->s[k][i]) + DBL_MIN;
  double from_both = smaller(from_zero, off_shell(x, 4, k, i));
  return lighter_mass(x, 4, k, i) == 0 ? from_both : from_zero;
}

INLINE double distance_of_pair(const lt_block *x, int k, int l, int i) {
  return smaller(distance_from_leg(x, k, i), distance_from_leg(x, l, i));
}

/* The libraries take s12 and s23 to be generic. Which of two other orders makes them more so?
 * 1 or 2; 0 if neither does. */
INLINE double better_order(const lt_block *x, int i) {
  double given = CLEARLY_BETTER * distance_of_pair(x, 4, 5, i);
  double by_first = distance_of_pair(x, 0, 2, i), by_second = distance_of_pair(x, 3, 1, i);
  double best = given < 1 ? larger(by_first, given) : given;
  return (best < 1) & (by_second > best) ? 2.0 : best > given ? 1.0 : 0.0;
}

INLINE void reorder_box(lt_block *x, int i, double order) {
  if (order == 1)
    permute(x, i, x, i, 4, (const int[]){0, 2, 1, 3});
  else
    permute(x, i, x, i, 4, (const int[]){0, 1, 3, 2});
}

/* A pattern has a bit for each massless line, one for each shell, and one for any width. */
enum { FIRST_SHELL = 4, WIDTH_BIT = 10 };

INLINE double pattern_of(const lt_block *x, const int n, int i) {
  double pattern = 0, widths = 0;
  UNROLLED for (int j = 0; j < n; j++) {
    pattern += mass_size(x, j, i) == 0 ? 1 << j : 0.0;
    widths += x->m_imag[j][i];
  }
  UNROLLED for (int k = 0; k < pair_count(n); k++) {
    double distance = lighter_mass(x, n, k, i) + off_shell(x, n, k, i);
    pattern += distance == 0 ? 1 << (FIRST_SHELL + k) : 0.0;
  }
  return pattern + (widths == 0 ? 0.0 : 1 << WIDTH_BIT);
}

INLINE int kind_of(const lt_stretch *t, int lines, int widths) {
  if (widths) return t->zeros ? LT_COMPLEX_MIXED : LT_COMPLEX;
  if (t->zeros == 1 && lines == 4 && !t->poles) return LT_ONE_MASSLESS;
  return t->zeros == 0 ? LT_MASSIVE : t->zeros == lines ? LT_MASSLESS : LT_MIXED;
}

/* A massless line between two shells is soft, and a shell between two such lines collinear. */
INLINE void describe(int pattern, const int n, lt_stretch *t) {
  int partners[4] = {0};
  t->massless = pattern % (1 << FIRST_SHELL);
  t->on_shell = pattern % (1 << WIDTH_BIT) >> FIRST_SHELL;
  UNROLLED for (int j = 0; j < n; j++) t->zeros += pattern >> j & 1;
  UNROLLED for (int k = 0; k < pair_count(n); k++) {
    if (!(t->on_shell >> k & 1)) continue;
    int a = pair_first(n, k), b = pair_second(n, k);
    int zero_a = pattern >> a & 1, zero_b = pattern >> b & 1;
    t->shells++, partners[a] += zero_a, partners[b] += zero_b;
    t->poles |= (zero_a && zero_b) || partners[a] > 1 || partners[b] > 1;
  }
  t->kind = kind_of(t, n, pattern >> WIDTH_BIT);
}

INLINE void arrange(lt_block *x, const int n) {
  lt_lanes patterns, orders;
  int64_t changes = 0, others = 0;
  EACH_LANE(x) {
    patterns[i] = pattern_of(x, n, i);
    if (n == 4) orders[i] = better_order(x, i), changes += orders[i] != 0;
  }
  for (int i = 0; changes && i < x->count; i++)
    if (orders[i]) reorder_box(x, i, orders[i]), patterns[i] = pattern_of(x, n, i);
  EACH_LANE(x) others += patterns[i] != patterns[0];
  x->stretch_count = 0;
  for (int first = 0, stop = others ? 0 : x->count; first < x->count; first = stop) {
    while (stop < x->count && patterns[stop] == patterns[first]) stop++;
    lt_stretch t = {first, stop};
    describe((int)patterns[first], n, &t);
    x->stretches[x->stretch_count++] = t;
  }
}

VECTORISED void lt_arrange(lt_block *x) { WITH_CONSTANT_LINES(x->lines, arrange(x, n)); }
