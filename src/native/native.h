/* The types and small helpers that all of the C code shares. */
#ifndef LT_NATIVE_H
#define LT_NATIVE_H

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "api.h"

typedef double _Complex cdouble;

#if LDBL_MANT_DIG >= 113
typedef long double quad;
typedef long double _Complex cquad;
#define QUAD(function) function##l
#else
#include <quadmath.h>
typedef __float128 quad;
typedef __complex128 cquad;
#define QUAD(function) function##q
#endif

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 32")

enum { CACHE_LINE = 64 }; /* bytes */

#define LN2 0.693147180559945309417
/* The spacing of double-double numbers, with two bits spare for the runner's short cuts. */
#define DD_EPSILON 0x1p-104

/* Unlike fmax these compile to one instruction; they return b if either is NaN. */
INLINE double larger(double a, double b) { return a > b ? a : b; }
INLINE double smaller(double a, double b) { return a < b ? a : b; }
INLINE double size_of(cdouble z) { return fabs(creal(z)) + fabs(cimag(z)); }

INLINE double flag(int condition) { return condition ? 1.0 : 0.0; }

INLINE uint64_t bits_of(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof x);
  return bits;
}

INLINE double from_bits(uint64_t bits) {
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

static inline double power_of_two(int64_t exponent) {
  if (exponent < -1022 || exponent > 1023) return ldexp(1, (int)exponent);
  return from_bits((uint64_t)(exponent + 1023) << 52);
}

/* floor(log2(x)) for a positive normal number, and 0 for zero. */
static inline int exponent_of(double x) {
  return x == 0 ? 0 : x < DBL_MIN ? -1022 : (int)(bits_of(x) >> 52) - 1023;
}

/* The next four are for x >= 0, and need no branch and no conversion to an integer type. Added to
 * WHOLE, a number is rounded to a whole one, which then stands in the last bits. */
#define WHOLE 0x1p52
INLINE double nearest_whole(double x) { return (x + WHOLE) - WHOLE; }
INLINE double two_to_the(double x) { return from_bits(bits_of(x + (WHOLE + 1023)) << 52); }
INLINE double leading_bit(double x) { return from_bits(bits_of(x) >> 52 << 52); }
/* The difference of their exponents. */
INLINE double bits_between(double x, double y) {
  return from_bits(bits_of(x) >> 52 | bits_of(WHOLE)) -
         from_bits(bits_of(y) >> 52 | bits_of(WHOLE));
}

/* Runs a statement with n = lines, from 1 to 4, as a constant, so that its loops unroll. */
#define WITH_CONSTANT_LINES(lines, statement)                                                    \
  do {                                                                                           \
    FOR_LINES(1, lines, statement)                                                               \
    FOR_LINES(2, lines, statement) FOR_LINES(3, lines, statement) FOR_LINES(4, lines, statement) \
  } while (0)
#define FOR_LINES(constant, lines, statement) \
  if ((lines) == constant) {                  \
    const int n = constant;                   \
    statement;                                \
  }

INLINE int pair_count(int lines) { return lines * (lines - 1) / 2; }

/* Invariant k of n lines joins these two, in LoopTools' order. */
INLINE int pair_first(int n, int k) { return k % n; }
INLINE int pair_second(int n, int k) { return (k % n + k / n + 1) % n; }

#endif
