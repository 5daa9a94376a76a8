/* A library's values with their errors: expected ones, and what further calls reveal. */
#ifndef LT_CHECKS_H
#define LT_CHECKS_H

#include "libraries.h"

/* One repetition shows only a sample of the rounding errors. */
#define SPREAD_FACTOR 8

/* As lt_call, but with absolute errors. Where witness[kind] is not the library itself, the error is
 * the distance from the witness's value. Without witnesses, no error is estimated. */
void lt_ask(const lt_block *x, const int8_t *library, const int8_t *witness, lt_values *v);

#endif
