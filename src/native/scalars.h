/* Scalar integrals in the user's units, with their errors. */
#ifndef LT_SCALARS_H
#define LT_SCALARS_H

#include "block.h"

INLINE int is_precise(const lt_routes *routes) {
  return routes->library[LT_B0][LT_MASSIVE] == LT_QUAD;
}

/* Computes a block. Each error is relative to the largest order. Without log_mu2, mu2 is 1. */
void lt_compute(const lt_routes *routes, const lt_block *x, const double *log_mu2, lt_values *v);

/* Only an estimate below this is measured: above, a library may repeat a mistake. */
#define MEASURABLE 1e-7
/* Two repetitions can both agree by chance, so they lower an estimate by no more than this. */
#define LARGEST_GAIN 16

/* The largest change of integral i, a triangle or box without poles, in other units and orders of
 * its lines: once from its own library and once from the `second`. NaN if either fails. */
double lt_measure(const lt_routes *routes, int second, const lt_block *x, int i, cdouble known);

#endif
