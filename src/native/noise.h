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

/* Noise of the same sizes, with other signs. */
void lt_redraw_noise(const lt_plan *plan, const double *noise, int sample, double *out);

/* integrals.c: replaces the expected errors of an event's integrals by measured ones, which are
 * mostly smaller. Returns whether there were any. */
int lt_measure_noise(const lt_plan *plan, const lt_routes *routes, const double *row, double *noise);

#endif
