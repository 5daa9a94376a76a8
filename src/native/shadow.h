/* The error estimate. A plan's shadow program repeats a few entries from inputs that are moved by
 * their errors, and the differences from the main program sample the error.
 */
#ifndef LT_SHADOW_H
#define LT_SHADOW_H

#include "runner.h"

enum { PARTS = 6 }; /* the real numbers in a series */
typedef double per_rank[LT_MAX_RANK + 1][LT_WIDE];

typedef struct {
  lt_machine main, shadow;
  double *scratch; /* room for one row */
} lt_machines;

/* Leaves the results of `count` events from `start` on in the main machine, and gives each rank's
 * largest entry and absolute error. */
void lt_run_and_estimate(const lt_plan *plan, lt_machines *m, const lt_batch *batch,
                         ptrdiff_t start, int count, double rtol, per_rank sizes, per_rank errors);

#endif
