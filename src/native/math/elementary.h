/* The complex reciprocal, root, logarithm and dilogarithm on vectors, in any number of words.
 *
 * A tiny imaginary part keeps its own digits, since it says on which side of a cut a number lies.
 */
#ifndef LT_ELEMENTARY_H
#define LT_ELEMENTARY_H

#include "math/vector.h"
#include "math/real.h"
#include "tables.h"

typedef struct {
  real re, im;
} number;

/* The terms that one word takes. The arctangent's variable is below 1/30, so a term gains 10 bits.
 * The dilogarithm's is below a sixth of its radius of convergence, so a term gains 5 bits. */
enum { ARCTANGENT_TERMS = 5, DILOG_TERMS = 10 };
/* Nearer to z = 1 than this, the slope of G is taken at that point. */
#define NEAR_ONE 1e-8

INLINE real constant(const double *words) {
  real x;
  UNROLLED
  for (int k = 0; k < WORDS; k++) x.word[k] = broadcast(words[k]);
  return x;
}

INLINE real exactly(double x) { return from_vector(broadcast(x)); }
INLINE real halved(real x) { return scaled(x, broadcast(0.5)); }
INLINE mask is_negative(real x) { return x.word[0] < 0; }

INLINE real chosen(mask condition, real a, real b) {
  UNROLLED
  for (int k = 0; k < WORDS; k++) a.word[k] = choose(condition, a.word[k], b.word[k]);
  return a;
}

INLINE real negated_if(mask condition, real x) { return chosen(condition, negated(x), x); }
INLINE real absolute(real x) { return negated_if(is_negative(x), x); }

INLINE real looked_up(const double (*table)[TABLE_STEPS + 1], vector j) {
  real x;
  UNROLLED
  for (int k = 0; k < WORDS; k++) x.word[k] = entries(table[k], j);
  return x;
}

/* Each step of Newton's method doubles the words. */
INLINE real reciprocal(real x) {
  real y = from_vector(1 / x.word[0]);
  for (int words = 1; words < WORDS; words *= 2)
    y = times_plus(y, times_plus(negated(x), y, exactly(1)), y);
  return y;
}

INLINE real reciprocal_root(real x) {
  real y = from_vector(1 / square_root(x.word[0]));
  for (int words = 1; words < WORDS; words *= 2)
    y = times_plus(halved(y), times_plus(negated(x), times(y, y), exactly(1)), y);
  return y;
}

INLINE real norm(number z) { return times_plus(z.re, z.re, times(z.im, z.im)); }

INLINE number product(number a, number b) {
  return (number){times_plus(a.re, b.re, times(negated(a.im), b.im)),
                  times_plus(a.re, b.im, times(a.im, b.re))};
}

INLINE number sum_of(number a, number b) { return (number){plus(a.re, b.re), plus(a.im, b.im)}; }
INLINE number opposite(number z) { return (number){negated(z.re), negated(z.im)}; }
INLINE number rescaled(number z, vector by) { return (number){scaled(z.re, by), scaled(z.im, by)}; }

INLINE number either(mask condition, number a, number b) {
  return (number){chosen(condition, a.re, b.re), chosen(condition, a.im, b.im)};
}

/* Divided by 2 to this power, a number can be squared. */
INLINE vector exponent_of_larger(number z) {
  return binary_exponent(greater_of(magnitude(z.re.word[0]), magnitude(z.im.word[0])));
}

INLINE number conjugate_times(number z, vector factor) {
  return (number){from_vector(z.re.word[0] * factor), from_vector(-z.im.word[0] * factor)};
}

INLINE number complex_reciprocal(number z) {
  vector unit = two_to_the(-exponent_of_larger(z));
  z = rescaled(z, unit);
  real factor = scaled(reciprocal(norm(z)), unit);
  return (number){times(z.re, factor), times(negated(z.im), factor)};
}

/* Each function below also gives its derivative, to one word. */
INLINE number complex_root(number z, number *slope) {
  vector half_exponent = nearest_whole(exponent_of_larger(z) * 0.5);
  z = rescaled(z, two_to_the(-2 * half_exponent));
  real square = norm(z);
  real modulus = WORDS == 1 ? from_vector(square_root(square.word[0]))
                            : times(square, reciprocal_root(square));
  square = halved(plus(modulus, absolute(z.re)));
  real inverse = reciprocal_root(square);
  real large = times(square, inverse);
  real small = halved(times(z.im, inverse));
  number left = {absolute(small), negated_if(is_negative(z.im), large)};
  number root = either(is_negative(z.re), left, (number){large, small});
  *slope = conjugate_times(root, two_to_the(-1 - half_exponent) / modulus.word[0]);
  return rescaled(root, two_to_the(half_exponent));
}

/* s (1 + x / 3 + x^2 / 5 + ..): atanh s for x = s^2, and atan s for x = -s^2.
 * Terms that only reach the last word are summed in one word. */
INLINE real odd_series(real s, real x) {
  int k = ARCTANGENT_TERMS * WORDS;
  vector tail = broadcast(ODD_RECIPROCALS[k][0]);
  while (k > ARCTANGENT_TERMS * (WORDS - 1) + (WORDS > 1))
    tail = multiply_add(tail, x.word[0], broadcast(ODD_RECIPROCALS[--k][0]));
  real sum = from_vector(tail);
  while (k > 0) sum = times_plus(sum, x, constant(ODD_RECIPROCALS[--k]));
  return times(s, sum);
}

