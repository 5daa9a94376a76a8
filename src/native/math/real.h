/* Real numbers as unevaluated sums of WORDS doubles: 53 bits for each.
 *
 * The includer defines WORDS and FUSED, the type `vector`, which may be a plain double, and its
 * multiply_add. The error-free transformations are those of Knuth and Dekker; see Hida, Li and
 * Bailey, "Algorithms for quad-double precision floating point arithmetic" (2001).
 */
#ifndef LT_REAL_H
#define LT_REAL_H

#include "native.h"

typedef struct {
  vector word[WORDS];
} real;

/* a + b, and its rounding error exactly (Knuth). */
INLINE vector two_sum(vector a, vector b, vector *error) {
  vector sum = a + b;
  vector part = sum - a;
  *error = (a - (sum - part)) + (b - part);
  return sum;
}

/* The leading 26 bits, by Veltkamp's splitting. */
INLINE vector upper_half(vector x) {
  vector large = x * (0x1p27 + 1);
  return large - (large - x);
}

/* a b, and its rounding error exactly (Dekker). */
INLINE vector two_prod(vector a, vector b, vector *error) {
  vector product = a * b;
  if (FUSED) {
    *error = multiply_add(a, b, -product);
    return product;
  }
  vector a_high = upper_half(a);
  vector b_high = upper_half(b);
  vector a_low = a - a_high;
  vector b_low = b - b_high;
  *error = ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low;
  return product;
}

INLINE real from_vector(vector x) {
  return (real){{x}};
}

/* Adds a term of the size of word `level` to a sum, whose words may then overlap. */
INLINE void accumulate(real *sum, int level, vector term) {
  UNROLLED
  for (int k = level; k < WORDS - 1; k++)
    sum->word[k] = two_sum(sum->word[k], term, &term);
  sum->word[WORDS - 1] += term;
}

INLINE void accumulate_real(real *sum, real a) {
  UNROLLED
  for (int k = 0; k < WORDS; k++)
    accumulate(sum, k, a.word[k]);
}

/* In two words, which may overlap by a bit or two. */
INLINE real product_of_pairs(real a, real b) {
  vector error;
  real x = from_vector(two_prod(a.word[0], b.word[0], &error));
  error = multiply_add(a.word[0], b.word[WORDS - 1], error);
  x.word[WORDS - 1] = multiply_add(a.word[WORDS - 1], b.word[0], error);
  return x;
}

INLINE void accumulate_product(real *sum, real a, real b) {
  if (WORDS == 2) { /* each word of the sum then waits for one addition only */
    const real x = product_of_pairs(a, b);
    vector error;
    sum->word[0] = two_sum(sum->word[0], x.word[0], &error);
    sum->word[WORDS - 1] += error + x.word[WORDS - 1];
    return;
  }
  UNROLLED
  for (int i = 0; i < WORDS; i++) {
    UNROLLED
    for (int j = 0; j < WORDS - 1 - i; j++) {
      vector error;
      accumulate(sum, i + j, two_prod(a.word[i], b.word[j], &error));
      accumulate(sum, i + j + 1, error);
    }
    vector *last = &sum->word[WORDS - 1];
    *last = multiply_add(a.word[i], b.word[WORDS - 1 - i], *last);
  }
}

/* Each pass brings up the leading digits by one word, should those above have cancelled. */
INLINE real normalised(real x) {
  UNROLLED
  for (int pass = 1; pass < WORDS; pass++) {
    UNROLLED
    for (int k = WORDS - 2; k >= 0; k--)
      x.word[k] = two_sum(x.word[k], x.word[k + 1], &x.word[k + 1]);
  }
  return x;
}

/* For a factor that is a power of two, or its negative. */
INLINE real scaled(real x, vector factor) {
  UNROLLED
  for (int k = 0; k < WORDS; k++)
    x.word[k] *= factor;
  return x;
}

INLINE real negated(real x) {
  UNROLLED
  for (int k = 0; k < WORDS; k++)
    x.word[k] = -x.word[k];
  return x;
}

/* Inlined at every use, the widest arithmetic would outgrow the cache for instructions. */
#if WORDS > 2
#define ARITHMETIC static __attribute__((noinline, unused))
#else
#define ARITHMETIC INLINE
#endif

ARITHMETIC real plus(real a, real b) {
  accumulate_real(&a, b);
  return normalised(a);
}

INLINE real minus(real a, real b) {
  return plus(a, negated(b));
}

ARITHMETIC real times_plus(real a, real b, real c) {
  accumulate_product(&c, a, b);
  return normalised(c);
}

/* a b + c where little cancels, as in Horner's scheme. Two words then need no normalising. */
INLINE real series_step(real a, real b, real c) {
  if (WORDS > 2)
    return times_plus(a, b, c);
  accumulate_product(&c, a, b);
  return c;
}

/* c - a b */
INLINE real times_from(real a, real b, real c) {
  if (WORDS == 1)
    return from_vector(multiply_subtract(a.word[0], b.word[0], c.word[0]));
  return times_plus(negated(a), b, c);
}

INLINE real times(real a, real b) {
  if (WORDS == 1)
    return from_vector(a.word[0] * b.word[0]);
  return WORDS == 2 ? normalised(product_of_pairs(a, b)) : times_plus(a, b, (real){0});
}

#endif
