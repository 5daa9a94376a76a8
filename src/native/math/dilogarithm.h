/* The complex dilogarithm on vectors, in any number of words. */
#ifndef LT_DILOGARITHM_H
#define LT_DILOGARITHM_H

#include "math/logarithm.h"

/* The terms that one word takes. The variable is below a sixth of the radius of convergence, so a
 * term gains 5 bits. */
enum { DILOG_TERMS = 10 };
/* Nearer to z = 1 than this, the derivative of G is taken at that point. */
#define NEAR_ONE 1e-8
/* Added to 1 - z, far below i0, so that its logarithm is finite where it is multiplied by zero. */
#define OFF_ONE 0x1p-500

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
    real next = series_step(negated(square), a, constant(BERNOULLI[--k]));
    a = series_step(trace, a, b);
    b = next;
  }
  number sum = product(u, (number){times_plus(a, x.re, b), times(a, x.im)});
  sum.re = plus(sum.re, exactly(0.25));
  return product_plus(x, sum, u);
}

/* G(z, L) = Li2(1 - z) on the sheet on which log z = L, whose derivative is dG/dL = z L / (1 - z).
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
  mask outside = ~(square.word[0] <= 1); /* in several words, a square that overflows is NaN */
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
INLINE log_octant octant_of_rest(const in_disc *z) {
  return octant_of(z->rest, WORDS > 1);
}

INLINE number series_variable(const in_disc *z, number w) {
  return either(z->near_one, (number){z->L.re, minus(z->L.im, z->n)}, w);
}

INLINE with_derivative dilogarithm(const in_disc *z, with_derivative w, number B) {
  const number L = z->L;
  const mask far = ~z->near_one;
  number G = opposite_if(z->near_one, B);
  G.re = plus(G.re, only_if(far, constant(ZETA2)));
  number factor = {negated(only_if(far, L.re)), negated(chosen(z->near_one, z->n, L.im))};
  G = product_plus(factor, w.value, G);
  G = product_plus(rescaled(L, only_if(z->outside, exactly(0.5)).word[0]), L, G);

  /* The derivative holds 1 / (1 - z), which is 1 + z / (1 - z). */
  w.derivative.re.word[0] -= only_if(~z->outside, exactly(1)).word[0];
  mask at_one = rough_size(z->rest) + magnitude(z->n.word[0]) < NEAR_ONE;
  number derivative = rough_product(w.derivative, L);
  derivative =
      (number){chosen(at_one, exactly(-1), derivative.re), only_if(~at_one, derivative.im)};
  return (with_derivative){opposite_if(z->outside, G), derivative};
}

#endif