/* Modulus and angle are each taken from the nearest point of a table, and a series. */
INLINE number complex_log(number z, number *slope) {
  vector exponent = exponent_of_larger(z);
  z = rescaled(z, two_to_the(-exponent));
  real square = norm(z);
  *slope = conjugate_times(z, two_to_the(-exponent) / square.word[0]);
  vector rest = binary_exponent(square.word[0]);
  square = scaled(square, two_to_the(-rest));
  vector j = nearest_whole((square.word[0] - 1) * (double)TABLE_STEPS);
  real point = from_vector(1 + j * (1.0 / TABLE_STEPS));

  mask steep = magnitude(z.im.word[0]) > magnitude(z.re.word[0]);
  real x = absolute(chosen(steep, z.im, z.re));
  real y = absolute(chosen(steep, z.re, z.im));
  vector l = nearest_whole(y.word[0] * rough_reciprocal(x.word[0]) * (double)TABLE_STEPS);
  real tangent = from_vector(l * (1.0 / TABLE_STEPS));

  real below_s = plus(square, point);
  real below_t = times_plus(tangent, y, x);
  real both = reciprocal(times(below_s, below_t));
  real s = times(minus(square, point), times(both, below_t));
  real t = times(times_plus(negated(tangent), x, y), times(both, below_s));

  real modulus = plus(halved(looked_up(LOGARITHMS, j)), odd_series(s, times(s, s)));
  modulus = times_plus(from_vector(exponent + rest / 2), constant(LOG2), modulus);
  real angle = plus(looked_up(ARCTANGENTS, l), odd_series(t, times(negated(t), t)));
  mask left = is_negative(z.re);
  vector half_turns = choose(steep, broadcast(0.5), choose(left, broadcast(1), broadcast(0)));
  angle = plus(scaled(constant(PI), half_turns), negated_if(steep ^ left, angle));
  return (number){modulus, negated_if(is_negative(z.im), angle)};
}

/* Li2(1 - exp(-u)) = u - u^2 / 4 + sum_k B_2k u^(2k + 1) / (2k + 1)!, after 't Hooft and Veltman,
 * Nucl. Phys. B153 (1979) 365. The coefficients are real, so the polynomial in x = u^2 is divided
 * by the real quadratic that has the root x (Knuth, Seminumerical Algorithms, 4.6.4). */
INLINE number bernoulli_series(number u) {
  number x = product(u, u);
  real trace = scaled(x.re, broadcast(2));
  real square = negated(norm(x));
  int k = DILOG_TERMS * WORDS - 1;
  vector first = broadcast(BERNOULLI[k][0]);
  vector second = broadcast(BERNOULLI[--k][0]);
  while (k > DILOG_TERMS * (WORDS - 1)) {
    vector next = multiply_add(square.word[0], first, broadcast(BERNOULLI[--k][0]));
    first = multiply_add(trace.word[0], first, second);
    second = next;
  }
  real a = from_vector(first);
  real b = from_vector(second);
  while (k > 0) {
    real next = times_plus(square, a, constant(BERNOULLI[--k]));
    a = times_plus(trace, a, b);
    b = next;
  }
  number sum = product(u, (number){times_plus(a, x.re, b), times(a, x.im)});
  sum.re = minus(sum.re, exactly(0.25));
  return sum_of(u, product(x, sum));
}

/* G(z, L) = Li2(1 - z) on the sheet on which log z = L, whose slope is dG/dL = z L / (1 - z).
 *
 *   |z| > 1:     G(z, L) = -G(1 / z, -L) - L^2 / 2
 *   Re z > 1/2:  G = B(n - L) - n w,   with w = log(1 - z) and n = L - log z, a multiple of 2 pi i
 *   otherwise:   G = pi^2 / 6 - B(-w) - L w
 */
INLINE number dilogarithm(number z, number L, number *slope) {
  real square = norm(z);
  mask outside = ~(square.word[0] <= 1);
  real factor = chosen(square.word[0] < DBL_MAX, reciprocal(square), exactly(0));
  z = either(outside, (number){times(z.re, factor), times(negated(z.im), factor)}, z);
  L = either(outside, opposite(L), L);
  number rest = {minus(exactly(1), z.re), negated(z.im)};
  number w = complex_log(rest, slope);
  mask near_one = z.re.word[0] > 0.5;
  vector turns = nearest_whole(L.im.word[0] * (0.5 / PI[0]));
  number n = {exactly(0), times(from_vector(2 * turns), constant(PI))};
  mask principal = near_one & (turns == 0);
  number series = bernoulli_series(either(near_one, sum_of(n, opposite(L)), opposite(w)));
  number logs = either(principal, (number){0}, product(either(near_one, n, L), w));
  number reflected = {minus(constant(ZETA2), series.re), negated(series.im)};
  number G = sum_of(either(near_one, series, reflected), opposite(logs));

  /* The slope holds 1 / (1 - z), which is 1 + z / (1 - z). */
  vector re = slope->re.word[0] - choose(outside, broadcast(0), broadcast(1));
  vector im = slope->im.word[0];
  *slope = (number){from_vector(re * L.re.word[0] - im * L.im.word[0]),
                    from_vector(re * L.im.word[0] + im * L.re.word[0])};
  vector distance = magnitude(rest.re.word[0]) + magnitude(rest.im.word[0]);
  *slope = either(principal & (distance < NEAR_ONE), (number){exactly(-1), exactly(0)}, *slope);

  return either(outside, opposite(sum_of(G, rescaled(product(L, L), broadcast(0.5)))), G);
}

#endif
