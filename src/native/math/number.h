/* Complex arithmetic and square roots on vectors, in any number of words.
 *
 * A tiny imaginary part keeps its own digits, since it says on which side of a cut a number lies.
 */
#ifndef LT_NUMBER_H
#define LT_NUMBER_H

#include "math/vector.h"
#include "math/real.h"

typedef struct {
  real re, im;
} number;

INLINE real constant(const double *words) {
  real x;
  UNROLLED
  for (int k = 0; k < WORDS; k++)
    x.word[k] = broadcast(words[k]);
  return x;
}

INLINE real exactly(double x) {
  return from_vector(broadcast(x));
}
INLINE real halved(real x) {
  return scaled(x, broadcast(0.5));
}
INLINE mask is_negative(real x) {
  return x.word[0] < 0;
}

INLINE real chosen(mask condition, real a, real b) {
  UNROLLED
  for (int k = 0; k < WORDS; k++)
    a.word[k] = choose(condition, a.word[k], b.word[k]);
  return a;
}

INLINE real negated_if(mask condition, real x) {
  UNROLLED
  for (int k = 0; k < WORDS; k++)
    x.word[k] = (vector)((mask)x.word[k] ^ (condition & INT64_MIN));
  return x;
}

INLINE real absolute(real x) {
  return WORDS == 1 ? from_vector(magnitude(x.word[0])) : negated_if((mask)x.word[0], x);
}

/* x where the condition holds, and else 0. */
INLINE real only_if(mask condition, real x) {
  UNROLLED
  for (int k = 0; k < WORDS; k++)
    x.word[k] = (vector)((mask)x.word[k] & condition);
  return x;
}

/* Each step of Newton's method doubles the words. The first needs its residual in one word only. */
INLINE real reciprocal(real x) {
  real y = from_vector(1 / x.word[0]);
  if (WORDS > 1) {
    vector error, near_one = two_prod(x.word[0], y.word[0], &error);
    y.word[WORDS > 1] =
        y.word[0] * multiply_subtract(x.word[WORDS > 1], y.word[0], (1 - near_one) - error);
    y = normalised(y);
  }
  for (int words = 2; words < WORDS; words *= 2)
    y = times_plus(y, times_from(x, y, exactly(1)), y);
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

INLINE real norm(number z) {
  return times_plus(z.re, z.re, times(z.im, z.im));
}

INLINE number product(number a, number b) {
  return (number){times_from(a.im, b.im, times(a.re, b.re)),
                  times_plus(a.im, b.re, times(a.re, b.im))};
}

INLINE number product_plus(number a, number b, number c) {
  return (number){times_from(a.im, b.im, times_plus(a.re, b.re, c.re)),
                  times_plus(a.im, b.re, times_plus(a.re, b.im, c.im))};
}

/* These two are good to one word. */
INLINE vector rough_size(number z) {
  return magnitude(z.re.word[0]) + magnitude(z.im.word[0]);
}

INLINE number rough_product(number a, number b) {
  vector re = multiply_subtract(a.im.word[0], b.im.word[0], a.re.word[0] * b.re.word[0]);
  vector im = multiply_add(a.im.word[0], b.re.word[0], a.re.word[0] * b.im.word[0]);
  return (number){from_vector(re), from_vector(im)};
}

INLINE number sum_of(number a, number b) {
  return (number){plus(a.re, b.re), plus(a.im, b.im)};
}
INLINE number opposite_if(mask condition, number z) {
  return (number){negated_if(condition, z.re), negated_if(condition, z.im)};
}

INLINE number rescaled(number z, vector by) {
  return (number){scaled(z.re, by), scaled(z.im, by)};
}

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
  number value, derivative;
} with_derivative;

INLINE with_derivative complex_root(number z) {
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
  return (with_derivative){rescaled(root, two_to_the(half_exponent)),
                           conjugate_times(root, two_to_the(-1 - half_exponent) / modulus.word[0])};
}

#endif
