/* The pentagon and hexagon formulae need invariants that belong to four-dimensional chords, to the
 * working precision. Newton's method finds the smallest move of the chords that achieves it.
 */
#include "shells.h"

/* Added to the normal equations, whose diagonal is about 2. Where constraints are nearly
 * dependent it keeps the move within 1e5 times the mismatch. */
#define DAMPING 1e-10
/* Each step gains ten digits or doubles them: enough to go from float32 to double-double. */
enum { MOST_STEPS = 5 };
/* One step from a mismatch below this leaves less than double precision can see. */
#define ONE_STEP 1e-12

static const double metric[] = {1, -1, -1, -1};

/* (high, low) += x */
static inline void add(double *high, double *low, double x) {
  double sum = *high + x, part = sum - *high;
  double tail = (*high - (sum - part)) + (x - part) + *low;
  *high = sum + tail;
  *low = tail - (*high - sum);
}

void lt_chords(int lines, double (*momenta)[4], lt_shells *c) {
  c->lines = lines;
  for (int mu = 0; mu < 4; mu++) {
    double high = 0, low = 0;
    for (int j = 0; j < lines; j++) {
      c->high[j][mu] = high, c->low[j][mu] = low;
      add(&high, &low, momenta[j][mu]);
    }
  }
}

/* d = K_j - K_i, rounded, and its square in double-double. */
static inline void chord_square(const lt_shells *c, int i, int j, double *d, double *high,
                                double *low) {
  double squares[4], tails[4];
  for (int mu = 0; mu < 4; mu++) {
    double x = c->high[j][mu], tail = c->low[j][mu] - c->low[i][mu];
    add(&x, &tail, -c->high[i][mu]);
    d[mu] = x;
    squares[mu] = x * x;
    tails[mu] = fma(x, x, -squares[mu]) + 2 * x * tail;
  }
  *high = squares[0], *low = tails[0] - tails[1] - tails[2] - tails[3];
  for (int mu = 1; mu < 4; mu++) add(high, low, -squares[mu]);
}

/* Solves a x = b in place for a positive definite a, given by its lower triangle. */
static void solve(int size, double (*a)[LT_MAX_PAIRS], double *b) {
  double inverse[LT_MAX_PAIRS];
  for (int k = 0; k < size; k++) {
    inverse[k] = 1 / a[k][k];
    for (int i = k + 1; i < size; i++) {
      double factor = a[i][k] * inverse[k];
      for (int j = k + 1; j <= i; j++) a[i][j] -= factor * a[j][k];
      b[i] -= factor * b[k];
    }
  }
  for (int k = size - 1; k >= 0; k--) {
    for (int i = k + 1; i < size; i++) b[k] -= a[i][k] * b[i];
    b[k] *= inverse[k];
  }
}

double lt_move_onto_shells(lt_shells *c, int precise) {
  int n = c->lines;
  if (n < 5) return 0;
  double reach = 0;
  for (int j = 0; j < n; j++)
    for (int mu = 0; mu < 4; mu++) reach = larger(fabs(c->high[j][mu]), reach);
  for (int step = 0;; step++) {
    int count = 0, from[LT_MAX_PAIRS], to[LT_MAX_PAIRS];
    double normal[LT_MAX_PAIRS][4], gap[LT_MAX_PAIRS], worst = 0;
    for (int k = 0; k < pair_count(n); k++) {
      if (isnan(c->exact[k])) continue;
      double d[4], high, low;
      chord_square(c, from[count] = pair_first(n, k), to[count] = pair_second(n, k), d, &high,
                   &low);
      double length = sqrt(d[0] * d[0] + d[1] * d[1] + d[2] * d[2] + d[3] * d[3]);
      if (length == 0) continue;
      double inverse = 1 / length;
      for (int mu = 0; mu < 4; mu++) normal[count][mu] = metric[mu] * d[mu] * inverse;
      gap[count] = ((c->exact[k] - high) - low) * inverse / 2;
      worst = larger(fabs(gap[count++]), worst);
    }
    if (worst <= DD_EPSILON * reach) return 0;
    if (step == MOST_STEPS) return worst / reach;

    double a[LT_MAX_PAIRS][LT_MAX_PAIRS];
    for (int u = 0; u < count; u++) {
      for (int v = 0; v <= u; v++) {
        /* K_0 stays at the origin. */
        int shared = (to[u] ? (to[u] == to[v]) - (to[u] == from[v]) : 0) +
                     (from[u] ? (from[u] == from[v]) - (from[u] == to[v]) : 0);
        double overlap = 0;
        for (int mu = 0; mu < 4 && shared; mu++) overlap += normal[u][mu] * normal[v][mu];
        a[u][v] = shared * overlap;
      }
      a[u][u] += DAMPING;
    }
    solve(count, a, gap);
    double move[LT_MAX_LINES][4] = {{0}}, effort = 0;
    for (int u = 0; u < count; u++) {
      effort = larger(fabs(gap[u]), effort);
      for (int mu = 0; mu < 4; mu++)
        move[to[u]][mu] += gap[u] * normal[u][mu], move[from[u]][mu] -= gap[u] * normal[u][mu];
    }
    for (int j = 1; j < n; j++)
      for (int mu = 0; mu < 4; mu++) add(&c->high[j][mu], &c->low[j][mu], move[j][mu]);
    if (!precise && effort < ONE_STEP * reach) return 0;
  }
}

void lt_invariants(const lt_shells *c, double *high, double *low) {
  int n = c->lines;
  for (int k = 0; k < pair_count(n); k++) {
    double d[4];
    high[k] = c->exact[k], low[k] = 0;
    if (isnan(high[k])) chord_square(c, pair_first(n, k), pair_second(n, k), d, high + k, low + k);
  }
}
