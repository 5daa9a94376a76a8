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
/* Added to 1 - z, far below i0, so that its logarithm is finite where it is multiplied by zero. */
#define OFF_ONE 0x1p-500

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

INLINE real negated_if(mask condition, real x) {
  UNROLLED
  for (int k = 0; k < WORDS; k++) x.word[k] = (vector)((mask)x.word[k] ^ (condition & INT64_MIN));
  return x;
}

INLINE real absolute(real x) {
  return WORDS == 1 ? from_vector(magnitude(x.word[0])) : negated_if((mask)x.word[0], x);
}

/* x where the condition holds, and else 0. */
INLINE real only_if(mask condition, real x) {
  UNROLLED
  for (int k = 0; k < WORDS; k++) x.word[k] = (vector)((mask)x.word[k] & condition);
  return x;
}

INLINE real looked_up(const double (*table)[TABLE_STEPS + 1], mask j) {
  real x;
  UNROLLED
  for (int k = 0; k < WORDS; k++) x.word[k] = entries(table[k], j);
  return x;
}

/* Each step of Newton's method doubles the words. */
INLINE real reciprocal(real x) {
  real y = from_vector(1 / x.word[0]);
  for (int words = 1; words < WORDS; words *= 2) y = times_plus(y, times_from(x, y, exactly(1)), y);
  return y;
}

INLINE real quotient(real a, real b) {
  return WORDS == 1 ? from_vector(a.word[0] / b.word[0]) : times(a, reciprocal(b));
}

INLINE real reciprocal_root(real x) {
  real y = from_vector(1 / square_root(x.word[0]));
  for (int words = 1; words < WORDS; words *= 2)
    y = times_plus(halved(y), times_from(x, times(y, y), exactly(1)), y);
  return y;
}

INLINE real norm(number z) { return times_plus(z.re, z.re, times(z.im, z.im)); }

INLINE number product(number a, number b) {
  return (number){times_from(a.im, b.im, times(a.re, b.re)),
                  times_plus(a.im, b.re, times(a.re, b.im))};
}

INLINE number product_plus(number a, number b, number c) {
  return (number){times_from(a.im, b.im, times_plus(a.re, b.re, c.re)),
                  times_plus(a.im, b.re, times_plus(a.re, b.im, c.im))};
}

/* These two are good to one word. */
INLINE vector rough_size(number z) { return magnitude(z.re.word[0]) + magnitude(z.im.word[0]); }

INLINE number rough_product(number a, number b) {
  vector re = multiply_subtract(a.im.word[0], b.im.word[0], a.re.word[0] * b.re.word[0]);
  vector im = multiply_add(a.im.word[0], b.re.word[0], a.re.word[0] * b.im.word[0]);
  return (number){from_vector(re), from_vector(im)};
}

INLINE number sum_of(number a, number b) { return (number){plus(a.re, b.re), plus(a.im, b.im)}; }
INLINE number opposite_if(mask condition, number z) {
  return (number){negated_if(condition, z.re), negated_if(condition, z.im)};
}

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

/* A function's value, and its derivative to one word. */
typedef struct {
  number value, slope;
} with_slope;

INLINE with_slope complex_root(number z) {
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
  return (with_slope){rescaled(root, two_to_the(half_exponent)),
                      conjugate_times(root, two_to_the(-1 - half_exponent) / modulus.word[0])};
}

/* s (1 + x / 3 + x^2 / 5 + ..) with x = sign s^2: atanh s or atan s.
 * Terms that only reach the last word are summed in one word. */
INLINE real odd_series(const int sign, real s) {
  real x = times(s, s);
  int k = ARCTANGENT_TERMS * WORDS;
  vector tail = broadcast(ODD_RECIPROCALS[k][0]);
  while (k > ARCTANGENT_TERMS * (WORDS - 1) + (WORDS > 1)) {
    vector next = broadcast(ODD_RECIPROCALS[--k][0]);
    tail =
        sign > 0 ? multiply_add(tail, x.word[0], next) : multiply_subtract(tail, x.word[0], next);
  }
  real sum = from_vector(tail);
  while (k > 0) {
    real next = constant(ODD_RECIPROCALS[--k]);
    sum = sign > 0 ? times_plus(sum, x, next) : times_from(sum, x, next);
  }
  return sum;
}

