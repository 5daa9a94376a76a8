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
#define UNROLLED _Pragma("GCC unroll 16")

#define LN2 0.693147180559945309417
/* The spacing of double-double numbers, with two bits spare for the runner's short cuts. */
#define DD_EPSILON 0x1p-104

/* Unlike fmax these compile to one instruction; they return b if either is NaN. */
static inline double larger(double a, double b) { return a > b ? a : b; }
static inline double smaller(double a, double b) { return a < b ? a : b; }
static inline double size_of(cdouble z) { return fabs(creal(z)) + fabs(cimag(z)); }

static inline double power_of_two(int64_t exponent) {
  if (exponent < -1022 || exponent > 1023) return ldexp(1, (int)exponent);
  uint64_t bits = (uint64_t)(exponent + 1023) << 52;
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

/* The exponent field of x >= 0. */
static inline int raw_exponent(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof x);
  return (int)(bits >> 52);
}

/* floor(log2(x)) for a positive normal number, and 0 for zero. */
static inline int exponent_of(double x) {
  return x == 0 ? 0 : x < DBL_MIN ? -1022 : raw_exponent(x) - 1023;
}

static inline int pair_count(int lines) { return lines * (lines - 1) / 2; }

/* Invariant k of n lines joins these two, in LoopTools' order. */
static inline int pair_first(int n, int k) { return k % n; }
static inline int pair_second(int n, int k) { return (k % n + k / n + 1) % n; }

#endif
