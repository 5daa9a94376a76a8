/* One call to a library, at mu = 1, with the largest argument in [1, 2). */
#ifndef LT_LIBRARIES_H
#define LT_LIBRARIES_H

#include "scalars.h"

typedef struct {
  int library, kind;
  const lt_integral *x;
  double units; /* in quadruple precision, a factor on all arguments */
  cdouble series[3];
  cquad wide[3];
} lt_request;

/* Computes the series, and returns its absolute error. Unless the witness is the library itself,
 * that is its distance from the witness's. */
double lt_ask(lt_request *request, int witness);

#define CHANGE_SCALE(series, log)                             \
  do {                                                        \
    series[0] += (log) * (series[1] + (log) / 2 * series[2]); \
    series[1] += (log) * series[2];                           \
  } while (0)

INLINE int mass_dimension(const lt_integral *x) {
  return x->function == LT_DB0 ? -1 : 2 - x->lines;
}

INLINE double largest(const cdouble *series) {
  return larger(size_of(series[0]), larger(size_of(series[1]), size_of(series[2])));
}

#endif