/* The logarithm, in three stages. First z is folded into the first octant, as x + i y, and
 * |z|^2 into [1, 2): log z = twos log 2 + log(square) / 2 + i pi half_turns +- i atan(y / x). */
typedef struct {
  real square, x, y;
  vector twos, half_turns;
  mask minus; /* in its sign bit */
  number slope;
} log_octant;

/* For a z that can be squared. */
INLINE log_octant octant_of(number z, const int may_be_left) {
  real square = norm(z), x = absolute(z.re), y = absolute(z.im);
  vector exponent = binary_exponent(square.word[0]);
  mask steep = y.word[0] > x.word[0];
  mask left = may_be_left ? is_negative(z.re) : (mask){0};
  mask below = is_negative(z.im);
  real half_turns = may_be_left ? chosen(steep, exactly(0.5), only_if(left, exactly(1)))
                                : only_if(steep, exactly(0.5));
  return (log_octant){
      .square = WORDS == 1 ? from_vector(significand_of(square.word[0]))
                           : scaled(square, two_to_the(-exponent)),
      .x = WORDS == 1 ? from_vector(greater_of(x.word[0], y.word[0])) : chosen(steep, y, x),
      .y = WORDS == 1 ? from_vector(lesser_of(y.word[0], x.word[0])) : chosen(steep, x, y),
      .twos = exponent * 0.5,
      .half_turns = negated_if(below, half_turns).word[0],
      .minus = steep ^ left ^ below,
      .slope = conjugate_times(z, 1 / square.word[0]),
  };
}

INLINE log_octant octant_of_any(number z) {
  vector exponent = exponent_of_larger(z);
  vector unit = two_to_the(-exponent);
  log_octant octant = octant_of(rescaled(z, unit), 1);
  octant.twos += exponent;
  octant.slope = rescaled(octant.slope, unit);
  return octant;
}

/* Then the points j and l of two tables are taken out, which leaves atanh s and atan t. */
typedef struct {
  mask j, l;
  real s, t;
} log_series;

INLINE log_series nearest_points(const log_octant *z) {
  const vector steps = broadcast(TABLE_STEPS), whole = broadcast(WHOLE);
  vector j = multiply_add(z->square.word[0], steps, whole - steps);
  vector l = multiply_add(z->y.word[0] / z->x.word[0], steps, whole);
  real point = from_vector(1 + (j - whole) * (1.0 / TABLE_STEPS));
  real tangent = from_vector((l - whole) * (1.0 / TABLE_STEPS));
  real s = quotient(minus(z->square, point), plus(z->square, point));
  real t = quotient(times_from(tangent, z->x, z->y), times_plus(tangent, z->y, z->x));
  return (log_series){(mask)j & TABLE_STEPS, (mask)l & TABLE_STEPS, s, t};
}

INLINE number summed_log(const log_octant *z, const log_series *rest) {
  real modulus = times_plus(rest->s, odd_series(1, rest->s), looked_up(HALF_LOGARITHMS, rest->j));
  real angle = times_plus(rest->t, odd_series(-1, rest->t), looked_up(ARCTANGENTS, rest->l));
  return (number){
      times_plus(from_vector(z->twos), constant(LOG2), modulus),
      times_plus(from_vector(z->half_turns), constant(PI), negated_if(z->minus, angle))};
}

/* B(u) = -Li2(1 - exp(u)) = u + u^2 / 4 + sum_k B_2k u^(2k + 1) / (2k + 1)!, after 't Hooft and
 * Veltman, Nucl. Phys. B153 (1979) 365. The coefficients are real, so the polynomial in x = u^2 is
 * divided by the real quadratic that has the root x (Knuth, Seminumerical Algorithms, 4.6.4). */
