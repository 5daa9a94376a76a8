/* Chords and invariants in several words, with some invariants at given exact values. */
#ifndef LT_SHELLS_H
#define LT_SHELLS_H

#include "native.h"

enum { LT_MAX_PAIRS = LT_MAX_LINES * (LT_MAX_LINES - 1) / 2 };

/* Writes the chords and invariants of row[word][width]. `exact` is NaN where the chords decide.
 * Returns the relative mismatch that is left, which matters from five lines on; with `rough`, it
 * counts as none if doubles cannot see it. */
typedef double lt_projection(int lines, const double (*momenta)[4], const double *exact, int rough,
                             double *row, int width);
lt_projection lt_onto_shells_2, lt_onto_shells_4;

#endif
