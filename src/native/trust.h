/* How far a library's values can be trusted. */
#ifndef LT_TRUST_H
#define LT_TRUST_H

#include "block.h"

/* What else must be computed before a value is believed. Its disagreement adds to the error. */
enum lt_check { LT_NO_CHECK, LT_ASK_ONELOOP, LT_REPEAT, LT_EVERY_ORDER };

typedef struct {
  int lane, kind, check;
} lt_doubt;

typedef struct {
  lt_lanes error; /* relative; 1 if no digit can be trusted */
  lt_doubt doubts[LT_BLOCK];
  int doubt_count;
} lt_trust;

/* For the arguments and results of lt_call. */
void lt_judge(const lt_block *x, const int8_t *library, const lt_values *v, lt_trust *trust);

#endif
