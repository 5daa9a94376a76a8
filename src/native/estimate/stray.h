/* Imaginary parts that are only rounding errors. */
#ifndef LT_STRAY_H
#define LT_STRAY_H

#include "native.h"

/* The estimate is not a bound, so an error can be this many times as large. */
#define STRAY_OVER_ERROR 16
/* A value that is off by more than this is left as it is. */
#define LARGEST_STRAY 1e-8
/* What i0 can leave. */
#define SMALLEST_STRAY 0x1p-200

/* For a result with real masses, from its largest imaginary part, its size and its absolute error.
 * If so, the result counts as real, with an error no smaller than that part. */
INLINE int is_stray(double imaginary, double size, double error) {
  return imaginary <=
         smaller(STRAY_OVER_ERROR * error + SMALLEST_STRAY * size, LARGEST_STRAY * size);
}

#endif
