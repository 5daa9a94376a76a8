/* Doubles side by side, as many as the instruction set of this compilation holds. */
#ifndef LT_VECTOR_H
#define LT_VECTOR_H

#include "native.h"

#ifdef __SSE2__
#include <immintrin.h>
#endif

#if defined(__AVX512F__)
#define INTRINSIC(name) _mm512_##name##_pd
enum { VECTOR_LENGTH = 8 };
#elif defined(__AVX2__) && defined(__FMA__)
#define INTRINSIC(name) _mm256_##name##_pd
enum { VECTOR_LENGTH = 4 };
#else
enum { VECTOR_LENGTH = 2 };
#endif

typedef double vector __attribute__((vector_size(VECTOR_LENGTH * sizeof(double)), may_alias));
/* The bits of a vector. A comparison sets all of them, or none. */
typedef int64_t mask __attribute__((vector_size(sizeof(vector))));

INLINE vector broadcast(double x) { return x - (vector){0}; }
INLINE vector magnitude(vector x) { return (vector)((mask)x & INT64_MAX); }

INLINE vector choose(mask condition, vector a, vector b) {
  return (vector)((condition & (mask)a) | (~condition & (mask)b));
}

INLINE vector greater_of(vector a, vector b) { return choose(a > b, a, b); }

#ifdef INTRINSIC
#define FUSED 1
INLINE vector multiply_add(vector a, vector b, vector c) { return INTRINSIC(fmadd)(a, b, c); }
INLINE vector square_root(vector x) { return INTRINSIC(sqrt)(x); }
#else
#define FUSED 0
INLINE vector multiply_add(vector a, vector b, vector c) { return a * b + c; }
INLINE vector square_root(vector x) { return (vector){sqrt(x[0]), sqrt(x[1])}; }
#endif

/* Added to this, a small number is rounded to a whole one, which then stands in the last bits. */
#define WHOLE 0x1.8p52
INLINE vector nearest_whole(vector x) { return (x + WHOLE) - WHOLE; }

/* floor(log2(x)) for a positive normal x. */
INLINE vector binary_exponent(vector x) {
  typedef uint64_t bits __attribute__((vector_size(sizeof(vector))));
  return (vector)((bits)x >> 52 | (bits)broadcast(WHOLE)) - (WHOLE + 1023);
}

/* 2^n for a whole n. */
INLINE vector two_to_the(vector n) { return (vector)((mask)(n + (WHOLE + 1023)) << 52); }

#endif
