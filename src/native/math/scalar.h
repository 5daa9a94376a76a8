/* The arithmetic of real.h on plain doubles, for the WORDS that the includer defines. */
#ifndef LT_SCALAR_H
#define LT_SCALAR_H

#include "native.h"

typedef double vector;
#define FUSED 0
INLINE double multiply_add(double a, double b, double c) {
  return a * b + c;
}
INLINE double multiply_subtract(double a, double b, double c) {
  return c - a * b;
}
#include "math/real.h"

#endif
