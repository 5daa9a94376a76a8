/* Calls to the scalar libraries, at mu = 1, with the largest argument in [1, 2). */
#ifndef LT_LIBRARIES_H
#define LT_LIBRARIES_H

#include "block.h"

/* The libraries keep global state. lt_call takes the lock itself. */
void lt_lock(void), lt_unlock(void);

/* For each lt_library, a row of lt_routes that chooses it whatever the masses. */
extern const int8_t lt_always[][LT_MASS_KINDS];

/* Each integral of an arranged block, from library[kind]. The error is 0, or infinite at any sign
 * of trouble. A sentinel or a zero becomes NaN. In quadruple precision the arguments are multiplied
 * by `units`, which changes only the rounding errors. */
void lt_call(const lt_block *x, const int8_t *library, double units, lt_values *v);

#endif
