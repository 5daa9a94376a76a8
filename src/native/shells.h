/* Chords in double-double, moved so that their invariants take given exact values. */
#ifndef LT_SHELLS_H
#define LT_SHELLS_H

#include "native.h"

enum { LT_MAX_PAIRS = LT_MAX_LINES * (LT_MAX_LINES - 1) / 2 };

typedef struct {
  int lines;
  double high[LT_MAX_LINES][4], low[LT_MAX_LINES][4];
  double exact[LT_MAX_PAIRS]; /* NaN where the chords decide */
} lt_shells;

void lt_chords(int lines, double (*momenta)[4], lt_shells *shells);

/* Returns the relative mismatch that is left, which matters from five lines on. */
double lt_move_onto_shells(lt_shells *shells, int precise);

void lt_invariants(const lt_shells *shells, double *high, double *low);

#endif
