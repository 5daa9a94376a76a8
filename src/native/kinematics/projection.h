/* Chords and invariants in several words, with some invariants at given exact values. */
#ifndef LT_PROJECTION_H
#define LT_PROJECTION_H

#include "native.h"

/* Writes the chords and invariants of row[word][row_length]. `exact` is NaN where the chords
 * decide. Returns the relative mismatch that is left, which matters from five lines on; with
 * `rough`, it counts as none if doubles cannot see it. */
typedef double lt_projection(int lines, const double (*momenta)[4], const double *exact, int rough,
                             double *row, int row_length);
lt_projection lt_project_2, lt_project_4;

#endif
