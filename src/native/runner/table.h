/* The numbers of a block of events, side by side: kinematics, then scalar integrals. */
#ifndef LT_TABLE_H
#define LT_TABLE_H

#include <stdlib.h>

#include "native.h"

typedef struct {
  int count; /* the events in it */
  int words, lanes;
  double *values; /* [place][word][lane] */
  double *errors; /* [place][lane]: a sample of each value's error, with its sign */
} lt_table;

/* For up to `count` events at a time. Non-zero if memory ran out. */
INLINE int lt_open_table(lt_table *table, int places, int words, ptrdiff_t count) {
  int lanes = count > LT_WIDEST_VECTOR ? LT_LANES : LT_WIDEST_VECTOR;
  double *memory = calloc((size_t)places * (words + 1) * lanes, sizeof *memory);
  *table = (lt_table){0, words, lanes, memory, memory ? memory + places * words * lanes : NULL};
  return !memory;
}

INLINE void lt_close_table(lt_table *table) {
  free(table->values);
}

INLINE double *lt_values_at(const lt_table *table, int place) {
  return table->values + place * table->words * table->lanes;
}

INLINE double *lt_errors_at(const lt_table *table, int place) {
  return table->errors + place * table->lanes;
}

/* Short copies of a known length need no call. */
INLINE void lt_copy_lanes(double *restrict to, const double *restrict from, int count) {
  if (count == 1)
    *to = *from;
  else if (count == LT_LANES)
    memcpy(to, from, LT_LANES * sizeof *to);
  else
    memcpy(to, from, count * sizeof *to);
}

#endif
