/* Which invariants of momenta are on a shell: stated so, or within their rounding error of it. */
#include "kinematics/kinematics.h"

/* A leg has digits of its own if it is this near its shell, beside its squared length. What
 * rounding leaves of a leg that is meant to be zero is off by about that whole length. */
#define OWN_SHELL 1e-4
/* Such a leftover can be light-like by chance, but then its energy has no more than these bits. */
enum { LEFTOVER_BITS = 16, LEFTOVER_BITS_OF_FLOAT32 = 8 };

/* A value of an invariant, and the size of the terms whose rounding it has. Both may leave out the
 * exact square of one leg, which has no rounding beside a shell that is the same number. */
typedef struct {
  double value, terms, square;
} estimate;

typedef struct {
  const lt_event *e;
  const int32_t *masses;        /* their codes */
  double squares[LT_MAX_LINES]; /* of the legs that are known exactly; else NaN */
} search;

/* The code of the nearest shell of invariant k: 0, or one of its real masses. LT_GENERIC if none
 * is within the rounding. Of two that differ only by their own rounding it is the first, so that a
 * spinor's mass never takes a leg off the shell of a line. */
static int nearest_shell(const search *s, int k, estimate x) {
  const lt_plan *plan = s->e->plan;
  double nearest = INFINITY;
  int found = LT_GENERIC;
  for (int i = plan->first_shell[k] - 1; i < plan->first_shell[k + 1]; i++) {
    const int code = i < plan->first_shell[k] ? LT_ZERO : s->masses[plan->shells[i] * LT_LANES];
    const int shell = code == LT_ZERO ? LT_ZERO : code / LT_MASS;
    const double mass2 = creal(lt_mass_of(s->e, shell)), off = fabs(x.square - mass2 + x.value);
    const double terms = x.terms + (x.square == mass2 ? 0 : fabs(x.square));
    if (off <= smaller(nearest, ROUNDING_UNITS * s->e->rounding * terms) &&
        (code == LT_ZERO || !(code & LT_HAS_WIDTH))) {
      nearest = off - ROUNDING_UNITS * DBL_EPSILON * fabs(mass2);
      found = shell;
    }
  }
  return found;
}

static estimate more_precise(estimate a, estimate b) {
  return b.terms < a.terms ? b : a;
}

/* The sum of the legs with these factors, less the shift. Returns the sum of their lengths. */
static double add_legs(const lt_event *e, const double *factors, double shift, double *sum) {
  double lengths = 0;
  memset(sum, 0, 4 * sizeof *sum);
  for (int j = 0; j < e->plan->legs; j++) {
    const double factor = factors[j] - shift;
    for (int mu = 0; factor != 0 && mu < 4; mu++)
      sum[mu] += factor * e->p[j][mu];
    lengths += fabs(factor) * e->lengths[j];
  }
  return lengths;
}

/* The square of such a sum. It has the rounding of its legs even where they cancel to zero. */
static estimate by_sum(const double *sum, double lengths) {
  const double rounding = ROUNDING_UNITS * DBL_EPSILON * lengths;
  return (estimate){minkowski(sum, sum), (euclidean_length(sum) + rounding) * lengths, 0};
}

INLINE double spatial_product(const double *p, const double *q) {
  return p[1] * q[1] + p[2] * q[2] + p[3] * q[3];
}

INLINE void cross_product(const double *p, const double *q, double *cross) {
  cross[0] = 0;
  for (int k = 1; k < 4; k++)
    cross[k] = p[k % 3 + 1] * q[(k + 1) % 3 + 1] - p[(k + 1) % 3 + 1] * q[k % 3 + 1];
}

/* p_i.p_j cancels at a small angle. With known squares a and b it is also
 *
 *   (a q^2 + b p^2 + a b + (p x q)^2) / (E_i E_j + p.q)
 *
 * for the three-momenta p and q, which keeps its digits until the angle itself is rounding. To
 * spare legs that are meant to be collinear, this form counts the rounding of the longest leg. */
static estimate product_of_legs(const lt_event *e, const double *squares, int i, int j) {
  const double *p = e->p[i], *q = e->p[j], a = squares[i], b = squares[j];
  const estimate plain = {minkowski(p, q), e->lengths[i] * e->lengths[j] / 2, 0};
  const double energies = p[0] * q[0], along = spatial_product(p, q);
  if (isnan(a + b) || !(energies * along > 0))
    return plain;
  double cross[4];
  cross_product(p, q, cross);
  const double terms[] = {a * spatial_product(q, q), b * spatial_product(p, p), a * b,
                          spatial_product(cross, cross)};
  estimate found = {0, euclidean_length(cross), 0};
  for (int k = 0; k < 4; k++) {
    found.value += terms[k] / (energies + along);
    found.terms += fabs(terms[k] / (energies + along));
  }
  found.terms *= e->longest / smaller(e->lengths[i], e->lengths[j]);
  return more_precise(plain, found);
}

