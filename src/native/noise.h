/* Reproducible noise the size of each input's error. */
#ifndef LT_NOISE_H
#define LT_NOISE_H

#include "native.h"

enum { LT_DIRECTIONS = 512 };
extern cdouble lt_directions[LT_DIRECTIONS];

/* A number of modulus 1 for this place in a row. */
INLINE cdouble lt_direction(unsigned place) { return lt_directions[place % LT_DIRECTIONS]; }

/* Moves each number by about one unit of the precision, and the chords by their slack too. */
void lt_kinematic_noise(const lt_plan *plan, const double *row, double precision, double slack,
                        double *noise);

/* Sample 0 of an event's noise is the noise itself; the others have the same sizes. */
enum { LT_SAMPLES = 9 };
void lt_draw_noise(const lt_plan *plan, const double *row, const double *noise, int sample,
                   double *out);

/* The factor on a number of this mass dimension in the units of a sample. Noise alone does not
 * change the rounding error of a small number added to a large one; other units do. */
enum { LT_MOST_DIMENSIONS = 2 * LT_MAX_LINES };
extern double lt_units[LT_SAMPLES][2 * LT_MOST_DIMENSIONS];
INLINE double lt_unit(int sample, int dimension) {
  return lt_units[sample][LT_MOST_DIMENSIONS + dimension];
}

/* integrals.c: replaces the expected errors of an event's integrals by measured ones, which are
 * mostly smaller. Returns whether there were any. */
int lt_measure_noise(const lt_plan *plan, const lt_routes *routes, const double *row,
                     double *noise);

#endif
