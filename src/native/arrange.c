/* The order of an integral's lines changes nothing but the libraries' errors. */
#include "scalars.h"

/* The user's order of lines is kept unless another is better by this factor. */
#define CLEARLY_BETTER 16

static lt_integral permuted(const lt_integral *x, const int *line) {
  int n = x->lines, place[4][4];
  lt_integral y = *x;
  for (int k = 0; k < pair_count(n); k++)
    place[pair_first(n, k)][pair_second(n, k)] = place[pair_second(n, k)][pair_first(n, k)] = k;
  for (int k = 0; k < pair_count(n); k++) {
    int from = place[line[pair_first(n, k)]][line[pair_second(n, k)]];
    y.s[k] = x->s[from], y.s_low[k] = x->s_low[from];
  }
  for (int j = 0; j < n; j++) y.m[j] = x->m[line[j]];
  return y;
}

lt_integral lt_reorder(const lt_integral *x, int order) {
  int line[4] = {0, 1, 2, 3};
  for (int j = x->lines - 1; j > 0; order /= j + 1, j--) {
    int other = j - order % (j + 1), kept = line[j];
    line[j] = line[other], line[other] = kept;
  }
  return permuted(x, line);
}

/* How far invariant k of a box is from the values that only a leg may have: 0, and a shell beside
 * a massless line. The second decides the poles, so it counts for more. */
static double distance_from_leg(const lt_integral *x, int k) {
  cdouble a = x->m[pair_first(4, k)], b = x->m[pair_second(4, k)];
  double from_zero = fabs(x->s[k]) + DBL_MIN;
  return a == 0 || b == 0 ? smaller(from_zero, size_of(a + b - x->s[k])) : from_zero;
}

/* The libraries take s12 and s23 to be generic, so choose the order in which they are most so. */
void lt_arrange_box(lt_integral *x) {
  static const int orders[2][4] = {{0, 2, 1, 3}, {0, 1, 3, 2}};
  static const int diagonals[2][2] = {{0, 2}, {3, 1}}; /* which invariants they make s12 and s23 */
  double best = CLEARLY_BETTER * smaller(distance_from_leg(x, 4), distance_from_leg(x, 5));
  int chosen = -1;
  for (int k = 0; k < 2 && best < 1; k++) {
    double distance =
        smaller(distance_from_leg(x, diagonals[k][0]), distance_from_leg(x, diagonals[k][1]));
    if (distance > best) best = distance, chosen = k;
  }
  if (chosen >= 0) *x = permuted(x, orders[chosen]);
}
