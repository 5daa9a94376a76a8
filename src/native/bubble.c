/* The moments of a bubble's Feynman-parameter integral, from which its tensors follow at every
 * rank without dividing by p^2. Method: Denner and Dittmaier, hep-ph/0509141, section 4.
 *
 * This file is compiled twice, in double and (with WIDE) in quadruple precision.
 */
#include "bubble.h"

#ifdef WIDE
typedef quad real;
typedef cquad number;
#define MATH(function) QUAD(function)
#define PRECISION 0x1p-112
#define lt_moments lt_moments_quad
#else
typedef double real;
typedef cdouble number;
#define MATH(function) function
#define PRECISION DBL_EPSILON
#endif

/* The upward recursion in k multiplies errors by 1/|y| a step. Past this loss, use the series. */
#define LARGEST_LOSS 16.0
/* A root this near the real axis may be put on the wrong side by rounding: use the -i0 rule. */
#define NEARLY_REAL (1e4 * PRECISION)

static number make(real re, real im) {
  number z;
  __real__ z = re, __imag__ z = im;
  return z;
}

static number logarithm(number z) {
  real re = __real__ z, im = __imag__ z;
  if (im == 0 && re > 0) return MATH(log)(re);
  return make(MATH(log)(MATH(hypot)(re, im)), MATH(atan2)(im, re));
}

/* Adds (k + 1) Int x^k log(1 - y x) to sums[k]. For real y > 1 the logarithm has the imaginary
 * part side * pi. Returns the factor by which rounding errors grew. */
static double add_root(number y, int side, int count, const real *inverse, number *sums) {
  if (y == 0) return 0;
  double modulus = cabs((cdouble)y), loss = 1;
  for (int k = 0; k < count && modulus < 1; k++) loss /= modulus;
  if (loss > LARGEST_LOSS) {
    /* t_k = sum_{j >= 1} y^j / (k + 1 + j), downwards; log(1 - y) = -t_{-1}. */
    number t = 0, tails[LT_MAX_RANK + 1];
    int terms = (int)(log(PRECISION) / log(modulus)) + 1;
    number power = 1;
    for (int j = 1; j <= terms; j++) power *= y, t += power * (1 / (real)(count + j));
    for (int k = count - 1; k >= 0; k--) tails[k] = t, t = y * (inverse[k] + t);
    for (int k = 0; k < count; k++) sums[k] += tails[k] - t;
    return 1;
  }
  number x = 1 / y, end = 0, h = 0;
  if (y != 1) {
    number w = 1 - y;
    if (__real__ w < 0 && fabs((double)__imag__ y) <= NEARLY_REAL * modulus)
      w = make(__real__ w, side * MATH(fabs)(__imag__ y));
    end = (1 - x) * logarithm(w);
  }
  for (int k = 0; k < count; k++) sums[k] += h = x * h + end - inverse[k];
  return loss * (1 + size_of((cdouble)end));
}

double lt_moments(real s, number m0, number m1, int count, number *moments) {
  real inverse[LT_MAX_RANK + 1];
  for (int k = 0; k < count; k++) inverse[k] = 1 / (real)(k + 1), moments[k] = 0;
  /* F = lead * x^zeros * prod (1 - y x). */
  int zeros = 0;
  number lead = m0;
  double error = 0;
  if (m0 != 0) {
    number f = s + m0 - m1, discriminant = f * f - 4 * s * m0, root = MATH(csqrt)(discriminant);
    /* dF/dx is -root at the first zero of F, and +root at the second. */
    if (__real__ f * __real__ root + __imag__ f * __imag__ root < 0) root = -root;
    number half = (f + root) / 2;
    int side = __real__ root > 0 || (__real__ root == 0 && __real__ f > 0) ? -1 : 1;
    if (half != 0) {
      error += add_root(half / m0, side, count, inverse, moments);
      error += add_root(s / half, -side, count, inverse, moments);
    }
    if (__real__ f > 0 && __real__ f < 2 * s) { /* F has its minimum inside: near threshold? */
      double size = size_of((cdouble)f);
      error += size / larger(size_of((cdouble)root), size * sqrt(PRECISION));
    }
  } else if (m1 == s) {
    zeros = 2, lead = s;
  } else {
    zeros = 1, lead = m1 - s;
    if (m1 == 0)
      error += add_root(1, 0, count, inverse, moments);
    else
      error += add_root(-s / lead, 1, count, inverse, moments);
  }
  number log_lead = logarithm(make(__real__ lead, -MATH(fabs)(__imag__ lead)));
  for (int k = 0; k < count; k++)
    moments[k] = (moments[k] + log_lead - zeros * inverse[k]) * inverse[k];
  return error + size_of((cdouble)log_lead) + 1;
}