INLINE number bernoulli_series(number u) {
  number x = product(u, u);
  real trace = plus(x.re, x.re);
  real square = norm(x);
  int k = DILOG_TERMS * WORDS - 1;
  vector first = broadcast(BERNOULLI[k][0]);
  vector second = broadcast(BERNOULLI[--k][0]);
  while (k > DILOG_TERMS * (WORDS - 1)) {
    vector next = multiply_subtract(square.word[0], first, broadcast(BERNOULLI[--k][0]));
    first = multiply_add(trace.word[0], first, second);
    second = next;
  }
  real a = from_vector(first);
  real b = from_vector(second);
  while (k > 0) {
    real next = times_from(square, a, constant(BERNOULLI[--k]));
    a = times_plus(trace, a, b);
    b = next;
  }
  number sum = product(u, (number){times_plus(a, x.re, b), times(a, x.im)});
  sum.re = plus(sum.re, exactly(0.25));
  return product_plus(x, sum, u);
}

/* G(z, L) = Li2(1 - z) on the sheet on which log z = L, whose slope is dG/dL = z L / (1 - z).
 *
 *   |z| > 1:     G(z, L) = -G(1 / z, -L) - L^2 / 2
 *   Re z > 1/2:  G = -B(L - n) - n w,  with w = log(1 - z) and n = L - log z, a multiple of 2 pi i
 *   otherwise:   G = pi^2 / 6 + B(w) - L w
 */
typedef struct {
  number rest, L; /* 1 - z and L, after the first line */
  mask outside, near_one;
  real n; /* its imaginary part */
} in_disc;

INLINE in_disc into_disc(number z, number L) {
  real square = norm(z);
  mask outside = square.word[0] > 1;
  real factor = WORDS == 1 ? from_vector(1 / greater_of(broadcast(1), square.word[0]))
                           : only_if(square.word[0] < DBL_MAX,
                                     reciprocal(chosen(outside, square, exactly(1))));
  number rest = {times_from(z.re, factor, exactly(1)), times(negated_if(~outside, z.im), factor)};
  rest.re.word[0] += OFF_ONE;
  L = opposite_if(outside, L);
  vector turns = multiply_add(L.im.word[0], broadcast(0.5 / PI[0]), broadcast(WHOLE)) - WHOLE;
  real n = times(from_vector(turns), scaled(constant(PI), broadcast(2)));
  return (in_disc){rest, L, outside, rest.re.word[0] < 0.5, n};
}

/* The first word alone decides what is outside, so further words can reach beyond z = 1. */
INLINE log_octant octant_of_rest(const in_disc *z) { return octant_of(z->rest, WORDS > 1); }

INLINE number series_variable(const in_disc *z, number w) {
  return either(z->near_one, (number){z->L.re, minus(z->L.im, z->n)}, w);
}

INLINE with_slope dilogarithm(const in_disc *z, with_slope w, number B) {
  const number L = z->L;
  const mask far = ~z->near_one;
  number G = opposite_if(z->near_one, B);
  G.re = plus(G.re, only_if(far, constant(ZETA2)));
  number factor = {negated(only_if(far, L.re)), negated(chosen(z->near_one, z->n, L.im))};
  G = product_plus(factor, w.value, G);
  G = product_plus(rescaled(L, only_if(z->outside, exactly(0.5)).word[0]), L, G);

  /* The slope holds 1 / (1 - z), which is 1 + z / (1 - z). */
  w.slope.re.word[0] -= only_if(~z->outside, exactly(1)).word[0];
  mask at_one = rough_size(z->rest) + magnitude(z->n.word[0]) < NEAR_ONE;
  number slope = rough_product(w.slope, L);
  slope = (number){chosen(at_one, exactly(-1), slope.re), only_if(~at_one, slope.im)};
  return (with_slope){opposite_if(z->outside, G), slope};
}

#endif
