/* Doubles side by side, as many as the instruction set of this compilation holds. */
#ifndef LT_VECTOR_H
#define LT_VECTOR_H

#include "native.h"

#ifdef __SSE2__
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#if defined(__AVX512F__)
#define INTRINSIC(name) _mm512_##name##_pd
enum { VECTOR_LENGTH = 8 };
#elif defined(__AVX2__) && defined(__FMA__)
#define INTRINSIC(name) _mm256_##name##_pd
enum { VECTOR_LENGTH = 4 };
#elif defined(__FMA__)
#define INTRINSIC(name) _mm_##name##_pd
enum { VECTOR_LENGTH = 2 };
#else
enum { VECTOR_LENGTH = 2 };
#endif

typedef double vector __attribute__((vector_size(VECTOR_LENGTH * sizeof(double))));
/* The bits of a vector. A comparison sets all of them, or none. */
typedef int64_t mask __attribute__((vector_size(sizeof(vector))));

INLINE vector broadcast(double x) {
  return x - (vector){0};
}
INLINE vector magnitude(vector x) {
  return (vector)((mask)x & INT64_MAX);
}

INLINE vector choose(mask condition, vector a, vector b) {
#if defined(__AVX512F__)
  return _mm512_mask_blend_pd(_mm512_movepi64_mask((__m512i)condition), b, a);
#elif defined(__AVX2__)
  return _mm256_blendv_pd(b, a, (vector)condition);
#else
  return (vector)((condition & (mask)a) | (~condition & (mask)b));
#endif
}

#ifdef INTRINSIC
#define FUSED 1
INLINE vector multiply_add(vector a, vector b, vector c) {
  return INTRINSIC(fmadd)(a, b, c);
}
INLINE vector multiply_subtract(vector a, vector b, vector c) {
  return INTRINSIC(fnmadd)(a, b, c);
}
INLINE vector square_root(vector x) {
  return INTRINSIC(sqrt)(x);
}
INLINE vector greater_of(vector a, vector b) {
  return INTRINSIC(max)(a, b);
}
INLINE vector lesser_of(vector a, vector b) {
  return INTRINSIC(min)(a, b);
}
#else
#ifdef __aarch64__
#define FUSED 1
INLINE vector multiply_add(vector a, vector b, vector c) {
  return vfmaq_f64(c, a, b);
}
INLINE vector multiply_subtract(vector a, vector b, vector c) {
  return vfmsq_f64(c, a, b);
}
#else
#define FUSED 0
INLINE vector multiply_add(vector a, vector b, vector c) {
  return a * b + c;
}
INLINE vector multiply_subtract(vector a, vector b, vector c) {
  return c - a * b;
}
#endif
INLINE vector square_root(vector x) {
  return (vector){sqrt(x[0]), sqrt(x[1])};
}
INLINE vector greater_of(vector a, vector b) {
  return choose(a > b, a, b);
}
INLINE vector lesser_of(vector a, vector b) {
  return choose(a < b, a, b);
}
#endif

INLINE int any_of(mask condition) {
#if defined(__AVX512F__)
  return _mm512_movepi64_mask((__m512i)condition) != 0;
#elif defined(INTRINSIC)
  return INTRINSIC(movemask)((vector)condition) != 0;
#else
  return (condition[0] | condition[1]) != 0;
#endif
}

/* Added to this, a small number is rounded to a whole one, which then stands in the last bits. */
#define WHOLE 0x1.8p52
INLINE vector nearest_whole(vector x) {
  return (x + WHOLE) - WHOLE;
}

/* floor(log2(x)) for a positive normal x. */
INLINE vector binary_exponent(vector x) {
  typedef uint64_t bits __attribute__((vector_size(sizeof(vector))));
  return (vector)((bits)x >> 52 | (bits)broadcast(WHOLE)) - (WHOLE + 1023);
}

/* x / 2^binary_exponent(x) */
INLINE vector significand_of(vector x) {
  return (vector)(((mask)x & ((INT64_C(1) << 52) - 1)) | (mask)broadcast(1));
}

/* The entries of a table of 16. */
INLINE vector entries(const double *table, mask index) {
#ifdef __AVX512F__
  return _mm512_permutex2var_pd(_mm512_loadu_pd(table), (__m512i)index, _mm512_loadu_pd(table + 8));
#else
  vector x = {0};
  UNROLLED
  for (int lane = 0; lane < VECTOR_LENGTH; lane++)
    x[lane] = table[index[lane]];
  return x;
#endif
}

/* 2^n for a whole n. */
INLINE vector two_to_the(vector n) {
  return (vector)((mask)(n + (WHOLE + 1023)) << 52);
}

#endif