static int has_own_digits(const lt_event *e, int j, double square) {
  const double *p = e->p[j];
  return fabs(minkowski(p, p) - square) <= OWN_SHELL * e->lengths[j] * e->lengths[j] &&
         !fits_in(p[0], lt_is_float32(e) ? LEFTOVER_BITS_OF_FLOAT32 : LEFTOVER_BITS);
}

/* The leg of a sum whose square is known and stands apart, or -1: the longest, if all others are
 * zero or have digits of their own. A leg that is only rounding thus leaves its neighbour on the
 * shell. */
static int leg_apart(const lt_event *e, const double *squares, const double *factors,
                     double shift) {
  int longest = -1;
  for (int j = 0; j < e->plan->legs; j++)
    if (factors[j] != shift && (longest < 0 || e->lengths[j] > e->lengths[longest]))
      longest = j;
  for (int j = 0; j < e->plan->legs; j++)
    if (factors[j] != shift && e->lengths[j] != 0 &&
        (j == longest ? isnan(squares[j]) : !has_own_digits(e, j, squares[j])))
      return -1;
  return longest;
}

/* The square of the sum of `add_legs`, from the legs' squares and their products. An exact square
 * brings no rounding, so a soft leg beside a hard one is known to eps |p_i| |p_j|. */
static estimate by_products(const lt_event *e, const double *squares, const double *factors,
                            double shift) {
  const int apart = leg_apart(e, squares, factors, shift);
  estimate found = {0, 0, 0};
  for (int i = 0; i < e->plan->legs; i++) {
    for (int j = 0; j <= i; j++) {
      const double factor = (i == j ? 1 : 2) * (factors[i] - shift) * (factors[j] - shift);
      if (factor == 0)
        continue;
      if (i == j && i == apart) {
        found.square = factor * squares[i];
        continue;
      }
      const estimate term = i == j && !isnan(squares[i])
                                ? (estimate){squares[i], fabs(squares[i]), 0}
                                : product_of_legs(e, squares, i, j);
      found.value += factor * term.value;
      found.terms += fabs(factor) * term.terms;
    }
  }
  return found;
}

/* Whether that sum is the momentum transfer to a massive particle: the difference of two legs of
 * one known square, up to its rounding. The sum is then space-like or zero, even where rounding
 * hides its square, as for a fast particle that is hardly deflected. */
static int is_transfer(const lt_event *e, const double *squares, const double *factors,
                       double shift) {
  int legs[LT_MAX_LINES], count = 0;
  for (int j = 0; j < e->plan->legs; j++)
    if (factors[j] != shift)
      legs[count++] = j;
  if (count != 2)
    return 0;
  const int i = legs[0], j = legs[1];
  return factors[i] == factors[j] && e->p[i][0] * e->p[j][0] < 0 &&
         fabs(squares[i] - squares[j]) < ROUNDING_UNITS * DBL_EPSILON * squares[i];
}

/* Whether a momentum of this length is within the rounding of the event's longest leg. */
static int is_rounding(const lt_event *e, double length) {
  return length <= ROUNDING_UNITS * e->rounding * e->longest;
}

/* An integrand computes its masses, so no one can state their bits. A square that is one of them
 * but for its rounding is that mass, even if it joins no line of it: the numerators may hold both.
 */
static int shell_of_stated(const search *s, int j) {
  const lt_event *e = s->e;
  const int is_integrand = e->plan->masses_of_parameters != NULL;
  const double stated = e->stated[j], rounding = is_integrand ? fabs(stated) * DBL_EPSILON : 0;
  const int shell = nearest_shell(s, j, (estimate){stated, rounding / e->rounding, 0});
  for (int k = 0; is_integrand && shell == LT_GENERIC && k < e->plan->masses; k++) {
    const cdouble mass2 = lt_mass_of(e, k);
    if (cimag(mass2) == 0 && fabs(creal(mass2) - stated) < ROUNDING_UNITS * rounding)
      return s->masses[k * LT_LANES] / LT_MASS;
  }
  return shell == LT_GENERIC ? LT_STATED : shell;
}

/* A leg may come from the others by momentum conservation, and so have the rounding of the longest.
 * But if all others are stated, they tell its square more precisely. */
