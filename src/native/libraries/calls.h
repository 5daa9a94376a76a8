/* Calls to the scalar libraries. */
#ifndef LT_CALLS_H
#define LT_CALLS_H

#include "api.h"
#include "native.h"

/* The libraries keep global state. lt_call_library takes the lock itself. */
void lt_lock(void);
void lt_unlock(void);

/* The invariants, and then both parts of each mass. */
enum { LT_REAL_ARGUMENTS = 2 * LT_ARGUMENTS - LT_MASSES };

/* The series at mu = 1 of up to LT_LANES integrals, from arguments[k][lane]. NaN where the library
 * gives no number. */
void lt_call_library(int library, int function, int count,
                     const double *const arguments[LT_REAL_ARGUMENTS], double series[][LT_PARTS]);

#endif