static int shell_of_leg(const search *s, int j) {
  const lt_event *e = s->e;
  const int n = e->plan->legs;
  if (!isnan(e->stated[j]))
    return shell_of_stated(s, j);
  const double *p = j == n - 1 ? e->closing : e->p[j];
  const double terms = euclidean_length(p) * e->longest;
  int shell = nearest_shell(s, j, (estimate){minkowski(p, p), terms, 0});
  if (shell == LT_GENERIC && j == n - 1)
    shell = nearest_shell(s, j, (estimate){minkowski(e->p[j], e->p[j]), terms, 0});
  int stated_legs = 0;
  for (int i = 0; i < n; i++)
    stated_legs += !isnan(e->stated[i]);
  if (shell == LT_GENERIC || stated_legs < n - 1)
    return shell;
  const double *factors = e->plan->sums + j * n;
  if (is_transfer(e, e->stated, factors, 1) && !is_rounding(e, euclidean_length(p)))
    return LT_GENERIC;
  const estimate others = by_products(e, e->stated, factors, 1);
  return others.terms < terms && nearest_shell(s, j, others) == LT_GENERIC ? LT_GENERIC : shell;
}

/* An invariant of several legs has the rounding of its own terms, in the form that has the least:
 * from these legs or from all others, and by their sum or by their squares. */
static int shell_of_sum(const search *s, int k) {
  const lt_event *e = s->e;
  const int n = e->plan->legs;
  const double *factors = e->plan->sums + k * n;
  double sum[4];
  double lengths = add_legs(e, factors, factors[n - 1], sum);
  const estimate coarse = by_sum(sum, larger(lengths, e->longest));
  /* The usual case. Stated squares can put a sum on a shell that its printed momenta miss. */
  const double widening = 1 + STATED_LEG / (ROUNDING_UNITS * e->rounding);
  if (nearest_shell(s, k, (estimate){coarse.value, widening * coarse.terms, 0}) == LT_GENERIC)
    return LT_GENERIC;
  /* The chords do not know the last leg, unless it is as soft as the others' rounding. */
  if (euclidean_length(sum) == 0 && e->lengths[n - 1] > ROUNDING_UNITS * DBL_EPSILON * e->longest)
    return LT_VANISHING;
  estimate best = coarse;
  int vanishes = 1, is_a_transfer = 0;
  for (int j = 0; j < n; j++) {
    lengths = add_legs(e, factors, factors[j], sum);
    best = more_precise(best, by_sum(sum, lengths));
    best = more_precise(best, by_products(e, s->squares, factors, factors[j]));
    vanishes &= euclidean_length(sum) <= ROUNDING_UNITS * DBL_EPSILON * lengths;
    is_a_transfer |= is_transfer(e, s->squares, factors, factors[j]);
  }
  const int shell = vanishes ? LT_VANISHING : nearest_shell(s, k, best);
  if (is_a_transfer && shell >= LT_ZERO)
    return is_rounding(e, euclidean_length(sum)) ? LT_VANISHING : LT_GENERIC;
  return shell;
}

void lt_infer_squares(lt_event *e) {
  const lt_plan *plan = e->plan;
  if (plan->legs == 2)
    e->stated[0] = e->stated[1] = e->stated[isnan(e->stated[0]) != 0];
  for (int k = 0; k < plan->spinor_count; k++) {
    const int leg = plan->spinors[2 * k], mass = plan->spinors[2 * k + 1];
    if (isnan(e->stated[leg]))
      e->stated[leg] = creal(lt_mass_of(e, mass));
  }
}

/* A leg that was computed to be zero is left as rounding, which has no digits of its own. */
static int is_zero_leg(const lt_event *e, int j) {
  return e->lengths[j] == 0 || (is_rounding(e, e->lengths[j]) && !has_own_digits(e, j, 0));
}

void lt_find_shells(lt_event *e, int32_t *kind) {
  const lt_plan *plan = e->plan;
  int32_t *codes = kind + plan->masses * LT_LANES;
  search s = {.e = e, .masses = kind};
  for (int j = 0; j < plan->legs; j++) {
    const int shell = shell_of_leg(&s, j);
    s.squares[j] = shell >= LT_ZERO ? creal(lt_mass_of(e, shell)) : e->stated[j];
    codes[j * LT_LANES] = shell == LT_ZERO && is_zero_leg(e, j) ? LT_VANISHING : shell;
  }
  for (int j = 0; j < plan->legs; j++) {
    if (codes[j * LT_LANES] == LT_VANISHING) {
      memset(e->p[j], 0, sizeof e->p[j]);
      e->lengths[j] = 0;
    }
  }
  for (int k = plan->legs; k < plan->invariants; k++)
    codes[k * LT_LANES] = shell_of_sum(&s, k);
}
